# The pipe puts the text first, where `rx_extract()` and its kin take their patterns. `found_nothing` is
# only worked out for a short `x`, so a long result is not read again.
warn_if_swapped <- function(patterns, x, found_nothing) {
  if (!is.character(x) || length(x) > 100L) {
    return()
  }
  if (inherits(x, stringr_classes)) x <- new_rx(as.character(x), "icu", FALSE)
  if (length(x) > 0L && .Call(wrap__looks_swapped, patterns, x, found_nothing)) {
    warn(
      paste0(
        "the arguments look swapped: the patterns come first, and 'x' is ", shortened(as.character(x)[[1L]]),
        ". With a pipe, name the patterns' argument"
      ),
      "rsregex_swapped_warning"
    )
  }
}
