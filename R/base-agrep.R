#' Match approximately
#'
#' These find a pattern even where the text differs from it by a few insertions, deletions or
#' substitutions. They replace [base::agrep()], [base::agrepl()] and [utils::aregexec()].
#'
#' Part of an extended pattern can also be approximate in any other function: `(hello){~1}` allows
#' one edit, `{+1}` an insertion, `{-1}` a deletion, `{#1}` a substitution, and `{1i + 2d < 3}`
#' edits that cost less than 3 at those prices. The cheapest match wins, then the first, then the
#' longest; as in base R, no quantifier in such a pattern is lazy.
#'
#' @inheritParams grep
#' @param pattern One non-empty string, or an [rx()] pattern without back references or
#'   look-around.
#' @param x,text The strings to search. Anything else goes through [as.character()].
#' @param max.distance The highest total cost of the edits. Or a list of limits named `cost`, `all`
#'   (the number of edits), `insertions`, `deletions` and `substitutions`. Without `cost`, `all` is
#'   0.1 unless given, and so is each kind. A limit below 1 is a share of the pattern's length,
#'   rounded up; for `cost` it is first multiplied by the highest price.
#' @param costs The prices of `insertions`, `deletions` and `substitutions`, as a named vector or
#'   list. Each is 1 by default.
#' @param fixed Is the pattern literal text? If not, it is an extended pattern.
#' @return As [grep()], [grepl()] and [regexec()]. `aregexec()` reports the cheapest match.
#' @examples
#' agrep("colour", c("color", "collar", "dolour"), max.distance = 1, value = TRUE)
#' agrepl("kitten", c("mitten", "kiten"), max.distance = list(substitutions = 0))
#' regmatches("a lazy dog", aregexec("lasy", "a lazy dog"))
#' grepl("^(hello){~1}$", c("hallo", "hxxlo"))
#' @export
agrep <- function(pattern, x, max.distance = 0.1, costs = NULL, ignore.case = FALSE,
                  value = FALSE, fixed = TRUE, useBytes = FALSE) {
  .Call(wrap__agrep, pattern, x, max.distance, costs, ignore.case, fixed, useBytes, value)
}

#' @rdname agrep
#' @export
agrepl <- function(pattern, x, max.distance = 0.1, costs = NULL, ignore.case = FALSE,
                   fixed = TRUE, useBytes = FALSE) {
  .Call(wrap__agrepl, pattern, x, max.distance, costs, ignore.case, fixed, useBytes)
}

#' @rdname agrep
#' @export
aregexec <- function(pattern, text, max.distance = 0.1, costs = NULL, ignore.case = FALSE,
                     fixed = FALSE, useBytes = FALSE) {
  .Call(wrap__aregexec, pattern, text, max.distance, costs, ignore.case, fixed, useBytes)
}

edit_kinds <- c("insertions", "deletions", "substitutions")

# The price of each kind of edit, and the bounds on each, on all and on their cost; NA is none. Rust
# calls this only where there are names to match or a mistake to report.
edit_allowance <- function(max_distance, costs) {
  prices <- trunc(fill_by_name(1, edit_kinds, costs, "cost"))
  list(prices = as.list(prices), bounds = as.list(distance_bounds(max_distance)))
}

distance_bounds <- function(max_distance) {
  kinds <- c(edit_kinds, "all", "cost")
  if (!is.list(max_distance)) {
    if (length(max_distance) != 1L) {
      abort("'max.distance' must be one number or a list")
    }
    max_distance <- list(cost = max_distance)
  }
  bounds <- fill_by_name(NA_real_, kinds, max_distance, "match distance")
  if (is.na(bounds[["cost"]])) {
    bounds[is.na(bounds) & kinds != "cost"] <- if (is.na(bounds[["all"]])) 0.1 else bounds[["all"]]
  }
  bounds
}

# A number for each of the `kinds`: the one that `given` names, in full or by its first letters, or
# the default.
fill_by_name <- function(default, kinds, given, what) {
  defaults <- structure(rep(default, length(kinds)), names = kinds)
  if (is.null(given)) {
    return(defaults)
  }
  places <- pmatch(names(given), kinds)
  if (anyNA(places)) {
    warn(sprintf("unknown %s components ignored", what))
  }
  values <- unlist(if (anyNA(places)) given[!is.na(places)] else given)
  if (!is.numeric(values) || anyNA(values) || any(values < 0)) {
    abort(sprintf("%s components must be non-negative", what))
  }
  replace(defaults, places[!is.na(places)], values[seq_len(sum(!is.na(places)))])
}
