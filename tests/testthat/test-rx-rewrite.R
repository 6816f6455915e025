rewritten <- function(table, bytes, ...) {
  rx_rewrite(table, saved(bytes), to <- withr::local_tempfile(), ...)
  bytes_of(to)
}

all_in <- function(folder) list.files(folder, all.files = TRUE, no.. = TRUE)

test_that("each line is replaced as by rx_replace(), whatever its end and its encoding", {
  withr::local_seed(1)
  table <- c("(a+)(.)" = "\\2\\1", "^$" = "empty", "\u00a7$" = "", "b" = "\u00b0", "b " = "B")
  encodings <- Filter(function(name) !is.null(try(encoded("\u00a7", name), TRUE)), c("CP1251", "CP932", "GB18030"))
  for (encoding in c("UTF-8", "latin1", "UTF-16BE", encodings)) {
    lines <- replicate(200, paste(sample(c("a", "b", " ", "\u00a7"), sample(0:6, 1), TRUE), collapse = ""))
    ends <- ifelse(nzchar(c(lines[-1], "")), sample(c("\n", "\r\n", "\r"), 200, TRUE), "\n")
    file_of <- function(lines) encoded(paste0(lines, ends, collapse = ""), encoding)
    for (mode in list(list(), list(in_turn = TRUE), list(longest = TRUE))) {
      expected <- do.call(rx_replace, c(list(table, lines), mode))
      actual <- do.call(rewritten, c(list(table, file_of(lines), encoding = encoding), mode))
      expect_identical(actual, file_of(expected))
    }
  }
})

test_that("invalid bytes stay, in groups too, and only lines that differ count", {
  source <- c(charToRaw("a"), as.raw(c(0xff, 0x1a, 0xfe)), charToRaw("\nb\n"))
  expect_warning(out <- rewritten(c("^a(.)(.*)" = "\\2\\1"), source), "line 1", class = "rsregex_encoding_warning")
  expect_identical(out, c(as.raw(c(0x1a, 0xfe, 0xff)), charToRaw("\nb\n")))
  expect_identical(rewritten(c("^a" = "b"), c(raw(2e4), charToRaw("a"))), c(raw(2e4), charToRaw("b")))
  files <- c(saved("a\nb\na\n"), saved(raw()))
  expect_identical(expect_invisible(rx_rewrite(c(a = "c", b = "b"), files, files)), c(2L, 0L))
})

test_that("compressed files are read, and gzip is written", {
  to <- withr::local_tempfile(fileext = ".gz")
  rx_rewrite(c(tea = "cake"), saved("tea\n", xzfile), to)
  expect_identical(bytes_of(to)[1:2], as.raw(c(0x1f, 0x8b)))
  expect_identical(readLines(to), "cake")
})

test_that("a file that is replaced keeps its permissions, and a link stays one", {
  skip_on_os("windows")
  folder <- withr::local_tempdir()
  writeLines("tea", path <- file.path(folder, "a.log"))
  Sys.chmod(path, "604", use_umask = FALSE)
  file.symlink("a.log", link <- file.path(folder, "link"))
  rx_rewrite(c(tea = "cake"), link, link)
  expect_identical(list(readLines(path), format(file.mode(path)), Sys.readlink(link)), list("cake", "604", "a.log"))
  expect_identical(all_in(folder), c("a.log", "link"))
})

test_that("after a failure or a stop every target is as it was, and nothing is left", {
  folder <- withr::local_tempdir()
  to <- file.path(folder, c("a", "b"))
  writeLines("kept", to[1])
  whole <- bytes_of(saved(paste(1:1e5, "tea\n", collapse = ""), gzfile))
  expect_error(rx_rewrite(c(tea = "cake"), c(saved("tea"), saved(whole[1:5000])), to), "cut off")
  withr::local_options(rsregex.work_limit = 1e5)
  hard <- saved(paste0("b\n", strrep("a", 90), "bc\n"))
  expect_error(rx_rewrite(c("^(a|aa)+\\1\\1b\\1$" = ""), hard, to[1]), "line 2", class = "rsregex_work_limit_error")
  withr::local_options(rsregex.work_limit = Inf)
  stop_soon <- function() {
    setTimeLimit(elapsed = 0.1, transient = TRUE)
    on.exit(setTimeLimit())
    rx_rewrite(c("^(a|aa)+\\1\\1b\\1$" = ""), hard, to[1])
  }
  expect_error(stop_soon(), gettext("reached elapsed time limit", domain = "R"))
  expect_identical(list(all_in(folder), readLines(to[1])), list("a", "kept"))
})

