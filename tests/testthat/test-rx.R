test_that("every function takes an rx() pattern", {
  pattern <- rx("(\\p{Lu})[a-z--[aeiou]]", "icu")
  x <- c("A Th", "At")
  expect_identical(grep(pattern, c(x, "Aa")), 1:2)
  expect_identical(gsub(pattern, "\\L\\1", x), c("A t", "a"))
  expect_identical(c(regexpr(pattern, x)), c(3L, 1L))
  expect_identical(regmatches(x, regexec(pattern, x)), list(c("Th", "T"), c("At", "A")))
  expect_identical(strsplit(x, pattern), list("A ", ""))
  expect_identical(grepRaw(pattern, "A Th"), 3L)
  expect_identical(strcapture(pattern, x, list(letter = ""))$letter, c("T", "A"))
  expect_identical(agrepl(rx("^\\d{4}$", "perl"), c("20x6", "2x"), 1), c(TRUE, FALSE))
  expect_identical(stri_extract_first_regex("abc", rx("a|ab")), "ab")
})

test_that("an rx() pattern is the same as its string with the flag", {
  x <- c("a.b", "AxB", NA)
  expect_identical(gregexpr(rx("(a).", "perl"), x), base::gregexpr("(a).", x, perl = TRUE))
  expect_identical(sub(rx(".", "fixed"), "\\1", x), base::sub(".", "\\1", x, fixed = TRUE))
  expect_identical(grepl(rx("b", ignore.case = TRUE), x), c(TRUE, TRUE, FALSE))
  expect_identical(grepl(rx("A.", "fixed", ignore.case = TRUE), x), c(TRUE, FALSE, FALSE))
})

test_that("what rx() accepts works on any text", {
  expect_identical(grepl(rx("\\x{100}", "perl"), "a"), FALSE)
})

test_that("a flag that contradicts the dialect is an error", {
  for (dialect in c("extended", "perl", "icu", "terr")) {
    expect_error(grepl(rx("a", dialect), "a", fixed = TRUE), "contradicts")
  }
  for (dialect in c("extended", "fixed", "icu")) {
    expect_error(strsplit("a", rx("a", dialect), perl = TRUE), "contradicts")
  }
  expect_error(stri_detect_regex("a", rx("a"), dotall = TRUE), "contradicts")
  expect_true(grepl(rx("a", "perl"), "a", perl = TRUE))
})

test_that("the dialect survives what is done to vectors", {
  patterns <- rx(c(one = "a++", two = "b++"), "perl")
  same <- function(source) rx(source, "perl")
  expect_identical(patterns[2], same(c(two = "b++")))
  expect_identical(patterns[["one"]], same("a++"))
  expect_identical(c(patterns, three = "c"), same(c(one = "a++", two = "b++", three = "c")))
  expect_identical(unique(rep(patterns, 2)), same(c("a++", "b++")))
  expect_identical(vapply(patterns, grepl, NA, x = "a"), c(one = TRUE, two = FALSE))
  expect_identical(data.frame(pattern = unname(patterns))[2, "pattern"], same("b++"))
  patterns[1] <- "c?+"
  expect_identical(patterns[[1]], same("c?+"))
  expect_error(patterns[1] <- "(", class = "rsregex_pattern_error")
  expect_error(c(patterns, rx("a")), "same dialect")
  expect_error(grepl(list(patterns[1]), "a"), "in a list")
})

test_that("a pattern saved in any format opens whole", {
  made_now <- rx(c(greek = "\\p{Greek}", sharp = "\u00df"), "icu", ignore.case = TRUE)
  for (format in 1:2) {
    saved <- readRDS(test_path("fixtures", sprintf("rx-format-%d.rds", format)))
    expect_identical(attr(saved, "format"), format)
    expect_identical(rx_which(saved, c("\u03b1", "SS", "x")), c(1L, 2L, NA))
    for (migrated in list(rx(saved), saved[1:2], c(saved), rep(saved, 1))) expect_identical(migrated, made_now)
  }
  expect_identical(rx_which(eval(parse(text = deparse(made_now))), "SS"), 2L)
})

test_that("a pattern from a later format is refused", {
  expect_error(grepl(`attr<-`(rx("a"), "format", 3L), "a"), "later release")
})

test_that("patterns print as they are read", {
  expect_snapshot({
    rx(c("\\d+\n", NA), "perl", ignore.case = TRUE)
    rx(c(year = "[0-9]{4}", id = "x"))
    rx(character(), "icu")
  })
})

test_that("escaped text matches exactly itself", {
  withr::local_seed(1)
  alphabet <- c(intToUtf8(1:127, multiple = TRUE), "\u00e9", "\u4e2d", "\\E", "\\Q", "[:", "{1}")
  for (dialect in c("extended", "perl", "fixed", "icu", "terr")) {
    for (round in 1:150) {
      text <- paste(sample(alphabet, pick(1:8), replace = TRUE), collapse = "")
      other <- paste0(substring(text, 1, nchar(text) - 1), "\u00f8")
      found <- regexpr(rx(rx_escape(text, dialect), dialect), c(paste0("\u00f8", text, "\u00f8"), other))
      expect_identical(c(found, attr(found, "match.length")), c(2L, -1L, nchar(text), -1L))
    }
  }
  expect_identical(rx_escape(c(a = "1.", b = NA)), c(a = "1\\.", b = NA))
  expect_true(grepl(paste0("(?x)", rx_escape("a #b", "perl"), "$"), "a #b", perl = TRUE))
})
