# Coercion of the arguments that base R's functions share.

as_pattern <- function(pattern) {
  if (is.character(pattern) && (!is.object(pattern) || inherits(pattern, "rx"))) {
    return(pattern)
  }
  # as.character() would drop the dialect without a word.
  if (is.list(pattern) && any(vapply(pattern, inherits, NA, what = "rx"))) {
    abort("rx() patterns cannot be given in a list; join them with c()")
  }
  as.character(pattern)
}

# Base R searches the levels of a factor if they are fewer than its elements, so even an unused
# level decides whether positions count bytes or characters.
as_text <- function(x) {
  if (is.character(x)) {
    return(x)
  }
  text <- as.character(x)
  if (is.factor(x) && nlevels(x) < length(x)) {
    attr(text, "rsregex.levels") <- levels(x)
  }
  text
}

# A logical argument as the running version of R reads it.
as_flag <- function(value, name) {
  deliver(.Call(wrap__read_flag, value, name))
}

check_flag <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) {
    abort(sprintf("'%s' must be TRUE or FALSE", name))
  }
}
