# This package's functions as the copies of `rx_attach()` call them, which fall back on their originals.

# This package's function `name`, marked so that `yield_to_original()` can run `original` instead.
stand_in <- function(name, original) {
  structure(entry_point(name), original = original)
}

# If the running call is a stand-in's, ends it with the answer or the error of its original. Doing
# this when something is amiss, and not in a handler around each call, costs other calls nothing.
yield_to_original <- function(class) {
  yielding <- paste0("rsregex_", c("pattern_error", "argument_error", "encoding_error", "word_break_warning"))
  entry <- if (any(class %in% yielding)) entry_frame()
  original <- if (!is.null(entry)) attr(sys.function(entry), "original")
  if (is.null(original)) {
    return()
  }
  frame <- sys.frame(entry)
  name <- export_name(sys.function(entry))
  arguments <- given_arguments(name, frame)
  if (any(vapply(arguments, inherits, NA, what = "rx"))) {
    return()
  }
  dots <- if ("..." %in% names(frame)) eval(quote(list(...)), frame) else list()
  # They may have been merged into `opts_regex` already.
  dots[names(arguments$opts_regex)] <- NULL
  do.call("return", list(call_by_name(original, name, arguments, dots)), quote = TRUE, envir = frame)
}
