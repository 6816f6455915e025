# `options(rsregex.verify = TRUE)`: compares each answer with that of base R or stringi.

# For wrappers that finish their result in R.
verified <- function(name, value) {
  if (.Call(wrap__verifies)) {
    verify(name, value, parent.frame())
  }
  value
}

# For `rx_replace(in_turn = TRUE)`, whose original is a chain of calls.
verify_chain <- function(patterns, replacements, x, flags, value) {
  rules <- lapply(seq_along(patterns), function(i) {
    with_plain_pattern(c(list(pattern = patterns[i], replacement = replacements[[i]]), flags), parameters_of("gsub"))
  })
  if (any(vapply(rules, is.null, NA))) {
    return(invisible())
  }
  apply_rule <- function(x, rule) do.call(getExportedValue("base", "gsub"), c(rule, list(x = x)), quote = TRUE)
  compare("rx_replace", list(pattern = as.character(patterns), x = x), value, Reduce(apply_rule, rules, x))
}

# The package whose function `name` this one's replaces.
home_of <- function(name) {
  if (startsWith(name, "stri_")) "stringi" else if (name %in% c("aregexec", "strcapture")) "utils" else "base"
}

# Runs the original of `name` on the arguments in `frame`, and warns if `value` is not its answer.
verify <- function(name, value, frame) {
  parameters <- parameters_of(name)
  arguments <- with_plain_pattern(given_arguments(name, frame), parameters)
  if (is.null(arguments) || !requireNamespace(home_of(name), quietly = TRUE)) {
    return(invisible())
  }
  arguments <- lapply(arguments, function(argument) if (is_arrow_text(argument)) as.character(argument) else argument)
  # grepv() came with R 4.5.
  if (name == "grepv") arguments$value <- frame$value
  original <- original_of(if (name == "grepv") "grep" else name)
  compare(name, arguments, value, do.call(original, arguments, quote = TRUE))
}

# `expected` is evaluated here.
compare <- function(name, arguments, value, expected) {
  old <- options(rsregex.verify = NULL)
  on.exit(options(old))
  expected <- tryCatch(suppressWarnings(expected), error = identity)
  if (!identical(value, expected)) {
    report_difference(name, arguments, value, expected)
  }
}

pattern_slot <- function(arguments) intersect(c("pattern", "split", "whitespace"), names(arguments))

# The arguments as an original with these parameters takes them, or NULL if it has no way to say
# what an rx() pattern says.
with_plain_pattern <- function(arguments, parameters) {
  slot <- pattern_slot(arguments)
  if (length(slot) == 0L || !inherits(arguments[[slot]], "rx")) {
    return(arguments)
  }
  pattern <- arguments[[slot]]
  dialect <- attr(pattern, "dialect")
  native <- if ("opts_regex" %in% parameters) "icu" else if (slot == "whitespace") "perl" else "extended"
  flags <- c(setdiff(dialect, native), if (attr(pattern, "ignore.case")) "ignore.case")
  caseless_text <- dialect == "fixed" && ("ignore.case" %in% flags || isTRUE(arguments$ignore.case))
  if (caseless_text || !all(flags %in% parameters)) {
    return(NULL)
  }
  arguments[intersect("fixed", parameters)] <- FALSE
  arguments[flags] <- TRUE
  arguments[[slot]] <- rx_source(pattern)
  arguments
}

# Whether `value` has one result for each string.
is_by_string <- function(name, value) {
  name != "grepRaw" && (name != "regmatches" || is.list(value))
}

report_difference <- function(name, arguments, value, expected) {
  first_of <- function(slots) if (length(slots) > 0L) arguments[[slots[[1L]]]]
  pattern <- first_of(pattern_slot(arguments))
  text <- first_of(intersect(c("x", "text", "str"), names(arguments)))
  element <- NULL
  shown <- list(value, expected)
  if (is_by_string(name, value) && !inherits(expected, "error")) {
    text <- as.character(text)
    if (home_of(name) == "stringi" && length(text) > 0L) text <- rep_len(text, max(length(text), NROW(value)))
    ours <- by_element(name, value, text)
    theirs <- by_element(name, expected, text)
    element <- Find(function(i) !identical(ours(i), theirs(i)), seq_along(text))
  }
  if (!is.null(element)) {
    shown <- list(ours(element), theirs(element))
    is_recycled <- length(pattern) > 0L && (name == "strsplit" || home_of(name) == "stringi")
    if (is_recycled) pattern <- rep_len(pattern, element)[element]
    text <- text[element]
  }
  original <- if (home_of(name) == "stringi") "stringi" else "base R"
  lines <- c(
    paste0(name, "() differs from ", original, if (!is.null(pattern)) paste(" for the pattern", show_value(pattern))),
    sprintf("  %s: %s", if (is.null(element)) "text" else paste("element", element), show_value(text)),
    sprintf("  rsregex: %s", show_value(shown[[1L]])),
    sprintf("  %-8s %s", paste0(original, ":"), show_value(shown[[2L]]))
  )
  warn(paste(lines, collapse = "\n"), "rsregex_difference", element = element)
}

# A function that gives the part of `result` that is about one element of `text`.
by_element <- function(name, result, text) {
  if (name %in% c("grep", "grepv", "agrep", "stri_subset_regex", "stri_subset_fixed", "stri_subset_charclass")) {
    result <- (if (is.character(result)) text else seq_along(text)) %in% result
  }
  function(i) {
    if (is.data.frame(result)) {
      as.list(result[i, , drop = FALSE])
    } else if (is.matrix(result) && home_of(name) == "stringi") {
      result[i, ]
    } else if (name == "regexpr") {
      groups <- function(name) if (!is.null(attr(result, name))) unname(attr(result, name)[i, ])
      list(
        start = c(result[i], groups("capture.start")),
        length = c(attr(result, "match.length")[i], groups("capture.length"))
      )
    } else {
      if (i <= length(result)) result[[i]]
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
