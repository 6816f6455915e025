#' Show what a pattern matches, and why a string does not match
#'
#' Prints each string with its matches and their groups highlighted. Under a string that does not
#' match it marks how far the pattern got, and says what it wanted there and what it found. If there
#' are more than `n` strings it sums them all up: how many match, and the places in the pattern at
#' which most of the others stop.
#'
#' Highlights are colours on a terminal, unless the environment variable `NO_COLOR` is set. Elsewhere
#' a match is in `[ ]` and a group in `{ }`, after its name in `< >`, and any such character of the
#' text follows a backslash. What cannot be seen is shown by its code point, as in `\u00a0`.
#'
#' The place at which a pattern stops is the end of the first match of the longest beginning of it
#' that matches. A group that repeats, has branches or looks around counts as one step. Strings on
#' which a beginning takes much work to search are not explained. The wording is for people and may
#' change.
#'
#' @inheritParams rx_explain
#' @inheritParams rx_which
#' @param n The most strings to show. `Inf` shows all.
#' @return `x`, invisibly.
#' @examples
#' rx_view("([0-9]+) ?(kg|g)", c("500g sugar and 2 kg flour", "3 eggs"))
#'
#' citations <- c("SMITH J, 2001", "JONES A.B, 1999", "LEE K, 87", "BROWN C.D, 2010")
#' rx_view("^(?<author>[A-Z ]+), (?<year>[0-9]{4})", citations, perl = TRUE, n = 2)
#' @export
rx_view <- function(pattern, x, ignore.case = FALSE, perl = FALSE, fixed = FALSE, n = 20) {
  if (!is.numeric(n) || length(n) != 1L || is.na(n) || n < 0) {
    abort("'n' must be one number, and not negative")
  }
  pattern <- one_rx(pattern, ignore.case, perl, fixed)
  perl <- perl && !fixed
  text <- as.character(as_text(x))
  old <- options(rsregex.verify = NULL)
  on.exit(options(old))
  # Base R's functions refuse a named group in the default dialect.
  pattern <- structure(pattern, rsregex.named_groups = TRUE)
  matches <- grepl(pattern, text, perl = perl)
  stages <- pattern_stages(pattern, perl)
  shown <- seq_len(min(n, length(text)))
  writeLines(view_lines(pattern, perl, text[shown], stages))
  if (length(text) > length(shown)) {
    writeLines(c(
      paste("... and", in_thousands(length(text) - length(shown)), "more"),
      summary_lines(text, matches, stages)
    ))
  }
  invisible(x)
}

in_thousands <- function(count) {
  formatC(count, format = "d", big.mark = ",")
}

view_lines <- function(pattern, perl, text, stages) {
  found <- suppressWarnings(gregexec(pattern, text, perl = perl))
  in_bytes <- any(vapply(found, counts_bytes, NA))
  labels <- format(sprintf("[%d]", seq_along(text)), justify = "right")
  draw <- if (has_colour()) draw_in_colour else draw_with_brackets
  lines <- lapply(seq_along(text), function(i) {
    if (is.matrix(found[[i]])) {
      paste(labels[i], draw(visible_characters(text[i], in_bytes), highlights(found[[i]])))
    } else {
      failure_lines(labels[i], text[i], stages)
    }
  })
  as.character(unlist(lines))
}

failure_lines <- function(label, string, stages) {
  if (is.na(string)) {
    return(paste(label, "<NA>"))
  }
  stop <- stopping_places(stages, string)
  characters <- visible_characters(string, stop$in_bytes)
  indent <- strrep(" ", nchar(label) + 1L)
  if (is.na(stop$stage)) {
    return(c(paste(label, paste(as_plain(characters), collapse = "")), paste0(indent, "no match")))
  }
  found <- if (stop$after > length(characters)) "the end of the string" else dQuote(characters[stop$after], FALSE)
  verdict <- paste0(
    "no match: at ", if (stop$in_bytes) "byte " else "character ", stop$after,
    " it wanted ", stages$wanted[stop$stage], " and found ", found
  )
  c(paste0(c(paste0(label, " "), indent), draw_stop(characters, stop$first, stop$after)), paste0(indent, verdict))
}

summary_lines <- function(text, matches, stages, most_places = 5L) {
  failed <- which(!matches & !is.na(text))
  heading <- paste0(
    in_thousands(sum(matches)), " of ", in_thousands(length(text)), " strings match",
    if (anyNA(text)) paste0(", and ", in_thousands(sum(is.na(text))), " are NA"), "."
  )
  stops <- stopping_places(stages, text[failed])
  counts <- tabulate(as.integer(stops$stage), length(stages$wanted))
  places <- utils::head(order(-counts), min(most_places, sum(counts > 0L)))
  if (length(places) == 0L) {
    return(heading)
  }
  lines <- lapply(places, function(place) {
    example <- match(place, stops$stage)
    characters <- visible_characters(text[failed[example]], stops$in_bytes)
    label <- sprintf("    [%d] ", failed[example])
    c(
      paste0("  ", in_thousands(counts[place]), " where it wants ", stages$wanted[place], stages$context[place], ":"),
      paste0(c(label, strrep(" ", nchar(label))), draw_stop(characters, stops$first[example], stops$after[example]))
    )
  })
  rest <- length(failed) - sum(counts[places])
  c(paste(heading, "The others stop:"), unlist(lines), if (rest > 0L) paste0("  ", in_thousands(rest), " elsewhere"))
}
