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
  bytes <- as_bytes(x)
  every <- as_flag(all, "all")
  as_value <- as_flag(value, "value")
  inverted <- as_flag(invert, "invert")
  if (inverted && !as_value) {
    warn("argument 'invert = TRUE' will be ignored")
  }
  start <- as.integer(offset)[1L]
  if (identical(start, 0L)) {
    abort("invalid 'offset' argument: positions count from 1")
  }
  if (is.na(start) || start < 0L || start > length(bytes)) {
    as_bytes(pattern)
    return(integer())
  }
  found <- .Call(wrap__grep_raw, as_bytes(pattern), bytes, start, ignore.case, fixed, every, pattern)
  out <- as.vector(found)
  if (as_value) {
    literal <- as_flag(fixed, "fixed") || identical(attr(pattern, "dialect"), "fixed")
    out <- cut_bytes(bytes, out, attr(found, "match.length"), every, inverted, literal)
  }
  verified("grepRaw", out)
}

as_bytes <- function(x) {
  if (is.raw(x)) x else charToRaw(as.character(x))
}

cut_bytes <- function(bytes, starts, lengths, all, invert, literal) {
  if (invert) {
    if (literal && length(starts) == 0L) {
      return(bytes)
    }
    gap_starts <- c(1L, starts + lengths)
    lengths <- c(starts, length(bytes) + 1L) - gap_starts
    starts <- gap_starts
  }
  bytes <- as.vector(bytes)
  if (!all) {
    return(bytes[sequence(lengths, from = starts)])
  }
  Map(function(start, length) bytes[seq.int(start, length.out = length)], starts, lengths)
}
