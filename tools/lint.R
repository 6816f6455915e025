# Runs lintr on all the R code, and fails on any finding.

package <- lintr::lint_dir("R")
# Tests and scripts share functions across files, which the check of unknown names cannot follow.
linters <- eval(str2lang(read.dcf(".lintr", "linters")), asNamespace("lintr"))
linters$object_usage_linter <- NULL
others <- lapply(c("tests", "tools", "bench"), lintr::lint_dir, linters = linters)
found <- Filter(length, c(list(package), others))
invisible(lapply(found, print))
quit(status = length(found) > 0)
