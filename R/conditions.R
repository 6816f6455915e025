# Rust never raises a condition itself. When it has cleaned up, it calls `deliver()` with a list of
# the value, the warnings, the error and whether to verify.
deliver <- function(outcome) {
  for (message in outcome[[2L]]) warn(message)
  error <- outcome[[3L]]
  if (!is.null(error)) {
    abort(error[[2L]], error[[1L]], element = error[[3L]])
  }
  name <- if (outcome[[4L]]) export_name(sys.function(-1L))
  if (!is.null(name)) {
    verify(name, outcome[[1L]], sys.frame(-1L))
  }
  outcome[[1L]]
}

# The name under which this package exports `fun`, or NULL.
export_name <- function(fun) {
  namespace <- environment(export_name)
  Find(function(name) identical(namespace[[name]], fun), getNamespaceExports(namespace))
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
  functions <- lapply(seq_along(parents), sys.function)
  ours <- vapply(functions, function(fun) identical(environment(fun), environment(user_call)), NA)
  for (frame in rev(which(ours))) {
    if (!isTRUE(ours[parents[frame]]) && !is.null(export_name(functions[[frame]]))) break
  }
  sys.call(frame)
}
