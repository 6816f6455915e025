#' Explain a pattern in plain words
#'
#' Prints each part of a pattern with its meaning, then the engine that will run it and whether
#' the [linear-time guarantee][rsregex-guarantees] holds. The wording is for people and may change.
#'
#' @inheritParams grep
#' @param pattern One string, or an [rx()] pattern in any dialect.
#' @return `pattern`, invisibly.
#' @examples
#' rx_explain("^([a-z]+)@example\\.(org|com)$")
#' rx_explain("(?<word>\\w+) \\k<word>", perl = TRUE)
#' @export
rx_explain <- function(pattern, ignore.case = FALSE, perl = FALSE, fixed = FALSE) {
  checked <- one_rx(pattern, ignore.case, perl, fixed)
  about <- .Call(wrap__explain, pattern = checked, ignore_case = FALSE, perl = perl && !fixed, fixed = FALSE)
  source <- paste0(strrep("  ", about$depth + 1L), printable(about$source))
  width <- nchar(source, "width")
  padding <- strrep(" ", pmax(min(max(width, 0L), 32L) - width, 0L) + 2L)
  writeLines(c(
    paste(rx_label(checked), printable(rx_source(checked))),
    paste0(source, padding, about$meaning),
    paste0("Engine: ", about$engine, "."),
    if (about$linear) {
      "Time: linear in the text, guaranteed."
    } else {
      "Time: not guaranteed to be linear; a search stops with an error at the work limit."
    }
  ))
  invisible(pattern)
}

# One rx() pattern that says what the flags say, but for TERR's Perl syntax.
one_rx <- function(pattern, ignore_case, perl, fixed) {
  pattern <- from_stringr(pattern)
  settings <- .Call(wrap__settle, pattern, ignore_case, perl, fixed)
  pattern <- rx(pattern, settings$dialect, settings$ignore_case)
  if (length(pattern) != 1L || is.na(pattern)) {
    abort("'pattern' must be one pattern, and not NA")
  }
  pattern
}
