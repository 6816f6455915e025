#' Find the strings that match a pattern
#'
#' `grepl()` says for each string whether it matches. `grep()` gives the indices of those that do,
#' and `grepv()` the strings themselves. They replace [base::grep()] and its kin.
#'
#' @param pattern One pattern: a string, or an [rx()] pattern in any dialect.
#'   `vignette("dialects")` lists the syntax.
#' @param x The strings to search. Anything else goes through [as.character()].
#' @param ignore.case Should upper and lower case match each other?
#' @param perl Is the pattern in Perl's dialect, as PCRE2 reads it?
#' @param value Return the strings, with their names, in place of their indices?
#' @param fixed Is the pattern literal text? This overrides `perl` and `ignore.case`, with a
#'   warning.
#' @param useBytes Match bytes and not characters? This is implied when any input is marked as
#'   bytes.
#' @param invert Select the strings that do not match?
#' @return `grepl()`: a logical vector as long as `x`, with `FALSE` for `NA`. `grep()` and
#'   `grepv()`: an integer or character vector. An `NA` pattern gives `NA` for every string.
#' @seealso [rx_which()] for many patterns at once; [rsregex-guarantees] for the limits.
#' @examples
#' files <- c(data = "survey.csv", notes = "notes.txt", old = "SURVEY.CSV")
#' grepl("\\.csv$", files)
#' grep("\\.csv$", files, ignore.case = TRUE)
#' grepv("^(?!survey)", files, perl = TRUE)
#' @export
grep <- function(pattern, x, ignore.case = FALSE, perl = FALSE, value = FALSE, fixed = FALSE,
                 useBytes = FALSE, invert = FALSE) {
  .Call(wrap__grep, pattern, x, ignore.case, perl, fixed, useBytes, value, invert)
}

#' @rdname grep
#' @export
grepv <- function(pattern, x, ignore.case = FALSE, perl = FALSE, value = TRUE, fixed = FALSE,
                  useBytes = FALSE, invert = FALSE) {
  .Call(wrap__grepv, pattern, x, ignore.case, perl, fixed, useBytes, value, invert)
}

#' @rdname grep
#' @export
grepl <- function(pattern, x, ignore.case = FALSE, perl = FALSE, fixed = FALSE, useBytes = FALSE) {
  .Call(wrap__grepl, pattern, x, ignore.case, perl, fixed, useBytes)
}
