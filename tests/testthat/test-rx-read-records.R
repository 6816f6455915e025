test_that("records are those of readLines(), split() and grepl()", {
  skip_if_not_utf8()
  withr::local_seed(1)
  for (round in 1:60) {
    lines <- gsub("\n", "", enc2utf8(stats::na.omit(random_texts(30, wide = TRUE))), fixed = TRUE)
    # In the longer files a rare first line makes records of several blocks.
    lines <- sample(lines, pick(c(1, 30, 30, 30, 1e5)), replace = TRUE)
    lines[sample(length(lines), min(length(lines), 2L))] <- ">"
    record <- pick(c("^>", "^a", "\u00e9|>"))
    path <- saved(paste0(lines, sample(c("\n", "\r\n", "\r"), length(lines), TRUE), collapse = ""))
    read <- readLines(path, warn = FALSE, encoding = "UTF-8")
    number <- cumsum(base::grepl(record, read))
    records <- vapply(split(read, number), paste, "", collapse = "\n", USE.NAMES = FALSE)
    patterns <- sample(c("a\\nb", "^>\\n.*c", "(?m)^-$", "b$", "(?s)A.*1", "\u00df"), pick(1:2))
    invert <- chance(0.3)
    kept <- utils::head(which(Reduce(`|`, lapply(patterns, base::grepl, records, perl = TRUE)) != invert), 500)
    found <- rx_grep(patterns, path, perl = TRUE, invert = invert, max_count = 500, record = record)
    expect_identical(found[-1], data.frame(line = which(!duplicated(number))[kept], text = records[kept]))
  }
})

test_that("a record ends with its file, and has settings of its own", {
  paths <- c(saved("x\n>a.b\n1\n>c\n", gzfile), saved("2\n>A.B"))
  expect_identical(
    rx_grep("a.b", paths, fixed = TRUE, context = 1, record = "^[>]")[-1],
    data.frame(line = c(1L, 2L, 4L), text = c("x", ">a.b\n1", ">c"), matched = c(FALSE, TRUE, FALSE))
  )
  expect_identical(rx_grep("", paths[2], ignore.case = TRUE, record = "^>a")$line, 1L)
  expect_identical(rx_grep("", paths[2], perl = TRUE, record = rx("^>a", ignore.case = TRUE))$line, 1:2)
  expect_identical(
    rx_read("\n([0-9])", paths, list(group1 = 0L), record = ">")[-1], data.frame(.line = 2L, group1 = 1L)
  )
  expect_error(rx_grep("a", paths, record = c("a", "b")), "'record' must be", class = "rsregex_argument_error")
})

test_that("a pattern that needs a line end asks for records", {
  path <- saved("a\nb\n")
  for (pattern in c("a\\nb", "a\\r?\\n", "a\\Rb", "a(?=[\\r\\n])")) {
    expect_warning(rx_grep(pattern, path, perl = TRUE), "`record`", class = "rsregex_file_warning")
  }
  for (pattern in c("[^\\n]*", "a\\s", "a\\n?", "a|\\n")) expect_silent(rx_read(pattern, path, perl = TRUE))
})
