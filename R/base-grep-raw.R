#' Search a raw vector
#'
#' Replaces [base::grepRaw()]. The pattern and the text may hold zero bytes.
#'
#' @inheritParams grep
#' @param pattern A raw vector, a string, or an [rx()] pattern.
#' @param x A raw vector, or a string whose bytes are searched.
#' @param offset The byte at which the search starts, and where `^` matches.
#' @param value Return the bytes that match in place of their position?
#' @param fixed Is the pattern literal bytes?
#' @param all Find every match, and not only the first?
#' @param invert With `value`, return the bytes that are not in a match?
#' @return Starting positions, or with `value` a raw vector, or with `value` and `all` a list of
#'   raw vectors.
#' @examples
#' bytes <- as.raw(c(0x00, 0x50, 0x4e, 0x47, 0x0d, 0x0a))
#' grepRaw("[A-Z]+", bytes)
#' rawToChar(grepRaw("[A-Z]+", bytes, value = TRUE))
#' grepRaw("a", "banana", all = TRUE)
#' @export
grepRaw <- function(pattern, x, offset = 1L, ignore.case = FALSE, value = FALSE, fixed = FALSE,
                    all = FALSE, invert = FALSE) {
  .Call(wrap__grep_raw, pattern, x, offset, ignore.case, value, fixed, all, invert)
}
