#' Extract matches and groups with ICU patterns
#'
#' `stri_extract_*_regex()` give the text of the first, last or all matches, and
#' `stri_match_*_regex()` add that of each group. They replace the functions of the same names in
#' stringi.
#'
#' @inheritParams stri_detect_regex
#' @param simplify `TRUE` for a matrix with a row for each string, filled up with `""`; `NA` for
#'   one filled up with `NA`.
#' @param omit_no_match Give nothing, in place of `NA`, for a string with no match?
#' @param cg_missing The text for a group that took no part.
#' @return The `extract` functions give a character vector, and the `match` functions a matrix with
#'   a column for the match and one for each group. The `all` forms give a list of those.
#' @family stringi functions
#' @examples
#' x <- c("a=1, b=22", "none")
#' stri_extract_last_regex(x, "\\d+")
#' stri_extract_all_regex(x, "\\d+", simplify = NA)
#' stri_match_all_regex(x, "(?<key>\\w)=(?<value>\\d+)", omit_no_match = TRUE)
#' @export
stri_extract_all_regex <- function(str, pattern, simplify = FALSE, omit_no_match = FALSE, ...,
                                   opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  .Call(wrap__stri_extract_all, "stri_extract_all_regex", str, pattern, opts_regex, omit_no_match, simplify)
}

#' @rdname stri_extract_all_regex
#' @export
stri_extract_first_regex <- function(str, pattern, ..., opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  .Call(wrap__stri_extract_one, "stri_extract_first_regex", str, pattern, opts_regex)
}

#' @rdname stri_extract_all_regex
#' @export
stri_extract_last_regex <- function(str, pattern, ..., opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  .Call(wrap__stri_extract_one, "stri_extract_last_regex", str, pattern, opts_regex)
}

#' @rdname stri_extract_all_regex
#' @export
stri_match_all_regex <- function(str, pattern, omit_no_match = FALSE, cg_missing = NA_character_,
                                 ..., opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  cg_missing <- as.character(cg_missing)
  .Call(wrap__stri_match_all, "stri_match_all_regex", str, pattern, opts_regex, omit_no_match, cg_missing)
}

#' @rdname stri_extract_all_regex
#' @export
stri_match_first_regex <- function(str, pattern, cg_missing = NA_character_, ...,
                                   opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  cg_missing <- as.character(cg_missing)
  .Call(wrap__stri_match_one, "stri_match_first_regex", str, pattern, opts_regex, cg_missing)
}

#' @rdname stri_extract_all_regex
#' @export
stri_match_last_regex <- function(str, pattern, cg_missing = NA_character_, ...,
                                  opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  cg_missing <- as.character(cg_missing)
  .Call(wrap__stri_match_one, "stri_match_last_regex", str, pattern, opts_regex, cg_missing)
}
