# This package's functions as the copies of `rx_attach()` call them, which fall back on their originals.

# This package's function `name`, marked so that `yield_to_original()` can run `original` instead.
stand_in <- function(name, original) {
  structure(entry_point(name), original = original)
}

# The function of base R or stringi that this package's `name` replaces, or NULL if there is none.
original_of <- function(name) {
  unforwarded(get0(name, asNamespace(home_of(name)), inherits = FALSE))
}

unforwarded <- function(fun) {
  if (is.null(attr(fun, "rsregex_original"))) fun else attr(fun, "rsregex_original")
}

# Up to this many strings and patterns together, a call of ours costs more than stringi's whole search.
few_strings <- 8L

# What takes the place of stringi's own function `name`. It belongs to stringi's namespace and holds
# nothing of this package's, so it is saved and sent as a copy is.
forwarder <- function(name, shadow) {
  original <- shadow$replaced[[name]]
  parameters <- names(formals(original))
  arguments <- lapply(parameters, as.name)
  # Names cost time, and only what follows the dots needs them.
  names(arguments) <- ifelse(cumsum(parameters == "...") > 0L & parameters != "...", parameters, "")
  forward <- bquote({
    stand_in <- .getNamespace("rsregex")$shadows[["stringi"]]$functions[[.(name)]]
    if (is.null(stand_in)) stand_in <- .(new_link(shadow, shadow$namespace)$look_up)(.(name))
    .(as.call(c(quote(stand_in), arguments)))
  })
  # These cannot hang and read no dialect, so nothing but the time tells who has answered.
  if (!grepl("regex", name, fixed = TRUE)) {
    forward <- bquote(if (length(str) + length(pattern) <= .(few_strings)) .(body(original)) else .(forward))
  }
  forwarder <- compiler::cmpfun(as.function(c(formals(original), forward), shadow$namespace))
  structure(forwarder, rsregex_original = original)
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
