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
  text <- as.character(x)
  found <- .Call(wrap__regexpr, as_pattern(pattern), text, FALSE, perl, FALSE, useBytes, TRUE)
  matched <- !is.na(found) & found != -1L
  if (any(matched) && length(attr(found, "capture.names")) != length(proto)) {
    abort("The number of captures in 'pattern' != 'length(proto)'")
  }
  columns <- vector("list", length(proto))
  for (group in seq_along(proto)) {
    column <- rep(NA_character_, length(text))
    if (any(matched)) {
      starts <- replace(attr(found, "capture.start")[, group], !matched, NA_integer_)
      lengths <- attr(found, "capture.length")[, group]
      column <- .Call(wrap__substrings, text, starts, lengths, counts_bytes(found))
    }
    columns[[group]] <- convert_like(column, proto[[group]], parent.frame())
  }
  names(columns) <- names(proto)
  verified("strcapture", as.data.frame(columns, optional = TRUE, stringsAsFactors = FALSE))
}

convert_like <- function(column, example, env) {
  if (isS4(example)) {
    return(methods::as(column, class(example)))
  }
  get(paste0("as.", class(example)[1L]), envir = env, mode = "function")(column)
}
