#' Groups as the columns of a data frame
#'
#' Cuts strings into typed columns. Numbers, logicals and factors are built straight from the
#' text, which is several times as fast as making strings and converting them. [rx_read()] does
#' the same for the lines of files.
#'
#' The columns are the pattern's named groups. If none is named they are `group1`, `group2` and so
#' on, and with no group there is one, `match`. A group that took no part is `NA`. Groups that
#' share a name share a column.
#'
#' Integer, double, logical and factor columns equal what [as.integer()], [as.numeric()],
#' [as.logical()] and [factor()] give for the text; the levels of a prototype are not used. For
#' another class, such as `Date`, each distinct text goes through `as.<class>()`. A value that
#' does not convert is `NA`, and each column that has any gives one warning of class
#' `rsregex_conversion_warning`. Blank text is a missing value, and gives none.
#'
#' @param pattern One string, or one [rx()] pattern. Groups can be named in the Perl and ICU
#'   dialects, as `(?<name>...)`.
#' @param x A character vector, or what can be coerced to one.
#' @param types A named list of prototypes, as `list(status = integer(), verb = factor())`. Other
#'   columns are character.
#' @param all If `TRUE`, there is a row for each match that [gregexpr()] finds.
#' @param ignore.case,perl,fixed As in [grep()].
#' @return A data frame with a row for each string, of `NA` where nothing matches. With
#'   `all = TRUE` the first columns are `.element`, the index of the string, and `.start` and
#'   `.end`, the first and last character of the match.
#' @examples
#' rx_extract(
#'   "(?<amount>[0-9.]+) ?(?<unit>[a-z]+)", c("2.5 kg", "?", "40g"),
#'   types = list(amount = double(), unit = factor()), perl = TRUE
#' )
#' rx_extract("[0-9]+", c("1 22", "none", "3"), list(match = integer()), all = TRUE)
#' @export
rx_extract <- function(pattern, x, types = NULL, all = FALSE, ignore.case = FALSE, perl = FALSE, fixed = FALSE) {
  if (!is.atomic(x) && !is.null(x)) {
    abort("'x' must be a character vector")
  }
  env <- parent.frame()
  x <- as.character(x)
  found <- .Call(wrap__extract, one_pattern(pattern), x, column_kinds(types, env), all, ignore.case, perl, fixed)
  place <- function(row) sprintf("element %.0f", if (all) found$element[[row]] else row)
  typed_table(if (all) list(.element = found$element), found$table, types, all, place, env)
}

one_pattern <- function(pattern) {
  if (!is.character(pattern) || length(pattern) != 1L || is.na(pattern)) {
    abort("'pattern' must be one string or one rx() pattern, and not NA")
  }
  pattern
}

# How Rust is to build a column like `example`. "coded" is each row's place among the distinct texts.
column_kind <- function(example, other = "coded") {
  kind <- if (isS4(example)) other else class(example)[[1L]]
  switch(kind, character = , integer = , numeric = , logical = kind, factor = "coded", other)
}

column_kinds <- function(types, env) {
  labels <- as.character(names(types))
  if (!is.null(types) && !is.list(types) || length(setdiff(labels, c("", NA))) != length(types)) {
    abort("'types' must be a list that names each column once, as in list(status = integer())")
  }
  for (label in labels) {
    if (!is_prototype(types[[label]])) {
      abort(sprintf("the type of '%s' must be a prototype, such as integer() or factor()", label))
    }
    converter(types[[label]], env)
  }
  structure(vapply(types, column_kind, ""), names = enc2utf8(labels))
}

# The name of a type is a slip that would otherwise leave the column as character.
is_prototype <- function(example) {
  type_names <- c("integer", "double", "numeric", "logical", "factor", "Date", "POSIXct")
  !is.null(example) && !is.function(example) && !(is.character(example) && any(example %in% type_names))
}

# The function that makes a vector like `example` from text.
converter <- function(example, env) {
  if (isS4(example)) {
    return(function(text) methods::as(text, class(example)))
  }
  name <- paste0("as.", class(example)[[1L]])
  found <- get0(name, envir = env, mode = "function")
  if (is.null(found)) abort(sprintf("there is no function %s() to convert a column with", name)) else found
}

# `as.Date()` and its kin refuse a whole vector over one value, so a vector that fails is halved.
convert_what_converts <- function(text, convert) {
  tryCatch(suppressWarnings(convert(text)), error = function(error) {
    if (length(text) <= 1L) {
      return(convert(rep(NA_character_, length(text))))
    }
    half <- seq_len(length(text) %/% 2L)
    c(convert_what_converts(text[half], convert), convert_what_converts(text[-half], convert))
  })
}

# Finishes a coded column, and counts its faults as Rust does for the others.
converted_column <- function(column, example, env) {
  values <- convert_what_converts(column$distinct, converter(example, env))
  failed <- which(is.na(values))
  failed <- failed[grepl("\\S", column$distinct[failed], useBytes = TRUE)]
  rows <- if (length(failed)) which(column$cells %in% failed)
  list(cells = values[column$cells], faults = length(rows), first = rows[1L], examples = column$distinct[failed])
}

# `leading` are the columns that say where each row is from, and `place` puts that in words.
typed_table <- function(leading, table, types, all, place, env) {
  columns <- table$columns
  for (label in names(columns)) {
    column <- columns[[label]]
    if (!is.null(column$distinct)) column <- converted_column(column, types[[label]], env)
    if (column$faults > 0) {
      warn(sprintf(
        "column '%s' has %.0f %s that did not convert to %s and became NA; the first is %s, in %s",
        label, column$faults, if (column$faults == 1) "value" else "values", class(types[[label]])[[1L]],
        shortened(column$examples[[1L]]), place(column$first)
      ), "rsregex_conversion_warning")
    }
    columns[[label]] <- column$cells
  }
  plain_data_frame(c(leading, if (all) list(.start = table$starts, .end = table$ends), columns))
}

shortened <- function(text) {
  shown <- encodeString(text, quote = '"')
  if (nchar(shown) > 40L) paste0(substr(shown, 1L, 36L), '..."') else shown
}

plain_data_frame <- function(columns) {
  structure(columns, class = "data.frame", row.names = .set_row_names(length(columns[[1L]])))
}
