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
      if (inherits(pattern, "rx")) expect_output(rx_explain(pattern), "Engine: ")
    }
  }
})

test_that("rx_view() puts brackets around matches and groups", {
  expect_snapshot({
    rx_view("([0-9]+) ?(k?(g))", c("500g and 2 kg\n", "salt", NA, ""))
    rx_view("\\b", "a bc")
  })
})

test_that("on a terminal the highlights are colours", {
  drawn <- draw_in_colour(c("a", "b", "c"), highlights(gregexec("a(b)", "abc")[[1]]))
  expect_identical(drawn, "\033[0;1;4;36ma\033[0;1;4;33mb\033[0mc")
})
