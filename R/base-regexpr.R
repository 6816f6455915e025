#' Find where a pattern matches
#'
#' `regexpr()` finds the first match in each string and `gregexpr()` all of them. `regexec()` and
#' `gregexec()` do the same and add the place of each group. They replace [base::regexpr()] and
#' its kin. [regmatches()] turns their results into text.
#'
#' @inheritParams grep
#' @param text The strings to search. Anything else goes through [as.character()].
#' @return Positions count from 1. No match is -1, and `NA` text gives `NA`. Each vector of starts
#'   has its lengths in the attribute `match.length`.
#'
#'   * `regexpr()`: one start for each string.
#'   * `gregexpr()`: a list with the starts in each string.
#'   * `regexec()`: a list with the start of the match and then of each group.
#'   * `gregexec()`: a list of matrices, with such a column for each match.
#'
#'   If a Perl or ICU pattern has groups, the first two also have the attributes `capture.start`,
#'   `capture.length` and `capture.names`. The attributes `index.type` and `useBytes` are there
#'   when base R gives them.
#' @examples
#' x <- c("GET /index.html 200", "POST /login 403")
#' regexpr("[0-9]+$", x)
#' regmatches(x, gregexpr("[a-z]+", x))
#' regmatches(x, regexec("(?<verb>[A-Z]+) (?<path>\\S+)", x, perl = TRUE))
#' regmatches("a=1, b=2", gregexec("([a-z])=([0-9])", "a=1, b=2"))
#' @export
regexpr <- function(pattern, text, ignore.case = FALSE, perl = FALSE, fixed = FALSE,
                    useBytes = FALSE) {
  .Call(wrap__regexpr, pattern, text, ignore.case, perl, fixed, useBytes)
}

#' @rdname regexpr
#' @export
gregexpr <- function(pattern, text, ignore.case = FALSE, perl = FALSE, fixed = FALSE,
                     useBytes = FALSE) {
  .Call(wrap__gregexpr, pattern, text, ignore.case, perl, fixed, useBytes)
}

#' @rdname regexpr
#' @export
regexec <- function(pattern, text, ignore.case = FALSE, perl = FALSE, fixed = FALSE,
                    useBytes = FALSE) {
  .Call(wrap__regexec, pattern, text, ignore.case, perl, fixed, useBytes)
}

#' @rdname regexpr
#' @export
gregexec <- function(pattern, text, ignore.case = FALSE, perl = FALSE, fixed = FALSE,
                     useBytes = FALSE) {
  .Call(wrap__gregexec, pattern, text, ignore.case, perl, fixed, useBytes)
}
