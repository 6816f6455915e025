#' Join a table to its patterns
#'
#' Puts each row of `x` beside the rows of `y` whose pattern its text matches.
#'
#' An empty pattern, as from a blank cell, matches every row and draws a warning. So do two tables that
#' look swapped.
#'
#' @inheritParams grep
#' @param x A data frame with a column of text.
#' @param y A data frame with a column of patterns: strings, an [rx()] vector, or a list of entries as
#'   in [rx_which()].
#' @param by The two columns, as `c(text_column = "pattern_column")`, or the one name that both have. Any
#'   further elements have no name, and are keys that must be equal, as in `c("bank", memo = "rule")`.
#'   As in dplyr, a key that is `NA` equals another.
#' @param all.x Keep the rows of `x` that match nothing, with `NA` in the columns of `y`?
#' @param first Keep only the first row of `y` that each row of `x` matches?
#' @return A data frame with the columns of `x` and then those of `y` but its keys, and rows in the order of
#'   `x` and then of `y`. It has the class and the attributes of `x`, but no row names. Columns keep their
#'   classes, and names that both have end in `.x` and `.y`. `NA` matches nothing, as text or as a pattern.
#' @seealso `vignette("many-patterns", package = "rsregex")`
#' @examples
#' receipts <- data.frame(payee = c("CORNER MARKET", "CITY PARKING", "J SMITH"), paid = c(31, 4, 20))
#' rules <- data.frame(rule = c("MARKET|GROCER", "PARKING|FUEL"), budget = c("food", "car"))
#' rx_join(receipts, rules, by = c(payee = "rule"), all.x = TRUE)
#'
#' receipts$bank <- c("North", "South", "North")
#' rules$bank <- "North"
#' rx_join(receipts, rules, by = c("bank", payee = "rule"))
#' @export
rx_join <- function(x, y, by, all.x = FALSE, first = FALSE, ignore.case = FALSE, perl = FALSE,
                    fixed = FALSE) {
  if (!is.data.frame(x) || !is.data.frame(y)) {
    abort("'x' and 'y' must be data frames")
  }
  by <- split_by(if (!missing(by)) by)
  check_flag(all.x, "all.x")
  check_flag(first, "first")
  text <- key_column(x, by$text, "x")
  if (is.list(text)) {
    abort("the column of text in 'x' cannot be a list")
  }
  text <- as_text(text)
  patterns <- as_entries(key_column(y, by$patterns, "y"))
  match_rows <- function(patterns, text) .Call(wrap__join, patterns, text, all.x, first, ignore.case, perl, fixed)
  within_memory({
    rows <- if (length(by$keys) == 0L) {
      match_rows(patterns, text)
    } else {
      match_rows_by_key(key_codes(x, y, by$keys), patterns, text, all.x, match_rows)
    }
    warn_of_odd_rules(patterns, text, found_nothing = has_no_match(rows$y))
    others <- .subset(y, !names(y) %in% by$keys)
    columns <- c(lapply(x, take_rows, rows$x), lapply(others, take_rows, rows$y))
    names(columns) <- joined_names(names(x), names(others))
    frame_like(x, columns, length(rows$x))
  })
}

# The names of the column of `text`, of that of `patterns`, and of the `keys`.
split_by <- function(by) {
  is_named <- if (is.null(names(by))) logical(length(by)) else nzchar(names(by))
  if (!is.character(by) || anyNA(by) || !(length(by) == 1L || sum(is_named) == 1L)) {
    abort(paste(
      "'by' must name two columns, as in c(text_column = \"pattern_column\");",
      "any keys beside them have no name, and are called the same in both tables"
    ))
  }
  if (!any(is_named)) {
    return(list(text = by, patterns = by, keys = character()))
  }
  list(text = names(by)[is_named], patterns = by[is_named], keys = unique(by[!is_named]))
}

# For the rows of `x` and of `y`, numbers that are equal just where all their `keys` are.
key_codes <- function(x, y, keys) {
  codes <- list(x = rep(1, nrow(x)), y = rep(1, nrow(y)))
  for (key in keys) {
    values <- lapply(list(x = key_column(x, key, "x"), y = key_column(y, key, "y")), function(column) {
      load_methods_for(column)
      if (inherits(column, "integer64")) as.character(column) else column
    })
    joint <- Map(function(code, value) (code - 1) * nrow(y) + match(value, values$y), codes, values)
    codes <- lapply(joint, match, joint$y)
  }
  codes
}

# The rows of each key are matched with its own patterns, so the time follows the result.
match_rows_by_key <- function(codes, patterns, text, all_x, match_rows) {
  # This names the right row of a malformed pattern.
  match_rows(patterns, character())
  groups <- split(seq_along(codes$x), codes$x)
  rules <- split(seq_along(codes$y), codes$y)[names(groups)]
  rows <- NULL
  renumber <- function(condition) {
    own <- function(match) rows[as.numeric(match)]
    place <- rx("(?<=input string |element )[0-9]+", "perl")
    condition$message <- sub(place, own, conditionMessage(condition))
    if (!is.null(condition$element)) condition$element <- own(condition$element)
    condition
  }
  match_group <- function(group, rules) {
    rows <<- group
    found <- match_rows(patterns[rules], text[group])
    list(x = group[found$x], y = rules[found$y])
  }
  found <- withCallingHandlers(
    Map(match_group, groups, rules),
    rsregex_error = function(error) stop(renumber(error)),
    rsregex_encoding_warning = function(warning) {
      warning(renumber(warning))
      invokeRestart("muffleWarning")
    }
  )
  keyless <- if (all_x) which(is.na(codes$x))
  side <- function(name) as.integer(unlist(lapply(found, `[[`, name), use.names = FALSE))
  pairs <- list(x = c(side("x"), keyless), y = c(side("y"), rep(NA_integer_, length(keyless))))
  lapply(pairs, `[`, order(pairs$x, method = "radix"))
}

warn_of_odd_rules <- function(patterns, text, found_nothing) {
  is_empty <- function(patterns) as.character(patterns) %in% ""
  has_empty <- function(entry) any(is_empty(entry))
  empty <- which(if (is.list(patterns)) vapply(patterns, has_empty, NA) else is_empty(patterns))
  if (looks_swapped(patterns, text, found_nothing)) {
    warn("the tables look swapped: 'x' has the text and 'y' the patterns", "rsregex_swapped_warning")
  } else if (length(empty) > 0L) {
    more <- if (length(empty) > 1L) sprintf(", as have %d more", length(empty) - 1L) else ""
    warn(
      sprintf("row %d of 'y' has an empty pattern%s, which matches every row; NA would match none", empty[1L], more),
      "rsregex_empty_pattern_warning"
    )
  }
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
