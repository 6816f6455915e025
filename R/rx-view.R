#' Show the matches in some text
#'
#' Prints each string with its matches and their groups highlighted: in colour on a terminal, and
#' elsewhere with `[ ]` around each match and `{ }` around each group. Setting the environment
#' variable `NO_COLOR` gives brackets on a terminal too.
#'
#' @inheritParams rx_explain
#' @inheritParams rx_which
#' @return `x`, invisibly.
#' @examples
#' rx_view("([0-9]+) ?(kg|g)", c("500g sugar and 2 kg flour", "a pinch of salt"))
#' @export
rx_view <- function(pattern, x, ignore.case = FALSE, perl = FALSE, fixed = FALSE) {
  pattern <- one_rx(pattern, ignore.case, perl, fixed)
  text <- as.character(x)
  old <- options(rsregex.verify = NULL)
  on.exit(options(old))
  # gregexec() would refuse a named group in the default dialect, as base R's does.
  pattern <- structure(pattern, rsregex.named_groups = TRUE)
  found <- gregexec(pattern, text, perl = perl && !fixed)
  characters <- strsplit(text, "", useBytes = any(vapply(found, counts_bytes, NA)))
  draw <- if (has_colour()) draw_in_colour else draw_with_brackets
  lines <- vapply(seq_along(text), function(i) {
    draw(encodeString(characters[[i]]), highlights(found[[i]]))
  }, "")
  writeLines(paste(format(sprintf("[%d]", seq_along(text)), justify = "right"), lines))
  invisible(x)
}

has_colour <- function() {
  console <- isatty(stdout()) || (nzchar(Sys.getenv("RSTUDIO_CONSOLE_COLOR")) && interactive())
  console && sink.number() == 0L && !nzchar(Sys.getenv("NO_COLOR")) && Sys.getenv("TERM") != "dumb"
}

# The first and last character of each match (group 0) and of each group that holds any text.
highlights <- function(found) {
  if (!is.matrix(found)) {
    return(data.frame(first = integer(), last = integer(), group = integer()))
  }
  lengths <- c(attr(found, "match.length"))
  spans <- data.frame(first = c(found), last = c(found) + lengths - 1L, group = c(row(found)) - 1L)
  spans[spans$group == 0L | lengths > 0L, ]
}

draw_with_brackets <- function(characters, spans) {
  # One slot before each character, and one after the last.
  opening <- closing <- character(length(characters) + 1L)
  for (i in seq_len(nrow(spans))) {
    marks <- if (spans$group[i] == 0L) c("[", "]") else c("{", "}")
    first <- spans$first[i]
    after <- spans$last[i] + 1L
    opening[first] <- paste0(opening[first], marks[1L], if (after == first) marks[2L])
    closing[after] <- paste0(if (after > first) marks[2L], closing[after])
  }
  paste0(closing, opening, c(characters, ""), collapse = "")
}

draw_in_colour <- function(characters, spans) {
  # Matches are underlined in cyan, and groups take turns through four other colours.
  colours <- ifelse(spans$group == 0L, 36L, c(33L, 35L, 32L, 34L)[(spans$group - 1L) %% 4L + 1L])
  styles <- rep("0", length(characters))
  marks <- character(length(characters) + 1L)
  for (i in seq_len(nrow(spans))) {
    covered <- seq.int(spans$first[i], length.out = spans$last[i] - spans$first[i] + 1L)
    styles[covered] <- paste0("0;1;4;", colours[i])
    if (length(covered) == 0L) marks[spans$first[i]] <- "\033[0;36m|\033[0m"
  }
  styles <- c(styles, "0")
  changed <- styles != c("0", styles[-length(styles)]) | nzchar(marks)
  paste0(marks, ifelse(changed, paste0("\033[", styles, "m"), ""), c(characters, ""), collapse = "")
}
