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
  refused(list(match = as.integer), "must be a prototype")
  refused(list(match = structure(1, class = "odd")), "as.odd")
})
