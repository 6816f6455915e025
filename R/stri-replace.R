#' Replace matches with ICU patterns
#'
#' These replace the first, last or all matches, as the functions of the same names in stringi do.
#'
#' @inheritParams stri_detect_regex
#' @param replacement Replacement texts, recycled with `str` and `pattern`. `$0` inserts the match,
#'   `$1` or `${name}` a group, and a backslash quotes the next character.
#' @param vectorize_all,vectorise_all If `FALSE`, each pattern is applied in turn to all the
#'   strings, and later patterns see the earlier replacements.
#' @return A character vector.
#' @family stringi functions
#' @examples
#' stri_replace_first_regex("Austen, Jane", "(?<last>\\w+), (\\w+)", "$2 ${last}")
#' stri_replace_last_regex("a, b, c", ", ", " and ")
#' stri_replace_all_regex("black cat", c("black", "cat"), c("red", "fox"), vectorize_all = FALSE)
#' @export
stri_replace_all_regex <- function(str, pattern, replacement, vectorize_all = TRUE,
                                   vectorise_all = vectorize_all, ..., opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  .Call(wrap__stri_replace_all, "stri_replace_all_regex", str, pattern, opts_regex, replacement, vectorise_all)
}

#' @rdname stri_replace_all_regex
#' @export
stri_replace_first_regex <- function(str, pattern, replacement, ..., opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  .Call(wrap__stri_replace_one, "stri_replace_first_regex", str, pattern, opts_regex, replacement)
}

#' @rdname stri_replace_all_regex
#' @export
stri_replace_last_regex <- function(str, pattern, replacement, ..., opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  .Call(wrap__stri_replace_one, "stri_replace_last_regex", str, pattern, opts_regex, replacement)
}
