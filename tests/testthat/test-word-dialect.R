# A plain model of the dialect, as a pattern for base R.
modelled <- function(term) {
  word <- "[\\p{L}\\p{N}\\p{M}_]"
  pieces <- base::regmatches(term, base::gregexpr("\\\\.| +|.", trimws(term), perl = TRUE))[[1]]
  spell <- function(piece) {
    switch(substr(piece, 1, 1),
      "*" = paste0(word, "*"),
      "?" = "(?:[\\p{L}\\p{N}_]\\p{M}*+|\\p{M}++)",
      " " = "[\\s\u00a0]+",
      "\u00e9" = "(?:\u00e9|e\u0301)",
      paste0("\\Q", substring(piece, nchar(piece)), "\\E")
    )
  }
  paste0("(*UTF)(?<!", word, ")", paste(vapply(pieces, spell, ""), collapse = ""), "(?!", word, ")")
}

test_that("random terms are found where a plain model finds them", {
  skip_if_not_utf8()
  withr::local_seed(1)
  draw <- function(pieces, count) paste(sample(pieces, count, TRUE), collapse = "")
  letters <- c("a", "b", "\u00e9", "\u0436", "1", "+", ".")
  matched <- 0
  for (round in 1:500) {
    term <- paste0(draw(letters, 1), draw(c(letters, "*", "?", " a", "\\*"), sample(0:2, 1)))
    x <- replicate(20, draw(c(letters, "e\u0301", "_", "*", " ", " ", " ", "\u00a0", "\n"), sample(0:12, 1)))
    expected <- base::regexpr(modelled(term), x, perl = TRUE)
    matched <- matched + sum(expected > 0)
    if (!identical(c(regexpr(rx(term, "word"), x)), c(expected))) fail(deparse1(list(term, x)))
  }
  expect_gt(matched, 200)
})

test_that("terms need no escaping, and scripts without spaces no boundary", {
  skip_if_not_utf8()
  terms <- rx(c("C++", ".NET", "#rstats", "tax*", "\u6771\u4eac"), "word")
  x <- c("in C++.", "use .NET", "(#rstats)", "taxes", "\u79c1\u306f\u6771\u4eac\u306b", "syntax", "C++x")
  expect_identical(rx_which(terms, x), c(1:5, NA, NA))
  expect_identical(rx_locate(rx("caf\u00e9", "word"), "a cafe\u0301!")$match, "cafe\u0301")
})

test_that("an empty term is refused by its place", {
  expect_error(rx(c("tea", " "), "word"), "2", class = "rsregex_pattern_error")
})
