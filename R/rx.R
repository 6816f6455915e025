#' A pattern that knows its dialect
#'
#' Every function of this package takes an `rx()` pattern in place of a string. That is how the
#' ICU, TERR and word dialects reach functions that keep base R's arguments.
#'
#' The pattern is checked when it is made. It is plain data, a character vector with a class, so
#' it survives subsetting, [c()], [saveRDS()] and the trip to a cluster worker, and later releases
#' will read what this one saved. Whatever drops attributes, such as [paste()] or a `for` loop over
#' the patterns, gives an ordinary string again; [lapply()] does not.
#'
#' `perl = TRUE` or `fixed = TRUE` in a call is an error if it contradicts the dialect. A TERR
#' pattern does take `perl = TRUE`, which selects TERR's Perl syntax. An ICU pattern or a term gives
#' results in the shape that `perl = TRUE` gives.
#'
#' @section Terms:
#' In the `"word"` dialect a pattern is a term of a dictionary.
#' * It is plain text, and matches where no letter, digit, mark or underscore of any script stands
#'   directly before or after it. An edge of the term that is in a script written without spaces, such
#'   as Chinese, Japanese or Thai, needs no such boundary.
#' * `*` stands for any run of word characters, and `?` for one. A backslash makes the next character plain.
#' * A run of blanks matches any run of white space, no-break spaces included. Blanks at the ends are
#'   dropped, and a term with nothing else in it is an error.
#' * Composed and decomposed letters match each other. Matches and positions are those of the text as it is.
#'
#' @section In other packages' functions:
#' Only this package's functions, and the copies that [rx_attach()] makes, read the dialect and
#' `ignore.case`. To any other function an `rx()` pattern is an ordinary string, which it reads in its
#' own dialect and with no warning: `base::grepl(rx("1.5", "fixed"), "105")` is `TRUE`. That goes for
#' `stringr::str_detect()` written with `::` until `rx_attach(deep = TRUE)`, for [list.files()], and for
#' plain `grepl()` on a worker that has not attached this package. To give such a function plain text, use
#' [rx_escape()].
#'
#' @param pattern A character vector of patterns. Here and in every `rx_*()` function, stringr's
#'   `fixed()` and `regex()` bring their dialect and options, and its `coll()` and `boundary()` are
#'   refused.
#' @param dialect The language they are written in; see `vignette("dialects")`.
#' @param ignore.case Should upper and lower case match each other?
#' @return A character vector of class `rx`.
#' @examples
#' greek <- rx("\\p{Greek}+", "icu")
#' greek
#' grepl(greek, c("alpha", "\u03b1"))
#' gsub(rx("[[=e=]]", "terr"), "e", "d\u00e9j\u00e0 \u00e9t\u00e9")
#' rx_locate(rx(c("C++", "tax*"), "word"), "C++ syntax for taxes")$match
#' try(rx("(unclosed"))
#' @export
rx <- function(pattern, dialect = c("extended", "perl", "fixed", "icu", "terr", "word"),
               ignore.case = FALSE) {
  pattern <- from_stringr(pattern)
  if (inherits(pattern, "rx")) {
    if (missing(dialect)) dialect <- attr(pattern, "dialect")
    if (missing(ignore.case)) ignore.case <- attr(pattern, "ignore.case")
  }
  check_flag(ignore.case, "ignore.case")
  source <- `names<-`(as.character(own_patterns(pattern)), if (is.character(pattern)) names(pattern))
  pattern <- new_rx(source, as_dialect(dialect), isTRUE(ignore.case))
  .Call(wrap__check_patterns, pattern)
}

# `format` numbers this layout. Users store it, so a change needs a new number and a migration.
# Format 1 lacks `loader`. It is read as it is, and what is made from it is in format 2.
new_rx <- function(source, dialect, ignore_case) {
  structure(
    source,
    dialect = dialect, ignore.case = ignore_case, format = 2L, loader = loader, class = c("rx", "character")
  )
}

# R loads the package of a function that it reads. So a process that is sent a pattern has the methods
# that keep its dialect before it first subsets it.
loader <- function() NULL

