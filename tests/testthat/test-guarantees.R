# Linear time is tested by counting steps, in src/rust/engine/tests/linear_time.rs.

test_that("the work limit gives an error that names the element, never 'no match'", {
  withr::local_options(rsregex.work_limit = 1e5)
  x <- c("b", explosive_text)
  calls <- alist(
    grepl(explosive, x, perl = TRUE), gsub(explosive, "", x), gregexpr(explosive, x, perl = TRUE),
    strsplit(x, explosive), stri_count_regex(x, explosive), rx_which(c("z", explosive), x)
  )
  for (call in calls) {
    error <- expect_error(eval(call), "element 2", class = "rsregex_work_limit_error")
    expect_identical(error$element, 2)
  }
})

test_that("the option raises the work limit", {
  text <- paste0(strrep("a", 24), "bc")
  withr::local_options(rsregex.work_limit = 1e4)
  expect_error(grepl(explosive, text), class = "rsregex_work_limit_error")
  withr::local_options(rsregex.work_limit = Inf)
  expect_false(grepl(explosive, text))
})

test_that("patterns with the linear-time guarantee have no work limit", {
  withr::local_options(rsregex.work_limit = 1)
  expect_false(grepl("^(?=a)(a|aa)+(?<!b)$", explosive_text, perl = TRUE))
})

test_that("a time limit stops a search on one thread or several, and the next call works", {
  withr::local_options(rsregex.work_limit = Inf, rsregex.threads = 2)
  for (x in list(explosive_text, paste0(explosive_text, 1:5000))) {
    stopped <- function() {
      setTimeLimit(elapsed = 0.2, transient = TRUE)
      on.exit(setTimeLimit())
      grepl(explosive, x)
    }
    expect_error(stopped(), gettext("reached elapsed time limit", domain = "R"))
    expect_identical(sum(grepl("1$", paste0("n", 1:5000))), 500L)
  }
})

test_that("Ctrl-C stops a search", {
  skip_on_os("windows")
  skip_on_cran()
  withr::local_options(rsregex.work_limit = Inf)
  is_stopped <- function(work, seconds) {
    system(sprintf("(sleep 0.3; kill -INT %d)", Sys.getpid()), wait = FALSE)
    setTimeLimit(elapsed = seconds, transient = TRUE)
    on.exit(setTimeLimit())
    tryCatch(is.null(list(work)), interrupt = function(signal) TRUE, error = function(time_is_up) FALSE)
  }
  # In a shell's background job, R 4.5 ignores the signal everywhere but in Sys.sleep().
  skip_if_not(is_stopped(repeat NULL, seconds = 3), "this R ignores Ctrl-C")
  expect_true(is_stopped(grepl(explosive, paste0(explosive_text, 1:5000)), seconds = 30))
})

test_that("100,000 alternatives work in every dialect", {
  pattern <- paste0("^(", paste0("id", 1:1e5, collapse = "|"), ")$")
  for (dialect in c("extended", "perl", "icu", "terr")) {
    expect_identical(grepl(rx(pattern, dialect), c("id100000", "id100001")), c(TRUE, FALSE))
  }
})

test_that("patterns past a limit are refused", {
  too_large <- c(
    strrep("a", 9e6), paste0(strrep("(", 501), strrep(")", 501)), "((ab){9999}c){9999}"
  )
  for (dialect in c("extended", "perl", "icu", "terr")) {
    for (pattern in too_large) expect_error(rx(pattern, dialect), class = "rsregex_pattern_limit_error")
  }
  expect_error(rx(paste0("a", strrep("{1}", 600))), class = "rsregex_pattern_limit_error")
  expect_error(rx(strrep("[", 1e5), "icu"), class = "rsregex_pattern_limit_error")
})

test_that("the deepest nesting allowed runs", {
  pattern <- paste0(strrep("(b|a", 499), strrep(")*", 499))
  expect_identical(sub(pattern, "<\\2>", "aab"), "<ab>")
})

test_that("a result beyond R's string size is an error", {
  skip_on_cran()
  expect_error(gsub("a", strrep("b", 1e6), strrep("a", 3000)), "too long", class = "rsregex_memory_limit_error")
})

test_that("a recursion that consumes nothing is an error", {
  expect_error(grepl("((?1)a|b)", "ba", perl = TRUE), class = "rsregex_match_error")
})

test_that("ALTREP input works", {
  expect_as_oracle(
    grep("99", as.character(1:2e4)), gsub("1", "", as.character(1:2e4)),
    regmatches(c("abc", "abc"), structure(1:2, match.length = 1:2))
  )
})

test_that("a back reference is charged for what it compares", {
  withr::local_options(rsregex.work_limit = 5e7)
  text <- paste0("w", 1:2000, collapse = " ")
  expect_false(grepl("\\b(\\w.*) \\1\\b", text, perl = TRUE, ignore.case = TRUE))
})
