# Stand-ins for the stringi functions that stringr calls for `fixed()` patterns.
# Only `rx_attach()` hands them out. With a setting that is not the default, they call the original.

has_settings <- function(opts_fixed) {
  !is.null(opts_fixed) && !identical(opts_fixed, list(case_insensitive = FALSE)) && !identical(opts_fixed, list())
}

stri_detect_fixed <- function(str, pattern, negate = FALSE, max_count = -1, ..., opts_fixed = NULL) {
  if (!missing(...) || has_settings(opts_fixed)) {
    return(original_of("stri_detect_fixed")(str, pattern, negate, max_count, ..., opts_fixed = opts_fixed))
  }
  .Call(wrap__stri_detect, "stri_detect_fixed", str, pattern, opts_regex = NULL, negate, max_count)
}

stri_count_fixed <- function(str, pattern, ..., opts_fixed = NULL) {
  if (!missing(...) || has_settings(opts_fixed)) {
    return(original_of("stri_count_fixed")(str, pattern, ..., opts_fixed = opts_fixed))
  }
  .Call(wrap__stri_count, "stri_count_fixed", str, pattern, opts_regex = NULL)
}

stri_subset_fixed <- function(str, pattern, omit_na = FALSE, negate = FALSE, ..., opts_fixed = NULL) {
  if (!missing(...) || has_settings(opts_fixed)) {
    return(original_of("stri_subset_fixed")(str, pattern, omit_na, negate, ..., opts_fixed = opts_fixed))
  }
  .Call(wrap__stri_subset, "stri_subset_fixed", str, pattern, opts_regex = NULL, negate, omit_na)
}

stri_extract_first_fixed <- function(str, pattern, ..., opts_fixed = NULL) {
  if (!missing(...) || has_settings(opts_fixed)) {
    return(original_of("stri_extract_first_fixed")(str, pattern, ..., opts_fixed = opts_fixed))
  }
  .Call(wrap__stri_extract_one, "stri_extract_first_fixed", str, pattern, opts_regex = NULL)
}

stri_extract_all_fixed <- function(str, pattern, simplify = FALSE, omit_no_match = FALSE, ..., opts_fixed = NULL) {
  if (!missing(...) || has_settings(opts_fixed)) {
    return(original_of("stri_extract_all_fixed")(str, pattern, simplify, omit_no_match, ..., opts_fixed = opts_fixed))
  }
  .Call(wrap__stri_extract_all, "stri_extract_all_fixed", str, pattern, opts_regex = NULL, omit_no_match, simplify)
}

stri_locate_first_fixed <- function(str, pattern, get_length = FALSE, ..., opts_fixed = NULL) {
  if (!missing(...) || has_settings(opts_fixed)) {
    return(original_of("stri_locate_first_fixed")(str, pattern, get_length, ..., opts_fixed = opts_fixed))
  }
  .Call(
    wrap__stri_locate_one, "stri_locate_first_fixed", str, pattern, opts_regex = NULL, capture_groups = FALSE,
    get_length
  )
}

stri_locate_all_fixed <- function(str, pattern, omit_no_match = FALSE, get_length = FALSE, ..., opts_fixed = NULL) {
  if (!missing(...) || has_settings(opts_fixed)) {
    return(original_of("stri_locate_all_fixed")(str, pattern, omit_no_match, get_length, ..., opts_fixed = opts_fixed))
  }
  .Call(
    wrap__stri_locate_all, "stri_locate_all_fixed", str, pattern, opts_regex = NULL, omit_no_match,
    capture_groups = FALSE, get_length
  )
}

stri_replace_first_fixed <- function(str, pattern, replacement, ..., opts_fixed = NULL) {
  if (!missing(...) || has_settings(opts_fixed)) {
    return(original_of("stri_replace_first_fixed")(str, pattern, replacement, ..., opts_fixed = opts_fixed))
  }
  .Call(wrap__stri_replace_one, "stri_replace_first_fixed", str, pattern, opts_regex = NULL, replacement)
}

stri_replace_all_fixed <- function(str, pattern, replacement, vectorize_all = TRUE, vectorise_all = vectorize_all,
                                   ..., opts_fixed = NULL) {
  if (!missing(...) || has_settings(opts_fixed)) {
    return(original_of("stri_replace_all_fixed")(
      str, pattern, replacement, vectorize_all, vectorise_all, ..., opts_fixed = opts_fixed
    ))
  }
  .Call(wrap__stri_replace_all, "stri_replace_all_fixed", str, pattern, opts_regex = NULL, replacement, vectorise_all)
}

stri_split_fixed <- function(str, pattern, n = -1L, omit_empty = FALSE, tokens_only = FALSE, simplify = FALSE,
                             ..., opts_fixed = NULL) {
  if (!missing(...) || has_settings(opts_fixed)) {
    return(original_of("stri_split_fixed")(
      str, pattern, n, omit_empty, tokens_only, simplify, ..., opts_fixed = opts_fixed
    ))
  }
  n <- as.integer(n)
  omit_empty <- as.logical(omit_empty)
  .Call(wrap__stri_split, "stri_split_fixed", str, pattern, opts_regex = NULL, n, omit_empty, tokens_only, simplify)
}
