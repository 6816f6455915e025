test_that("a malformed pattern is shown with the place of the mistake", {
  expect_transcript({
    grepl("id=(\\d+", "x")
    sub("[z-a]", "", "x")
    strsplit("x", "a{2,1}")
    grepl("(?=a)", "x")
    regexpr("(?<=a+)b", "x", perl = TRUE)
    gsub("\\p{Nope}", "", "x", perl = TRUE)
    grepl("(a)\\2", "x", perl = TRUE)
    grepl(paste0(strrep("abc|", 40), "[x", strrep("|def", 40)), "x")
    rx("a(*)", "terr")
    stri_detect_regex("x", "(a")
    stri_replace_all_regex("a", "a", "$1")
  })
})

test_that("bad arguments are named", {
  expect_transcript({
    grepl(character(), "x")
    regexpr(NA, "x")
    strsplit(1, "x")
    gsub("", "-", "x", fixed = TRUE)
    grepl(rx("a", "icu"), "x", perl = TRUE)
    gsub("[0-9]", function(match) "one", "1 2")
    rx("a", "posix")
    rx_which(c("a", NA), "x")
    rx_replace("unnamed", "x")
  })
})

test_that("a pattern stays text in a message", {
  expect_error(grepl("%s%n%d(", "x"), "'%s%n%d('", fixed = TRUE)
  expect_error(grepl("\xff(", "x", useBytes = TRUE), "'<ff>('", fixed = TRUE)
})

test_that("a condition carries the user's call", {
  call_of <- function(code) conditionCall(tryCatch(code, condition = identity))
  expect_identical(call_of(grepv("(", "x")), quote(grepv("(", "x")))
  expect_identical(call_of(gsub("a", "b", sub("(", "", "x"))), quote(sub("(", "", "x")))
  expect_identical(call_of(rx_view("(", "x")), quote(rx_view("(", "x")))
  expect_identical(call_of(stri_count_regex(sum, "a")), quote(stri_count_regex(sum, "a")))
})

test_that("an error in coercing an argument passes through", {
  registerS3method("as.character", "rsregex_test_odd", function(x, ...) stop("no text here"))
  expect_error(grepl("a", structure(1, class = "rsregex_test_odd")), "no text here")
})

test_that("options with bad values are refused", {
  withr::local_options(rsregex.threads = "many", rsregex.work_limit = -1)
  expect_error(grepl("a", rep(letters, 1e3)), "rsregex.threads", class = "rsregex_argument_error")
  expect_error(grepl("(a)\\1", "aa"), "rsregex.work_limit", class = "rsregex_argument_error")
})

test_that("Perl's constructs in an extended pattern are met with the fix", {
  for (pattern in c("\\p{L}", "\\P{Lu}+", "\\N{U+41}", "(a)\\k{n}", "a++", "[[:word:]]", "[[:^alpha:]]", "[\\w-.]")) {
    expect_error(grepl(pattern, "a"), "needs `perl = TRUE`", class = "rsregex_pattern_error")
  }
  expect_error(grepRaw(as.raw(c(0x28, 0)), "a"), "'(<00>'", fixed = TRUE, class = "rsregex_pattern_error")
})

test_that("every rx_ function that takes a pattern takes the flags", {
  expect_identical(rx_which(c("^B", "(?<=m)a"), c("banana", "mango"), ignore.case = TRUE, perl = TRUE), 1:2)
  expect_identical(rx_replace(c("." = "!"), "a.b", fixed = TRUE), "a!b")
  expect_output(rx_view("(?<=A)b", "ab", ignore.case = TRUE, perl = TRUE), "a[b]", fixed = TRUE)
  expect_output(rx_explain("a+", fixed = TRUE), "the text \"a+\"", fixed = TRUE)
  expect_error(rx_which(rx("a", "icu"), "a", perl = TRUE), "contradicts")
  expect_error(rx_which("a", "a", perl = NA), "'perl' must be TRUE or FALSE")
})
