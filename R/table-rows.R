# Taking rows of a table, and putting two tables side by side, as dplyr's joins do.

take_rows <- function(column, rows) {
  if (is.data.frame(column)) {
    return(frame_like(column, lapply(column, take_rows, rows), length(rows)))
  }
  if (inherits(column, "integer64")) {
    return(take_integer64(column, rows))
  }
  load_methods_for(column)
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

# Its NA has the bits of a negative zero. That of a double would be read as a large number.
take_integer64 <- function(column, rows) {
  taken <- take_rows(unclass(column), rows)
  taken[is.na(rows)] <- -1 / Inf
  `class<-`(taken, class(column))
}

# A table can be read from a file before anything has loaded the methods that its classes cannot do without.
load_methods_for <- function(x) {
  homes <- c(
    integer64 = "bit64", sf = "sf", sfc = "sf", vctrs_vctr = "vctrs", tbl_df = "tibble", grouped_df = "dplyr",
    rowwise_df = "dplyr", data.table = "data.table"
  )
  for (package in homes[intersect(class(x), names(homes))]) requireNamespace(package, quietly = TRUE)
}

# A name that both have gets its side's suffix, and so does any that is then taken, until none is.
joined_names <- function(left, right) {
  with_suffix <- function(own, other, suffix) {
    while (any(is_taken <- own %in% other | duplicated(own))) own[is_taken] <- paste0(own[is_taken], suffix)
    own
  }
  new_left <- with_suffix(left, right, ".x")
  c(new_left, with_suffix(right, c(left, new_left), ".y"))
}

# A data frame of `columns` that has the class and the attributes of `model`.
frame_like <- function(model, columns, rows) {
  load_methods_for(model)
  frame <- structure(columns, class = "data.frame", row.names = .set_row_names(rows))
  is_data_table <- inherits(model, "data.table") && isNamespaceLoaded("data.table")
  # Such a class may have attributes about its rows or columns, which only its own method can renew.
  if (!is_data_table && inherits(model, c("tbl_df", "sf")) && requireNamespace("dplyr", quietly = TRUE)) {
    return(dplyr::dplyr_reconstruct(frame, model))
  }
  stale <- c("names", "row.names", if (inherits(model, "data.table")) c("sorted", "index", ".internal.selfref"))
  for (name in setdiff(names(attributes(model)), stale)) attr(frame, name) <- attr(model, name)
  if (is_data_table) data.table::setalloccol(frame) else frame
}
