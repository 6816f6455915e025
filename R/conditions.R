# Rust never raises a condition itself. When it has cleaned up, it calls `deliver()` with the value,
# the warnings, the error, and the name of the original to verify against.
deliver <- function(outcome) {
  error <- outcome$error
  yield_to_original(c(outcome$warning_classes, error$classes))
  for (i in seq_along(outcome$warnings)) warn(outcome$warnings[[i]], outcome$warning_classes[[i]])
  if (!is.null(error)) {
    abort(error$message, error$classes, error$fields)
  }
  if (!is.null(outcome$original)) {
    verify(outcome$original, outcome$value, sys.frame(-1L))
  }
  outcome$value
}

# The functions through which a call can enter: the exports, and the stand-ins of `rx_attach()`.
entry_names <- function() {
  names <- names(environment(entry_names))
  union(getNamespaceExports("rsregex"), names[startsWith(names, "stri_")])
}

entry_point <- function(name) environment(entry_point)[[name]]

# Which of those `fun` is, or NULL. `setGeneric()` adds attributes to one.
export_name <- function(fun) {
  namespace <- environment(export_name)
  is_it <- function(name) identical(body(namespace[[name]]), body(fun))
  if (is.function(fun) && identical(environment(fun), namespace)) Find(is_it, entry_names())
}

abort <- function(message, class = "rsregex_argument_error", fields = list()) {
  yield_to_original(class)
  condition <- errorCondition(valid_message(message), class = c(class, "rsregex_error"), call = user_call())
  condition[names(fields)] <- fields
  stop(condition)
}

warn <- function(message, class = "simpleWarning", ...) {
  warning(warningCondition(valid_message(message), ..., class = class, call = user_call()))
}

# A file's name can hold any bytes, and a handler could not search a message with those.
valid_message <- function(message) {
  if (all(validEnc(message))) message else iconv(message, "", "UTF-8", sub = "byte")
}

user_call <- function() {
  sys.call(entry_frame())
}

# The number of the frame through which control entered this package.
entry_frame <- function() {
  parents <- sys.parents()
  functions <- lapply(seq_along(parents), sys.function)
  ours <- vapply(functions, function(fun) identical(environment(fun), environment(entry_frame)), NA)
  for (frame in rev(which(ours))) {
    if (!isTRUE(ours[parents[frame]]) && !is.null(export_name(functions[[frame]]))) break
  }
  frame
}

# Whether R itself raised `condition`, with one of these formats in whatever language.
is_message_of_r <- function(condition, formats) {
  starts <- sub("%.*", "", gettext(formats, domain = "R"))
  any(nzchar(starts) & startsWith(conditionMessage(condition), starts))
}

is_time_limit <- function(error) {
  is_message_of_r(error, paste0("reached ", c("", "session "), rep(c("elapsed", "CPU"), each = 2L), " time limit"))
}

is_out_of_memory <- function(error) {
  is_message_of_r(error, c(
    "cannot allocate vector of size %0.1f Gb", "cannot allocate vector of size %0.1f Mb",
    "cannot allocate vector of size %0.f Kb", "cannot allocate memory block of size %0.1f Gb",
    "memory exhausted (limit reached?)", "vector memory exhausted (limit reached?)",
    "cons memory exhausted (limit reached?)", "vector memory limit of %0.1f %s reached, see mem.maxVSize()"
  ))
}

# Gives R's own errors about memory the class of this package's, once `code` has let go of its memory.
within_memory <- function(code) {
  withRestarts(
    withCallingHandlers(code, error = function(error) {
      if (!inherits(error, "rsregex_error") && is_out_of_memory(error)) invokeRestart("rsregex_memory", error)
    }),
    rsregex_memory = function(error) {
      message <- paste("the result needs more memory than is allowed or available:", conditionMessage(error))
      abort(message, "rsregex_memory_limit_error")
    }
  )
}
