long_text <- function() {
  withr::local_seed(1)
  distinct <- random_texts(6000)
  c(paste(distinct, seq_along(distinct)), sample(distinct[1:50], 6000, replace = TRUE))
}

test_that("long vectors give base R's results on any number of threads", {
  skip_if_not_utf8()
  ascii <- long_text()
  for (x in list(ascii, replace(ascii, c(7, 9000), "\u00e9a b"), paste0("\u00e9", ascii))) {
    for (threads in c(1, 2)) {
      withr::local_options(rsregex.threads = threads)
      expect_as_oracle(
        grepl("[ab]+ [0-9]", .(x)), grep("abc|1-", .(x), invert = TRUE), gsub("(a+)(b)", "\\2\\1", .(x)),
        regexpr("(?<n>a)(b)?", .(x), perl = TRUE), gregexpr("[a-c]+", .(x)), regexec("(.)-", .(x)),
        strsplit(.(x), c(" ", "a+")), agrepl("abca", .(x))
      )
    }
  }
})

test_that("long vectors give stringi's results", {
  x <- long_text()
  expect_as_oracle(
    oracle = stringi_oracle(),
    stri_count_regex(.(x), c("a", "b+")), stri_match_last_regex(.(x), "(a)(b)?"),
    stri_locate_first_regex(.(x), "(a)b", capture_groups = TRUE), stri_split_regex(.(x), " "),
    stri_extract_all_regex(.(x), "\\w+"), stri_replace_all_regex(.(x), "a", c("", "<$0>")),
    stri_detect_regex(.(x), c("abc", "1"), max_count = 1500)
  )
})

test_that("one string marked as bytes, however late, makes the whole call match bytes", {
  x <- c("\u00e9", long_text(), marked("\xff", "bytes"))
  expect_as_oracle(grep("^..$", .(x)))
})

test_that("a pattern that only non-ASCII text allows is judged by the whole vector", {
  x <- c(long_text(), "\u0100")
  expect_identical(grep("\\x{100}", x, perl = TRUE), length(x))
})

test_that("the first element to fail is the one reported", {
  withr::local_options(rsregex.work_limit = 1e4, rsregex.threads = 2)
  x <- replace(long_text(), c(5000, 5999), paste0(strrep("a", 90), "bc", 1:2))
  expect_error(sub("^(a|aa)+\\1\\1b\\1..$", "", x), "element 5000 ")
})

test_that("forked children work after the parent has used threads", {
  skip_on_os("windows")
  x <- long_text()
  count <- function(pattern) sum(grepl(pattern, x))
  expected <- lapply(c("a", "b+c"), count)
  expect_identical(parallel::mclapply(c("a", "b+c"), count, mc.cores = 2), expected)
})
