#' Replace matches
#'
#' `sub()` replaces the first match in each string, and `gsub()` every match. They replace
#' [base::sub()] and [base::gsub()], and also take a function as the replacement.
#'
#' @section A replacement text:
#' `\1` to `\9` insert a group, and a backslash before any other character gives that character.
#' With a Perl or ICU pattern, `\U` and `\L` change the case of the groups after them until `\E`.
#' With a fixed pattern nothing is special. `NA` makes every string that matches `NA`.
#'
#' @section A replacement function:
#' It is called once, with the matches in all the strings as one character vector, and must return
#' one value for each. The values are inserted as they are; an `NA` makes its string `NA`. If
#' nothing matches it is not called.
#'
#' Each further argument that has no default receives one group, in order, with `""` where the
#' group took no part. `...` receives the remaining groups, except in a primitive or an S3 generic.
#'
#' @inheritParams grep
#' @param replacement One string, or a function.
#' @return A character vector as long as `x`, with the attributes of `x` if that is one too.
#' @seealso [rx_replace()] for a table of replacements.
#' @examples
#' sub("([0-9]+)-([0-9]+)-([0-9]+)", "\\3/\\2/\\1", "due 2026-03-14")
#' gsub("\\b([a-z])", "\\U\\1", "pride and prejudice", perl = TRUE)
#' gsub("[0-9]+", function(match) as.integer(match) * 2, "3 eggs, 250 g flour")
#' gsub("([a-z])([0-9])", function(match, letter, count) strrep(letter, count), "a2b3")
#' @export
sub <- function(pattern, replacement, x, ignore.case = FALSE, perl = FALSE, fixed = FALSE,
                useBytes = FALSE) {
  if (is.function(replacement)) {
    return(replace_by_function(pattern, replacement, x, ignore.case, perl, fixed, useBytes, FALSE))
  }
  .Call(wrap__sub, pattern, x, ignore.case, perl, fixed, useBytes, replacement)
}

#' @rdname sub
#' @export
gsub <- function(pattern, replacement, x, ignore.case = FALSE, perl = FALSE, fixed = FALSE,
                 useBytes = FALSE) {
  if (is.function(replacement)) {
    return(replace_by_function(pattern, replacement, x, ignore.case, perl, fixed, useBytes, TRUE))
  }
  .Call(wrap__gsub, pattern, x, ignore.case, perl, fixed, useBytes, replacement)
}

replace_by_function <- function(pattern, fun, x, ignore_case, perl, fixed, use_bytes, all) {
  pattern <- as_pattern(pattern)
  if (!is.character(x) && !is_arrow_text(x)) x <- as.character(x)
  if (length(pattern) > 0L && is.na(pattern[1L])) {
    return(sub(NA, "", x))
  }
  cut <- .Call(wrap__cut_matches, pattern, x, ignore_case, perl, fixed, use_bytes, all)
  .Call(wrap__splice, x, cut, values = replacements_from(fun, cut$columns))
}

# What `fun` makes of `found`, which holds the matches and then each of their groups.
replacements_from <- function(fun, found) {
  taken <- seq_len(arguments_taken(fun, length(found)))
  if (length(found[[1L]]) == 0L) {
    return(character())
  }
  # Passing names, and not the vectors, keeps a traceback readable.
  names(found) <- c("match", sprintf("group%d", seq_along(found[-1L])))
  call <- as.call(c(quote(replacement), lapply(names(found)[taken], as.name)))
  values <- as.character(eval(call, c(found, replacement = fun)))
  if (length(values) != length(found$match)) {
    abort(sprintf(
      "the replacement function must return one value for each match: it got %.0f and returned %.0f",
      length(found$match), length(values)
    ))
  }
  values
}

# How many of the `available` vectors, the matches and then each group, `fun` is given.
arguments_taken <- function(fun, available) {
  if (is.primitive(fun) || isTRUE(utils::isS3stdGeneric(fun))) {
    return(1L)
  }
  parameters <- formals(fun)
  if (length(parameters) == 0L) {
    abort("the replacement function must take the matches as its first argument")
  }
  bare <- vapply(parameters, function(default) is.name(default) && !nzchar(default), NA)
  filled <- names(parameters)[cumsum(!c(TRUE, bare[-1L])) == 0L]
  if ("..." %in% filled) available else min(length(filled), available)
}
