# The grammar avoids most faults that vignette("differences") lists for extended mode.
excuse_extended <- function(call, got, want) {
  splits <- identical(call[[1]], quote(strsplit))
  pattern <- call[[if (splits) 3 else 2]]
  first_true(
    `empty match in non-ASCII text` = splits && grepl(paste0("^(", pattern, ")$"), "") &&
      any(Encoding(c(pattern, call[[2]])) == "UTF-8"),
    `base R reports a later match` = identical(call[[1]], quote(regexpr)) &&
      all(got$value <= want$value, na.rm = TRUE) && !identical(c(got$value), c(want$value)),
    `a repeated or optional group` = base::grepl("\\)[*+?{]", pattern)
  )
}

test_that("random extended patterns give base R's results", {
  skip_if_not_utf8()
  expect_random_agreement(rounds = 2000, excuse = excuse_extended, draw = function() {
    wide <- chance(0.4)
    random_base_call(random_pattern(grammars$extended, wide, 1L), random_texts(4, wide), list())
  })
})

test_that("random fixed patterns give base R's results", {
  skip_if_not_utf8()
  expect_random_agreement(rounds = 1000, draw = function() {
    wide <- chance(0.5)
    pattern <- pick(c(words("a ab aa . - \\"), " ", if (wide) wide_letters))
    random_base_call(pattern, random_texts(4, wide), list(fixed = TRUE, useBytes = chance(0.2)))
  })
})
