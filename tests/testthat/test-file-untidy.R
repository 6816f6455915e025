test_that("a connection's encoding counts, whatever its bytes and the locale", {
  skip_on_os("windows")
  # These bytes of GBK are valid UTF-8 too.
  for (count in c(1L, 300000L)) {
    path <- saved(encoded(paste0(strrep("tea\n", count), "\u5b66\u6821\n"), "GBK"))
    for (locale in c(Sys.getlocale("LC_CTYPE"), "C")) {
      withr::local_locale(c(LC_CTYPE = locale))
      connection <- file(path, encoding = "GBK")
      expect_identical(rx_grep("\u5b66", connection)$line, count + 1L)
      close(connection)
      expect_identical(rx_grep("\u5b66", pipe(paste("cat", shQuote(path)), encoding = "GBK"))$text, "\u5b66\u6821")
    }
  }
})

test_that("a connection gives exactly the lines of readLines()", {
  skip_if_not_utf8()
  path <- saved(strrep("\ufeffa\r", 4100))
  expected <- readLines(path, encoding = "UTF-8")
  expect_identical(rx_grep("", withr::local_connection(file(path, "r")))$text, expected)
  connection <- withr::local_connection(file(saved("head\rabc\r"), "rb"))
  readLines(connection, 1)
  expect_identical(rx_grep("", connection)$text, "abc")
  packed <- saved("a\nb\n", gzfile)
  expect_identical(rx_grep("b", withr::local_connection(file(packed, "rb")))$line, 2L)
})

test_that("a bad or held-back character spoils nothing else", {
  lines <- function(bytes, encoding) with_warnings(rx_grep("", saved(bytes), encoding = encoding))$value$text
  for (encoding in c("CP1255", "CP1258")) expect_identical(lines("x ERROR", encoding), "x ERROR")
  expect_identical(lines(as.raw(0x80), "latin1"), "\u20ac")
  expect_warning(found <- rx_grep("a$", saved(c(encoded("\ufeffa", "UTF-16LE"), as.raw(10)))), "UTF-16")
  expect_identical(found$text, "a")
  # Each system's iconv has its own idea of what is not a character.
  skip_unless_linux()
  expect_identical(lines(encoded("one\n\U0001F600\nthree", "UTF-16LE"), "UCS-2LE")[3], "three")
  unassigned <- c(as.raw(c(0xA9, 0xA1)), encoded("\u65e5\u672c", "EUC-JP"))
  expect_identical(charToRaw(lines(unassigned, "EUC-JP"))[-1], encoded("\u65e5\u672c", "UTF-8"))
})

test_that("a file's name need not be valid", {
  skip_unless_linux()
  path <- paste0(withr::local_tempdir(), from_bytes(0x2F, 0xE9))
  writeLines("tea", path)
  expect_identical(rx_grep("tea", path)$file, path)
  expect_warning(rx_read("tea", path, list(match = 0)), "line 1 of")
  expect_true(validEnc(tryCatch(rx_read("tea", path, list(match = 0)), warning = conditionMessage)))
})

test_that("a zip archive stands for its members", {
  skip_without("zip")
  withr::local_dir(withr::local_tempdir())
  dir.create("in")
  writeBin(charToRaw("a\nb\n"), "in/short.log")
  writeLines(c(rep("a", 999), "b"), "in/long.log")
  dir.create("out")
  system2("zip", c("-q", "out/logs.zip", "in", "in/short.log", "in/long.log"))
  expected <- data.frame(file = paste0("out/logs.zip/in/", c("short", "long"), ".log"), line = c(2L, 1000L))
  expect_identical(rx_grep("b", "out/logs.zip", value = FALSE), expected)
  file.copy("out/logs.zip", "out/sheet.xlsx")
  expect_identical(rx_grep("b", "out/sheet.xlsx")$line, expected$line)
  expect_warning(expect_identical(rx_grep("b", "out", value = FALSE), expected), "1 binary file")
  system2("zip", c("-q", "-P", "secret", "locked.zip", "in/long.log"))
  expect_error(rx_grep("b", "locked.zip"), "encrypted zip", class = "rsregex_file_error")
  bytes <- readBin("out/logs.zip", "raw", 1e4)
  bytes[grepRaw("a\nb", bytes)] <- charToRaw("b")
  expect_error(rx_grep("b", saved(bytes)), "checksum", class = "rsregex_file_error")
  expect_error(rx_grep("b", saved(bytes[1:100])), "zip archive is damaged", class = "rsregex_file_error")
})

