# Runs inside webR, which has no testthat. Its value is the number of failures.

library(rsregex, warn.conflicts = FALSE)
source("tests/testthat/helper-oracle.R")

failures <- character()
checked <- 0
check <- function(label, holds) {
  checked <<- checked + 1
  if (!isTRUE(tryCatch(holds, error = function(error) FALSE))) failures <<- c(failures, label)
}
fails_as <- function(code, class) inherits(tryCatch(code, error = identity), class)

for (file in Sys.glob("tests/testthat/cases/*.txt")) {
  for (case in parse(file, keep.source = FALSE, encoding = "UTF-8")) {
    check(suppressWarnings(deparse1(case)), if (identical(case[[1]], quote(expect))) {
      identical(outcome(case[[2]], ours)$value, eval(case[[3]], base_r))
    } else {
      agrees(outcome(case, ours), outcome(case, base_r))
    })
  }
}

check("a bad pattern", fails_as(grepl("(", "a"), "rsregex_pattern_error"))
check("R's own error", fails_as(grepl("a", globalenv()), "error"))
check("an error in a callback", fails_as(gsub("a", function(match) stop("no"), "a"), "simpleError"))
check("a warning that is caught", inherits(tryCatch(grepl(c("a", "b"), "a"), warning = identity), "warning"))
check("the work limit", local({
  old <- options(rsregex.work_limit = 1e4)
  on.exit(options(old))
  fails_as(grepl("^(a|aa)+\\1\\1b\\1$", paste0(strrep("a", 90), "bc")), "rsregex_work_limit_error")
}))
check("a long vector, with no threads to share it", local({
  old <- options(rsregex.threads = 4)
  on.exit(options(old))
  x <- paste("row", 1:2e5)
  identical(gsub("[0-9]7", "", x), base::gsub("[0-9]7", "", x))
}))
check("a file search", identical(rx_grep("^Package", "DESCRIPTION")$text, "Package: rsregex"))
check("a compressed file", local({
  writeLines(c("tea", "cake"), connection <- gzfile(path <- tempfile()))
  close(connection)
  identical(rx_grep("^c", path)$line, 2L)
}))
check("a rewrite", local({
  writeLines("tea", path <- tempfile())
  rx_rewrite(c(tea = "cake"), path, path)
  identical(readLines(path), "cake")
}))
past_the_end <- quote(
  .Call(wrap__splice, "a", list(columns = list("b"), parts = list(NULL, "b"), in_bytes = FALSE), character())
)
check("a panic", fails_as(eval(past_the_end, asNamespace("rsregex")), "rsregex_internal_error"))
check("the call after those", identical(gsub("(a)", "<\\1>", "ab"), "<a>b"))

writeLines(c(failures, sprintf("%s: %d of %d hold", R.version.string, checked - length(failures), checked)))
length(failures)
