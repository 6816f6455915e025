#' Capture groups into a data frame
#'
#' Replaces [utils::strcapture()].
#'
#' @inheritParams grep
#' @param pattern A pattern with one capturing group for each column.
#' @param proto A data frame, or a named list, whose columns give the names and types of the
#'   result's.
#' @return A data frame with a row for each string. One that does not match gives a row of `NA`.
#' @examples
#' strcapture(
#'   "([a-z]+)=([0-9]+)", c("width=80", "none"),
#'   data.frame(key = character(), value = integer())
#' )
#' @export
strcapture <- function(pattern, x, proto, perl = FALSE, useBytes = FALSE) {
  if (is.object(x) && !is.null(answer <- masked_method("strcapture"))) {
    return(answer[[1L]])
  }
  kinds <- vapply(proto, column_kind, "", other = "character", USE.NAMES = FALSE)
  text <- as.character(x)
  found <- .Call(wrap__strcapture, pattern, text, perl, useBytes, kinds)
  built <- found[[1L]][[1L]]
  if (found[[3L]] && length(built) != length(proto)) {
    abort("The number of captures in 'pattern' != 'length(proto)'")
  }
  columns <- vector("list", length(proto))
  for (group in seq_along(proto)) {
    convert <- converter(proto[[group]], parent.frame())
    columns[[group]] <- if (!found[[3L]]) {
      convert(rep(NA_character_, length(text)))
    } else {
      column <- built_column(built[[group]])
      # Converting the values that failed gives base R's own warnings.
      if (column$faults > 0) convert(column$examples)
      switch(kinds[[group]], character = convert(column$cells), coded = decoded(column, factor), column$cells)
    }
  }
  names(columns) <- names(proto)
  verified("strcapture", as.data.frame(columns, optional = TRUE, stringsAsFactors = FALSE))
}
