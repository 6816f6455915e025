# The pipe puts the text first, where `rx_extract()` and its kin take their patterns.

# `found_nothing` is only worked out if the arguments look suspect.
warn_if_swapped <- function(patterns, x, found_nothing) {
  if (looks_swapped(patterns, x, found_nothing)) {
    warn(
      paste0(
        "the arguments look swapped: the patterns come first, and 'x' is ", shortened(as.character(x[[1L]])),
        ". With a pipe, name the patterns' argument"
      ),
      "rsregex_swapped_warning"
    )
  }
}

looks_swapped <- function(patterns, x, found_nothing) {
  if (!is.character(x) || length(x) == 0L) {
    return(FALSE)
  }
  if (inherits(x, stringr_classes)) x <- new_rx(as.character(x), "icu", FALSE)
  .Call(wrap__looks_swapped, patterns, x = sample_of(x, 100L), found_nothing)
}

# A long result nearly always shows a match early on, and is then not read again.
has_no_match <- function(found) {
  all(is.na(unlist(found[seq_len(min(length(found), 100L))]))) && all(is.na(unlist(found)))
}