test_that("formats that are not read are named", {
  withr::local_dir(withr::local_tempdir())
  writeLines("a", "a.log")
  utils::tar("logs", "a.log", compression = "gzip", tar = "internal")
  expect_error(rx_grep("a", "logs"), "format is tar", class = "rsregex_file_error")
  expect_error(rx_grep("a", saved(as.raw(c(4, 0x22, 0x4D, 0x18, 0x64)))), "format is lz4")
  expect_error(rx_grep("a", saved(as.raw(c(0x5D, 0, 0, 0x80, 0)))), "format is lzma")
})

test_that("a folder is searched past its damaged files, and each file once", {
  skip_on_os("windows")
  withr::local_dir(withr::local_tempdir())
  for (name in letters[1:8]) dir.create(file.path("logs", name), recursive = TRUE)
  for (name in letters[1:8]) file.symlink(paste0("../", letters[1:8]), file.path("logs", name, LETTERS[1:8]))
  writeBin(c(raw(9000), charToRaw("tea\n")), "logs/h/rotated.log")
  writeBin(readBin(saved(strrep("tea 1\n", 10), gzfile), "raw", 15), "logs/b/cut.gz")
  file.symlink("nowhere", "logs/c/dangling")
  found <- with_warnings(rx_grep("tea$", "logs"))
  expect_identical(found$value, data.frame(file = "logs/h/rotated.log", line = 1L, text = "tea"))
  expect_identical(rx_which(c("cut.gz.*cut off", "cannot read.*dangling", "zero bytes.*rotated"), found$said), 1:3)
})

test_that("a slow source holds up neither a time limit nor max_count", {
  skip_without("mkfifo")
  answers <- in_new_process({
    # The writer outlasts the test, and says so if it is waited for.
    ended <- tempfile()
    writer <- sprintf("echo tea; echo cake; sleep 30; touch %s", ended)
    fifo <- function() {
      system2("mkfifo", path <- tempfile())
      system(sprintf("(%s) > %s 2>/dev/null &", writer, path))
      path
    }
    first <- rsregex::rx_grep("cake", fifo(), max_count = 1)$line
    path <- fifo()
    stopped <- tryCatch({
      setTimeLimit(elapsed = 0.2, transient = TRUE)
      rsregex::rx_grep("cake", path)
    }, error = conditionMessage)
    setTimeLimit()
    list(first, stopped, file.exists(ended))
  })
  expect_identical(answers, list(2L, "reached elapsed time limit", FALSE))
})

test_that("running out of memory on a file is a classed error", {
  skip_on_os("mac")
  classes <- in_new_process(before = "ulimit -v 700000", {
    repeated <- function(text, times) {
      writeBin(charToRaw(text), connection <- gzfile(path <- tempfile(), "wb"))
      close(connection)
      writeBin(rep(readBin(path, "raw", 1e6), times), path)
      path
    }
    lines <- repeated(strrep("0123456789abcde\n", 65536), 900)
    digits <- repeated(strrep("1", 2^20), 330)
    failure <- function(code) tryCatch(code, error = function(error) class(error)[1])
    c(
      failure(rsregex::rx_grep("z", lines, context = Inf)), failure(rsregex::rx_grep("z", lines, record = "z")),
      failure(rsregex::rx_read(".+", digits, list(match = 0))), failure(rsregex::rx_grep("1", digits))
    )
  })
  expect_identical(classes, rep("rsregex_memory_limit_error", 4))
})

test_that("latin1 is read as it is rewritten, the bytes that Windows lacks too", {
  path <- saved(as.raw(c(0x61, 0x81, 0x62)))
  expect_identical(nrow(rx_grep("[0-9]", path, encoding = "latin1")), 0L)
  expect_identical(rx_grep("a.b", path, encoding = "latin1")$text, "a\u0081b")
})