test_that("what cannot be rewritten is refused by its cause", {
  path <- saved("tea\n")
  to <- withr::local_tempfile()
  table <- c(tea = "cake")
  expect_error(rx_rewrite(table, path, c(to, to)), "'to' must give")
  expect_error(rx_rewrite(table, c(path, path), c(to, to)), "another file is to be written there")
  expect_error(rx_rewrite(table, path, paste0(to, ".xz")), "only gzip")
  expect_error(rx_rewrite(table, path, tempdir()), "it is a folder")
  expect_error(rx_rewrite(table, path, file.path(to, "new")), "cannot write", class = "rsregex_file_error")
  expect_error(rx_rewrite(table, tempdir(), path), "which is a file")
  expect_error(rx_rewrite(table, saved(as.raw(c(80, 75, 5, 6, integer(18)))), to), "a zip archive")
  for (zeros in c(0, 2e4)) {
    expect_error(rx_rewrite(table, saved(c(raw(zeros), as.raw(c(1, 0, 2)))), to), class = "rsregex_binary_file_error")
  }
  expect_error(rx_rewrite(table, path, paste0(to, "/")), "names a folder")
  for (misread in c("\\2", "\\U\\1", "\\g<name>")) {
    expect_error(rx_rewrite(c("(tea)" = misread), path, to), class = "rsregex_error")
  }
  expect_error(rx_rewrite(c(tea = NA), path, to), "cannot be NA")
  for (encoding in c("latin1", "CP1250")) {
    expect_error(rx_rewrite(c(x = "\u0436"), path, to, encoding = encoding), class = "rsregex_encoding_error")
  }
  micro <- saved(as.raw(c(10, 0xb5)))
  expect_error(rx_rewrite(c("(.)" = "\\U\\1"), micro, to, perl = TRUE, encoding = "latin1"), "line 2")
  expect_false(file.exists(to))
})

test_that("with no 'to' it shows what would change, and changes nothing", {
  path <- saved("tea\r\ncake\r\nmore tea")
  expect_identical(
    rx_rewrite(c(tea = "chai"), path),
    data.frame(file = path, line = c(1L, 3L), before = c("tea", "more tea"), after = c("chai", "more chai"))
  )
  expect_identical(bytes_of(path), charToRaw("tea\r\ncake\r\nmore tea"))
})

test_that("a file in which nothing changes is not touched", {
  path <- saved("cake\n")
  Sys.setFileTime(path, "2020-01-01")
  before <- file.mtime(path)
  rx_rewrite(c(tea = "chai", cake = "cake"), path, path)
  expect_identical(file.mtime(path), before)
})

test_that("a file that changes during the call is left, and a warning can save one", {
  path <- saved("tea\n")
  append_and_answer <- function(match) {
    cat("late\n", file = path, append = TRUE)
    toupper(match)
  }
  expect_error(rx_rewrite(list(tea = append_and_answer), path, path), "changed", class = "rsregex_file_error")
  expect_identical(readLines(path), c("tea", "late"))
  invalid <- saved(c(charToRaw("tea"), as.raw(0xff)))
  tryCatch(rx_rewrite(c(tea = "chai"), invalid, invalid), rsregex_encoding_warning = identity)
  expect_identical(bytes_of(invalid), c(charToRaw("tea"), as.raw(0xff)))
})

test_that("in place, gzip stays gzip whatever the name", {
  path <- saved("tea\n", gzfile)
  rx_rewrite(c(tea = "chai"), path, path)
  expect_identical(list(bytes_of(path)[1:2], readLines(path)), list(as.raw(c(0x1f, 0x8b)), "chai"))
})

test_that("a folder is rewritten but for what the globs, version control or its being binary leave out", {
  from <- withr::local_tempdir()
  names <- c("a.R", "sub/b.R", "sub/skip.R", "c.txt", ".git/d.R")
  for (path in file.path(from, names)) {
    dir.create(dirname(path), showWarnings = FALSE)
    writeLines("old()", path)
  }
  writeBin(c(charToRaw("old"), as.raw(c(0, 1, 0))), file.path(from, "binary.R"))
  to <- file.path(withr::local_tempdir(), "copy")
  rx_rewrite(c(old = "new"), from, to, glob = c("*.R", "!skip.*"))
  expect_setequal(list.files(to, recursive = TRUE, all.files = TRUE), names[1:2])
  rx_rewrite(c(old = "new"), from, from, glob = c("*.R", "!skip.*"))
  expect_identical(vapply(file.path(from, names), readLines, "", USE.NAMES = FALSE), rep(c("new()", "old()"), 2:3))
  expect_identical(basename(rx_grep("old", from, glob = "*.txt")$file), "c.txt")
})

test_that("a whole file can lose lines, and keeps its line ends", {
  table <- c("drop\n" = "")
  expect_identical(rewritten(table, "a\r\ndrop\r\nb\r\n", whole = TRUE), charToRaw("a\r\nb\r\n"))
  expect_identical(rx_rewrite(table, saved("a\ndrop\ndrop\nb\n"), whole = TRUE)$line, 2L)
  expect_warning(rx_rewrite(table, saved("drop\n"), in_turn = TRUE), "whole = TRUE")
})

test_that("a function sees its matches in all the files at once", {
  files <- c(saved("ann bob\n"), saved("bob cy ann\n"))
  rx_rewrite(list("[a-z]+" = function(name) paste0("P", match(name, unique(name)))), files, files)
  expect_identical(vapply(files, readLines, "", USE.NAMES = FALSE), c("P1 P2", "P2 P3 P1"))
})
