#' Every match of many patterns
#'
#' Each entry's matches are those that [gregexpr()] finds, whatever the other entries match. Among
#' the patterns of one entry the leftmost match wins, and then the longest.
#'
#' @inheritParams rx_which
#' @param overlap Give the match at every position where one starts, even inside another? Anchors
#'   and look-behind still see the whole string.
#' @param context How many characters, or words, to show on each side of a match.
#' @param labels Give `.pattern` and `.element` as factors of the names of the entries and of `x`? Every
#'   name is a level, so `table(.element, .pattern)` has a row for each string. What has no name goes by
#'   its index, or if it is one pattern by that.
#' @param longest Let the entries compete, as the patterns of one entry do? "York" is then not found
#'   inside "New York". Of two matches that are the same, the earlier entry's is kept.
#' @param unit What `context` counts. A word is a run of letters, digits, marks and underscores, or one
#'   character of a script that is written without spaces.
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
#' places <- rx(c("York", "New York"), "word")
#' rx_locate(places, "From New York to York.", longest = TRUE, context = 1, unit = "word")
#' @export
rx_locate <- function(patterns, x, overlap = FALSE, context = 0, ignore.case = FALSE, perl = FALSE,
                      fixed = FALSE, labels = FALSE, longest = FALSE, unit = c("character", "word")) {
  check_flag(overlap, "overlap")
  check_flag(labels, "labels")
  check_flag(longest, "longest")
  check_count(context, "context")
  in_words <- one_of(unit, eval(formals(rx_locate)$unit), "unit") == "word"
  entries <- as_entries(patterns)
  text <- as_text(x)
  context <- as.integer(min(context, .Machine$integer.max))
  found <- within_memory(.Call(
    wrap__locate_many, patterns = entries, text, overlap, context, longest, in_words, ignore.case, perl, fixed
  ))
  warn_if_swapped(entries, x, found_nothing = length(found$match) == 0L)
  if (labels) {
    found$.element <- labelled(found$.element, if (!is.environment(x)) names(x), seq_len(length(text)))
    found$.pattern <- labelled_entries(found$.pattern, patterns, entries)
  }
  plain_data_frame(Filter(Negate(is.null), found))
}