as_dialect <- function(dialect) one_of(dialect, eval(formals(rx)$dialect), "dialect")

rx_source <- function(x) {
  `names<-`(as.character(x), names(x))
}

# `source` in the dialect of `x`.
rx_like <- function(source, x) {
  attributes(source) <- c(attributes(source), attributes(x)[names(attributes(x)) != "names"])
  if (identical(attr(x, "format"), 1L)) new_rx(source, attr(x, "dialect"), attr(x, "ignore.case")) else source
}

# The text of `other`, checked as a pattern that can stand in one vector with `x`.
rx_joinable <- function(other, x) {
  settings <- c("dialect", "ignore.case")
  if (inherits(other, "rx") && !identical(attributes(other)[settings], attributes(x)[settings])) {
    abort("rx() patterns in one vector must have the same dialect and 'ignore.case'")
  }
  rx_source(rx(other, attr(x, "dialect"), attr(x, "ignore.case")))
}

#' @export
`[.rx` <- function(x, ...) {
  rx_like(rx_source(x)[...], x)
}

#' @export
`[[.rx` <- function(x, ...) {
  rx_like(rx_source(x)[[...]], x)
}

#' @export
`[<-.rx` <- function(x, ..., value) {
  rx_like(`[<-`(rx_source(x), ..., value = rx_joinable(value, x)), x)
}

#' @export
`[[<-.rx` <- function(x, ..., value) {
  rx_like(`[[<-`(rx_source(x), ..., value = rx_joinable(value, x)), x)
}

#' @export
c.rx <- function(...) {
  rx_like(unlist(lapply(list(...), rx_joinable, x = ..1)), ..1)
}

#' @export
rep.rx <- function(x, ...) {
  rx_like(rep(rx_source(x), ...), x)
}

#' @export
unique.rx <- function(x, ...) {
  rx_like(unique(rx_source(x), ...), x)
}

#' @export
as.list.rx <- function(x, ...) {
  lapply(rx_source(x), rx_like, x = x)
}

#' @export
format.rx <- function(x, ...) {
  format(rx_source(x), ...)
}

#' @export
print.rx <- function(x, ...) {
  cat(rx_label(x), if (length(x) == 0L) " with no patterns", "\n", sep = "")
  labels <- if (is.null(names(x))) sprintf("[%d]", seq_along(x)) else paste0(names(x), ":")
  if (length(x) > 0L) {
    writeLines(paste(format(labels, justify = "right"), printable(rx_source(x))))
  }
  invisible(x)
}

rx_label <- function(x) {
  sprintf("<rx: %s%s>", attr(x, "dialect"), if (attr(x, "ignore.case")) ", ignoring case" else "")
}

# Text with its control characters spelled out, and its backslashes single as in a pattern.
printable <- function(x) {
  gsub("\\\\", "\\", encodeString(x), fixed = TRUE)
}

# Packages anchor and join patterns with `paste0()`, which would drop the dialect of an rx() pattern.
paste_patterns <- function(...) {
  for (place in seq_len(...length())) {
    if (inherits(...elt(place), "rx")) {
      return(pasted_pattern(list(...), place))
    }
  }
  paste0(...)
}

# The result is in the dialect of the part at `place`. Plain text cannot hold the syntax around it.
pasted_pattern <- function(parts, place) {
  like <- parts[[place]]
  dialect <- attr(like, "dialect")
  if (dialect == "word") {
    stop(errorCondition(
      "this function adds regex syntax to its pattern, which a term of rx(dialect = \"word\") cannot hold",
      class = c("rsregex_argument_error", "rsregex_error")
    ))
  }
  if (dialect == "fixed") dialect <- "icu"
  is_text <- vapply(parts, function(part) inherits(part, "rx") && attr(part, "dialect") == "fixed", NA)
  parts[is_text] <- lapply(parts[is_text], function(part) rx_escape(rx_source(part), dialect))
  new_rx(do.call(paste0, parts), dialect, attr(like, "ignore.case"))
}
