#' Extract or replace matches at their positions
#'
#' These replace [base::regmatches()] and its assignment form.
#'
#' @param x The strings that were searched.
#' @param m What [regexpr()], [gregexpr()], [regexec()] or [gregexec()] found in them.
#' @param invert `TRUE` for the text between the matches, and `NA` for that text and the matches
#'   in turn.
#' @param value For the result of `regexpr()` without `invert`, a string for each match, recycled.
#'   Otherwise a list with the strings for each element of `x`, each recycled too.
#' @return For the result of `regexpr()` without `invert`, a character vector that leaves out the
#'   strings with no match. Otherwise a list as long as `x`. Text with a class, such as glue's, keeps it
#'   wherever it does in base R.
#' @examples
#' x <- c("3 apples, 12 pears", "no fruit")
#' regmatches(x, regexpr("[0-9]+", x))
#' regmatches(x, gregexpr("[0-9]+", x))
#' regmatches(x, gregexpr("[0-9]+", x), invert = TRUE)
#' regmatches(x, gregexpr("[0-9]+", x)) <- list(c("three", "twelve"))
#' x
#' @export
regmatches <- function(x, m, invert = FALSE) {
  if (is.object(x) && !is.null(answer <- masked_method("regmatches"))) {
    return(answer$value)
  }
  check_match_data(x, m, invert)
  verified("regmatches", if (is.list(m) || !isFALSE(invert)) pieces_of_each(x, m, invert) else first_matches(x, m))
}

#' @rdname regmatches
#' @export
`regmatches<-` <- function(x, m, invert = FALSE, value) {
  if (is.object(x) && !is.null(answer <- masked_method("regmatches<-"))) {
    return(answer$value)
  }
  if (length(x) == 0L) {
    return(x)
  }
  check_match_data(x, m, invert)
  if (is.na(invert)) {
    abort("'invert' must be TRUE or FALSE")
  }
  verified("regmatches<-", with_replacements(x, m, invert, value))
}

first_matches <- function(x, m) {
  matched <- which(m > -1L)
  in_bytes <- counts_bytes(m)
  if (in_bytes) check_has_bytes(x)
  text <- x[matched]
  if (!is.character(text)) text <- as.character(text)
  starts <- m[matched]
  lengths <- attr(m, "match.length")[matched]
  .Call(wrap__substrings, text, starts, lengths, in_bytes)
}

pieces_of_each <- function(x, m, invert) {
  pieces <- if (is.character(x) && !is.object(x)) {
    .Call(wrap__regmatches, x, m, invert)
  } else {
    pieces_of_objects(x, m, as.logical(invert))
  }
  `names<-`(pieces, names(x))
}

# For what is not a plain character vector. Its elements are cut one by one in R, since their
# methods decide what class the pieces have.
pieces_of_objects <- function(x, m, invert) {
  in_bytes <- if (is.list(m)) any(vapply(m, counts_bytes, NA)) else counts_bytes(m)
  if (in_bytes) {
    check_has_bytes(x)
    Encoding(x) <- "bytes"
  } else if (isFALSE(invert) && (is.factor(x) || is.atomic(x) && !is.object(x))) {
    return(.Call(wrap__regmatches, x = as.character(x), m, invert))
  }
  lengths_of <- function(i) if (is.list(m)) attr(m[[i]], "match.length") else attr(m, "match.length")[[i]]
  lapply(seq_along(m), function(i) pieces_of_object(x[[i]], m[[i]], lengths_of(i), invert, in_bytes))
}

pieces_of_object <- function(element, starts, lengths, invert, in_bytes) {
  if (length(starts) == 1L && starts %in% c(NA, -1L)) {
    return(if (isFALSE(invert)) character() else if (is.na(starts)) NA_character_ else element)
  }
  ends <- starts - 1L + lengths
  if (length(ends) != length(starts)) abort("'m' must hold match positions, each with its \"match.length\"")
  if (isFALSE(invert)) matches_in(element, starts, ends) else gaps_in(element, starts, ends, invert, in_bytes)
}

matches_in <- function(element, starts, ends) {
  pieces <- substring(element, starts, ends)
  for (label in c("dim", "dimnames", "names")) attr(pieces, label) <- attr(starts, label, exact = TRUE)
  pieces
}

# What lies around the matches, and with `invert = NA` the matches too.
gaps_in <- function(element, starts, ends, invert, in_bytes) {
  if (is.factor(element)) {
    abort("the text between matches cannot be taken from a factor; convert it with as.character()")
  }
  firsts <- c(1L, ends + 1L)
  lasts <- c(starts - 1L, nchar(element, if (in_bytes) "bytes" else "chars"))
  if (isTRUE(any(starts[-1L] <= ends[-length(ends)]))) {
    abort(sprintf("need non-overlapping matches for 'invert = %s'", invert))
  }
  if (is.na(invert)) {
    in_turn <- function(gaps, matches) c(gaps, matches)[order(c(seq_along(gaps), seq_along(matches)))]
    firsts <- in_turn(firsts, starts)
    lasts <- in_turn(lasts, ends)
  }
  substring(element, firsts, lasts)
}

check_has_bytes <- function(x) {
  if (!is.character(x)) abort("'x' must be a character vector when 'm' counts bytes")
}

with_replacements <- function(x, m, invert, value) {
  kept <- if (is.list(m) || !invert) {
    pieces_of_each(x, m, !invert)
  } else {
    replace(rep(list(character()), length(x)), which(m > -1L), as.list(as.vector(first_matches(x, m))))
  }
  if (!is.character(x)) kept <- lapply(kept, as.character)
  if (is.list(m) || invert) {
    return(`names<-`(.Call(wrap__interleave, kept, values = as.list(value), around = invert), names(x)))
  }
  # Those with a match have one piece before it and one after.
  matched <- which(lengths(kept) == 2L)
  x[matched] <- .Call(wrap__interleave, kept = kept[matched], values = as.list(as.character(value)), around = FALSE)
  x
}

# Rust calls this for strings in more than one encoding.
paste_between <- function(outer, inner, gaps) {
  paste0(rep_len(outer, gaps + 1), c(rep_len(inner, gaps), ""), collapse = "")
}

check_match_data <- function(x, m, invert) {
  if (length(x) != length(m)) {
    abort(sprintf("%s and %s must have the same length", sQuote("x"), sQuote("m")))
  }
  if (length(invert) != 1L || (is.na(as.logical(invert)) && !is.na(invert))) {
    abort("'invert' must be TRUE, FALSE or NA")
  }
}

counts_bytes <- function(m) {
  identical(attr(m, "index.type"), "bytes")
}
