#' Extract or replace matches at their positions
#'
#' These replace [base::regmatches()] and its assignment form.
#'
#' @param x The strings that were searched.
#' @param m What [regexpr()], [gregexpr()], [regexec()] or [gregexec()] found in them.
#' @param invert `TRUE` for the text between the matches, and `NA` for that text and the matches
#'   in turn.
#' @param value For the result of `regexpr()` without `invert`, a string for each match, recycled.
#'   Otherwise a list with the strings for each element of `x`, each recycled too.
#' @return For the result of `regexpr()` without `invert`, a character vector that leaves out the
#'   strings with no match. Otherwise a list as long as `x`.
#' @examples
#' x <- c("3 apples, 12 pears", "no fruit")
#' regmatches(x, regexpr("[0-9]+", x))
#' regmatches(x, gregexpr("[0-9]+", x))
#' regmatches(x, gregexpr("[0-9]+", x), invert = TRUE)
#' regmatches(x, gregexpr("[0-9]+", x)) <- list(c("three", "twelve"))
#' x
#' @export
regmatches <- function(x, m, invert = FALSE) {
  if (is.object(x) && !is.null(answer <- masked_method("regmatches"))) {
    return(answer$value)
  }
  check_match_data(x, m, invert)
  if (is.list(m) || !isFALSE(invert)) {
    return(`names<-`(.Call(wrap__regmatches, x, m, invert), names(x)))
  }
  matched <- which(m > -1L)
  text <- x[matched]
  if (!is.character(text)) text <- as.character(text)
  starts <- m[matched]
  lengths <- attr(m, "match.length")[matched]
  in_bytes <- counts_bytes(m)
  .Call(wrap__substrings, text, starts, lengths, in_bytes)
}

#' @rdname regmatches
#' @export
`regmatches<-` <- function(x, m, invert = FALSE, value) {
  if (is.object(x) && !is.null(answer <- masked_method("regmatches<-"))) {
    return(answer$value)
  }
  if (length(x) == 0L) {
    return(x)
  }
  check_match_data(x, m, invert)
  if (is.na(invert)) {
    abort("'invert' must be TRUE or FALSE")
  }
  kept <- .Call(wrap__regmatches, x, m, invert = !invert)
  if (is.list(m) || invert) {
    return(`names<-`(.Call(wrap__interleave, kept, values = as.list(value), around = invert), names(x)))
  }
  matched <- which(m > -1L)
  x[matched] <- .Call(wrap__interleave, kept = kept[matched], values = as.list(as.character(value)), around = FALSE)
  x
}

# Rust calls this for strings in more than one encoding.
paste_between <- function(outer, inner, gaps) {
  paste0(rep_len(outer, gaps + 1), c(rep_len(inner, gaps), ""), collapse = "")
}

check_match_data <- function(x, m, invert) {
  if (length(x) != length(m)) {
    abort(sprintf("%s and %s must have the same length", sQuote("x"), sQuote("m")))
  }
  if (length(invert) != 1L || (is.na(as.logical(invert)) && !is.na(invert))) {
    abort("'invert' must be TRUE, FALSE or NA")
  }
}

counts_bytes <- function(m) {
  identical(attr(m, "index.type"), "bytes")
}
