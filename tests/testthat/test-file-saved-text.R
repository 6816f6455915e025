read_saved <- function(bytes, ...) {
  path <- withr::local_tempfile()
  writeBin(bytes, path)
  readLines(path, warn = FALSE, ...)
}

lines <- "name;town\r\nZo\u00eb;K\u00f6ln \u20ac\r\n"
windows <- iconv(lines, "UTF-8", "CP1252", toRaw = TRUE)[[1]]

test_that("text read from files saved in other ways gives base R's results", {
  skip_if_not_utf8()
  with_mark <- c(as.raw(c(0xEF, 0xBB, 0xBF)), charToRaw(lines))
  readings <- list(
    read_saved(with_mark), read_saved(with_mark, encoding = "UTF-8"), rawToChar(with_mark),
    read_saved(windows, encoding = "latin1"), read_saved(windows)
  )
  for (x in readings) {
    for (flags in list(list(), list(perl = TRUE), list(useBytes = TRUE))) {
      expect_as_oracle(
        do.call(grepl, c(list("^name|\u20ac$", .(x)), .(flags))),
        do.call(gsub, c(list("[[:space:];]+", " ", .(x)), .(flags))),
        do.call(gregexpr, c(list("[a-z]+", .(x)), .(flags))),
        do.call(strsplit, c(list(.(x), ";"), .(flags)))
      )
    }
  }
})

test_that("a message about invalid text names the element and the fix", {
  skip_if_not_utf8()
  x <- read_saved(windows)
  expect_warning(grepl(";", x, fixed = TRUE), "input string 2 .*declare its encoding.*convert it")
  error <- expect_error(sub(";", "", x, fixed = TRUE), class = "rsregex_encoding_error")
  expect_identical(error$element, 2)
})

test_that("two halves of a character in neighbouring strings are both invalid", {
  skip_if_not_utf8()
  x <- c("\u00e9", "a\xc3", "\xa9a", "\u00e9a")
  expect_as_oracle(grepl("a", .(x), fixed = TRUE), regexpr("a", .(marked(x, "UTF-8")), perl = TRUE))
})

test_that("a latin1 byte that Windows-1252 lacks is read as the running R reads it", {
  skip_if_not_utf8()
  x <- c(marked(from_bytes(0x61, 0x81, 0x62), "latin1"), "ab")
  for (flags in list(list(), list(perl = TRUE), list(fixed = TRUE))) {
    for (name in c("grepl", "regexpr", "gregexpr", "regexec")) {
      expect_as_oracle(do.call(.(name), c(list("b", .(x)), .(flags))))
    }
    expect_as_oracle(do.call(gsub, c(list("b", "", .(x)), .(flags))), do.call(strsplit, c(list(.(x), "b"), .(flags))))
  }
  expect_as_oracle(agrepl("ab", .(x)), trimws(.(x)), strsplit(.(x), ""), sub("a", .(x[1]), "a"))
})
