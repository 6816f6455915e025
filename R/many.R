#' Which of many patterns match
#'
#' One pass over each string names the few patterns that could match it, so the time grows far
#' more slowly than the number of patterns.
#'
#' If nothing matches, and `x` looks like patterns while the patterns look like text, a warning of
#' class `rsregex_swapped_warning` says so. [rx_locate()] and [rx_extract()] do the same.
#'
#' @inheritParams grep
#' @param patterns Strings, or an [rx()] vector in any dialect: each is one entry. Or a list of
#'   those, in which each element is one entry, and matches where any of its patterns does.
#' @param x The strings to search. Anything else goes through [as.character()].
#' @param all Give every entry that matches, and not only the first?
#' @return The index of the first entry that matches each string, or `NA` if none does. With
#'   `all`, a list of such indices. `NA` text gives `NA`.
#' @seealso `vignette("many-patterns", package = "rsregex")`
#' @examples
#' kinds <- list(image = c("\\.png$", "\\.jpe?g$"), table = "\\.[ct]sv$", hidden = "^\\.")
#' files <- c("plot.png", ".old.csv", "README")
#' names(kinds)[rx_which(kinds, files)]
#' rx_which(kinds, files, all = TRUE)
#' @export
rx_which <- function(patterns, x, all = FALSE, ignore.case = FALSE, perl = FALSE, fixed = FALSE) {
  check_flag(all, "all")
  patterns <- as_entries(patterns)
  text <- as.character(x)
  found <- .Call(wrap__which, patterns, text, all, ignore.case, perl, fixed)
  warn_if_swapped(patterns, x, found_nothing = all(is.na(unlist(found))))
  found
}

#' Every match of many patterns
#'
#' Each entry's matches are those that [gregexpr()] finds, whatever the other entries match. Among
#' the patterns of one entry the leftmost match wins, and then the longest.
#'
#' @inheritParams rx_which
#' @param overlap Give the match at every position where one starts, even inside another? Anchors
#'   and look-behind still see the whole string.
#' @param context How many characters to show on each side of a match.
#' @return A data frame with a row for each match, in order of element, start and entry:
#'   * `.element`, the index in `x`, and `.pattern`, that of the entry;
#'   * `.start` and `.end`, the first and last character, as [substring()] takes them;
#'   * `match`, the text, and with a `context` the text `before` and `after` it.
#'
#'   `NA` text has no rows.
#' @seealso `vignette("many-patterns", package = "rsregex")`
#' @examples
#' drinks <- list(tea = c("\\btea\\b", "\\bchai\\b"), coffee = "\\bcoffee\\b")
#' rx_locate(drinks, c("more tea or coffee?", "a team's chai"), context = 6)
#' rx_locate("ATA", "ATATATA", overlap = TRUE)
#' @export
rx_locate <- function(patterns, x, overlap = FALSE, context = 0, ignore.case = FALSE, perl = FALSE,
                      fixed = FALSE) {
  check_flag(overlap, "overlap")
  if (!is.numeric(context) || !isTRUE(context >= 0 & context == floor(context))) {
    abort("'context' must be one whole number, 0 or more")
  }
  if (is.data.frame(x)) {
    abort("'x' must be a character vector; give one column of the data frame")
  }
  patterns <- as_entries(patterns)
  text <- as.character(x)
  context <- as.integer(min(context, .Machine$integer.max))
  found <- within_memory(.Call(wrap__locate_many, patterns, text, overlap, context, ignore.case, perl, fixed))
  warn_if_swapped(patterns, x, found_nothing = length(found$match) == 0L)
  plain_data_frame(Filter(Negate(is.null), found))
}

# One vector of patterns, or a list of those.
as_entries <- function(patterns) {
  if (is.character(patterns) && !is.object(patterns)) {
    return(patterns)
  }
  if (is.data.frame(patterns)) {
    abort("the patterns cannot be a data frame; give its column of patterns, or use rx_join()")
  }
  if (is.list(patterns)) lapply(as.list(patterns), as_entry) else as_entry(patterns)
}

as_entry <- function(patterns) {
  if (!is.atomic(patterns) && !is.null(patterns) && !is.name(patterns)) {
    abort("each entry of the patterns must be strings or an rx() vector")
  }
  as_pattern(from_stringr(patterns))
}
