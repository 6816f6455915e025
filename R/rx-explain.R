#' Explain a pattern in plain words
#'
#' Prints each part of a pattern with its meaning, and any likely slips with their cures: `[:digit:]`
#' outside brackets, `[A-z]`, an anchor that belongs to one branch, and `\w` inside brackets where that
#' is two characters. It says what `[[:punct:]]` holds in the dialect. Then comes the plan: the text
#' that a search skips to, the engines that can run it, why the others cannot, and whether the
#' [linear-time guarantee][rsregex-guarantees] holds. The wording is for people and may change.
#'
#' @inheritParams grep
#' @param pattern One string, or an [rx()] pattern in any dialect.
#' @return `pattern`, invisibly.
#' @examples
#' rx_explain("^([a-z]+)@example\\.(org|com)$")
#' rx_explain("(?<word>\\w+) \\k<word>", perl = TRUE)
#' rx_explain("^Mr|Mrs$")
#' @export
rx_explain <- function(pattern, ignore.case = FALSE, perl = FALSE, fixed = FALSE) {
  checked <- one_rx(pattern, ignore.case, perl, fixed)
  about <- about_pattern(checked, perl && !fixed)
  source <- paste0(strrep("  ", about$depth + 1L), printable(about$source))
  width <- nchar(source, "width")
  padding <- strrep(" ", pmax(min(max(width, 0L), 32L) - width, 0L) + 2L)
  writeLines(c(
    paste(rx_label(checked), printable(rx_source(checked))),
    paste0(source, padding, about$meaning),
    listed("Take care:", slip_lines(checked, perl && !fixed, about)),
    plan_lines(about)
  ))
  invisible(pattern)
}

about_pattern <- function(pattern, perl) {
  .Call(wrap__explain, pattern = pattern, ignore_case = FALSE, perl = perl, fixed = FALSE)
}

listed <- function(heading, items) {
  if (length(items) > 0L) c(heading, strwrap(items, getOption("width"), indent = 2L, exdent = 4L))
}

plan_lines <- function(about) {
  steps <- paste0(about$title, ": ", about$detail, ".")
  time <- if (is.null(about$why_not_linear)) {
    "Time: linear in the text, guaranteed."
  } else {
    paste0(
      "Time: not guaranteed to be linear, because of ", about$why_not_linear,
      ". A search stops with an error at the work limit."
    )
  }
  c(
    listed("Plan:", steps[about$used]),
    listed("Not used:", steps[!about$used]),
    strwrap(time, getOption("width"), exdent = 2L)
  )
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
