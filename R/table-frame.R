# From the columns that Rust has built to a data frame.

# `leading` are the columns that say where each row is from, and `place` puts that in words.
typed_table <- function(leading, table, types, place, env) {
  columns <- table$columns
  cells <- lapply(columns, `[[`, "cells")
  places <- match(enc2utf8(as.character(names(types))), names(columns))
  for (i in order(places)) {
    label <- names(types)[[i]]
    column <- finished_column(columns[[places[i]]], types[[i]], label, env)
    if (column$faults > 0) warn_of_faults(column, types[[i]], label, place(column$first))
    cells[[places[i]]] <- column$cells
  }
  plain_data_frame(c(leading, Filter(Negate(is.null), table[c(".start", ".end", ".pattern")]), cells))
}

warn_of_faults <- function(column, type, label, place) {
  target <- if (is.function(type)) "by its function" else paste("to", class(type)[[1L]])
  advice <- switch(column_kind(type),
    date = 'function(x) as.Date(x, "%d/%m/%Y")',
    time = 'function(x) as.POSIXct(x, "UTC", "%d/%m/%Y %H:%M")'
  )
  warn(paste0(
    sprintf(
      "column '%s' has %.0f %s that did not convert %s and became NA; the first is %s, in %s",
      label, column$faults, if (column$faults == 1) "value" else "values", target,
      shortened(column$examples[[1L]]), place
    ),
    column$reason,
    if (!is.null(advice)) paste0("\nFor another form, give a function in 'types', such as ", advice),
    if (is.ordered(type)) "\nOnly the levels of the prototype convert"
  ), "rsregex_conversion_warning")
}

shortened <- function(text) {
  if (nchar(text, "bytes") > 400L && validEnc(text)) text <- substr(text, 1L, 100L)
  shown <- encodeString(text, quote = '"')
  if (nchar(shown) > 40L) paste0(substr(shown, 1L, 36L), '..."') else shown
}

plain_data_frame <- function(columns) {
  structure(columns, class = "data.frame", row.names = .set_row_names(length(columns[[1L]])))
}
