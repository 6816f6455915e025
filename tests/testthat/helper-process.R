# Runs `code` in a new R process, after the shell commands `before`, and gives its value.
in_new_process <- function(code, before = character()) {
  skip_on_cran()
  skip_on_os("windows")
  files <- c(script = withr::local_tempfile(), value = withr::local_tempfile())
  script <- bquote({
    .libPaths(.(.libPaths()))
    saveRDS(.(substitute(code)), .(files[["value"]]))
  })
  writeLines(deparse(script), files[["script"]])
  command <- paste("R_TESTS=", shQuote(file.path(R.home("bin"), "Rscript")), shQuote(files[["script"]]), "2>&1")
  output <- suppressWarnings(system(paste(c(before, command), collapse = "; "), intern = TRUE))
  if (!file.exists(files[["value"]])) stop(paste(c("the process failed:", output), collapse = "\n"))
  readRDS(files[["value"]])
}

# Switches to a locale such as "pl_PL.ISO-8859-2", which is built first.
local_built_locale <- function(name, env = parent.frame()) {
  skip_on_cran()
  skip_unless_linux()
  skip_if(!nzchar(Sys.which("localedef")), "no localedef")
  parts <- base::strsplit(name, ".", fixed = TRUE)[[1]]
  folder <- file.path(tempdir(), "locales")
  dir.create(folder, showWarnings = FALSE)
  if (!dir.exists(file.path(folder, name))) {
    status <- system2("localedef", c("-i", parts[1], "-f", parts[2], file.path(folder, name)), stderr = FALSE)
    # What a failed run leaves would be taken for a locale.
    if (status != 0) unlink(file.path(folder, name), recursive = TRUE)
    skip_if(status != 0, "the locale's sources are not installed")
  }
  before <- Sys.getlocale("LC_CTYPE")
  withr::defer(Sys.setlocale("LC_CTYPE", before), env)
  withr::local_envvar(LOCPATH = folder, .local_envir = env)
  if (!identical(Sys.setlocale("LC_CTYPE", name), name)) stop("cannot set the locale ", name)
}

from_bytes <- function(...) rawToChar(as.raw(c(...)))

# Shell commands that leave a new R process this many megabytes beyond what it starts with, which
# depends on the libraries that R is built with.
memory_limit <- function(megabytes) {
  skip_unless_linux()
  one_thread <- "export OPENBLAS_NUM_THREADS=1"
  at_start <- in_new_process(before = one_thread, {
    as.numeric(gsub("\\D", "", grep("^VmSize", readLines("/proc/self/status"), value = TRUE)))
  })
  c(one_thread, sprintf("ulimit -v %.0f", at_start + 1000 * megabytes))
}
