# Linear time is tested by counting steps, in src/rust/engine/tests/linear_time.rs.

explosive <- "^(a|aa)+\\1\\1b\\1$"
explosive_text <- paste0(strrep("a", 90), "bc")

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
  is_stopped <- function(work) {
    system(sprintf("(sleep 0.3; kill -INT %d)", Sys.getpid()), wait = FALSE)
    tryCatch(is.null(list(work)), interrupt = function(signal) TRUE)
  }
  # A shell's background job ignores the signal, and the search would then never end.
  skip_if_not(is_stopped(Sys.sleep(2)), "this R ignores Ctrl-C")
  expect_true(is_stopped(grepl(explosive, paste0(explosive_text, 1:5000))))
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

every_routine <- alist(
  rx_extract("(a)(.)(b)?", c("a1", NA, "ax"), list(group2 = 0), all = TRUE),
  rx_read("^Package: (.*)", file.path(R.home(), "library/base/DESCRIPTION"), list(group1 = factor())),
  rx_grep("^Package", file.path(R.home(), "library/base/DESCRIPTION"), context = 1),
  grep("(a)", c(p = "ab", q = NA), value = TRUE), grepl(factor("a"), 1:2),
  gsub("(a)", "\u00e9\\1", c("ab", "c")), gsub("a(b)", function(m, b) b, c("ab", "c")),
  regexpr("(?<n>a)", c("ab", NA), perl = TRUE), gregexpr("(?<n>a)", c("aa", "c", NA), perl = TRUE),
  regexec("(?<n>a)", c("ab", "c"), perl = TRUE), gregexec("(?<n>a)", c("aa", "c"), perl = TRUE),
  strsplit(c(p = "a b", q = NA), c(" ", NA)), grepRaw("a", "aba", all = TRUE),
  regmatches(c("ab", "c"), list(structure(1, match.length = 1), -1L), NA),
  aregexec("ab", "ac"), rx_which(c("a", "b"), c("ab", NA), all = TRUE), rx_replace(c(a = "b"), "aa"),
  rx_escape(c("a.", NA)), stri_subset_regex(c("\u00e9", NA), "."), stri_split_regex("a b", " "),
  stri_locate_all_regex(c("a", "b"), "(?<n>a)", capture_groups = TRUE),
  stri_locate_last_regex("a", "(?<n>a)", capture_groups = TRUE),
  stri_match_all_regex(c("a", "b"), "(?<n>a)"), stri_match_first_regex("a", "(?<n>a)"),
  stri_replace_all_regex("a", c("a", NA), "$0b"), grepl(c("(", "b"), "a"),
  regexpr("(a)", factor(c("a", "a")), perl = TRUE), agrep("ab", c(p = "ac"), list(all = 1), value = TRUE),
  grepRaw("a", "aba", all = TRUE, value = TRUE), `regmatches<-`("ab", gregexpr("a", "ab"), value = 1),
  stri_split_regex("a b", " ", simplify = NA, uword = TRUE), grepl("1", as.character(1:3)),
  stri_replace_all_regex("\u00e9", c(".", "b"), "b", vectorize_all = FALSE), stri_count_regex("\u00e9", c("a", "."))
)

test_that("every routine works under gctorture", {
  skip_if(nzchar(Sys.getenv("QEMU_LD_PREFIX")), "too slow under emulation")
  skip_on_cran()
  for (call in every_routine) {
    want <- outcome(call, ours)
    got <- outcome(bquote(local({
      on.exit(gctorture(FALSE))
      gctorture(TRUE)
      .(call)
    })), ours)
    expect_identical(comparable(got), comparable(want), label = deparse1(call))
  }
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
