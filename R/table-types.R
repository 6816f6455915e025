# The types of a table's columns, and the conversions that Rust leaves to R.

# How Rust is to build a column of this type. "coded" is each row's place among the distinct texts.
column_kind <- function(type) {
  if (inherits(type, "Date")) "date" else if (inherits(type, "POSIXt")) "time" else basic_kind(type, "coded")
}

basic_kind <- function(example, other) {
  kind <- if (isS4(example)) other else class(example)[[1L]]
  switch(kind, character = , integer = , numeric = , logical = kind, factor = "coded", other)
}

column_kinds <- function(types, env) {
  labels <- as.character(names(types))
  if (!is.null(types) && !is.list(types) || length(setdiff(labels, c("", NA))) != length(types)) {
    abort("'types' must be a list that names each column once, as in list(status = integer())")
  }
  for (i in seq_along(types)) {
    if (is_slip(types[[i]])) {
      abort(sprintf(
        "the type of '%s' must be a prototype, such as integer() or factor(), or a function of the text", labels[[i]]
      ))
    }
    if (is.raw(types[[i]])) refuse_raw(labels[[i]])
    if (!is.function(types[[i]])) converter(types[[i]], env)
  }
  structure(vapply(types, column_kind, ""), names = enc2utf8(labels))
}

refuse_raw <- function(label) {
  abort(sprintf("column '%s' cannot be raw, which has no NA for a missing value; use integer()", label))
}

# The name of a type, or a constructor without its brackets.
is_slip <- function(type) {
  if (is.function(type)) {
    first <- names(formals(args(type)))[1L]
    return(!is.primitive(type) && (is.null(first) || first == "length"))
  }
  type_names <- c("integer", "double", "numeric", "logical", "factor", "Date", "POSIXct")
  is.null(type) || is.character(type) && any(type %in% type_names)
}

# The function that makes a vector like `example` from text.
converter <- function(example, env) {
  if (isS4(example)) {
    return(function(text) methods::as(text, class(example)))
  }
  if (class(example)[[1L]] == "difftime") {
    return(function(text) as_duration(text, units(example)))
  }
  name <- paste0("as.", class(example)[[1L]])
  found <- get0(name, envir = env, mode = "function")
  home <- if (is.null(found)) Find(function(package) name %in% getNamespaceExports(package), loadedNamespaces())
  if (is.null(found) && is.null(home)) {
    abort(sprintf("there is no function %s() to convert a column with; give a function as its type", name))
  }
  if (is.null(found)) getExportedValue(home, name) else found
}

# A number of `units`, or hours, minutes and seconds. as.difftime() would pick the units by the data, and
# drop a fraction of a second.
as_duration <- function(text, units) {
  types <- list(hours = double(), minutes = double(), seconds = double())
  clock <- "^\\s*(?<sign>-?)(?<hours>[0-9]+):(?<minutes>[0-5]?[0-9]):(?<seconds>[0-5]?[0-9](\\.[0-9]+)?)\\s*$"
  parts <- rx_extract(clock, text, types)
  seconds <- ifelse(parts$sign == "-", -1, 1) * (3600 * parts$hours + 60 * parts$minutes + parts$seconds)
  amounts <- as.numeric(as.difftime(as.numeric(seconds), units = "secs"), units = units)
  as.difftime(ifelse(is.na(amounts), as.numeric(text), amounts), units = units)
}

# What Rust has built, with the cells of its type, and the faults of all that has converted them.
finished_column <- function(column, type, label, env) {
  kind <- column_kind(type)
  if (kind == "coded") {
    return(decoded_column(column, type, label, env))
  }
  if (kind == "date") column$cells <- .Date(column$cells)
  if (kind == "time") column <- in_zone(column, c(attr(type, "tzone"), "")[[1L]])
  if (kind %in% c("date", "time") && !class(type)[[1L]] %in% c("Date", "POSIXct")) {
    column$cells <- converter(type, env)(column$cells)
  }
  column
}

decoded_column <- function(column, type, label, env) {
  text <- column$distinct
  is_filled <- grepl("\\S", text, useBytes = TRUE)
  # The texts that have a value, in the order of the values.
  known <- seq_along(text)
  if (is.function(type)) {
    values <- unname(type(text))
    if (length(values) != length(text) || length(dim(values)) > 1L) {
      abort(sprintf(
        "the function for column '%s' must give a vector with one value for each text: it got %.0f and gave %.0f",
        label, length(text), length(values)
      ))
    }
  } else if (is.ordered(type) && nlevels(type) > 0L) {
    values <- factor(text, levels(type), ordered = TRUE)
  } else if (is.factor(type)) {
    values <- converter(type, env)(text)
  } else {
    converted <- convert_what_converts(text, which(is_filled), converter(type, env))
    known <- converted$known
    values <- if (length(known)) converted$values else type[0L]
  }
  failed <- setdiff(which(is_filled), known[!is.na(values)])
  rows <- if (length(failed)) which(column$cells %in% failed)
  places <- if (length(known) == length(text)) column$cells else match(seq_along(text), known)[column$cells]
  if (is.raw(values) && anyNA(places)) refuse_raw(label)
  list(cells = spread_values(values, places), faults = length(rows), first = rows[1L], examples = text[failed])
}

# Not every class gives NA for an index of NA.
spread_values <- function(values, places) {
  cells <- values[places]
  if (anyNA(places) && is.atomic(cells) && !all(is.na(cells[is.na(places)]))) cells[is.na(places)] <- NA
  cells
}

# Many conversions refuse a whole vector over one value, so the `known` places are halved until they
# pass. Gives those that do, and their values.
convert_what_converts <- function(text, known, convert) {
  attempt <- function(known) {
    tryCatch(list(known = known, values = suppressWarnings(convert(text[known]))), error = function(error) {
      if (is_time_limit(error) || is_out_of_memory(error)) stop(error)
    })
  }
  halves <- function(known) {
    half <- seq_len(length(known) %/% 2L)
    if (length(half)) c(passing(known[half]), passing(known[-half]))
  }
  passing <- function(known) if (is.null(part <- attempt(known))) halves(known) else list(part)
  parts <- passing(known)
  known <- unlist(lapply(parts, `[[`, "known"))
  # `c()` drops some classes, so it is the last resort.
  whole <- if (length(parts) == 1L) parts[[1L]] else attempt(known)
  if (is.null(whole)) list(known = known, values = do.call(c, lapply(parts, `[[`, "values"))) else whole
}
