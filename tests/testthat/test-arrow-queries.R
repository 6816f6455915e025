test_that("dbplyr refuses an rx() pattern", {
  skip_if_not_installed("dbplyr")
  query <- function() dbplyr::sql_render(dplyr::filter(dbplyr::lazy_frame(x = "a"), x == !!rx("1.5", "fixed")))
  expect_error(query(), "rx()", fixed = TRUE)
})

skip_if_not_installed("arrow")
skip_if_not_installed("dplyr")

payments <- data.frame(memo = rep(c("CAFE 12 kg", NA, "caf\u00e9 7 g", ""), 20000))

test_that("calls stay in the query, and give what they give on a data frame", {
  rules <- c("(?<=CAFE )1", "g$")
  classify <- function(table) {
    dplyr::mutate(
      table,
      rule = rx_which(rules, memo, perl = TRUE), clean = rx_replace(c("[0-9]+" = "N", " " = "_"), memo),
      amount = rx_extract("(?<n>[0-9]+)", memo, list(n = 0L))$n, found = rsregex::grepl("\\bg", memo),
      upper = rsregex::gsub("(\\w+)", "\\U\\1", memo, perl = TRUE), count = stri_count_regex(memo, "\\d")
    )
  }
  query <- classify(arrow::arrow_table(payments))
  expect_s3_class(query, "arrow_dplyr_query")
  expect_identical(as.list(as.data.frame(dplyr::collect(query))), as.list(classify(payments)))
})

test_that("a bad pattern is an error as the query is built, and a limit as it runs", {
  table <- arrow::arrow_table(memo = paste0(strrep("a", 90), "bc"))
  expect_error(dplyr::mutate(table, rule = rx_which("(", memo)), "invalid regular expression")
  withr::local_options(rsregex.work_limit = 1e4)
  query <- dplyr::mutate(table, rule = rx_which("^(a|aa)+\\1\\1b\\1$", memo))
  expect_error(dplyr::collect(query), "work limit")
})

test_that("new patterns register no new functions", {
  table <- arrow::arrow_table(memo = "a1")
  ask <- function(pattern) dplyr::mutate(table, rule = rx_which(pattern, memo))
  expect_s3_class(ask("a"), "arrow_dplyr_query")
  before <- arrow::list_compute_functions()
  lapply(paste0("a", 1:20), ask)
  expect_identical(arrow::list_compute_functions(), before)
})
