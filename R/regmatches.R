#' Extract matches from their positions
#'
#' Replaces [base::regmatches()]. To assign to the matches, use base R's
#' [`regmatches<-`][base::regmatches], which works on this package's results.
#'
#' @param x The strings that were searched.
#' @param m What [regexpr()], [gregexpr()], [regexec()] or [gregexec()] found in them.
#' @param invert `TRUE` for the text between the matches, and `NA` for that text and the matches
#'   in turn.
#' @return For the result of `regexpr()` without `invert`, a character vector that leaves out the
#'   strings with no match. Otherwise a list as long as `x`.
#' @examples
#' x <- c("3 apples, 12 pears", "no fruit")
#' regmatches(x, regexpr("[0-9]+", x))
#' regmatches(x, gregexpr("[0-9]+", x))
#' regmatches(x, gregexpr("[0-9]+", x), invert = TRUE)
#' @export
regmatches <- function(x, m, invert = FALSE) {
  if (length(x) != length(m)) {
    abort(sprintf("%s and %s must have the same length", sQuote("x"), sQuote("m")))
  }
  if (length(invert) != 1L || (is.na(as.logical(invert)) && !is.na(invert))) {
    abort("'invert' must be TRUE, FALSE or NA")
  }
  if (is.list(m) || !isFALSE(invert)) {
    text <- if (is.character(x)) x else as.character(x)
    out <- .Call(wrap__regmatches, text, m, invert)
    names(out) <- names(x)
    return(out)
  }
  matched <- which(m > -1L)
  text <- x[matched]
  .Call(
    wrap__substrings, if (is.character(text)) text else as.character(text),
    m[matched], attr(m, "match.length")[matched], counts_bytes(m)
  )
}

counts_bytes <- function(m) {
  identical(attr(m, "index.type"), "bytes")
}
