#' Split strings at matches
#'
#' Replaces [base::strsplit()]. After each cut the rest of the string is searched as if it were
#' new, so `^` matches again and a look-behind cannot see what was cut off.
#'
#' @inheritParams grep
#' @param x A character vector.
#' @param split The patterns to split at, recycled along `x`: strings, or [rx()] patterns. `""`
#'   splits into single characters, and `NA` does not split.
#' @param fixed Are the patterns literal text? This overrides `perl`, with a warning.
#' @return A list with the pieces of each string, and the names of `x`. A match at the start of a
#'   string gives a first piece `""`; one at its end gives no last piece.
#' @examples
#' strsplit(c("a, b,c", "d"), ", *")
#' strsplit("1.2.3", ".", fixed = TRUE)
#' strsplit("a,'b,c',d", "'[^']*'(*SKIP)(*F)|,", perl = TRUE)
#' @export
strsplit <- function(x, split, fixed = FALSE, perl = FALSE, useBytes = FALSE) {
  .Call(wrap__strsplit, x, split, fixed, perl, useBytes)
}
