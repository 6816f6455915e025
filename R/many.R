#' Which of many patterns match
#'
#' One pass over each string names the few patterns that could match it, so the time grows far
#' more slowly than the number of patterns.
#'
#' @inheritParams grep
#' @param patterns Strings, or an [rx()] vector in any dialect.
#' @param x The strings to search. Anything else goes through [as.character()].
#' @param all Give every pattern that matches, and not only the first?
#' @return The index of the first pattern that matches each string, or `NA` if none does. With
#'   `all`, a list of such indices. `NA` text gives `NA`.
#' @examples
#' kinds <- c(image = "\\.(png|jpe?g)$", table = "\\.[ct]sv$", hidden = "^\\.")
#' files <- c("plot.png", ".old.csv", "README")
#' names(kinds)[rx_which(kinds, files)]
#' rx_which(kinds, files, all = TRUE)
#' @export
rx_which <- function(patterns, x, all = FALSE, ignore.case = FALSE, perl = FALSE, fixed = FALSE) {
  check_flag(all, "all")
  patterns <- own_patterns(patterns)
  x <- as.character(x)
  .Call(wrap__which, patterns, x, all, ignore.case, perl, fixed)
}

#' Apply a table of replacements
#'
#' By default the table is applied in one pass. The leftmost match wins, and of two that start
#' together, the earlier entry. Replaced text is not searched again, so two words can be swapped.
#'
#' With `in_turn = TRUE` each entry is applied to the result of the one before. That gives the
#' strings of a chain of [gsub()] calls several times sooner, since R is given only the last ones.
#'
#' @inheritParams rx_which
#' @param replacements Replacement texts as in [gsub()], named by their patterns. Each refers to
#'   the groups of its own pattern.
#' @param patterns The patterns, if they are not the names of `replacements`. Names cannot have a
#'   dialect, so this is the place for an [rx()] vector.
#' @param in_turn Apply the entries one after another?
#' @return A character vector as long as `x`, with the attributes of `x` if that is one too.
#' @examples
#' rx_replace(c(cat = "dog", dog = "cat"), "the cat chases the dog")
#' rx_replace(c("([0-9]+)kg" = "\\1 kg", " +" = " "), "5kg   flour")
#' rx_replace(c("[[:punct:]]" = " ", " +" = " ", " $" = ""), "well, well!", in_turn = TRUE)
#' rx_replace(c("(c)" = "copyright", "." = "!"), "(c) 2026.", fixed = TRUE)
#' @export
rx_replace <- function(replacements, x, patterns = names(replacements), ignore.case = FALSE,
                       perl = FALSE, fixed = FALSE, in_turn = FALSE) {
  if (length(patterns) != length(replacements) || (missing(patterns) && !all(nzchar(patterns)))) {
    abort("every replacement needs a pattern, as its name or in 'patterns'")
  }
  check_replacements(replacements)
  if (missing(patterns) && inherits(replacements, c("rx", stringr_classes))) {
    patterns <- rx_like(patterns, replacements)
  }
  text <- if (is.character(x)) x else as.character(x)
  patterns <- own_patterns(patterns)
  replacements <- as.character(replacements)
  value <- .Call(wrap__replace_many, patterns, text, replacements, in_turn, ignore.case, perl, fixed)
  if (in_turn && .Call(wrap__verifies)) {
    verify_chain(patterns, replacements, text, list(ignore.case = ignore.case, perl = perl, fixed = fixed), value)
  }
  value
}

check_replacements <- function(replacements) {
  if (!is.atomic(replacements) && !all(vapply(replacements, is_one_string, NA))) {
    abort("each replacement must be one string")
  }
}

is_one_string <- function(x) {
  is.character(x) && length(x) == 1L
}
