#' Trim white space from the ends of strings
#'
#' Replaces [base::trimws()].
#'
#' @inheritParams grep
#' @param which The side to trim: `"both"`, `"left"` or `"right"`, or the first letters of one.
#' @param whitespace A Perl pattern, or an [rx()] pattern, for one character of white space.
#'   `"[\\h\\v]"` is all of Unicode's.
#' @return A character vector as long as `x`, with the attributes of `x` if that is one too.
#' @examples
#' trimws(c("  padded\t", "plain"))
#' trimws("00420", "left", whitespace = "0")
#' @export
trimws <- function(x, which = c("both", "left", "right"), whitespace = "[ \t\r\n]") {
  patterns <- if (missing(whitespace)) c("^[ \t\r\n]+", "[ \t\r\n]+$") else trim_patterns(whitespace)
  if (!missing(which)) patterns <- patterns[trimmed_sides(which)]
  .Call(wrap__trimws, x, patterns)
}

trim_patterns <- function(whitespace) {
  if (length(whitespace) > 1L) {
    warn("argument 'whitespace' has length > 1 and only the first element will be used")
    whitespace <- whitespace[1L]
  }
  paste_patterns(c("^", ""), whitespace, c("+", "+$"))
}

trimmed_sides <- function(which) {
  sides <- list(both = 1:2, left = 1L, right = 2L)
  if (is.null(which) || identical(which, names(sides))) {
    return(sides$both)
  }
  place <- if (is_one_string(which)) pmatch(which, names(sides)) else NA
  if (is.na(place)) {
    abort(paste("'which' should be one of", toString(dQuote(names(sides)))))
  }
  sides[[place]]
}
