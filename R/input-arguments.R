# Coercion of the arguments that base R's functions share. Rust calls the first three, and only
# for what is not a plain character vector: a call in every wrapper would slow a small search.

as_pattern <- function(pattern) {
  if (is.character(pattern) && inherits(pattern, "rx")) {
    return(pattern)
  }
  # as.character() would drop the dialect without a word.
  if (is.list(pattern) && any(vapply(unclass(pattern), inherits, NA, what = "rx"))) {
    abort("rx() patterns cannot be given in a list; join them with c()")
  }
  as.character(pattern)
}

# The strings to search, and for a factor with fewer levels than elements its codes. Base R too
# searches the levels then, so even an unused one decides whether positions count characters.
as_text_and_codes <- function(x) {
  if (is.factor(x) && nlevels(x) < length(x)) {
    list(text = c(as.character(levels(x)), NA), codes = x)
  } else {
    list(text = as.character(x), codes = NULL)
  }
}

# The names that `grep(value = TRUE)` gives the text made from `x`.
text_names <- function(x) {
  names(`names<-`(as.character(x), names(x)))
}

# Rust asks once for each locale. "Plain" is the C locale's encoding.
locale_facts <- function() {
  about <- l10n_info()
  plain <- Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX") || any(about$codeset %in% c("ANSI_X3.4-1968", "US-ASCII"))
  list(
    is_utf8 = about[["UTF-8"]], is_multibyte = about$MBCS, is_latin1 = about[["Latin-1"]], is_plain = plain,
    has_own_tables = has_own_tables()
  )
}

# Whether R classifies characters by its own tables. It does on these systems, and on any other if
# it was configured to, which the first lines of `Makeconf` record.
has_own_tables <- function() {
  if (Sys.info()[["sysname"]] %in% c("Windows", "Darwin", "AIX", "SunOS")) {
    return(TRUE)
  }
  makeconf <- file.path(R.home("etc"), "Makeconf")
  heading <- if (file.access(makeconf, 4L) == 0L) readLines(makeconf, 10L, warn = FALSE)
  options <- scan(text = as.character(heading), what = "", quote = "'", quiet = TRUE)
  any(options %in% paste0("--with-internal-iswxxxxx", c("", "=yes")))
}

is_flag <- function(value) isTRUE(value) || isFALSE(value)

check_flag <- function(value, name) {
  if (!is_flag(value)) {
    abort(sprintf("'%s' must be TRUE or FALSE", name))
  }
}

check_count <- function(count, name) {
  if (!is.numeric(count) || !isTRUE(count >= 0) || count != trunc(count)) {
    abort(sprintf("'%s' must be one whole number, 0 or more", name))
  }
}

# The first of `choices` if `value` is all of them, as an argument's default is.
one_of <- function(value, choices, name) {
  if (identical(value, choices)) {
    return(choices[1L])
  }
  if (!is_one_string(value) || !value %in% choices) {
    abort(sprintf("'%s' must be one of %s", name, toString(dQuote(choices, FALSE))))
  }
  choices[choices == value]
}

is_one_string <- function(x) {
  is.character(x) && length(x) == 1L
}

parameters_of <- function(name) {
  setdiff(names(formals(entry_point(name))), "...")
}

# The arguments that the call of the function `name` in `frame` was given.
given_arguments <- function(name, frame) {
  mget(Filter(function(parameter) !eval(call("missing", as.name(parameter)), frame), parameters_of(name)), frame)
}

# Passing names, and not the values, keeps a traceback readable.
call_by_name <- function(fun, name, arguments, dots = list()) {
  call <- as.call(c(as.name(name), sapply(names(arguments), as.name, simplify = FALSE), dots))
  eval(call, c(arguments, `names<-`(list(fun), name)))
}
