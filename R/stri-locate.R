#' Locate matches with ICU patterns
#'
#' These give the positions of the first, last or all matches, in characters from 1. They replace
#' the functions of the same names in stringi.
#'
#' @inheritParams stri_extract_all_regex
#' @param capture_groups Add the positions of the groups, as the attribute `capture_groups`?
#' @param get_length Give each match's length in place of its end? No match is then -1, not `NA`.
#' @return An integer matrix with the columns `start` and `end` or `length`. It has a row for each
#'   string; `stri_locate_all_regex()` gives a list of matrices with a row for each match.
#' @family stringi functions
#' @examples
#' stri_locate_first_regex(c("a=1, b=22", "none"), "\\d+")
#' stri_locate_all_regex("a=1, b=22", "(\\w)=\\d+", capture_groups = TRUE)
#' @export
stri_locate_all_regex <- function(str, pattern, omit_no_match = FALSE, capture_groups = FALSE,
                                  get_length = FALSE, ..., opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  .Call(
    wrap__stri_locate_all, "stri_locate_all_regex", str, pattern, opts_regex, omit_no_match, capture_groups, get_length
  )
}

#' @rdname stri_locate_all_regex
#' @export
stri_locate_first_regex <- function(str, pattern, capture_groups = FALSE, get_length = FALSE, ...,
                                    opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  .Call(wrap__stri_locate_one, "stri_locate_first_regex", str, pattern, opts_regex, capture_groups, get_length)
}

#' @rdname stri_locate_all_regex
#' @export
stri_locate_last_regex <- function(str, pattern, capture_groups = FALSE, get_length = FALSE, ...,
                                   opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  .Call(wrap__stri_locate_one, "stri_locate_last_regex", str, pattern, opts_regex, capture_groups, get_length)
}
