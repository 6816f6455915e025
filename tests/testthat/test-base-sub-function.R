test_that("the function is called once, with all the matches", {
  seen <- list()
  double <- function(match) {
    seen[[length(seen) + 1]] <<- match
    as.integer(match) * 2
  }
  x <- c(a = "1 and 20", b = NA, c = "x", d = "3")
  expect_identical(gsub("[0-9]+", double, x), c(a = "2 and 40", b = NA, c = "x", d = "6"))
  expect_identical(seen, list(c("1", "20", "3")))
  expect_identical(gsub("[0-9]+", double, "none"), "none")
  expect_length(seen, 1)
})

test_that("it gets the groups that it takes", {
  pattern <- "([a-z])([0-9])?"
  expect_identical(sub(pattern, function(match, letter) letter, "a1b2"), "ab2")
  expect_identical(gsub(pattern, function(m, letter, digit) paste0(digit, letter), "a1b"), "1ab")
  expect_identical(gsub(pattern, function(...) paste(..., sep = "|"), "a1"), "a1|a|1")
  expect_identical(gsub(pattern, toupper, "a1b"), "A1B")
  expect_identical(gsub(pattern, nchar, "a1b"), "21")
  expect_identical(gsub("([0-9]+)", as.numeric, "007"), "7")
})

test_that("its values are inserted as they are, in any encoding", {
  expect_identical(gsub("a", function(match) "\\1\\", "a"), "\\1\\")
  expect_identical(gsub("a", function(match) c("\u00e9", NA), c("ab", "ac")), c("\u00e9b", NA))
  latin1 <- iconv("\u00e9a", "UTF-8", "latin1")
  expect_identical(gsub("a", function(match) substr(latin1, 1, 1), latin1), "\u00e9\u00e9")
  expect_identical(gsub("b*", function(match) rep("-", length(match)), "abc"), base::gsub("b*", "-", "abc"))
})

test_that("it may use the package itself", {
  expect_identical(gsub("<[^>]*>", function(tag) gsub(" ", "_", tag), "a b <c d>"), "a b <c_d>")
})

test_that("a result of the wrong length is an error", {
  expect_error(gsub("a", function(match) "x", "aa"), "got 2 and returned 1", class = "rsregex_error")
})
