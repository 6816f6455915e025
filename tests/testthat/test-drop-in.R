test_that("each function has exactly the formals of the one it replaces", {
  for (name in intersect(ls(ours), c(ls(baseenv()), ls(base_r)))) {
    expect_identical(formals(ours[[name]]), formals(get(name, base_r)), label = name)
  }
  expect_identical(names(formals(grepv)), names(formals(base::grep)))
  expect_identical(grepv("a", c(x = "a", y = "b")), c(x = "a"))
})

test_that("stringi's functions have its formals", {
  oracle <- stringi_oracle()
  # stringi 1.8 dropped the `...` of stri_opts_regex().
  for (name in setdiff(intersect(ls(ours), ls(oracle)), "stri_opts_regex")) {
    expect_identical(formals(ours[[name]]), formals(oracle[[name]]), label = name)
  }
  expect_setequal(grepv("^stri_", ls(ours)), grepv("^stri_.*_regex(<-)?$", ls(oracle)))
})

test_that("patterns from glob2rx() work", {
  files <- c("a.csv", "a.csv.gz", "ab.txt", "(x).csv", "[y].R", ".hidden", "a{1}.R")
  for (glob in c("*.csv", "a?.*", "(x)*", "*[y]*", ".*", "a{1}.R", "*")) {
    expect_as_oracle(grep(utils::glob2rx(.(glob)), .(files), value = TRUE))
  }
})

test_that("filtering with grep() agrees with the pattern argument of ls, list.files and apropos", {
  folder <- R.home("include")
  for (pattern in c("^as\\.[A-Z]", "apply$", "^[[:upper:]]{2,}", "\\.h$", "(^|_)ext", "<-")) {
    expect_identical(grepv(pattern, ls(baseenv())), ls(baseenv(), pattern = pattern))
    expect_identical(grepv(pattern, list.files(folder)), list.files(folder, pattern))
    expect_setequal(grepv(pattern, apropos(""), ignore.case = TRUE), apropos(pattern))
  }
})

test_that("testthat's own matchers work on results and errors", {
  expect_match(gsub("(\\w+) (\\w+)", "\\2 \\1", "world hello"), "^hello world$")
  expect_error(grepl("(", "a"), "invalid regular expression '\\('", class = "rsregex_pattern_error")
  expect_warning(grepl(c("a", "b"), "a"), "only the first element will be used")
})

test_that("regmatches() agrees with base R on every kind of match data", {
  skip_if_not_utf8()
  texts <- list(
    c(a = "x1 y22", b = "none", c = NA, d = ""), c("\u00e91 \u4e2d22", "\u00e9"),
    iconv("\u00e91 b2", "UTF-8", "latin1"), marked("\u00e91 b2", "unknown"),
    marked("\xe91 b2", "bytes"), character()
  )
  cases <- expand.grid(
    x = texts, find = words("regexpr gregexpr regexec gregexec"), invert = c(FALSE, TRUE, NA),
    pattern = c("[0-9]+", "(?<n>[^ ])[0-9]+"), stringsAsFactors = FALSE
  )
  for (case in split(cases, seq_len(nrow(cases)))) {
    m <- get(case$find, baseenv())(case$pattern, case$x[[1]], perl = startsWith(case$pattern, "("))
    expect_as_oracle(regmatches(.(case$x[[1]]), .(m), .(case$invert)))
  }
})

test_that("regmatches() takes positions made by hand, and refuses what is not positions", {
  by_hand <- structure(c(2, 0), match.length = c(2, 9))
  expect_as_oracle(
    regmatches(c("abcd", "ab"), .(by_hand)),
    regmatches("abcd", list(.(by_hand))),
    regmatches(1234, base::regexpr("23", 1234)),
    regmatches(factor("ab"), base::gregexpr("b", "ab")),
    regmatches("a", 1:2),
    regmatches("abc", list(1L)),
    regmatches("abc", list("b"))
  )
})

test_that("base R's regmatches<- works on our results", {
  x <- c("one two", "three")
  vowels <- gregexpr("[aeiou]", x)
  regmatches(x, vowels) <- list(c("0", "3", "0"), "3")
  expect_identical(x, c("0n3 tw0", "thr33"))
})

test_that("strcapture() agrees with the one in utils", {
  skip_if_not_utf8()
  proto <- data.frame(key = character(), value = integer())
  x <- c(a = "k=1", b = "none", c = NA, d = "\u00e9=", e = iconv("\u00fc=2", "UTF-8", "latin1"))
  expect_as_oracle(
    strcapture("(\\w+)=([0-9]+)?", .(x), .(proto)),
    strcapture("(?<k>[^=]+)=(\\d*)", .(x), .(proto), perl = TRUE),
    strcapture("([^=]+)=([0-9]*)", .(x), .(proto), useBytes = TRUE),
    strcapture("(a)(b)", character(), .(proto)),
    strcapture("(a)(b)", "none", .(proto)),
    strcapture("(a)", "a", .(proto)),
    strcapture("(.)=(.)", "a=b", .(proto)),
    strcapture("(.)=(.*)", factor("a=2026-01-31"), list(f = factor(), day = Sys.Date())),
    strcapture("(.)(.)", 12, list(`odd name` = 0, flag = TRUE))
  )
})

test_that("results never share memory that a later change would show", {
  found <- gregexpr("a", c("a", "a", "b", "b"))
  attr(found[[1]], "index.type")[1] <- "changed"
  attr(found[[3]], "match.length")[1] <- 9L
  expect_identical(found[c(2, 4)], base::gregexpr("a", c("a", "b")))
  expect_identical(attr(regexpr("a", "a"), "index.type"), "chars")
  one <- grepl("a", "a")
  one[1] <- FALSE
  expect_true(grepl("a", "a"))
})
