# Runs real R software twice, each time in a new process: as it is, and with this package's
# functions in place of base R's inside the base namespace. The outputs must be equal.

replace_base <- function() {
  for (name in intersect(getNamespaceExports("rsregex"), ls(baseenv()))) {
    ours <- getExportedValue("rsregex", name)
    unlockBinding(name, baseenv())
    assign(name, ours, envir = baseenv())
  }
  stopifnot(identical(environmentName(environment(base::gsub)), "rsregex"))
}

read_all <- function(paths) lapply(stats::setNames(paths, basename(paths)), readLines)

jobs <- list(
  Rd2txt = function() lapply(tools::Rd_db("stats"), function(page) utils::capture.output(tools::Rd2txt(page))),
  checkRd = function() lapply(tools::Rd_db("stats"), function(page) unclass(tools::checkRd(page))),
  knitr = function() {
    document <- c(
      "---", "title: Cars", "---", "There are `r nrow(cars)` cars.", "```{r fit, comment = '#>'}",
      "fit <- lm(dist ~ speed, cars)  # a line", "summary(fit)", "knitr::kable(head(cars))", "```"
    )
    knitr::knit(text = document, quiet = TRUE)
  },
  roxygen2 = function() {
    copy <- tempfile()
    dir.create(copy)
    file.copy(c("DESCRIPTION", "R"), copy, recursive = TRUE)
    suppressMessages(utils::capture.output(roxygen2::roxygenise(copy)))
    read_all(c(file.path(copy, "NAMESPACE"), Sys.glob(file.path(copy, "man", "*.Rd"))))
  },
  # Stricter than the project's settings, so that there is something to find.
  lintr = function() as.data.frame(lintr::lint_dir("R", parse_settings = FALSE))
)

check_importing_package <- function() {
  package <- file.path(tempfile(), "tiny")
  library <- tempfile()
  dir.create(file.path(package, "R"), recursive = TRUE)
  dir.create(library)
  write.dcf(list(Package = "tiny", Version = "1.0", Imports = "rsregex"), file.path(package, "DESCRIPTION"))
  writeLines(c("importFrom(rsregex, gsub)", "export(edges)"), file.path(package, "NAMESPACE"))
  writeLines('edges <- function(x) gsub("\\\\b", "|", x)', file.path(package, "R", "edges.R"))
  utils::install.packages(package, library, repos = NULL, type = "source", quiet = TRUE)
  # Base R's gsub() would give "|t|h|e|".
  identical(getExportedValue(loadNamespace("tiny", library), "edges")("the"), "|the|")
}

arguments <- commandArgs(TRUE)
if (length(arguments) > 0) {
  if (arguments[1] == "replaced") replace_base()
  saveRDS(lapply(jobs, function(job) job()), arguments[2])
  quit()
}

outputs <- lapply(c("ordinary", "replaced"), function(mode) {
  path <- tempfile()
  stopifnot(system2(file.path(R.home("bin"), "Rscript"), c("tools/clients.R", mode, path)) == 0)
  readRDS(path)
})
equal <- c(mapply(identical, outputs[[1]], outputs[[2]]), importFrom = check_importing_package())
cat(sprintf("%-10s %s\n", names(equal), ifelse(equal, "as expected", "DIFFERENT")), sep = "")
quit(status = !all(equal))
