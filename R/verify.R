# `options(rsregex.verify = TRUE)`: the one place where base R's engines are called.

# For wrappers that finish their result in R. For the others Rust reads the option.
verified <- function(name, value) {
  if (isTRUE(getOption("rsregex.verify"))) {
    verify(name, value, parent.frame())
  }
  value
}

# Runs base R's function `name` on the arguments in `frame`, and warns if `value` is not its answer.
verify <- function(name, value, frame) {
  original <- getExportedValue(if (name %in% c("aregexec", "strcapture")) "utils" else "base", name)
  arguments <- with_plain_pattern(mget(names(formals(original)), envir = frame))
  if (is.null(arguments)) {
    return(invisible())
  }
  old <- options(rsregex.verify = NULL)
  on.exit(options(old))
  answer <- function(arguments) {
    tryCatch(suppressWarnings(do.call(original, arguments, quote = TRUE)), error = identity)
  }
  expected <- answer(arguments)
  if (!identical(value, expected)) {
    report_difference(name, arguments, value, expected)
  }
}

# The arguments as base R takes them, or NULL if it has no way to say what an rx() pattern says.
with_plain_pattern <- function(arguments) {
  slot <- intersect(c("pattern", "split"), names(arguments))
  pattern <- arguments[[slot]]
  if (!inherits(pattern, "rx")) {
    return(arguments)
  }
  dialect <- attr(pattern, "dialect")
  flags <- c(setdiff(dialect, "extended"), if (attr(pattern, "ignore.case")) "ignore.case")
  caseless_text <- dialect == "fixed" && ("ignore.case" %in% flags || isTRUE(arguments$ignore.case))
  if (caseless_text || !all(flags %in% names(arguments))) {
    return(NULL)
  }
  arguments[intersect("fixed", names(arguments))] <- FALSE
  arguments[flags] <- TRUE
  arguments[[slot]] <- rx_source(pattern)
  arguments
}

report_difference <- function(name, arguments, value, expected) {
  pattern <- arguments[[intersect(c("pattern", "split"), names(arguments))]]
  text <- arguments[[intersect(c("x", "text"), names(arguments))]]
  element <- NULL
  shown <- list(value, expected)
  if (name != "grepRaw" && !inherits(expected, "error")) {
    text <- as.character(text)
    ours <- by_element(name, value, text)
    theirs <- by_element(name, expected, text)
    element <- Find(function(i) !identical(ours(i), theirs(i)), seq_along(text))
  }
  if (!is.null(element)) {
    shown <- list(ours(element), theirs(element))
    pattern <- if (name == "strsplit") rep_len(pattern, element)[element] else pattern
    text <- text[element]
  }
  lines <- c(
    sprintf("%s() differs from base R for the pattern %s", name, show_value(pattern)),
    sprintf("  %s: %s", if (is.null(element)) "text" else paste("element", element), show_value(text)),
    sprintf("  rsregex: %s", show_value(shown[[1L]])),
    sprintf("  base R:  %s", show_value(shown[[2L]]))
  )
  warn(paste(lines, collapse = "\n"), "rsregex_difference", element = element)
}

# A function that gives the part of `result` that is about one element of `text`.
by_element <- function(name, result, text) {
  if (name %in% c("grep", "agrep")) {
    result <- (if (is.character(result)) text else seq_along(text)) %in% result
  }
  function(i) {
    if (is.data.frame(result)) {
      as.list(result[i, , drop = FALSE])
    } else if (name == "regexpr") {
      groups <- function(name) if (!is.null(attr(result, name))) unname(attr(result, name)[i, ])
      list(
        start = c(result[i], groups("capture.start")),
        length = c(attr(result, "match.length")[i], groups("capture.length"))
      )
    } else {
      result[[i]]
    }
  }
}

show_value <- function(x) {
  if (inherits(x, "error")) {
    return(paste("error:", conditionMessage(x)))
  }
  text <- paste(deparse(x, width.cutoff = 200L, nlines = 2L), collapse = " ")
  if (nchar(text) > 200L) paste0(substr(text, 1L, 197L), "...") else text
}
