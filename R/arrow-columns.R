# Arrow's columns, which Rust reads and writes through the C data interface.

is_arrow_text <- function(x) {
  inherits(x, c("Array", "ChunkedArray")) && inherits(x, "ArrowDatum") && holds_strings(x$type)
}

holds_strings <- function(type) {
  if (inherits(type, "DictionaryType")) type <- type$value_type
  type$ToString() %in% c("string", "large_string", "string_view")
}

# Rust calls this for what may be a column of arrow's: its arrays, or NULL if it is none.
arrow_chunks <- function(x) {
  is_batch <- inherits(x, "rsregex_batch")
  if (is_batch) x <- x$strings
  # arrow gives back the column of a lazy vector that R has neither changed nor filled.
  if (is.character(x)) x <- arrow::as_chunked_array(x)
  if (is_arrow_text(x)) list(chunks = if (inherits(x, "ChunkedArray")) x$chunks else list(x), is_batch = is_batch)
}

# Only Rust calls these two, with the addresses of structs that outlive the call.
export_array <- function(x, array, schema) x$export_to_c(array, schema)

import_array <- function(x, array, schema) arrow::Array$import_from_c(array, schema)
