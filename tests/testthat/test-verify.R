test_that("verifying is silent when base R agrees", {
  withr::local_options(rsregex.verify = TRUE)
  x <- c(a = "ab 12", b = NA)
  expect_silent({
    grepv("a", factor(x))
    gsub(rx("\\d", "perl"), "", x)
    gregexec("(a)", x)
    strsplit(x, rx(" ", "fixed"))
    grepRaw("b", "abb", all = TRUE)
    agrep("ab", x, value = TRUE)
    aregexec("ab", x)
    strcapture("(\\d+)", x, list(n = 0L))
    grepl(rx("\\p{L}", "icu"), x)
    sub("a", toupper, x)
  })
})

test_that("a difference is reported with the pattern, the element and both answers", {
  withr::local_options(rsregex.verify = TRUE)
  expect_transcript({
    gsub("\\b", "|", c("", "the cat"))
    grep("^a{,2}$", c("a", "aaa"))
    c(regexpr("a.*?b+", "abbb"))
    grepl("a{300}", "a")
  })
  warning <- expect_warning(grepl("^a{,2}$", c("a", "aaa")), class = "rsregex_difference")
  expect_identical(warning$element, 2L)
})

test_that("the package calls base R's engines nowhere else", {
  namespace <- asNamespace("rsregex")
  functions <- Filter(is.function, mget(ls(namespace), namespace))
  # The stand-ins of rx_attach() pass other settings on to their originals.
  functions[setdiff(entry_names(), getNamespaceExports("rsregex"))] <- NULL
  used <- unlist(lapply(functions, function(fun) all.names(body(fun))))
  expect_identical(intersect(used, c("base", "stringi", "trimws", ".Internal")), character())
})

test_that("every function that stands in for another is compared with it", {
  skip_if_not_installed("stringi")
  withr::local_options(rsregex.verify = TRUE)
  compared <- character()
  local_replaced("compare", function(name, arguments, value, expected) {
    withr::local_options(rsregex.verify = NULL)
    compared <<- c(compared, if (identical(value, expected)) name)
  })
  given <- list(
    pattern = "(a)", x = "ab", text = "ab", str = "ab", split = "a", replacement = "c", proto = list(a = ""),
    m = base::regexpr("a", "ab")
  )
  names <- grepv("^rx", entry_names(), invert = TRUE)
  for (name in names) {
    arguments <- c(given, if (endsWith(name, "<-")) list(value = "c"))
    if (endsWith(name, "charclass")) arguments$pattern <- "[a]"
    # The pattern of stringi's trimming functions is best left as it is.
    wanted <- setdiff(parameters_of(name), if (startsWith(name, "stri_trim")) "pattern")
    do.call(entry_point(name), arguments[names(arguments) %in% wanted])
  }
  expect_setequal(compared, names)
})

test_that("a difference is reported for a function with no pattern", {
  withr::local_options(rsregex.verify = TRUE)
  local_replaced("first_matches", function(x, m) "wrong")
  m <- regexpr("a", "ab")
  expect_warning(regmatches("ab", m), "^regmatches\\(\\) differs from base R\n", class = "rsregex_difference")
})

test_that("every function reads the option in the same way", {
  withr::local_options(rsregex.verify = 1)
  expect_warning(grepl("^a{,2}$", "aaa"), class = "rsregex_difference")
  expect_warning(strcapture("^(a{,2})$", "aaa", list(a = "")), class = "rsregex_difference")
})

test_that("stringi's functions are compared with stringi", {
  skip_if_not_installed("stringi")
  withr::local_options(rsregex.verify = TRUE)
  expect_silent(stri_split_regex(c("a B", NA), "b", case_insensitive = TRUE, simplify = TRUE))
  # ICU refuses this look-behind.
  expect_warning(stri_detect_regex("ab", "(?<=ab??)"), "differs from stringi", class = "rsregex_difference")
})
