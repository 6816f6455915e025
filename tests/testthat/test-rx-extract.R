test_that("columns follow the pattern's groups", {
  expect_identical(rx_extract("[0-9]+", c("a12", "b", NA, "3")), data.frame(match = c("12", NA, NA, "3")))
  expect_identical(rx_extract("(a)(b)?()", "a"), data.frame(group1 = "a", group2 = NA_character_, group3 = ""))
  expect_identical(rx_extract(rx("(?J)(?<n>a)|(-)(?<n>b)", "perl"), c("a", "-b")), data.frame(n = c("a", "b")))
  expect_identical(rx_extract(".", factor(c("a.", "b")), fixed = TRUE), data.frame(match = c(".", NA)))
  expect_identical(
    rx_extract("[0-9]+", c("\u00e91 22", NA, "3"), all = TRUE),
    data.frame(.element = c(1L, 1L, 3L), .start = c(2L, 4L, 1L), .end = c(2L, 5L, 1L), match = c("1", "22", "3"))
  )
})

test_that("typed columns equal R's conversions, on long vectors too", {
  withr::local_seed(1)
  values <- c(
    "1", "-1", "+7", "007", " 12 ", "1.9", "-1.9", "1e3", "1d2", "0x1A", "2147483647", "2147483648", "-2147483647",
    "-2147483648", "123456789012345678", "0.1", "1e-320", "Inf", "-inf", "NA", "", " ", "1 2", "1L", "-", "1,5",
    "T", "true", "True", "tRUE", " TRUE", "F", "false", "\u00e9", "1\u00a0", format(stats::runif(50), digits = 17), NA
  )
  x <- sample(values, 20000, replace = TRUE)
  for (convert in c(as.integer, as.numeric, as.logical, as.character, factor)) {
    suppressWarnings(expect_identical(rx_extract(".*", x, list(match = convert(NULL)))$match, convert(x)))
  }
  # Base R's as.integer("NaN") is 0 on ARM, and NA elsewhere.
  not_a_number <- rx_extract("((.*))", "NaN", list(group1 = 0L, group2 = 0))
  expect_identical(not_a_number, data.frame(group1 = NA_integer_, group2 = NaN))
  proto <- data.frame(a = integer(), b = double(), c = logical(), d = factor(), e = character())
  lines <- paste(x, x, x, x, x, sep = ";")[1:500]
  expect_as_oracle(strcapture("(.*);(.*);(.*);(.*);(.*)", .(lines), .(proto)))
})

test_that("a value that does not convert is NA, with one warning for its column", {
  expect_warning(
    found <- rx_extract("(?<n>.*)", c("1", "", "100%", NA, "x"), list(n = 0L), perl = TRUE),
    "column 'n' has 2 values .* integer .* \"100%\", in element 3",
    class = "rsregex_conversion_warning"
  )
  expect_identical(found$n, c(1L, NA, NA, NA, NA))
  expect_warning(
    found <- rx_extract(".+", c("soon", "2024-02-29", "", "soon"), list(match = Sys.Date())),
    "2 values .* Date .* element 1",
    class = "rsregex_conversion_warning"
  )
  expect_identical(found$match, as.Date(c(NA, "2024-02-29", NA, NA)))
})

test_that("types that cannot be meant are refused", {
  refused <- function(types, words) expect_error(rx_extract("a", "a", types), words, class = "rsregex_argument_error")
  refused(list(n = 0), "'n', which is no column")
  refused(list(0), "names each column once")
  refused(c(match = "integer"), "must be a list")
  refused(list(match = "integer"), "must be a prototype")
  refused(list(match = integer), "must be a prototype")
  refused(list(match = Sys.Date), "must be a prototype")
  refused(list(match = function(x) 1:2), "one value for each text")
  refused(list(match = structure(1, class = "odd")), "as.odd")
})

typed <- function(x, type) rx_extract(".+", x, list(match = type))$match

test_that("a function converts the distinct texts, once", {
  calls <- list()
  number <- function(text) {
    calls <<- c(calls, list(text))
    sapply(text, function(one) as.numeric(sub(",", "", one)))
  }
  expect_identical(typed(c("1,234", NA, "5", "1,234"), number), c(1234, NA, 5, 1234))
  expect_identical(calls, list(c("1,234", "5")))
  expect_identical(typed(c("a", "b"), toupper), c("A", "B"))
  expect_warning(typed("x", function(text) as.Date(text, "%d/%m/%Y")), "by its function")
})

