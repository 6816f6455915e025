test_that("a large file's connection keeps its encoding", {
  connection <- file(saved(encoded(strrep("caf\u00e9\n", 3e5), "latin1")), encoding = "latin1")
  withr::defer(close(connection))
  expect_identical(nrow(rx_grep("caf\u00e9", connection)), 300000L)
})

test_that("a compressed file that is cut off is an error through any connection", {
  path <- saved(bytes_of(saved(paste(1:1e5, "tea\n", collapse = ""), gzfile))[1:5000])
  for (open in alist(file(path), gzfile(path), gzfile(path, "rt"), gzfile(path, "rb"), gzcon(file(path, "rb")))) {
    connection <- eval(open)
    expect_error(suppressWarnings(rx_grep("tea", connection)), "cut off", class = "rsregex_file_error")
    close(connection)
  }
})

test_that("a connection that is not open survives an empty file, and zstd in any frames", {
  zstd <- through("tea\n", "zstd")
  for (bytes in list(raw(), zstd, c(as.raw(c(0x50, 0x2a, 0x4d, 0x18, 0, 0, 0, 0)), zstd))) {
    connection <- file(saved(bytes))
    expect_identical(rx_grep("tea", connection)$text, rep("tea", length(bytes) > 0))
    expect_false(isOpen(connection))
    close(connection)
  }
})

test_that("no batch loses a U+FEFF, and a zero byte is reported in its own line", {
  for (end in c("\n", "\r", "\r\r\n")) {
    path <- saved(c(charToRaw(strrep(paste0("\ufeffa", end), 4e4)), as.raw(c(98, 0, 99, 10))))
    expected <- suppressWarnings(readLines(path))
    for (mode in c("rb", "rt")) {
      connection <- file(path, mode)
      found <- with_warnings(rx_grep("", connection))
      close(connection)
      expect_identical(lapply(found$value$text, charToRaw), lapply(expected, charToRaw))
      expect_match(found$said, sprintf("^line %d of .* has a zero byte", length(expected)))
    }
  }
})
