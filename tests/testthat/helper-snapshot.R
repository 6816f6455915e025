# Runs each call in the block `calls` and snapshots its value, warnings and error. They are printed
# here because each release of testthat lays conditions out in its own way.
expect_transcript <- function(calls) {
  env <- parent.frame()
  calls <- as.list(substitute(calls))[-1]
  show <- function(condition) cat("<", class(condition)[1], "> ", conditionMessage(condition), "\n", sep = "")
  show_warning <- function(warning) {
    show(warning)
    invokeRestart("muffleWarning")
  }
  expect_snapshot_output(for (call in calls) {
    cat("> ", deparse1(call), "\n", sep = "")
    tryCatch(withCallingHandlers(print(eval(call, env)), warning = show_warning), error = show)
  })
}