test_that("ordered levels, and classes that refuse values, are kept", {
  levels <- c("INFO", "WARN", "ERROR")
  expect_warning(found <- typed(c("ERROR", "odd", "INFO"), ordered(NULL, levels)), "odd")
  expect_identical(found, ordered(c("ERROR", NA, "INFO"), levels))
  expect_warning(found <- typed(c("ff", "zz", NA, "a"), as.hexmode(1)), "zz")
  expect_identical(found, as.hexmode(c(255L, NA, NA, 10L)))
  skip_if_not_installed("data.table")
  expect_warning(found <- typed(c("2024-03-05", "05/03/2024"), data.table::as.IDate("2000-01-01")), "05/03/2024")
  expect_identical(found, data.table::as.IDate(c("2024-03-05", NA)))
})

test_that("a conversion does not swallow a time limit", {
  as.slow <- function(text) repeat NULL
  withr::defer(setTimeLimit())
  expect_error({
    setTimeLimit(elapsed = 0.1, transient = TRUE)
    rx_extract(".", "a", list(match = structure(1, class = "slow")))
  }, "time limit")
})

test_that("several patterns share one table", {
  patterns <- c("^in (?<user>\\w+)$", "(?<ms>\\d+) for (?<user>\\w+)", "^out$")
  x <- c("5 for ann, 6 for bo", "?", "in bo", "out", NA)
  expect_identical(
    rx_extract(patterns, x, list(ms = 0L), perl = TRUE),
    data.frame(.pattern = c(2L, NA, 1L, 3L, NA), user = c("ann", NA, "bo", NA, NA), ms = c(5L, NA, NA, NA, NA))
  )
  expect_identical(
    rx_extract(patterns, x[1:2], all = TRUE, perl = TRUE),
    data.frame(
      .element = 1L, .start = c(1L, 12L), .end = c(9L, 19L), .pattern = 2L, user = c("ann", "bo"), ms = c("5", "6")
    )
  )
  expect_error(rx_extract(c("a", "b", "("), "a"), "(pattern 3)", fixed = TRUE, class = "rsregex_pattern_error")
  withr::local_seed(1)
  many <- sprintf("^%s(\\d+)%s", sample(letters, 60, TRUE), sample(c("", "x", "y$"), 60, TRUE))
  x <- paste0(sample(letters, 3000, TRUE), 1:3000, sample(c("x", "y", "z"), 3000, TRUE))
  expect_identical(rx_extract(many, x)$.pattern, rx_which(many, x))
})

test_that("a table has up to 10,000 columns", {
  expect_identical(dim(rx_extract(strrep("(.)", 1e4), strrep("a", 1e4), perl = TRUE)), c(1L, 10000L))
  named <- paste0("(?<n", 1:20000, ">.)", collapse = "")
  expect_error(rx_extract(named, "a", perl = TRUE), "10,000 columns", class = "rsregex_argument_error")
})

test_that("stringr's patterns are honoured or refused", {
  skip_if_not_installed("stringr")
  x <- c("A.b", "axb", "c\nd")
  expect_identical(rx_which(stringr::fixed("a.b", ignore_case = TRUE), x), c(1L, NA, NA))
  expect_identical(rx_extract(stringr::regex("^ d", multiline = TRUE, comments = TRUE), x)$match, c(NA, NA, "d"))
  expect_identical(rx_replace(stringr::fixed(c(. = "!")), x[1:2]), c("A!b", "axb"))
  expect_identical(rx_grep(stringr::fixed("."), saved("ab\na.b\n"))$line, 2L)
  expect_identical(rx(stringr::fixed("a")), rx("a", "fixed"))
  expect_output(rx_explain(stringr::fixed("a.b")), "<rx: fixed>")
  expect_error(rx_which(stringr::coll("a"), x), "coll()", fixed = TRUE, class = "rsregex_argument_error")
  expect_identical(rx_which(list(stringr::fixed("."), stringr::regex("A", TRUE)), c("a", "a.")), 2:1)
})
