#' Escape text for use in a pattern
#'
#' @param x The text to match literally.
#' @param dialect The dialect of the pattern that it will be part of.
#' @return A character vector with the attributes of `x`. Each element is a pattern that matches
#'   exactly that text, anywhere outside a bracket expression.
#' @examples
#' rx_escape("1+1 (approx.)")
#' grepl(paste0("^", rx_escape("a.b"), "$"), c("a.b", "axb"))
#' @export
rx_escape <- function(x, dialect = c("extended", "perl", "fixed", "icu", "terr", "word")) {
  if (!is.character(x) || inherits(x, "rx")) x <- as.character(x)
  .Call(wrap__escape, x, dialect = as_dialect(dialect))
}
