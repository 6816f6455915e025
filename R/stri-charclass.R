# Stand-ins for stringi's `charclass` functions. Only `rx_attach()` hands them out.
#
# stringi reads these patterns as ICU's UnicodeSet does, in which blanks are skipped, `\w` is a letter
# and `{ab}` is a string. Only a class that means the same in a regular expression is run here.
plain_class <- local({
  property <- "\\\\[pP]\\{[\\w=]+\\}|\\[:[A-Za-z]+:\\]"
  escaped <- "\\\\[[:punct:] tnrf]|\\\\u(?![dD])[[:xdigit:]]{4}"
  single <- paste0("[^][\\\\^$&{}:\\s\\x{85}\\x{200e}\\x{200f}\\x{2028}\\x{2029}-]|", escaped)
  sprintf("(*UTF)\\A(?:%1$s|\\[\\^?(?:%1$s|(?:%2$s)(?:-(?:%2$s))?)++\\])\\z", property, single)
})

are_plain_classes <- function(pattern) {
  is.character(pattern) && !is.object(pattern) && all(validUTF8(pattern)) &&
    all(grepl(plain_class, pattern, perl = TRUE))
}

runs_if <- function(merge, pattern) if (merge) sprintf("%s+", pattern) else pattern

stri_detect_charclass <- function(str, pattern, negate = FALSE, max_count = -1) {
  if (!are_plain_classes(pattern)) {
    return(original_of("stri_detect_charclass")(str, pattern, negate, max_count))
  }
  .Call(wrap__stri_detect, "stri_detect_charclass", str, pattern, opts_regex = NULL, negate, max_count)
}

stri_count_charclass <- function(str, pattern) {
  if (!are_plain_classes(pattern)) {
    return(original_of("stri_count_charclass")(str, pattern))
  }
  .Call(wrap__stri_count, "stri_count_charclass", str, pattern, opts_regex = NULL)
}

stri_subset_charclass <- function(str, pattern, omit_na = FALSE, negate = FALSE) {
  if (!are_plain_classes(pattern)) {
    return(original_of("stri_subset_charclass")(str, pattern, omit_na, negate))
  }
  .Call(wrap__stri_subset, "stri_subset_charclass", str, pattern, opts_regex = NULL, negate, omit_na)
}

stri_extract_first_charclass <- function(str, pattern) {
  if (!are_plain_classes(pattern)) {
    return(original_of("stri_extract_first_charclass")(str, pattern))
  }
  .Call(wrap__stri_extract_one, "stri_extract_first_charclass", str, pattern, opts_regex = NULL)
}

stri_extract_last_charclass <- function(str, pattern) {
  if (!are_plain_classes(pattern)) {
    return(original_of("stri_extract_last_charclass")(str, pattern))
  }
  .Call(wrap__stri_extract_one, "stri_extract_last_charclass", str, pattern, opts_regex = NULL)
}

stri_extract_all_charclass <- function(str, pattern, merge = TRUE, simplify = FALSE, omit_no_match = FALSE) {
  if (!are_plain_classes(pattern) || !is_flag(merge)) {
    return(original_of("stri_extract_all_charclass")(str, pattern, merge, simplify, omit_no_match))
  }
  .Call(
    wrap__stri_extract_all, "stri_extract_all_charclass", str, pattern = runs_if(merge, pattern), opts_regex = NULL,
    omit_no_match, simplify
  )
}

stri_locate_first_charclass <- function(str, pattern, get_length = FALSE) {
  if (!are_plain_classes(pattern)) {
    return(original_of("stri_locate_first_charclass")(str, pattern, get_length))
  }
  .Call(
    wrap__stri_locate_one, "stri_locate_first_charclass", str, pattern, opts_regex = NULL,
    capture_groups = FALSE, get_length
  )
}

stri_locate_last_charclass <- function(str, pattern, get_length = FALSE) {
  if (!are_plain_classes(pattern)) {
    return(original_of("stri_locate_last_charclass")(str, pattern, get_length))
  }
  .Call(
    wrap__stri_locate_one, "stri_locate_last_charclass", str, pattern, opts_regex = NULL,
    capture_groups = FALSE, get_length
  )
}

stri_locate_all_charclass <- function(str, pattern, merge = TRUE, omit_no_match = FALSE, get_length = FALSE) {
  if (!are_plain_classes(pattern) || !is_flag(merge)) {
    return(original_of("stri_locate_all_charclass")(str, pattern, merge, omit_no_match, get_length))
  }
  .Call(
    wrap__stri_locate_all, "stri_locate_all_charclass", str, pattern = runs_if(merge, pattern), opts_regex = NULL,
    omit_no_match, capture_groups = FALSE, get_length
  )
}

stri_replace_first_charclass <- function(str, pattern, replacement) {
  if (!are_plain_classes(pattern)) {
    return(original_of("stri_replace_first_charclass")(str, pattern, replacement))
  }
  .Call(wrap__stri_replace_one, "stri_replace_first_charclass", str, pattern, opts_regex = NULL, replacement)
}

stri_replace_last_charclass <- function(str, pattern, replacement) {
  if (!are_plain_classes(pattern)) {
    return(original_of("stri_replace_last_charclass")(str, pattern, replacement))
  }
  .Call(wrap__stri_replace_one, "stri_replace_last_charclass", str, pattern, opts_regex = NULL, replacement)
}

stri_replace_all_charclass <- function(str, pattern, replacement, merge = FALSE,
                                       vectorize_all = TRUE, vectorise_all = vectorize_all) {
  if (!are_plain_classes(pattern) || !is_flag(merge)) {
    return(original_of("stri_replace_all_charclass")(str, pattern, replacement, merge, vectorize_all, vectorise_all))
  }
  .Call(
    wrap__stri_replace_all, "stri_replace_all_charclass", str, pattern = runs_if(merge, pattern), opts_regex = NULL,
    replacement, vectorise_all
  )
}

stri_split_charclass <- function(str, pattern, n = -1L, omit_empty = FALSE, tokens_only = FALSE, simplify = FALSE) {
  # With no pieces wanted, stringi's two families differ on an empty string.
  if (!are_plain_classes(pattern) || 0 %in% n) {
    return(original_of("stri_split_charclass")(str, pattern, n, omit_empty, tokens_only, simplify))
  }
  n <- as.integer(n)
  omit_empty <- as.logical(omit_empty)
  .Call(wrap__stri_split, "stri_split_charclass", str, pattern, opts_regex = NULL, n, omit_empty, tokens_only, simplify)
}
