# Runs the examples of packages, each time in a new process: as they are, after rx_attach(), and with
# `deep` and `rsregex.verify`, whose warnings are output too. The outputs must be equal. Debian's builds of
# these packages have no tests to run.

packages <- c("stringr", "data.table", "tidyr", "lubridate")
if (requireNamespace("quanteda", quietly = TRUE)) packages <- c(packages, "quanteda")


# The output of each top-level call of each example.
run_examples <- function(package) {
  run <- function(call, env) {
    show <- function(condition) cat(class(condition), conditionMessage(condition), "\n")
    utils::capture.output(tryCatch(
      withCallingHandlers(
        with(withVisible(eval(call, env)), if (visible) print(value)),
        warning = function(warning) c(show(warning), invokeRestart("muffleWarning")),
        message = function(message) c(show(message), invokeRestart("muffleMessage"))
      ),
      error = show
    ))
  }
  unlist(recursive = FALSE, lapply(tools::Rd_db(package), function(page) {
    tools::Rd2ex(page, path <- tempfile(), commentDonttest = TRUE)
    calls <- if (file.exists(path)) parse(path, keep.source = FALSE, encoding = "UTF-8")
    env <- new.env(parent = globalenv())
    set.seed(1)
    lapply(calls, function(call) list(call = deparse1(call), output = run(call, env)))
  }))
}

arguments <- commandArgs(TRUE)
if (length(arguments) > 0) {
  suppressMessages(library(arguments[1], character.only = TRUE))
  if (arguments[2] == "attached") suppressMessages(rsregex::rx_attach(arguments[1]))
  if (arguments[2] == "deep") {
    suppressMessages(rsregex::rx_attach(arguments[1], deep = TRUE))
    options(rsregex.verify = TRUE)
  }

  setwd(tempdir())
  grDevices::pdf(NULL)
  saveRDS(run_examples(arguments[1]), arguments[3])
  quit()
}

# Times, addresses and temporary paths differ between any two runs, so a call is left out if it
# differs between two ordinary runs, or if it reports how long it took.
differences <- vapply(packages, function(package) {
  runs <- lapply(c("ordinary", "attached", "ordinary", "deep"), function(mode) {
    path <- tempfile()
    stopifnot(system2(file.path(R.home("bin"), "Rscript"), c("tools/attached-examples.R", package, mode, path)) == 0)
    readRDS(path)
  })
  is_timed <- vapply(runs[[1]], function(run) any(grepl("elapsed|[0-9] ?s(ecs|econds)?\\b", run$output)), NA)
  varies <- !mapply(identical, runs[[1]], runs[[3]]) | is_timed & grepl("time|verbose", lapply(runs[[1]], `[[`, "call"))
  different <- !(mapply(identical, runs[[1]], runs[[2]]) & mapply(identical, runs[[1]], runs[[4]])) & !varies
  layout <- "%-10s %d calls, %d that vary by themselves, %d different\n"
  cat(sprintf(layout, package, length(varies), sum(varies), sum(different)))
  for (place in which(different)) utils::str(lapply(runs[-3], `[[`, place), vec.len = 9)
  sum(different)
}, 0L)
quit(status = any(differences > 0))
