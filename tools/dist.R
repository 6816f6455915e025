# Writes rsregex_VERSION.tar.gz, with the Rust crates inside it and their authors credited.

run <- function(command, ...) {
  if (system2(command, c(...)) != 0) stop(command, " failed", call. = FALSE)
}

# The value of a top-level key of a crate's manifest, as text.
manifest_field <- function(manifest, key) {
  text <- paste(readLines(manifest, encoding = "UTF-8"), collapse = "\n")
  value <- regmatches(text, regexpr(sprintf('(?m)^%s = (\\[[^]]*\\]|".*")', key), text, perl = TRUE))
  parts <- unlist(regmatches(value, gregexpr('"[^"]*"', value)))
  toString(trimws(gsub('"|<[^>]*>', "", parts)))
}

licence_files <- function(crate) list.files(crate, "^(un)?licen[cs]e|^copying", ignore.case = TRUE, full.names = TRUE)

# The lines of a crate's licence files that name who holds its copyright.
copyright_lines <- function(crate) {
  lines <- trimws(unlist(lapply(licence_files(crate), readLines, warn = FALSE, encoding = "UTF-8")))
  holders <- grep("(Copyright|^\\(C\\)) (\\([cC]\\) [0-9A-Z]|[0-9]{4})", lines, value = TRUE)
  unique(sub("^.*(Copyright)", "\\1", holders))
}

credit <- function(crate) {
  field <- function(key) manifest_field(file.path(crate, "Cargo.toml"), key)
  holders <- c(if (nzchar(field("authors"))) paste("Authors:", field("authors")), copyright_lines(crate))
  c("", paste(field("name"), field("version")), paste0("  ", c(
    if (length(holders) > 0) holders else "Its own files name no author; its repository has its history.",
    paste0("Licence: ", field("license"), if (length(licence_files(crate)) == 0) ", whose text is in its repository"),
    paste("Repository:", field("repository"))
  )))
}

# "NAME vVERSION FEATURES" for each crate that is compiled on some platform of R's.
compiled_crates <- function() {
  targets <- c(
    paste0(c("x86_64", "aarch64"), rep(c("-unknown-linux-gnu", "-apple-darwin"), each = 2)), "x86_64-pc-windows-gnu",
    "aarch64-pc-windows-gnullvm", "powerpc64le-unknown-linux-gnu", "x86_64-unknown-freebsd", "wasm32-unknown-emscripten"
  )
  options <- c("--locked", "--edges=no-dev", "--prefix=none", shQuote("--format={p} {f}"), paste0("--target=", targets))
  unique(system2("cargo", c("tree", options), stdout = TRUE))
}

# Drops what a build does not read, and with it the checksums of single files. Of a crate that is never
# compiled, cargo wants only the manifest.
prune <- function(crate, compiled) {
  field <- function(key) manifest_field(file.path(crate, "Cargo.toml"), key)
  uses <- compiled[startsWith(compiled, paste0(field("name"), " v", field("version"), " "))]
  features <- unlist(strsplit(uses, "[ ,]"))
  sources <- list.files(file.path(crate, "src"), recursive = TRUE, full.names = TRUE)
  # These have large modules that only some features read.
  is_unused <- switch(if (length(uses) == 0) "unused" else field("name"),
    unused = TRUE,
    `windows-sys` = grepl("/src/Windows/.", dirname(sources)) &
      !gsub("/", "_", sub(".*/src/Windows/", "", dirname(sources))) %in% features,
    `linux-raw-sys` = basename(dirname(sources)) != "src" & !sub("\\.rs$", "", basename(sources)) %in% features,
    bstr = grepl("/src/unicode/", sources, fixed = TRUE) & !"unicode" %in% features,
    FALSE
  )
  unlink(sources[is_unused])
  if (length(uses) == 0) file.create(file.path(crate, "src", "lib.rs"))
  unread <- c("tests", "benches", "examples", "fuzz", "doc", "assets", ".github", "Cargo.lock")
  unlink(file.path(crate, unread), recursive = TRUE)
  path <- file.path(crate, ".cargo-checksum.json")
  writeLines(sub('"files":\\{[^}]*\\}', '"files":{}', readLines(path, warn = FALSE)), path)
}

root <- getwd()
stage <- file.path(tempfile("dist"), "rsregex")
files <- list.files(all.files = TRUE, no.. = TRUE)
files <- c(
  setdiff(files, c("src", "out", "docs", ".git", Sys.glob("*.tar.gz"))),
  setdiff(Sys.glob(c("src/*", "src/rust/*")), c("src/rust", "src/rust/target", "src/rust/fuzz"))
)
for (file in files) {
  dir.create(file.path(stage, dirname(file)), recursive = TRUE, showWarnings = FALSE)
  file.copy(file, file.path(stage, dirname(file)), recursive = TRUE)
}

setwd(file.path(stage, "src", "rust"))
run("cargo", "vendor", "--locked", "--quiet")
crates <- Sys.glob("vendor/*")
heading <- c(
  "The source package bundles these Rust crates in src/rust/vendor.tar.xz, with the licence files",
  "that they ship.",
  "Those that hold Unicode data also carry the licence of Unicode, Inc."
)
writeLines(c(heading, unlist(lapply(crates, credit))), file.path(stage, "inst", "COPYRIGHTS"))
invisible(lapply(crates, prune, compiled_crates()))
Sys.setenv(XZ_OPT = "-9e")
run("tar", "-cJf", "vendor.tar.xz", "vendor")
unlink("vendor", recursive = TRUE)

setwd(root)
run(file.path(R.home("bin"), "R"), "CMD", "build", "--no-manual", shQuote(stage))
tarball <- sprintf("rsregex_%s.tar.gz", read.dcf("DESCRIPTION", "Version"))
cat(sprintf("%s: %.1f MB\n", tarball, file.size(tarball) / 1e6))
