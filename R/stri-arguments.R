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
    "case_insensitive", "comments", "literal", "unix_lines", "uword", "error_on_unknown_escapes",
    "stack_limit", "time_limit", "dotall", "dot_all", "multiline", "multi_line"
  )
  given <- mget(settings[settings %in% names(match.call())], envir = environment())
  if (length(given) == 0L) {
    return(list())
  }
  names(given)[names(given) == "dot_all"] <- "dotall"
  names(given)[names(given) == "multi_line"] <- "multiline"
  lapply(given[!duplicated(names(given))], function(value) unname(value[[1L]]))
}

# The options of a call: `opts_regex`, and those given by themselves.
stri_options <- function(opts_regex, ...) {
  if (...length() == 0L) opts_regex else do.call(stri_opts_regex, as.list(c(opts_regex, ...)))
}

# Rust calls this too, for what is not a plain character vector.
as_stri <- function(x) {
  if (is.function(x) || is.environment(x) || is.call(x)) {
    abort(paste("an argument should be a character vector, or coercible to one; not a", mode(x)))
  }
  if (is.list(x) && !all(lengths(x) == 1L & vapply(x, is.atomic, NA))) {
    warn("argument is not an atomic vector; coercing")
  }
  as_pattern(x)
}

# The first element of `value` as `convert` reads it.
as_single <- function(value, convert, missing_ok = FALSE) {
  if (length(value) != 1L || (!missing_ok && is.na(convert(value)))) {
    name <- deparse(substitute(value))
    if (length(value) == 0L) {
      abort(sprintf("argument `%s` should be a non-empty vector", name))
    }
    if (!missing_ok && is.na(convert(value[1L]))) {
      abort(sprintf("missing values in argument `%s` are not supported", name))
    }
    warn(sprintf("argument `%s` should be a single value; only the first element is used", name))
  }
  convert(value[1L])
}

# A list of character vectors as the rows of a matrix, if `simplify` is TRUE or NA.
stri_simplify <- function(rows, simplify, min_columns = 0L) {
  simplify <- as_single(simplify, as.logical, missing_ok = TRUE)
  if (isFALSE(simplify)) {
    return(rows)
  }
  widths <- lengths(rows)
  filler <- if (is.na(simplify)) NA_character_ else ""
  out <- matrix(filler, length(rows), max(widths, min_columns, 0L, na.rm = TRUE))
  out[rep.int(seq_along(rows), widths) + length(rows) * (sequence(widths) - 1)] <-
    as.character(unlist(rows))
  out
}

# Which matches of each string a function is about, as Rust reads them.
first_match <- 1L
last_match <- -1L
every_match <- 0L
