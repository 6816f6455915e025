# Coercion of the arguments that base R's functions share. Rust calls the first three, and only
# for what is not a plain character vector: a call in every wrapper would slow a small search.

as_pattern <- function(pattern) {
  if (is.character(pattern) && inherits(pattern, "rx")) {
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
as_text_and_levels <- function(x) {
  searched <- is.factor(x) && nlevels(x) < length(x)
  list(as.character(x), if (searched) as.character(levels(x)) else character())
}

# The names that `grep(value = TRUE)` gives the text made from `x`.
text_names <- function(x) {
  names(`names<-`(as.character(x), names(x)))
}

# A logical argument as the running version of R reads it.
as_flag <- function(value, name) {
  .Call(wrap__read_flag, value, name)
}

check_flag <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) {
    abort(sprintf("'%s' must be TRUE or FALSE", name))
  }
}
