# Finds a new enough Rust and writes src/Makevars. Run by `configure` and `configure.win`.

windows <- .Platform$OS.type == "windows"
# webR's builder runs this in the R of the machine that it builds on.
wasm <- "wasm32-unknown-emscripten"
for_webr <- any(grepl(wasm, c(commandArgs(TRUE), R.version$platform), fixed = TRUE))

give_up <- function(problem, fix) {
  message("\nrsregex cannot be built: ", problem, "\n", fix, "\n")
  quit(status = 1)
}

# rustup's folder is often missing from the PATH of an R started from a desktop.
find_cargo <- function() {
  home <- Sys.getenv(if (windows) "USERPROFILE" else "HOME")
  folders <- file.path(c(Sys.getenv("CARGO_HOME"), file.path(home, ".cargo")), "bin")
  places <- c(Sys.which("cargo"), file.path(folders, if (windows) "cargo.exe" else "cargo"))
  unname(places[file.exists(places)][1])
}

version_line <- function(tool) {
  line <- tryCatch(system2(tool, "--version", stdout = TRUE), condition = function(problem) NULL)
  if (length(line) == 0) {
    give_up(paste(tool, "does not run."), "Run `rustup default stable`, or reinstall Rust.")
  }
  line[1]
}

# rustc names the folder of a target's standard library whether or not that is installed.
has_target <- function(target) {
  folder <- suppressWarnings(system2("rustc", c("--print", "target-libdir", "--target", target), stdout = TRUE))
  length(list.files(folder, "^libstd-")) > 0
}

first_version <- function(text) {
  numeric_version(regmatches(text, regexpr("[0-9]+\\.[0-9]+\\.[0-9]+", text)))
}

needed <- first_version(read.dcf("DESCRIPTION", "SystemRequirements"))
cargo <- find_cargo()
if (is.na(cargo)) {
  give_up(
    "cargo, Rust's build tool, is neither on the PATH nor in ~/.cargo/bin.",
    paste("Install Rust", needed, "or later with rustup, or from your system's packages.")
  )
}
Sys.setenv(PATH = paste(dirname(cargo), Sys.getenv("PATH"), sep = .Platform$path.sep))
versions <- c(version_line("cargo"), version_line("rustc"))
message(paste("Using", versions, collapse = "\n"))
if (first_version(versions[2]) < needed) {
  give_up(
    paste("it needs rustc", needed, "or later."),
    "Run `rustup update stable`, or install a newer Rust from your system's packages."
  )
}

target <- if (for_webr) {
  wasm
} else if (windows) {
  if (R.version$arch == "aarch64") "aarch64-pc-windows-gnullvm" else "x86_64-pc-windows-gnu"
}
if (!is.null(target) && !has_target(target)) {
  give_up(
    paste0("this Rust lacks the target ", target, ", which ", if (for_webr) "webR" else "Rtools", " links with."),
    paste0("Run `rustup target add ", target, "`.")
  )
}

host <- sub("^host: ", "", grep("^host: ", system2("rustc", "-vV", stdout = TRUE), value = TRUE))
processors <- c(r = sub("arm64", "aarch64", R.version$arch), rust = sub("-.*", "", host))
# Other processors go by different names in R and in Rust.
if (is.null(target) && setequal(processors, c("x86_64", "aarch64"))) {
  toolchain <- paste0("stable-", sub("^[^-]*", processors[["r"]], host))
  give_up(
    paste0("R is built for ", processors[["r"]], " processors, and this Rust for ", processors[["rust"]], "."),
    paste0("Install an R for ", processors[["rust"]], ", or run `rustup default --force-non-host ", toolchain, "`.")
  )
}

# Objects built for a later macOS than R's own make its linker warn.
macos <- Sys.info()[["sysname"]] == "Darwin" && !nzchar(Sys.getenv("MACOSX_DEPLOYMENT_TARGET"))
settings <- c(
  # A colon in a Windows path would split the PATH of make's shell.
  CARGO_DIR = if (windows) sub("^(.):", "/\\1", normalizePath(dirname(cargo), "/")) else dirname(cargo),
  TARGET = if (is.null(target)) "." else target,
  CARGO_ARGUMENTS = if (for_webr) paste0("--target=", target) else "",
  # webR has no threads, and its linker refuses the flag.
  THREADS = if (for_webr) "" else "-pthread",
  ENVIRONMENT = if (macos) "MACOSX_DEPLOYMENT_TARGET=11.0" else ""
)
makevars <- if (windows) "src/Makevars.win" else "src/Makevars"
lines <- readLines(paste0(makevars, ".in"))
for (name in names(settings)) {
  lines <- gsub(paste0("@", name, "@"), settings[[name]], lines, fixed = TRUE)
}
connection <- file(makevars, "wb")
writeLines(lines, connection)
close(connection)
