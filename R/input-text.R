# The text of every `rx_*` function comes in here, and its patterns through R/input-patterns.R.

# A character vector, or one of Arrow's columns of strings, which Rust reads where it lies.
as_text <- function(x) {
  if (is.character(x) || is_arrow_text(x) || inherits(x, "rsregex_batch")) {
    return(x)
  }
  if (is.data.frame(x) || is_nested(x)) {
    warn(
      paste0(
        "'x' is a ", if (is.data.frame(x)) "data frame" else "list of vectors",
        ", so what is searched is the R code for each of its elements; give one column, or use unlist()"
      ),
      "rsregex_coercion_warning"
    )
  }
  as.character(x)
}

# A list with a class, such as a `POSIXlt`, may have a method that gives proper text.
is_nested <- function(x) {
  is.list(x) && (!is.object(x) || inherits(x, c("AsIs", "vctrs_list_of"))) &&
    !all(lengths(unclass(x)) == 1L & vapply(unclass(x), is.atomic, NA))
}

# Some strings of `text`, evenly spread.
sample_of <- function(text, most) {
  if (length(text) <= most) text else text[round(seq(1, length(text), length.out = most))]
}
