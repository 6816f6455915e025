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
  # A batch's type was checked when its query was built, and asking again is a tenth of its time.
  if (inherits(x, "rsregex_batch")) {
    return(list(chunks = list(x$strings), is_batch = TRUE))
  }
  # arrow gives back the column of a lazy vector that R has neither changed nor filled.
  if (is.character(x)) x <- arrow::as_chunked_array(x)
  if (is_arrow_text(x)) list(chunks = if (inherits(x, "ChunkedArray")) x$chunks else list(x), is_batch = FALSE)
}

# Only Rust calls these two, with the addresses of structs that outlive the call.
export_array <- function(x, array, schema) x$export_to_c(array, schema)

import_array <- function(x, array, schema) arrow::Array$import_from_c(array, schema)
