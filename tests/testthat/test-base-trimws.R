padded_texts <- function(wide) {
  pads <- c("", "", " ", "  ", "\t", "\r\n", "\v", "a", if (wide) c("\u00a0", "\u2003 ", "\u0085", "\ufeff"))
  x <- random_texts(pick(0:6), wide)
  ifelse(is.na(x), x, paste0(sample(pads, length(x), TRUE), x, sample(pads, length(x), TRUE)))
}

test_that("trimws() gives base R's results", {
  skip_if_not_utf8()
  draw <- function() {
    x <- dressed(as.character(padded_texts(chance(0.5))))
    if (is.character(x) && length(x) > 0L && chance(0.1)) x[1] <- marked(" \xc3\xa9 ", "bytes")
    as.call(c(
      quote(trimws), list(x), which = if (chance(0.6)) pick(c("both", "l", "right", "middle")),
      whitespace = if (chance(0.5)) pick(words("[\\h\\v] \\s a|b . [^a] ab \u00e9 ( \\W"))
    ))
  }
  expect_random_agreement(draw, 1000)
  expect_as_oracle(
    trimws(NULL), trimws(1.5, whitespace = "5"), trimws(" a", NULL), trimws("ab", whitespace = c("a", "b")),
    trimws("NAA", whitespace = NA), trimws(list(" a", 1)), trimws(" a", c("left", "right")), formals(trimws)
  )
})

test_that("trimws() takes rx() patterns, and is verified", {
  expect_identical(trimws("..a.b..", whitespace = rx(".", "fixed")), "a.b")
  withr::local_options(rsregex.verify = TRUE)
  expect_identical(expect_silent(trimws(" a ", "left")), "a ")
})

test_that("the stand-ins for stringi give its results", {
  skip_if_not_utf8()
  oracle <- stringi_oracle()
  hidden <- setdiff(entry_names(), getNamespaceExports("rsregex"))
  list2env(Map(stand_in, hidden, mget(hidden, oracle)), ours)
  withr::defer(rm(list = hidden, envir = ours))
  draw <- function() {
    name <- pick(hidden)
    wide <- chance(0.5)
    some <- function(choices) sample(c(choices, if (chance(0.2)) c(NA, "")), pick(c(1, 1, 1, 0:3)), replace = TRUE)
    flag <- function() chance(0.5)
    x <- dressed(as.character(padded_texts(wide)))
    if (is.character(x) && length(x) > 0L && chance(0.05)) x[1] <- pick(list("a\xff", marked("\xe9a", "bytes")))
    arguments <- list(
      pattern = if (endsWith(name, "fixed")) some(c(words("a ab aa . - b"), " ", if (wide) c("\u00e9", "\ufeffa"))),
      replacement = some(c("x", "$0", "\\1", "\u00df")), vectorize_all = flag(), omit_na = flag(),
      negate = if (endsWith(name, "fixed")) flag(), max_count = pick(c(-1, -1, 1)), get_length = flag(),
      omit_no_match = flag(), simplify = pick(c(TRUE, FALSE, NA)), n = pick(c(-1, -1, 0:2, NA)), tokens_only = flag(),
      omit_empty = pick(c(TRUE, FALSE, NA)),
      opts_fixed = pick(list(NULL, NULL, list(case_insensitive = FALSE), list(case_insensitive = TRUE)))
    )
    arguments <- arguments[names(arguments) %in% names(formals(oracle[[name]]))]
    as.call(c(as.name(name), list(x), Filter(Negate(is.null), arguments)))
  }
  expect_random_agreement(draw, 2500, oracle)
  for (name in hidden) expect_identical(formals(ours[[name]]), formals(oracle[[name]]))
})
