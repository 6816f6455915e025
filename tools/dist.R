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

credit <- function(crate) {
  field <- function(key) manifest_field(file.path(crate, "Cargo.toml"), key)
  authors <- if (nzchar(field("authors"))) field("authors") else paste("The", field("name"), "developers")
  c("", paste(field("name"), field("version")), paste("  Authors:", authors), paste("  Licence:", field("license")))
}

# Drops what a build does not read, and with it the checksums of single files.
prune <- function(crate) {
  unlink(file.path(crate, c("tests", "benches", "examples", "fuzz", "doc", ".github", "Cargo.lock")), recursive = TRUE)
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
  "The source package bundles these Rust crates in src/rust/vendor.tar.xz, each with its licence.",
  "Those that hold Unicode data also carry the licence of Unicode, Inc."
)
writeLines(c(heading, unlist(lapply(crates, credit))), file.path(stage, "inst", "COPYRIGHTS"))
invisible(lapply(crates, prune))
Sys.setenv(XZ_OPT = "-9e")
run("tar", "-cJf", "vendor.tar.xz", "vendor")
unlink("vendor", recursive = TRUE)

setwd(root)
run(file.path(R.home("bin"), "R"), "CMD", "build", "--no-manual", shQuote(stage))
tarball <- sprintf("rsregex_%s.tar.gz", read.dcf("DESCRIPTION", "Version"))
cat(sprintf("%s: %.1f MB\n", tarball, file.size(tarball) / 1e6))
