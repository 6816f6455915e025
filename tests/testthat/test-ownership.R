# data.table changes vectors in place, so no result may be another one or a constant of R's.

address <- function(x) {
  skip_if_not_installed("data.table")
  data.table::address(x)
}

test_that("a result is a new object", {
  x <- "a"
  results <- list(TRUE, x, grepl("a", x), grepl("a", x), sub("b", toupper, x), attr(regexpr("a", x), "index.type"))
  results <- c(results, list(identical(1, 1), attr(regexpr("a", x), "index.type")))
  expect_identical(anyDuplicated(vapply(results, address, "")), 0L)
})

test_that("no two elements of a list are one object", {
  x <- rep(c("a b", "c", NA), 400)
  lists <- list(
    strsplit(x, " "), gregexpr("a", x), regexec("(a)", x), gregexec("(a)", x, perl = TRUE), aregexec("a b", x),
    regmatches(x, gregexpr("a", x)), rx_which(c("a", "b"), x, all = TRUE), stri_split_regex(x, " "),
    stri_extract_all_regex(x, "a"), stri_match_all_regex(x, "(a)"), stri_locate_all_regex(x, "a"),
    lapply(gregexpr("a", x), attr, "match.length")
  )
  for (list in lists) expect_identical(anyDuplicated(vapply(list, address, "")), 0L)
})
