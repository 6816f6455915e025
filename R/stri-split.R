#' Split strings with ICU patterns
#'
#' Replaces [stringi::stri_split_regex()].
#'
#' @inheritParams stri_extract_all_regex
#' @param n The most pieces for each string, recycled; a negative number is no limit.
#' @param omit_empty Leave out empty pieces? `NA` turns them into `NA`. Recycled.
#' @param tokens_only With `n`, should the last piece end at the next match, and not take all that
#'   is left?
#' @return A list of character vectors, or with `simplify` a matrix.
#' @family stringi functions
#' @examples
#' stri_split_regex(c("a, b,, c", "d"), ",\\s*", omit_empty = TRUE)
#' stri_split_regex(c("key: a: b", "flag"), ": ", n = 2, simplify = NA)
#' @export
stri_split_regex <- function(str, pattern, n = -1L, omit_empty = FALSE, tokens_only = FALSE,
                             simplify = FALSE, ..., opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  n <- as.integer(n)
  omit_empty <- as.logical(omit_empty)
  .Call(wrap__stri_split, "stri_split_regex", str, pattern, opts_regex, n, omit_empty, tokens_only, simplify)
}
