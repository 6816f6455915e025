# The grammar avoids most faults that vignette("differences") lists for extended mode. Where base R may
# have one of the rest, the POSIX matcher judges.
excuse_extended <- function(call, got, want) {
  splits <- identical(call[[1]], quote(strsplit))
  pattern <- call[[if (splits) 3 else 2]]
  fault <- first_true(
    `empty match in non-ASCII text` = splits && grepl(paste0("^(", pattern, ")$"), "") &&
      any(Encoding(c(pattern, call[[2]])) == "UTF-8"),
    `base R reports a later match` = identical(call[[1]], quote(regexpr)) &&
      all(got$value <= want$value, na.rm = TRUE) && !identical(c(got$value), c(want$value)),
    `a repeated or optional group` = base::grepl("\\)[*+?{]", pattern)
  )
  if (!is.null(fault) && agrees_with_posix(call, got$value)) fault
}

random_extended_call <- function(depth) {
  wide <- chance(0.4)
  random_base_call(random_pattern(grammars$extended, wide, depth), random_texts(4, wide), list())
}

test_that("random extended patterns give base R's results", {
  skip_if_not_utf8()
  expect_random_agreement(rounds = 2000, excuse = excuse_extended, draw = function() random_extended_call(1L))
})

test_that("random extended patterns with nested groups give the POSIX matcher's results", {
  skip_if_not_utf8()
  withr::local_seed(as.integer(Sys.getenv("RSREGEX_SEED", "1")))
  calls <- replicate(as.integer(Sys.getenv("RSREGEX_ROUNDS", "500")), random_extended_call(2L), simplify = FALSE)
  wrong <- vapply(Filter(function(call) !agrees_with_posix(call, outcome(call, ours)$value), calls), deparse1, "")
  expect_identical(utils::head(wrong[order(nchar(wrong))], 20), character())
})

test_that("the POSIX matcher tells a wrong answer from a right one", {
  call <- quote(sub("(a|ab)(bc|c)?", "[\\1]", "abc"))
  expect_true(agrees_with_posix(call, "[ab]"))
  expect_false(agrees_with_posix(call, "[a]"))
})

test_that("random fixed patterns give base R's results", {
  skip_if_not_utf8()
  expect_random_agreement(rounds = 1000, draw = function() {
    wide <- chance(0.5)
    pattern <- pick(c(words("a ab aa . - \\"), " ", if (wide) wide_letters))
    random_base_call(pattern, random_texts(4, wide), list(fixed = TRUE, useBytes = chance(0.2)))
  })
})
