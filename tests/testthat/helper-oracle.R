# Base R and stringi are the oracles: a call must give their value, attributes in their order,
# encoding marks, and warn or fail when they do.

ours <- list2env(mget(getNamespaceExports("rsregex"), asNamespace("rsregex")), parent = baseenv())
base_r <- list2env(list(aregexec = utils::aregexec, strcapture = utils::strcapture), parent = baseenv())

stringi_oracle <- function() {
  skip_if_not_installed("stringi")
  list2env(mget(getNamespaceExports("stringi"), asNamespace("stringi")), parent = baseenv())
}

# What identical() overlooks and users see.
fine_print <- function(x) {
  list(
    attributes = lapply(attributes(x), function(value) if (is.list(value)) fine_print(value)),
    contents = if (is.list(x)) lapply(unname(x), fine_print) else if (is.character(x)) Encoding(x)
  )
}

outcome <- function(call, oracle) {
  warnings <- character()
  value <- tryCatch(
    withCallingHandlers(eval(call, new.env(parent = oracle)), warning = function(warning) {
      warnings <<- c(warnings, conditionMessage(warning))
      invokeRestart("muffleWarning")
    }),
    error = identity
  )
  list(value = value, warnings = warnings)
}

comparable <- function(outcome) {
  if (inherits(outcome$value, "rsregex_internal_error")) {
    return("an internal fault")
  }
  if (inherits(outcome$value, "error")) {
    return("an error")
  }
  list(outcome$value, fine_print(outcome$value), warned = length(outcome$warnings) > 0)
}

agrees <- function(got, want) identical(comparable(got), comparable(want))

# Each call in `...` is run twice. Variables are filled in with .(), as in bquote().
expect_as_oracle <- function(..., oracle = base_r) {
  env <- parent.frame()
  for (call in eval(substitute(alist(...)))) {
    call <- do.call(bquote, list(call, env))
    expect_identical(
      comparable(outcome(call, ours)), comparable(outcome(call, oracle)),
      label = deparse1(call), expected.label = "the oracle's answer"
    )
  }
}

# Compares the calls that `draw()` makes, one a round, and excuses the documented kinds of
# difference that `excuse()` names. RSREGEX_ROUNDS replaces the short default.
expect_random_agreement <- function(draw, rounds, oracle = base_r, excuse = function(...) NULL) {
  long_run <- nzchar(Sys.getenv("RSREGEX_ROUNDS"))
  rounds <- as.integer(Sys.getenv("RSREGEX_ROUNDS", rounds))
  withr::local_seed(as.integer(Sys.getenv("RSREGEX_SEED", "1")))
  differences <- kinds <- character()
  for (round in seq_len(rounds)) {
    call <- draw()
    got <- outcome(call, ours)
    want <- outcome(call, oracle)
    kind <- if (agrees(got, want)) "same" else excuse(call, got, want)
    kinds[round] <- if (is.null(kind)) "different" else kind
    if (is.null(kind)) differences <- c(differences, deparse1(call))
  }
  if (long_run) print(table(kinds))
  expect_identical(utils::head(differences[order(nchar(differences))], 20), character())
  expect_gt(mean(kinds == "same"), 0.8)
}

# The name of the first argument that is TRUE, or NULL. Later ones are not evaluated.
first_true <- function(...) {
  for (i in seq_len(...length())) {
    if (isTRUE(...elt(i))) {
      return(...names()[i])
    }
  }
}

# On Windows base R takes a character beyond U+FFFF for two, a fault that is not copied.
base_counts_emoji_once <- .Platform$OS.type != "windows"

skip_unless_linux <- function() skip_if_not(Sys.info()[["sysname"]] == "Linux", "not Linux")

marked <- function(x, encoding) `Encoding<-`(x, encoding)

skip_if_not_utf8 <- function() skip_if_not(l10n_info()[["UTF-8"]], "not a UTF-8 locale")

# A search that takes for ever without the work limit.
explosive <- "^(a|aa)+\\1\\1b\\1$"
explosive_text <- paste0(strrep("a", 90), "bc")
