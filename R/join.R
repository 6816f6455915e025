#' Join a table to its patterns
#'
#' Puts each row of `x` beside the rows of `y` whose pattern its text matches.
#'
#' @inheritParams grep
#' @param x A data frame with a column of text.
#' @param y A data frame with a column of patterns: strings, an [rx()] vector, or a list of entries as
#'   in [rx_which()].
#' @param by The two columns, as `c(text_column = "pattern_column")`, or the one name that both have.
#' @param all.x Keep the rows of `x` that match nothing, with `NA` in the columns of `y`?
#' @param first Keep only the first row of `y` that each row of `x` matches?
#' @return A data frame with the columns of `x` and then those of `y`, and rows in the order of `x` and
#'   then of `y`. Names that both have end in `.x` and `.y`. Columns keep their classes, and row names
#'   are dropped. If `x` is a tibble or a data.table, so is the result, and dplyr's groups are kept.
#'   `NA` matches nothing, as text or as a pattern.
#' @seealso `vignette("many-patterns", package = "rsregex")`
#' @examples
#' receipts <- data.frame(payee = c("CORNER MARKET", "CITY PARKING", "J SMITH"), paid = c(31, 4, 20))
#' rules <- data.frame(rule = c("MARKET|GROCER", "PARKING|FUEL"), budget = c("food", "car"))
#' rx_join(receipts, rules, by = c(payee = "rule"), all.x = TRUE)
#' @export
rx_join <- function(x, y, by, all.x = FALSE, first = FALSE, ignore.case = FALSE, perl = FALSE,
                    fixed = FALSE) {
  if (!is.data.frame(x) || !is.data.frame(y)) {
    abort("'x' and 'y' must be data frames")
  }
  if (missing(by) || !is_one_string(by) || is.na(by)) {
    abort("'by' must name two columns, as in c(text_column = \"pattern_column\")")
  }
  check_flag(all.x, "all.x")
  check_flag(first, "first")
  text <- key_column(x, if (isTRUE(nzchar(names(by)))) names(by) else by, "x")
  if (is.list(text)) {
    abort("the column of text in 'x' cannot be a list")
  }
  patterns <- as_entries(key_column(y, by, "y"))
  within_memory({
    rows <- .Call(wrap__join, patterns, text = as.character(text), all.x, first, ignore.case, perl, fixed)
    columns <- c(lapply(x, take_rows, rows$x), lapply(y, take_rows, rows$y))
    names(columns) <- joined_names(names(x), names(y))
    frame_like(x, columns, length(rows$x))
  })
}

key_column <- function(frame, name, argument) {
  place <- which(names(frame) == name)
  if (length(place) != 1L) {
    amount <- if (length(place) == 0L) "no column" else "several columns"
    advice <- "'by' is c(text_column = \"pattern_column\")"
    abort(sprintf("'%s' has %s named %s; %s", argument, amount, shortened(name), advice))
  }
  column <- .subset2(frame, place)
  if (length(dim(column)) > 1L) {
    abort(sprintf("column %s of '%s' must be a vector", shortened(name), argument))
  }
  column
}

take_rows <- function(column, rows) {
  if (is.data.frame(column)) {
    return(frame_like(column, lapply(column, take_rows, rows), length(rows)))
  }
  other_dimensions <- rep(list(TRUE), max(length(dim(column)) - 1L, 0L))
  taken <- if (length(other_dimensions) == 0L) {
    column[rows]
  } else {
    do.call(`[`, c(list(column, rows), other_dimensions, drop = FALSE))
  }
  # `[` drops the labels that readers of other formats add, and any class that has no method for it.
  lost <- setdiff(names(attributes(column)), c(names(attributes(taken)), "names", "dim", "dimnames"))
  if (!"tsp" %in% lost) {
    for (name in lost) attr(taken, name) <- attr(column, name)
  }
  taken
}

# A suffix is added again where once would give a name that is taken.
joined_names <- function(left, right) {
  joined <- c(left, right)
  suffixes <- rep(c(".x", ".y"), c(length(left), length(right)))
  for (place in which(joined %in% intersect(left, right))) {
    name <- paste0(joined[[place]], suffixes[[place]])
    while (name %in% joined) name <- paste0(name, suffixes[[place]])
    joined[[place]] <- name
  }
  joined
}

# A data frame of `columns` that is of the same kind as `model`.
frame_like <- function(model, columns, rows) {
  frame <- structure(columns, class = "data.frame", row.names = .set_row_names(rows))
  if (inherits(model, "data.table") && requireNamespace("data.table", quietly = TRUE)) {
    class(frame) <- c("data.table", "data.frame")
    return(data.table::setalloccol(frame))
  }
  if (inherits(model, "tbl_df")) {
    class(frame) <- c("tbl_df", "tbl", "data.frame")
  }
  if (inherits(model, c("grouped_df", "rowwise_df")) && requireNamespace("dplyr", quietly = TRUE)) {
    frame <- dplyr::dplyr_reconstruct(frame, model)
  }
  frame
}
