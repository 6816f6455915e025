simple_rules <- function(count, wide) {
  atoms <- c(plain_atoms, words("^ $ (a) (b+) \\s+ [[:punct:]] a*"), if (wide) wide_letters)
  replicate(count, paste(sample(atoms, pick(1:3), replace = TRUE), collapse = ""))
}

test_that("replacing in turn gives the strings of chained gsub() calls", {
  skip_if_not_utf8()
  # Base R's own faults are tested elsewhere, so the chain is of this package's gsub().
  chained <- list2env(parent = baseenv(), list(rx_replace = function(replacements, x, patterns, in_turn, ...) {
    Reduce(function(x, i) gsub(patterns[i], replacements[i], x, ...), seq_along(patterns), x)
  }))
  draw <- function() {
    wide <- chance(0.5)
    count <- pick(c(1:4, 12, 40))
    replacements <- sample(c(words("a b ab <\\1> - \\U\\1"), "", " ", if (wide) "\u00e9"), count, replace = TRUE)
    replacements[stats::runif(count) < 0.02] <- NA
    flags <- pick(list(list(), list(perl = TRUE), list(fixed = TRUE), list(perl = TRUE, ignore.case = TRUE)))
    x <- dressed(random_texts(pick(0:6), wide))
    as.call(c(quote(rx_replace), list(replacements, x, simple_rules(count, wide), in_turn = TRUE), flags))
  }
  # Which call of a chain marks a fixed pattern's result depends on what the earlier ones left.
  same_text <- function(call, got, want) if (isTRUE(call$fixed) && identical(got$value, want$value)) "marks"
  expect_random_agreement(draw, 600, chained, same_text)
})

test_that("stringi's replacements in turn are stringi's", {
  skip_if_not_utf8()
  draw <- function() {
    wide <- chance(0.5)
    patterns <- simple_rules(pick(c(2:4, 12, 40)), wide)
    if (chance(0.1)) patterns[pick(seq_along(patterns))] <- pick(c(NA, "", "("))
    choices <- c(words("a b ab <$0> - \\u00e9"), "", " ", if (chance(0.2)) c(NA, "$1"))
    replacements <- sample(choices, pick(c(1, 2, length(patterns))), replace = TRUE)
    x <- dressed(random_texts(pick(0:6), wide))
    call("stri_replace_all_regex", x, patterns, replacements, vectorize_all = FALSE, case_insensitive = chance(0.2))
  }
  expect_random_agreement(draw, 600, stringi_oracle())
})

test_that("a long table sees what its earlier rules have made, on any thread", {
  rules <- stats::setNames(sprintf("w%03d ", 2:301), sprintf("w%03d ", 1:300))
  rules <- rules[-seq(50, 300, by = 50)]
  x <- sprintf("w%03d %d", rep_len(1:300, 5000), 1:5000)
  expected <- sprintf("w%03d %d", 50L * ((rep_len(1:300, 5000) + 49L) %/% 50L), 1:5000)
  expect_identical(rx_replace(rules, x, in_turn = TRUE), expected)
  expect_identical(rx_replace(rules, x, fixed = TRUE, in_turn = TRUE), expected)
})

test_that("mistakes in a chain are named", {
  expect_error(rx_replace(c(a = "b"), "a", in_turn = NA), "'in_turn' must be", class = "rsregex_argument_error")
  expect_error(rx_replace(c(a = "", `(` = ""), "a", in_turn = TRUE), "(pattern 2)", fixed = TRUE)
  withr::local_options(rsregex.verify = TRUE)
  expect_silent(rx_replace(c(a = "b", b = "c"), "ab", in_turn = TRUE))
  expect_warning(rx_replace(c(a = "b", `\\b` = "|"), "the", in_turn = TRUE), class = "rsregex_difference")
})

test_that("a text that grows past the memory is a classed error", {
  skip_on_os("mac")
  class <- in_new_process(before = "ulimit -v 1000000", {
    rules <- stats::setNames(rep(strrep("a", 1000), 4), rep("a", 4))
    tryCatch(rsregex::rx_replace(rules, "a", in_turn = TRUE), error = class)
  })
  expect_identical(class[1], "rsregex_memory_limit_error")
})
