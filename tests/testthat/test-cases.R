# Files of calls. A bare call must give base R's answer; expect(CALL, VALUE) must give VALUE.

read_cases <- function(name) {
  as.list(parse(test_path("cases", name), keep.source = FALSE, encoding = "UTF-8"))
}

has_emoji <- function(code) {
  if (is.call(code)) {
    return(any(vapply(Filter(Negate(is.name), as.list(code)), has_emoji, NA)))
  }
  is.character(code) && any(vapply(code, function(text) any(utf8ToInt(text) > 0xFFFF, na.rm = TRUE), NA))
}

expect_cases <- function(name) {
  for (case in read_cases(name)) {
    if (identical(case[[1]], quote(expect))) {
      want <- list(value = eval(case[[3]], base_r), warnings = character())
      expect_identical(outcome(case[[2]], ours), want, label = deparse1(case[[2]]))
    } else if (base_counts_emoji_once || !has_emoji(case)) {
      got <- comparable(outcome(case, ours))
      expect_identical(got, comparable(outcome(case, base_r)), label = deparse1(case))
    }
  }
}

test_that("edge cases give base R's answers", {
  skip_if_not_utf8()
  expect_cases("as-base-r.txt")
})

test_that("edge cases give base R's answers in the C locale", {
  skip_on_os("windows")
  withr::local_locale(c(LC_CTYPE = "C"))
  expect_cases("as-base-r.txt")
})

test_that("an emoji is one character on every system", {
  x <- "a\U0001F600b"
  for (perl in c(FALSE, TRUE)) {
    expect_identical(c(regexpr("b", x, perl = perl)), 3L)
    expect_identical(gsub("(.)", "<\\1>", x, perl = perl), "<a><\U0001F600><b>")
  }
  expect_true(has_emoji(call("grepl", "a", call("c", "b", x))) && !has_emoji(quote(grepl("a", "\u00e9")[, 1])))
})

test_that("what base R gets wrong comes out right", {
  skip_if_not_utf8()
  expect_cases("base-faults.txt")
})

test_that("inputs on which other engines hang or give up are answered", {
  expect_cases("hard.txt")
})

test_that("the TERR dialect follows its reference page", {
  expect_cases("terr.txt")
})
