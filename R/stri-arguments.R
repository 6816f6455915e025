#' Options for stringi's regex functions
#'
#' Replaces [stringi::stri_opts_regex()]. Its settings can also be given straight to any
#' `stri_*_regex()` function.
#'
#' @param case_insensitive Ignore case, with full case folding? Also `(?i)`.
#' @param comments Skip white space and `#` comments in the pattern? Also `(?x)`.
#' @param dotall,dot_all Should `.` match line breaks? Also `(?s)`.
#' @param literal Is the whole pattern literal text?
#' @param multiline,multi_line Should `^` and `$` match at each line? Also `(?m)`.
#' @param unix_lines Is a line feed the only line break?
#' @param uword Should `\b` follow Unicode's rules for word breaks? Also `(?w)`.
#' @param error_on_unknown_escapes Refuse an escaped letter that has no meaning?
#' @param time_limit If above 0, a [work limit][rsregex-guarantees] of 100,000 steps for each unit.
#'   Patterns with the linear-time guarantee have no limit.
#' @param stack_limit Accepted and unused: one limit on memory holds for all searches.
#' @param ... Anything else draws a warning.
#' @return A list of the settings that were given.
#' @family stringi functions
#' @examples
#' caseless <- stri_opts_regex(case_insensitive = TRUE)
#' stri_detect_regex("STRASSE", "stra\u00dfe", opts_regex = caseless)
#' @export
stri_opts_regex <- function(case_insensitive, comments, dotall, dot_all = dotall, literal,
                            multiline, multi_line = multiline, unix_lines, uword,
                            error_on_unknown_escapes, time_limit = 0L, stack_limit = 0L, ...) {
  if (...length() > 0L) {
    warn("Unknown option to `stri_opts_regex`.")
  }
  settings <- c(
    list(),
    case_insensitive = if (!missing(case_insensitive)) case_insensitive[[1L]],
    comments = if (!missing(comments)) comments[[1L]],
    literal = if (!missing(literal)) literal[[1L]],
    unix_lines = if (!missing(unix_lines)) unix_lines[[1L]],
    uword = if (!missing(uword)) uword[[1L]],
    error_on_unknown_escapes = if (!missing(error_on_unknown_escapes)) error_on_unknown_escapes[[1L]],
    stack_limit = if (!missing(stack_limit)) stack_limit[[1L]],
    time_limit = if (!missing(time_limit)) time_limit[[1L]],
    dotall = if (!missing(dotall)) dotall[[1L]] else if (!missing(dot_all)) dot_all[[1L]],
    multiline = if (!missing(multiline)) multiline[[1L]] else if (!missing(multi_line)) multi_line[[1L]]
  )
  verified("stri_opts_regex", settings)
}

# Rust calls this for settings whose names R must match.
match_options <- function(given) {
  do.call(stri_opts_regex, as.list(given))
}

# Rust calls this too, for what is not a plain character vector.
as_stri <- function(x) {
  if (!is.object(x) && (is.function(x) || is.environment(x) || is.call(x))) {
    abort(paste("an argument should be a character vector, or coercible to one; not a", mode(x)))
  }
  if (is.list(x) && !all(lengths(unclass(x)) == 1L & vapply(unclass(x), is.atomic, NA))) {
    warn("argument is not an atomic vector; coercing")
  }
  as_pattern(x)
}
