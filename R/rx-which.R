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
#' @param x The strings to search: a character vector, or one of Arrow's columns. Anything else goes
#'   through [as.character()], with a warning for a data frame or a list of vectors. A string that is
#'   invalid in its encoding matches nothing, with one `rsregex_encoding_warning`.
#' @param all Give every entry that matches, and not only the first?
#' @param labels Give factors of the entries' names, and not their indices? Every name is a level, and an
#'   entry with no name goes by its pattern, or in a list by its index.
#' @return The index of the first entry that matches each string, or `NA` if none does. With
#'   `all`, a list of such indices. `NA` text gives `NA`.
#' @seealso [rsregex-family] for what the `rx_*()` functions share;
#'   `vignette("many-patterns", package = "rsregex")`
#' @examples
#' kinds <- list(image = c("\\.png$", "\\.jpe?g$"), table = "\\.[ct]sv$", hidden = "^\\.")
#' files <- c("plot.png", ".old.csv", "README")
#' rx_which(kinds, files, labels = TRUE)
#' rx_which(kinds, files, all = TRUE)
#' @export
rx_which <- function(patterns, x, all = FALSE, ignore.case = FALSE, perl = FALSE, fixed = FALSE, labels = FALSE) {
  check_flag(all, "all")
  check_flag(labels, "labels")
  answer <- if (is_expression(x) && !all) in_query("rx_which", "x", given_arguments("rx_which", environment()))
  if (!is.null(answer)) {
    return(answer)
  }
  entries <- as_entries(patterns)
  found <- .Call(wrap__which, patterns = entries, text = as_text(x), all, ignore.case, perl, fixed)
  warn_if_swapped(entries, x, found_nothing = has_no_match(found))
  if (labels) labelled_entries(found, patterns, entries) else found
}
