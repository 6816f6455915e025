test_that("rx_explain() says what each part means", {
  expect_snapshot({
    rx_explain("^([a-z]+)@example\\.(org|com)s?$")
    rx_explain(rx("(?i)(?<word>\\w+)(?<!\\d) \\k<word>\\b", "perl"))
    rx_explain(rx("a.b", "fixed"))
    rx_explain("[^[:space:]]{2,}")
  })
})

test_that("rx_explain() takes every pattern that rx() takes", {
  withr::local_seed(1)
  for (dialect in names(grammars)) {
    for (round in 1:100) {
      pattern <- try(rx(random_pattern(grammars[[dialect]], TRUE), dialect), silent = TRUE)
      if (inherits(pattern, "rx")) expect_output(rx_explain(pattern), "Time: ")
    }
  }
})

test_that("rx_explain() names the text that a search skips to, and why an engine declined", {
  plan <- function(...) paste(trimws(utils::capture.output(rx_explain(...))), collapse = " ")
  expect_match(plan("[a-z]+ing\\b"), 'Plan:.*"ing".*Time: linear')
  expect_match(plan("(\\w+) \\1", perl = TRUE), "Not used:.*not guaranteed to be linear, because of a back reference")
})

test_that("rx_explain() refuses a TERR pattern that grepl() refuses under the same flags", {
  pattern <- rx("a(?=b)", "terr")
  expect_error(grepl(pattern, "ab"), class = "rsregex_pattern_error")
  expect_error(rx_explain(pattern), class = "rsregex_pattern_error")
  expect_output(rx_explain(pattern, perl = TRUE), "Time: ")
})

test_that("a trace shows the strategies of a real call, and can switch one off", {
  x <- paste(strrep("some words and more words ", 40), 1:500)
  taken_up <- function(trace) trace$strategy[trace$change == "taken up"]
  trace <- trace_search(found <- grepl("[a-z]+ [a-z]+ [0-9]*7$|[a-z]+[.:]", x))
  expect_true("dfa" %in% taken_up(trace))
  trace <- trace_search(again <- grepl("[a-z]+ [a-z]+ [0-9]*7$|[a-z]+[.:]", x), without = "dfa")
  expect_false("dfa" %in% taken_up(trace))
  expect_identical(again, found)
  expect_error(trace_search(NULL, "magic"), "'magic' is none of")
  expect_error(trace_search(stop("early")), "early")
  expect_identical(nrow(trace_search(NULL)), 0L)
})

test_that("a class is said to be ASCII only if it takes no other letter", {
  skip_if_not_utf8()
  for (pattern in list(rx("\\w"), rx("[[:alpha:]]"), rx("[a-z]"), rx("\\w", "perl"), rx("\\w", "icu"))) {
    says_ascii <- any(grepl("(ASCII)", capture.output(rx_explain(pattern)), fixed = TRUE))
    expect_identical(says_ascii, !grepl(pattern, "\u00e9"))
  }
})

test_that("rx_explain() points out slips only where the dialect makes them so", {
  says <- function(...) paste(trimws(utils::capture.output(rx_explain(...))), collapse = " ")
  expect_match(says("[:digit:]+"), "write `[[:digit:]]`", fixed = TRUE)
  expect_match(says("[A-z]"), "`A-Za-z`", fixed = TRUE)
  expect_match(says("^Mr|Mrs$"), "`^(Mr|Mrs)$`", fixed = TRUE)
  expect_match(says("[\\w.]"), "a backslash and the letter w", fixed = TRUE)
  expect_match(says(rx("[[:punct:]]", "icu")), "and not $+<=>^`|~", fixed = TRUE)
  meant <- list(rx("[:digit:]", "icu"), rx("[\\w.]", "perl"), "[\\\\w]", "^\\s+|\\s+$", "^a|^b", "^(a|b)$", "A-z")
  for (pattern in meant) {
    expect_false(grepl("Take care", says(pattern)), label = as.character(pattern))
  }
})
