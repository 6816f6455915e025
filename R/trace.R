# For developers: runs `code`, and gives a row for each time that a strategy was declined, taken up,
# set aside or given up. `without` switches strategies off. CONTRIBUTING.md has an example.
trace_search <- function(code, without = character()) {
  # On several threads the rows would come in no fixed order.
  old <- options(rsregex.threads = 1L)
  on.exit(options(old))
  .Call(wrap__start_trace, without)
  on.exit(.Call(wrap__end_trace), add = TRUE)
  force(code)
  events <- .Call(wrap__end_trace)
  plain_data_frame(events)
}
