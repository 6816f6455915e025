# Stand-ins for stringi's trimming. Only `rx_attach()` hands them out. With a class that is not the
# default, they call the original.

stri_trim_both <- function(str, pattern = "\\P{Wspace}", negate = FALSE) {
  if (!identical(pattern, "\\P{Wspace}") || !identical(negate, FALSE)) {
    return(original_of("stri_trim_both")(str, pattern, negate))
  }
  .Call(wrap__stri_trim, "stri_trim_both", str, left = TRUE, right = TRUE)
}

stri_trim_left <- function(str, pattern = "\\P{Wspace}", negate = FALSE) {
  if (!identical(pattern, "\\P{Wspace}") || !identical(negate, FALSE)) {
    return(original_of("stri_trim_left")(str, pattern, negate))
  }
  .Call(wrap__stri_trim, "stri_trim_left", str, left = TRUE, right = FALSE)
}

stri_trim_right <- function(str, pattern = "\\P{Wspace}", negate = FALSE) {
  if (!identical(pattern, "\\P{Wspace}") || !identical(negate, FALSE)) {
    return(original_of("stri_trim_right")(str, pattern, negate))
  }
  .Call(wrap__stri_trim, "stri_trim_right", str, left = FALSE, right = TRUE)
}
