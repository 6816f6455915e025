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

test_that("regmatches<- agrees with base R", {
  skip_if_not_utf8()
  texts <- list(
    c(a = "x1 y22", b = "none", c = ""), c("\u00e91 \u4e2d22", "\u00e9"), iconv("\u00e91 b2", "UTF-8", "latin1"),
    marked("\u00e91 b2", "unknown"), marked("\xe91 b2", "bytes"), character(), c(12, 3), matrix(c("1", "a2"))
  )
  values <- list(
    "_", c("\u00fc", "b", "c"), list(c("p", NA), 1:3), list(character()), character(), NA, factor("f"),
    iconv("\u00fc", "UTF-8", "latin1")
  )
  cases <- expand.grid(x = texts, value = values, find = words("regexpr gregexpr"), invert = c(FALSE, TRUE))
  for (case in split(cases, seq_len(nrow(cases)))) {
    m <- get(as.character(case$find), baseenv())("[0-9]+", case$x[[1]])
    expect_as_oracle(`regmatches<-`(.(case$x[[1]]), .(m), .(case$invert), .(case$value[[1]])))
  }
  x <- c("a1", NA)
  expect_as_oracle(
    `regmatches<-`(.(x), regexpr("1", .(x)), value = "b"), `regmatches<-`(.(x), gregexpr("1", .(x)), value = "b"),
    `regmatches<-`(.(x), gregexpr("1", .(x)), NA, "b"), `regmatches<-`("ab", regexec("(a)b", "ab"), value = "c")
  )
})

test_that("regmatches() and regmatches<- treat text with a class as base R does", {
  skip_if_not_utf8()
  # Its elements keep their class, as glue's and fs's do.
  sticky <- function(x) structure(x, class = c("rsregex_test_sticky", "character"))
  registerS3method("[[", "rsregex_test_sticky", function(x, i) sticky(unclass(x)[[i]]))
  registerS3method("[", "rsregex_test_sticky", function(x, i) sticky(unclass(x)[i]))
  plain <- c(a = "\u00e91 b22", b = "none", c = "3")
  texts <- list(
    sticky(plain), sticky(c(plain, NA)), I(plain), noquote(plain), factor(plain), factor(c("none", "nil")), c(120, 3),
    as.list(plain), as.Date("2024-03-05"), data.frame(a = "x1", b = "y"), data.frame(a = c("x1", "y"), b = c("z2", "w"))
  )
  cases <- expand.grid(
    x = texts, find = words("regexpr gregexpr regexec gregexec"), invert = c(FALSE, TRUE, NA), bytes = c(FALSE, TRUE),
    stringsAsFactors = FALSE
  )
  for (case in split(cases, seq_len(nrow(cases)))) {
    x <- case$x[[1]]
    pattern <- if (endsWith(case$find, "exec")) "([0-9])" else "[0-9]"
    m <- get(case$find, baseenv())(pattern, as.character(x), useBytes = case$bytes)
    expect_as_oracle(regmatches(.(x), .(m), .(case$invert)))
    # Base R fails if the strings around its matches are replaced, and one is NA and another has none.
    if (is.na(case$invert) || anyNA(x) && case$invert) next
    expect_as_oracle(`regmatches<-`(.(x), .(m), .(case$invert), "#"))
  }
})

test_that("a bad byte matters to regmatches() and strcapture() only once they reach it", {
  skip_if_not_utf8()
  for (x in list("id=7 Ni\xf1o 8", marked("id=7 Ni\xf1o 8", "UTF-8"))) {
    for (start in c(4L, 7L, 9L)) {
      m <- structure(start, match.length = 1L)
      expect_as_oracle(regmatches(.(x), .(m)), regmatches(.(x), list(.(m))), regmatches(.(x), .(m), TRUE))
    }
    expect_as_oracle(strcapture("([0-9])", .(x), list(n = 0L)))
  }
})

test_that("text of any class is coerced as the original coerces it", {
  texts <- list(
    as.POSIXlt(c(a = "2021-03-04", b = NA), tz = "UTC"), as.Date("2021-03-04"), numeric_version(c("1.3", "2")),
    data.frame(a = "x3", b = 4), data.frame(a = 1:3), I(list(3, "a3")), list(1:3, "3"), quote(a3), utils::as.roman(3),
    as.difftime(3, units = "mins"), utils::person("A3", "B"), table(c(3, 3, 3)), NULL
  )
  for (x in lapply(texts, enquote)) {
    expect_as_oracle(
      grepl("3", .(x)), grep("3", .(x), value = TRUE), sub("3", "", .(x)), regexpr("3", .(x)), gregexpr("3", .(x)),
      agrepl("2021", .(x)), sub("a", .(x), "a"), strsplit("a3b", .(x), fixed = TRUE)
    )
    expect_as_oracle(
      oracle = stringi_oracle(),
      stri_detect_regex(.(x), "3"), stri_replace_all_regex("a", "a", .(x)), stri_subset_regex(.(x), "3")
    )
  }
})

test_that("a factor gives what its labels give", {
  x <- factor(c(p = "ab", q = NA, r = "ba", s = "ab", t = "c", u = "ab"), c("unused", "ab", "ba", "c"))
  for (text in list(x, addNA(x))) {
    expect_as_oracle(
      grepl("a", .(text)), grep("a", .(text), invert = TRUE), grep("a", .(text), value = TRUE), grepl(NA, .(text)),
      grep(NA, .(text), value = TRUE), gsub("(a)", "\\1\\1", .(text)), sub(NA, "", .(text)), regexpr("b", .(text)),
      regexpr("(?<n>a)(b)?", .(text), perl = TRUE), gregexpr("a|b", .(text)), regexec("(a)b", .(text)),
      gregexec("(a)", .(text))
    )
  }
})

test_that("bounds above 1 cannot be mixed with edits", {
  for (braces in c("{2-}", "{2+1}", "{,2~}", "{2,#}", "{2, 1i<2}", "{1,-}", "{0,1~1}")) {
    expect_as_oracle(grepl(.(paste0("a", braces)), c("xyz", "aa")))
  }
})

test_that("properties of emoji strings match what ICU's patterns match", {
  x <- "\U0001F1E9\U0001F1EA \U0001F44D\U0001F3FD \u2764\ufe0f 1\ufe0f\u20e3"
  expect_identical(stri_extract_all_regex(x, "\\p{RGI_Emoji}"), list(c("\U0001F44D", "\U0001F3FD")))
  expect_false(stri_detect_regex(x, "\\p{RGI_Emoji_Flag_Sequence}|\\p{Emoji_Keycap_Sequence}"))
})

test_that("word breaks that need a dictionary draw a warning", {
  for (x in c("\u4e2d\u6587\u5206\u8bcd", "\u0e20\u0e32\u0e29\u0e32")) {
    expect_warning(stri_count_regex(x, "\\b", uword = TRUE), "dictionaries", class = "rsregex_word_break_warning")
    expect_warning(gsub(rx("(?w)\\b", "icu"), "|", x), class = "rsregex_word_break_warning")
  }
  expect_silent(stri_count_regex("caf\u00e9 \u4e2d", "(?w)\\b"))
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
