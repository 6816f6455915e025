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
    return(answer$value)
  }
  kinds <- vapply(proto, basic_kind, "", other = "character", USE.NAMES = FALSE)
  text <- as.character(x)
  found <- .Call(wrap__strcapture, pattern, text, perl, useBytes, kinds)
  built <- found$table$columns
  if (found$has_match && length(built) != length(proto)) {
    abort("The number of captures in 'pattern' != 'length(proto)'")
  }
  # The table's pieces are in UTF-8, and base R's keep the encoding of their string.
  pieces <- if (!found$has_match) {
    matrix(NA_character_, length(proto), length(text))
  } else if (found$is_abandoned) {
    group_matrix(pattern, text, perl, useBytes, length(proto))
  }
  columns <- vector("list", length(proto))
  for (group in seq_along(proto)) {
    convert <- converter(proto[[group]], parent.frame())
    columns[[group]] <- if (is.null(pieces)) {
      captured_column(built[[group]], kinds[[group]], convert)
    } else {
      convert(pieces[group, ])
    }
  }
  names(columns) <- names(proto)
  verified("strcapture", as.data.frame(columns, optional = TRUE, stringsAsFactors = FALSE))
}

captured_column <- function(column, kind, convert) {
  # Converting the values that failed gives base R's own warnings.
  if (column$faults > 0) convert(column$examples)
  switch(kind, character = convert(column$cells), coded = factor(column$distinct)[column$cells], column$cells)
}

# A row for each group and a column for each string.
group_matrix <- function(pattern, text, perl, useBytes, groups) {
  pieces <- regmatches(text, suppressWarnings(regexec(pattern, text, perl = perl, useBytes = useBytes)))
  pieces[lengths(pieces) != groups + 1L] <- list(rep(NA_character_, groups + 1L))
  matrix(unlist(pieces), groups + 1L)[-1L, , drop = FALSE]
}
