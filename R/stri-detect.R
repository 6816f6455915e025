#' Detect, count and select with ICU patterns
#'
#' These replace the functions of the same names in stringi. As there, `str` and `pattern` are
#' recycled against each other, `NA` gives `NA`, and an empty pattern gives `NA` and a warning.
#'
#' @param str The strings to search.
#' @param pattern ICU patterns, or an [rx()] vector in any dialect.
#' @param negate Look for the strings that do not match?
#' @param max_count Give `NA` for all that comes after this many hits; -1 for no limit.
#' @param omit_na Leave out the strings for which the answer is `NA`?
#' @param ...,opts_regex Settings of [stri_opts_regex()], one by one or as its list.
#' @param value The strings to put in place of those selected, recycled.
#' @return A logical, integer or character vector.
#' @family stringi functions
#' @examples
#' fruit <- c("apple", "banana", NA)
#' stri_detect_regex(fruit, "an+a")
#' stri_count_regex(fruit, "[aeiou]")
#' stri_subset_regex(fruit, "^A", case_insensitive = TRUE, omit_na = TRUE)
#' stri_subset_regex(fruit, "^b") <- "cherry"
#' fruit
#' @export
stri_detect_regex <- function(str, pattern, negate = FALSE, max_count = -1, ...,
                              opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  .Call(wrap__stri_detect, "stri_detect_regex", str, pattern, opts_regex, negate, max_count)
}

#' @rdname stri_detect_regex
#' @export
stri_count_regex <- function(str, pattern, ..., opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  .Call(wrap__stri_count, "stri_count_regex", str, pattern, opts_regex)
}

#' @rdname stri_detect_regex
#' @export
stri_subset_regex <- function(str, pattern, omit_na = FALSE, negate = FALSE, ...,
                              opts_regex = NULL) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  .Call(wrap__stri_subset, "stri_subset_regex", str, pattern, opts_regex, negate, omit_na)
}

#' @rdname stri_detect_regex
#' @export
`stri_subset_regex<-` <- function(str, pattern, negate = FALSE, ..., opts_regex = NULL, value) {
  if (!missing(...)) opts_regex <- .Call(wrap__stri_options, c(opts_regex, ...))
  verified("stri_subset_regex<-", replace_subset(str, pattern, negate, opts_regex, value))
}

replace_subset <- function(str, pattern, negate, opts_regex, value) {
  str <- as_stri(str)
  pattern <- as_stri(pattern)
  value <- as_stri(value)
  if (length(value) == 0L) {
    abort("replacement has length zero")
  }
  if (length(str) == 0L && length(pattern) > 0L) {
    return(character())
  }
  if (length(pattern) == 0L || length(pattern) > length(str)) {
    abort("vector length not consistent with other arguments")
  }
  found <- stri_detect_regex(str, pattern, negate, opts_regex = opts_regex)
  hits <- which(found)
  if (length(hits) %% length(value) != 0L) {
    warn("number of items to replace is not a multiple of replacement length")
  }
  out <- .Call(wrap__stri_as_utf8, str)
  out[hits] <- rep_len(.Call(wrap__stri_as_utf8, str = value), length(hits))
  out[rep_len(!nzchar(pattern), length(out))] <- NA_character_
  out
}
