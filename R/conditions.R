# Rust never raises a condition. It returns a pairlist of the value, the warnings, the error and
# whether to verify, and these functions raise them against the user's call.

# Wrappers on the hot path test `is.pairlist()` themselves, which spares them a call.
# `verify_as` names the base R function whose answer the value should be.
deliver <- function(outcome, verify_as = NULL) {
  if (!is.pairlist(outcome)) {
    return(outcome)
  }
  for (message in outcome[[2L]]) warn(message)
  error <- outcome[[3L]]
  if (!is.null(error)) {
    abort(error[[2L]], error[[1L]], element = error[[3L]])
  }
  if (outcome[[4L]] && !is.null(verify_as)) {
    verify(verify_as, outcome[[1L]], parent.frame())
  }
  outcome[[1L]]
}

abort <- function(message, class = "rsregex_argument_error", ...) {
  stop(errorCondition(message, ..., class = c(class, "rsregex_error"), call = user_call()))
}

warn <- function(message, class = "simpleWarning", ...) {
  warning(warningCondition(message, ..., class = class, call = user_call()))
}

# The call through which control entered this package.
user_call <- function() {
  parents <- sys.parents()
  frame <- sys.nframe()
  is_ours <- function(frame) identical(environment(sys.function(frame)), environment(user_call))
  while (parents[frame] > 0L && parents[frame] < frame && is_ours(parents[frame])) {
    frame <- parents[frame]
  }
  sys.call(frame)
}
