# Long vectors take ways of their own: short strings are sifted together, and ASCII is searched first.

# Distinct short strings, of which few hold "needle". Some neighbours hold it between them.
mostly_hay <- function() {
  withr::local_seed(1)
  x <- paste(random_texts(8000), 1:8000)
  some <- sample(8000, 90)
  x[some] <- paste(x[some], c("needle", "NEEDLE", "needles and needles"))
  replace(x, c(7000:7003, 7500), c("a nee", "dle b", "", "needle", NA))
}

odd_strings <- function() {
  c("\u00e9 needle", marked("\xe9 needle", "latin1"), marked("caf\xe9", "latin1"), "\ufeffneedle", "caf\u00e9")
}

test_that("the sieve is taken up for a rare literal, and given up for a common one", {
  withr::local_options(rsregex.threads = 1)
  x <- mostly_hay()
  changes <- function(pattern) {
    trace <- trace_search(regexpr(pattern, x))
    trace$change[trace$strategy == "sieve"]
  }
  expect_identical(changes("needles?"), "taken up")
  expect_true("given up" %in% changes(" [0-9]"))
})

test_that("sifted strings give base R's results", {
  skip_if_not_utf8()
  ascii <- mostly_hay()
  for (x in list(ascii, replace(ascii, 6001:6005, odd_strings()), c(paste0("\u00e9", ascii), odd_strings()))) {
    for (pattern in c("needles?", "(n)eedle|caf\u00e9")) {
      expect_as_oracle(
        grepl(.(pattern), .(x)), grep(.(pattern), .(x), ignore.case = TRUE, invert = TRUE),
        gsub(.(pattern), "<>", .(x), perl = TRUE), sub(.(pattern), NA, .(x)), regexpr(.(pattern), .(x), perl = TRUE),
        gregexpr(.(pattern), .(x)), regexec(.(pattern), .(x)), gsub("needle", "pin", .(x), fixed = TRUE)
      )
    }
  }
})

test_that("sifted strings give stringi's results", {
  x <- c(mostly_hay(), odd_strings())
  expect_as_oracle(
    oracle = stringi_oracle(),
    stri_detect_regex(.(x), "needle", negate = TRUE), stri_count_regex(.(x), "needle"),
    stri_replace_all_regex(.(x), "(?i)needle|caf\u00e9", "<$0>"), stri_extract_all_regex(.(x), "needles?"),
    stri_locate_last_regex(.(x), "(?<=nee)dle"), stri_match_first_regex(.(x), "(ne+)dle")
  )
})

test_that("an invalid string is reported though it lacks the literal", {
  skip_if_not_utf8()
  x <- replace(paste0("\u00e9", mostly_hay()), 7900, marked("a\xff", "UTF-8"))
  expect_warning(grepl("needle", x, perl = TRUE), "input string 7900 ")
  expect_error(sub("needle", "", x, perl = TRUE), "input string 7900 ")
})

test_that("a late string that is not ASCII has its say in a replacement", {
  skip_if_not_utf8()
  ascii <- mostly_hay()
  for (late in list("\u00e9a", marked("\xe9a", "latin1"), c("\u00e9a", marked("\xffa", "bytes")))) {
    x <- c(ascii, late)
    expect_as_oracle(gsub("(.)a", "\\1-", .(x)), sub("(\\w)a", "\\U\\1", .(x), perl = TRUE), gsub("a", "\u00e0", .(x)))
  }
})
