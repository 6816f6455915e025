# The patterns of every `rx_*` function come in here, and its text through R/input-text.R.

# One vector of patterns, or a list of those.
as_entries <- function(patterns) {
  if (is.character(patterns) && !is.object(patterns)) {
    return(patterns)
  }
  if (is.data.frame(patterns)) {
    abort("the patterns cannot be a data frame; give its column of patterns, or use rx_join()")
  }
  if (is.list(patterns)) lapply(as.list(patterns), as_entry) else as_entry(patterns)
}

as_entry <- function(patterns) {
  if (!is.atomic(patterns) && !is.null(patterns) && !is.name(patterns)) {
    abort("each entry of the patterns must be strings or an rx() vector")
  }
  as_pattern(from_stringr(patterns))
}

# For the functions that have nothing to give without a pattern.
some_entries <- function(pattern) {
  entries <- as_entries(pattern)
  if (length(unlist(entries)) == 0L || anyNA(unlist(entries))) {
    abort("'pattern' must be one string or rx() pattern, or a vector or a list of them, and not NA")
  }
  entries
}

# The `indices` of things as a factor of their `names`, with every name a level. One that has no name goes
# by its place in `otherwise`.
labelled <- function(indices, names, otherwise) {
  labels <- as.character(otherwise)
  is_named <- !is.na(names) & nzchar(names)
  labels[is_named] <- names[is_named]
  levels <- unique(labels)
  codes <- match(labels, levels)
  label <- function(indices) structure(codes[indices], levels = levels, class = "factor")
  if (is.list(indices)) lapply(indices, label) else label(indices)
}

labelled_entries <- function(indices, given, entries) {
  labelled(indices, names(given), if (is.list(entries)) seq_along(entries) else entries)
}

# The second is that of stringr before 1.5.
stringr_classes <- c("stringr_pattern", "pattern")

# stringr's `fixed()` and `regex()` as the rx() patterns that mean the same. Anything else as it is.
from_stringr <- function(pattern) {
  if (!inherits(pattern, stringr_classes)) {
    return(pattern)
  }
  kind <- sub("^stringr_", "", class(pattern)[[1L]])
  given <- names(Filter(function(setting) !isFALSE(as.logical(setting)), attr(pattern, "options")))
  flags <- c(comments = "x", dotall = "s", multiline = "m", unix_lines = "d", uword = "w")
  unknown <- setdiff(given, c("case_insensitive", "literal", names(flags)))
  if (!kind %in% c("fixed", "regex") || length(unknown) > 0L) {
    what <- if (kind %in% c("fixed", "regex")) paste("option", unknown[[1L]]) else paste0(kind, "()")
    abort(sprintf("rsregex has nothing like stringr's %s; give a string, fixed(), regex() or an rx() pattern", what))
  }
  is_text <- kind == "fixed" || "literal" %in% given
  source <- rx_source(pattern)
  inline <- paste(flags[intersect(names(flags), given)], collapse = "")
  if (!is_text && nzchar(inline)) source[!is.na(source)] <- paste0("(?", inline, ")", source[!is.na(source)])
  new_rx(source, if (is_text) "fixed" else "icu", "case_insensitive" %in% given)
}

# The patterns of this package's own functions.
own_patterns <- function(patterns) {
  if (is.list(patterns) && any(vapply(unclass(patterns), inherits, NA, what = stringr_classes))) {
    abort("stringr's patterns cannot be given in a list; give one, made from a vector")
  }
  as_pattern(from_stringr(patterns))
}
