# The pipe puts the text first, where `rx_extract()` and its kin take their patterns.

# `found_nothing` is only looked at for a short `x`, so a long result is not read again. A blank line that
# is taken for a pattern matches anything, so that counts as nothing too.
warn_if_swapped <- function(patterns, x, found_nothing) {
  is_suspect <- is.character(x) && length(x) %in% 1:100 && is.character(patterns)
  if (is_suspect && (found_nothing || !all(nzchar(patterns))) && looks_swapped(patterns, x)) {
    warn(
      paste0(
        "the arguments look swapped: the patterns come first, and 'x' is ", shortened(x[[1L]]),
        ". With a pipe, name the patterns' argument"
      ),
      "rsregex_swapped_warning"
    )
  }
}

looks_swapped <- function(patterns, x) {
  pattern_classes <- c("rx", stringr_classes)
  if (inherits(patterns, pattern_classes)) {
    return(FALSE)
  }
  if (inherits(x, pattern_classes)) {
    return(TRUE)
  }
  if (!any(holds(any_syntax, x)) || any(holds(sure_syntax, patterns))) {
    return(FALSE)
  }
  all(holds(sure_syntax, x)) || matches_when_swapped(patterns, x)
}

# Ordinary text has these too.
any_syntax <- "[\\\\[(^$|+*?{]"

# Such as `[0-9]`, `\d+`, `.*` and `(?:`, which it hardly ever has.
sure_syntax <- "\\[[^]]{0,20}(a-z|A-Z|[01]-9|:[a-z]+:)|\\\\[dwsDWS]([+*{)]|$)|\\.[*+]|\\(\\?[:<i=!]"

# As bytes, so that no text is invalid.
holds <- function(syntax, text) {
  text <- `Encoding<-`(as.character(text), "bytes")
  !is.na(.Call(wrap__which, patterns = syntax, text, all = FALSE, ignore_case = FALSE, perl = TRUE, fixed = FALSE))
}

matches_when_swapped <- function(text, patterns) {
  patterns <- patterns[holds(any_syntax, patterns)]
  text <- text[seq_len(min(length(text), 1000L))]
  matches <- function(text) {
    any(!is.na(.Call(wrap__which, patterns, text, all = FALSE, ignore_case = FALSE, perl = TRUE, fixed = FALSE)))
  }
  # A line such as `| a | b |` matches the empty string, and so any text.
  tryCatch(!matches("") && matches(text), rsregex_error = function(error) FALSE)
}
