#' Apply a table of replacements
#'
#' By default the table is applied in one pass. The leftmost match wins, and of two that start
#' together, the earlier entry. Replaced text is not searched again, so two words can be swapped.
#'
#' With `in_turn = TRUE` each entry is applied to the result of the one before. That gives the
#' strings of a chain of [gsub()] calls several times sooner, since R is given only the last ones.
#' With functions, or with text that is not Unicode, it is as slow as that chain.
#'
#' @inheritParams rx_which
#' @param replacements Replacement texts as in [gsub()], named by their patterns. Each refers to
#'   the groups of its own pattern. In a list, a replacement may be a function, which is called once
#'   with all the matches of its entry, as in [gsub()].
#' @param patterns The patterns, if they are not the names of `replacements`. This is the place for
#'   an [rx()] vector, or for a list of entries as in [rx_which()].
#' @param in_turn Apply the entries one after another?
#' @param longest Of the matches that start together, take the longest, and not that of the earlier
#'   entry? With `in_turn`, entries never compete, so it changes nothing.
#' @return A character vector as long as `x`, with the attributes of `x` if that is one too.
#' @examples
#' rx_replace(c(cat = "dog", dog = "cat"), "the cat chases the dog")
#' rx_replace(c("([0-9]+)kg" = "\\1 kg", " +" = " "), "5kg   flour")
#' rx_replace(c("[[:punct:]]" = " ", " +" = " ", " $" = ""), "well, well!", in_turn = TRUE)
#' rx_replace(c("(c)" = "copyright", "." = "!"), "(c) 2026.", fixed = TRUE)
#' rx_replace(c(New = "new", "New York" = "NY"), "New York, New Deal", longest = TRUE)
#' rx_replace(list("[0-9]+" = function(kg) 1000 * as.numeric(kg), kg = "g"), "5kg")
#' @export
rx_replace <- function(replacements, x, patterns = names(replacements), ignore.case = FALSE,
                       perl = FALSE, fixed = FALSE, in_turn = FALSE, longest = FALSE) {
  check_flag(in_turn, "in_turn")
  check_flag(longest, "longest")
  answer <- if (is_expression(x)) in_query("rx_replace", "x", given_arguments("rx_replace", environment()))
  if (!is.null(answer)) {
    return(answer)
  }
  table <- replacement_table(replacements, patterns, by_names = missing(patterns))
  text <- as_text(x)
  flags <- list(ignore.case = ignore.case, perl = perl, fixed = fixed)
  if (in_turn) replace_in_turn(table, text, flags) else replace_at_once(table, text, longest, flags)
}

# The `patterns` as entries, and for each its replacement among the `texts` or else the `functions`.
replacement_table <- function(replacements, patterns, by_names) {
  if (is.function(replacements)) replacements <- list(replacements)
  if (by_names && inherits(replacements, c("rx", stringr_classes))) {
    patterns <- rx_like(patterns, replacements)
  }
  patterns <- as_entries(patterns)
  if (length(patterns) != length(replacements) || (by_names && !all(nzchar(patterns)))) {
    abort("every replacement needs a pattern, as its name or in 'patterns'")
  }
  if (is.atomic(replacements)) {
    return(list(patterns = patterns, texts = as.character(replacements), functions = NULL))
  }
  is_function <- vapply(replacements, is.function, NA)
  if (!all(is_function | vapply(replacements, is_one_string, NA))) {
    abort("each replacement must be one string, or a function")
  }
  texts <- rep(NA_character_, length(replacements))
  texts[!is_function] <- vapply(replacements[!is_function], as.character, "")
  list(patterns = patterns, texts = texts, functions = if (any(is_function)) replacements)
}

replace_at_once <- function(table, text, longest, flags) {
  if (is.null(table$functions)) {
    return(.Call(
      wrap__replace_at_once, patterns = table$patterns, text, replacements = table$texts, longest,
      ignore_case = flags$ignore.case, perl = flags$perl, fixed = flags$fixed
    ))
  }
  cut <- .Call(
    wrap__cut_many, patterns = table$patterns, text, replacements = table$texts, longest,
    ignore_case = flags$ignore.case, perl = flags$perl, fixed = flags$fixed
  )
  values <- rep(NA_character_, length(cut$entry))
  for (matches in split(seq_along(values), cut$entry)) {
    entry <- cut$entry[[matches[[1L]]]]
    fun <- table$functions[[entry]]
    if (is.function(fun)) {
      values[matches] <- replacements_from(fun, lapply(cut$columns[seq_len(cut$groups[[entry]] + 1L)], `[`, matches))
    }
  }
  .Call(wrap__splice, x = text, cut, values)
}

replace_in_turn <- function(table, text, flags) {
  value <- if (is.null(table$functions)) {
    .Call(
      wrap__replace_in_turn, patterns = table$patterns, text, replacements = table$texts,
      ignore_case = flags$ignore.case, perl = flags$perl, fixed = flags$fixed
    )
  }
  if (is.null(value)) {
    return(Reduce(function(text, entry) replace_one_entry(table, entry, text, flags), seq_along(table$texts), text))
  }
  if (.Call(wrap__verifies) && !is.list(table$patterns) && !any(may_name_groups(table$patterns, flags))) {
    verify_chain(table$patterns, table$texts, if (is.character(text)) text else as.character(text), flags, value)
  }
  value
}

# One step of the chain, through `gsub()` wherever that can take it.
replace_one_entry <- function(table, entry, text, flags) {
  patterns <- table$patterns[[entry]]
  fun <- table$functions[[entry]]
  if (suits_gsub(patterns, flags) && is.character(text) && all(validEnc(text))) {
    replacement <- if (is.function(fun)) fun else table$texts[[entry]]
    return(gsub(patterns, replacement, text, flags$ignore.case, flags$perl, flags$fixed))
  }
  step <- list(patterns = list(patterns), texts = table$texts[[entry]], functions = if (is.function(fun)) list(fun))
  replace_at_once(step, text, FALSE, flags)
}

suits_gsub <- function(patterns, flags) {
  length(patterns) == 1L && !is.na(patterns) && nzchar(patterns) && !may_name_groups(patterns, flags)
}

# Base R's functions refuse a named group in the default dialect.
may_name_groups <- function(patterns, flags) {
  dialect <- attr(patterns, "dialect")
  is_default <- if (is.null(dialect)) !isTRUE(flags$perl) && !isTRUE(flags$fixed) else dialect == "extended"
  is_default & grepl("(?<", as.character(patterns), fixed = TRUE, useBytes = TRUE)
}
