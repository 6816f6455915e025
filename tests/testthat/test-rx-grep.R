menu <- "tea 2\r\ncaf\u00e9 3\r\n\r\ncake 4"
wanted <- data.frame(line = 1:2, text = c("tea 2", "caf\u00e9 3"))

test_that("lines and numbers are those of grep() on readLines(), for random patterns and line ends", {
  skip_if_not_utf8()
  withr::local_seed(1)
  for (round in 1:150) {
    perl <- chance(0.5)
    pattern <- random_pattern(grammars[[if (perl) "perl" else "extended"]], wide = TRUE)
    lines <- enc2utf8(stats::na.omit(random_texts(12, wide = TRUE)))
    # The longer files have several blocks.
    lines <- sample(lines, pick(c(1, 30, 30, 30, 30, 30, 30, 30, 30, 40000)), replace = TRUE)
    path <- saved(paste0(lines, sample(c("\n", "\r\n", "\r", ""), length(lines), TRUE), collapse = ""))
    read <- readLines(path, warn = FALSE, encoding = "UTF-8")
    invert <- chance(0.3)
    # Files are always read as UTF-8, and the last string has grep() do the same.
    expected <- try(grep(pattern, c(read, "\u00e9"), perl = perl, invert = invert), silent = TRUE)
    if (inherits(expected, "try-error")) next
    expected <- expected[expected <= length(read)]
    found <- with_warnings(rx_grep(pattern, path, perl = perl, invert = invert))$value
    expect_identical(found[-1], data.frame(line = expected, text = read[expected]), label = pattern)
  }
})

test_that("compression, marks and named encodings give the same lines", {
  for (open in c(file, gzfile, bzfile, xzfile)) expect_identical(rx_grep("^(tea|caf.) ", saved(menu, open))[-1], wanted)
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
    expect_identical(rx_grep("^(tea|caf.) ", saved(encoded(paste0("\ufeff", menu), encoding)))[-1], wanted)
  }
  for (encoding in c("latin1", "CP1252", "UTF-16LE", "GB18030")) {
    expect_identical(rx_grep("^(tea|caf.) ", saved(encoded(menu, encoding)), encoding = encoding)[-1], wanted)
  }
  expect_identical(rx_grep("a", saved(raw())), data.frame(file = character(), line = integer(), text = character()))
  expect_identical(nrow(rx_grep("a", character())), 0L)
})

test_that("connections of every kind are read, and left as they were", {
  path <- saved(menu)
  latin1 <- saved(encoded(menu, "latin1"))
  for (connection in list(file(path), file(path, "r"), file(path, "rb"), rawConnection(readBin(path, "raw", 99)))) {
    was_open <- isOpen(connection)
    expect_identical(expect_silent(rx_grep("^(tea|caf.) ", connection))[-1], wanted)
    expect_identical(isOpen(connection), was_open)
    close(connection)
  }
  connection <- withr::local_connection(textConnection(c("a", "b", "a")))
  readLines(connection, 1)
  expect_identical(rx_grep("a", connection)$line, 2L)
  expect_error(rx_grep("a", withr::local_connection(file(tempfile(), "w"))), "not open", class = "rsregex_file_error")
  expect_error(rx_grep("a", file(tempfile())), "cannot read", class = "rsregex_file_error")
  skip_if_not_utf8()
  connection <- withr::local_connection(file(latin1, encoding = "latin1"))
  expect_identical(expect_silent(rx_grep("^(tea|caf.) ", connection))[-1], wanted)
})

test_that("context, max_count and value shape the result for each file", {
  paths <- c(saved("a\nb\nc\nb\nd\ne\n"), saved("b\n"))
  expect_identical(
    rx_grep("b", paths, context = 1, max_count = 1, value = FALSE),
    data.frame(file = paths[c(1, 1, 1, 2)], line = c(1:3, 1L), matched = c(FALSE, TRUE, FALSE, TRUE))
  )
  expect_error(rx_grep("b", paths, context = -1), "'context' must be", class = "rsregex_argument_error")
  expect_error(rx_grep("b", paths, max_count = c(1, 2)), "'max_count' must be", class = "rsregex_argument_error")
  expect_error(rx_grep(c("a", NA), paths), "one string", class = "rsregex_argument_error")
  expect_error(rx_grep("b", paths, encoding = "Klingon"), "'Klingon' is unknown", class = "rsregex_argument_error")
})

test_that("what cannot be read is named, and never misread in silence", {
  latin1 <- saved(encoded(menu, "latin1"))
  expect_warning(found <- rx_grep("cake", latin1), "line 2 of .*`encoding`", class = "rsregex_encoding_warning")
  expect_identical(found$line, 4L)
  expect_error(rx_grep("a", "no %s {such} file"), "'no %s {such} file'", fixed = TRUE, class = "rsregex_file_error")
  whole <- readBin(saved(strrep(menu, 100), gzfile), "raw", 1e4)
  expect_error(rx_grep("a", saved(utils::head(whole, -9))), "cut off", class = "rsregex_file_error")
  expect_error(rx_grep("a", saved(encoded(menu, "UTF-16LE"))), "UTF-16", class = "rsregex_binary_file_error")
  withr::local_options(rsregex.work_limit = 1e4)
  slow <- saved(paste0("b\n", strrep("a", 60), "bc\n"))
  expect_error(rx_grep("^(a|aa)+\\1\\1b\\1$", slow, perl = TRUE), "line 2 of", class = "rsregex_work_limit_error")
})

test_that("a folder stands for its files, less the binary ones", {
  folder <- withr::local_tempdir()
  dir.create(file.path(folder, "inner"))
  for (name in c("z.txt", "inner/a.txt")) writeLines("tea", file.path(folder, name))
  for (name in c("one.bin", "two.bin")) writeBin(c(charToRaw("tea"), raw(1)), file.path(folder, name))
  expect_warning(found <- rx_grep("tea", folder), "2 binary files: .*one.bin.*two.bin", class = "rsregex_file_warning")
  expect_identical(normalizePath(found$file), normalizePath(file.path(folder, c("inner/a.txt", "z.txt"))))
})

test_that("rx_read() is rx_extract() on the matching lines", {
  path <- saved(menu)
  types <- list(item = factor(), price = integer())
  expect_identical(
    rx_read("^(?<item>\\S+) (?<price>\\d)", path, types, perl = TRUE),
    data.frame(.file = path, .line = c(1L, 2L, 4L), item = factor(c("tea", "caf\u00e9", "cake")), price = 2:4)
  )
  expect_identical(
    rx_read("[f3]", path, all = TRUE)[-1],
    data.frame(.line = 2L, .start = c(3L, 6L), .end = c(3L, 6L), match = c("f", "3"))
  )
  expect_warning(rx_read("k", path, list(match = 0)), "line 4 of", class = "rsregex_conversion_warning")
})

test_that("progress overwrites one line, and clears it at the end", {
  shown <- function(code) paste(utils::capture.output(code, type = "message"), collapse = "")
  show <- rsregex:::show_progress
  environment(show) <- list2env(list(interactive = function() TRUE), parent = environment(show))
  expect_identical(shown(rsregex:::clear_progress()), "")
  expect_identical(shown(show(9, 10, 1.2e8, "Searching")), "\rSearching file 9 of 10: 120 MB")
  expect_identical(shown(rsregex:::clear_progress()), paste0("\r", strrep(" ", 30), "\r"))
  expect_identical(shown(rsregex:::clear_progress()), "")
})
