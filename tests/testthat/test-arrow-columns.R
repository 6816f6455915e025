skip_if_not_installed("arrow")

# `x` as one of Arrow's columns, of any type, in any slices.
as_column <- function(x) {
  kind <- sample(c("utf8", "large_utf8", "dictionary"), 1)
  sliced <- function(x) {
    padded <- c(rep("pad", before <- sample(0:9, 1)), x, "pad")
    if (kind == "dictionary") padded <- factor(padded)
    type <- switch(kind, utf8 = arrow::utf8(), large_utf8 = arrow::large_utf8())
    arrow::Array$create(padded, type)$Slice(before, length(x))
  }
  if (length(x) == 0L || sample(2, 1) == 1L) {
    return(sliced(x))
  }
  do.call(arrow::chunked_array, lapply(unname(split(x, sort(sample(3, length(x), TRUE)))), sliced))
}

test_that("a column gives what its strings give", {
  withr::local_seed(1)
  calls <- alist(
    grepl("ab", x), grep("^b|a$", x, value = TRUE), gsub("(a)(?=b)", "<\\1>", x, perl = TRUE), regexpr("b+", x),
    gregexpr("\u00e9", x), regexec("(a)(.)", x), stri_count_regex(x, "a"), stri_extract_first_regex(x, "\\w+"),
    rx_which(c("ba", "\u00e9 ", "^$"), x), rx_replace(c(a = "1", "b " = "2"), x), rx_locate(c("ab", "b"), x),
    rx_extract("(?<one>a+)(?<two>.)", x)
  )
  for (round in 1:60) {
    pieces <- c("a", "b", " ", "\n", if (round %% 2) "\u00e9")
    draw <- function() paste(sample(pieces, sample(0:6, 1), TRUE), collapse = "")
    x <- sample(c(replicate(200, draw()), NA), sample(c(0, 1, 50, 5000), 1), TRUE)
    column <- as_column(x)
    for (call in calls) {
      expect_identical(eval(call, list(x = column)), eval(call), label = paste(deparse1(call), column$type$ToString()))
    }
  }
})

test_that("no match crosses two rows", {
  expect_false(any(grepl("ab", arrow::Array$create(rep(c("xa", "bx"), 50000)))))
})

test_that("a column from Parquet is read as it is, and as R has changed it", {
  path <- withr::local_tempfile()
  arrow::write_parquet(data.frame(text = c("ab", NA, "c")), path)
  x <- arrow::read_parquet(path)$text
  expect_identical(grepl("a", x), c(TRUE, FALSE, FALSE))
  x[3] <- "a"
  expect_identical(grepl("a", x), c(TRUE, FALSE, TRUE))
})
