#' Replace matches with ICU patterns
#'
#' These replace the first, last or all matches, as the functions of the same names in stringi do.
#'
#' @inheritParams stri_detect_regex
#' @param replacement Replacement texts, recycled with `str` and `pattern`. `$0` inserts the match,
#'   `$1` or `${name}` a group, and a backslash quotes the next character.
#' @param vectorize_all,vectorise_all If `FALSE`, each pattern is applied in turn to all the
#'   strings, and later patterns see the earlier replacements. [rx_replace()] does it in one pass.
#' @return A character vector.
#' @family stringi functions
#' @examples
#' stri_replace_first_regex("Austen, Jane", "(?<last>\\w+), (\\w+)", "$2 ${last}")
#' stri_replace_last_regex("a, b, c", ", ", " and ")
#' stri_replace_all_regex("black cat", c("black", "cat"), c("red", "fox"), vectorize_all = FALSE)
#' @export
stri_replace_all_regex <- function(str, pattern, replacement, vectorize_all = TRUE,
                                   vectorise_all = vectorize_all, ..., opts_regex = NULL) {
  if (!missing(...)) opts_regex <- stri_options(opts_regex, ...)
  if (!(missing(vectorize_all) && missing(vectorise_all)) && !as_single(vectorise_all, as.logical)) {
    # Missing arguments are an error even when there is no text.
    force(pattern)
    force(replacement)
    return(replace_in_turn(as_stri(str), as_stri(pattern), as_stri(replacement), opts_regex))
  }
  .Call(wrap__stri_replace, str, pattern, opts_regex, replacement, every_match)
}

replace_in_turn <- function(str, pattern, replacement, opts_regex) {
  if (length(str) == 0L) {
    return(character())
  }
  if (length(replacement) == 0L || length(pattern) < length(replacement)) {
    abort("vector length not consistent with other arguments")
  }
  if (length(pattern) %% length(replacement) != 0L) {
    warn("longer object length is not a multiple of shorter object length")
  }
  replacement <- rep_len(replacement, length(pattern))
  for (i in seq_along(pattern)) {
    str <- stri_replace_all_regex(str, pattern[i], replacement[i], opts_regex = opts_regex)
  }
  str
}

#' @rdname stri_replace_all_regex
#' @export
stri_replace_first_regex <- function(str, pattern, replacement, ..., opts_regex = NULL) {
  if (!missing(...)) opts_regex <- stri_options(opts_regex, ...)
  .Call(wrap__stri_replace, str, pattern, opts_regex, replacement, first_match)
}

#' @rdname stri_replace_all_regex
#' @export
stri_replace_last_regex <- function(str, pattern, replacement, ..., opts_regex = NULL) {
  if (!missing(...)) opts_regex <- stri_options(opts_regex, ...)
  .Call(wrap__stri_replace, str, pattern, opts_regex, replacement, last_match)
}
