test_that("rx_which() agrees with a loop over grepl()", {
  withr::local_seed(1)
  for (dialect in c("extended", "perl", "icu")) {
    candidates <- replicate(150, random_pattern(grammars[[dialect]], wide = TRUE))
    x <- c(random_texts(150), random_texts(150, wide = TRUE))
    loop <- lapply(candidates, function(p) try(grepl(rx(p, dialect), x), silent = TRUE))
    usable <- vapply(loop, is.logical, NA)
    hits <- do.call(cbind, loop[usable])
    every <- lapply(seq_along(x), function(i) if (is.na(x[i])) NA_integer_ else which(hits[i, ]))
    patterns <- rx(candidates[usable], dialect)
    expect_identical(rx_which(patterns, x, all = TRUE), every)
    expect_identical(rx_which(patterns, x), vapply(every, `[`, 1L, 1L))
  }
})

test_that("rx_which() takes 50,000 patterns, or none", {
  found <- rx_which(sprintf("\\bid%d\\b", 1:50000), sprintf("row id%d", c(50001, 777)))
  expect_identical(found, c(NA, 777L))
  expect_identical(rx_which(character(), c("a", NA), all = TRUE), list(integer(), NA_integer_))
})

test_that("rx_replace() takes the leftmost match, then the earlier entry, and never looks back", {
  expect_identical(rx_replace(c(cat = "dog", dog = "cat"), c(a = "cat dog", b = NA)), c(a = "dog cat", b = NA))
  expect_identical(rx_replace(c(bc = "1", a = "2", ab = "3"), "abc"), "21")
  expect_identical(rx_replace(c("(a)(b)" = "\\2", "(c)" = "<\\1>"), "abc"), "b<c>")
  expect_identical(rx_replace(c(a = NA, b = "c"), c("ab", "b")), c(NA, "c"))
  expect_identical(rx_replace("\\U\\1", "ab", patterns = rx("(?<=a)(b)", "perl")), "aB")
  expect_identical(rx_replace(character(), "a", character()), "a")
})

test_that("rx_replace() agrees with one gsub() over the alternation", {
  withr::local_seed(2)
  grammar <- list(atoms = plain_atoms, anchors = words("$ \\b"), openings = "(?:", quantifiers = greedy)
  for (round in 1:300) {
    patterns <- replicate(pick(1:4), random_pattern(grammar, depth = 1L))
    x <- random_texts(5)
    expect_identical(
      rx_replace(rep("<>", length(patterns)), x, rx(patterns, "perl")),
      base::gsub(paste(patterns, collapse = "|"), "<>", x, perl = TRUE),
      label = toString(patterns)
    )
  }
})

test_that("in a table, \\G is where the last match of any entry ended", {
  expect_identical(rx_replace(c(b = "Y", "\\G(a)" = "<\\1>"), "cbaaca", perl = TRUE), "cY<a><a>ca")
  expect_identical(rx_replace(c(b = "Y", "(?!\\G)a" = "X"), "cbaa", perl = TRUE), "cYaX")
})

test_that("labels make every name a level", {
  kinds <- list(tea = c("tea", "chai"), cake = "cake", bun = "bun")
  x <- c(first = "chai and tea", second = "water", third = "cake")
  expect_identical(rx_which(kinds, x, labels = TRUE), factor(c("tea", NA, "cake"), names(kinds)))
  counts <- with(rx_locate(kinds, x, labels = TRUE), table(.element, .pattern))
  expect_identical(dimnames(counts), list(.element = names(x), .pattern = names(kinds)))
  expect_identical(c(counts), c(2L, 0L, 0L, 0L, 0L, 1L, 0L, 0L, 0L))
})

test_that("entries can compete, and context can be counted in words", {
  x <- "Off to New York, then old York"
  found <- rx_locate(c("York", "New York"), x, longest = TRUE, context = 1, unit = "word")
  expect_identical(found$match, c("New York", "York"))
  expect_identical(c(found$before, found$after), c("to ", "old ", ", then", ""))
})

test_that("overlapping matches that reset their start are all found", {
  expect_identical(rx_locate("\\K$", "ab", overlap = TRUE, perl = TRUE)$.start, 3L)
  expect_identical(rx_locate("a\\Kb", "abab", overlap = TRUE, perl = TRUE)$.start, c(2L, 4L))
})

test_that("rules that differ only in a short name in the middle are told apart", {
  withr::local_seed(1)
  names <- unique(replicate(600, paste(sample(letters[1:6], sample(2:5, 1), TRUE), collapse = "")))
  rules <- sprintf("^https?://(www\\.)?%s\\.example\\.com/users/[0-9]+$", names)
  chosen <- sample(length(names), 20000, TRUE)
  expect_identical(rx_which(rules, sprintf("https://%s.example.com/users/%d", names[chosen], 1:20000)), chosen)
})
