test_that("an element of a list is one entry, in any mix of dialects", {
  entries <- list(c("pear", "plum"), NULL, rx("a.b", "fixed"), rx("\\d(?=kg)", "perl"), factor("nut"))
  x <- c("plum", "a.b", "axb", "5kg", "5g", "nut", NA)
  expect_identical(rx_which(entries, x), c(1L, 3L, NA, 4L, NA, 5L, NA))
  expect_identical(rx_which(list(c("a", "b"), "b"), "ab", all = TRUE), list(1:2))
  expect_identical(rx_replace(c("1", "2"), "ab A.", list(c("a", "ab"), rx("a.", "fixed", TRUE))), "1 2")
})

test_that("what cannot be an entry is refused, and an error says where the bad pattern is", {
  expect_error(rx_which(data.frame(a = "a"), "a"), "cannot be a data frame", class = "rsregex_argument_error")
  expect_error(rx_replace("b", "a", data.frame(a = "a")), "cannot be a data frame")
  expect_error(rx_locate(list(list("a", "b")), "a"), "each entry")
  expect_error(rx_which(list("a", c("b", "(")), "a"), "(pattern 2 of entry 2)", fixed = TRUE)
  expect_error(rx_which(list("a", c("b", NA)), "a"), "pattern 2 of entry 2 is NA")
})

test_that("rx_locate() counts characters, and gives context in any encoding", {
  text <- "d\u00e9j\u00e0 vu \u00e9t\u00e9"
  for (x in c(text, iconv(text, "UTF-8", "latin1"))) {
    found <- rx_locate("vu", x, context = 2)
    expected <- data.frame(.start = 6L, .end = 7L, before = "\u00e0 ", match = "vu", after = " \u00e9")
    expect_identical(found[3:7], expected)
  }
  expect_identical(rx_locate("vu", text, context = Inf)$after, " \u00e9t\u00e9")
  expect_identical(rx_locate("vu", `Encoding<-`(text, "bytes"))$.start, 8L)
  expect_identical(rx_locate("^|b", "ab")[3:5], data.frame(.start = 1:2, .end = c(0L, 2L), match = c("", "b")))
  expect_identical(rx_locate("(?<=a)a+", "aaa", overlap = TRUE, perl = TRUE)$match, c("aa", "a"))
  for (context in list(-1, 1.5, NA, "1", 1:2)) expect_error(rx_locate("a", "a", context = context), "'context'")
})

test_that("rx_replace() takes the longest match, and functions with their groups", {
  expect_identical(rx_replace(c(a = "1", ab = "2", "ab?" = "3"), "ab a", longest = TRUE), "2 1")
  table <- list("([a-z])([0-9])" = function(match, letter, digit) paste0(digit, letter), " " = "_", X = NA_character_)
  x <- c(p = "a1 \u00e9 b2", q = "X", r = NA, s = "-")
  expect_identical(rx_replace(table, x), c(p = "1a_\u00e9_2b", q = NA, r = NA, s = "-"))
  expect_identical(rx_replace(list(a = toupper, A = "b"), "a", in_turn = TRUE), "b")
  expect_identical(rx_replace(toupper, "cat dog", list(c("cat", "dog"))), "CAT DOG")
  expect_error(rx_replace(list(a = function(match) "one"), "aa"), "one value for each match")
})

test_that("in turn, odd text gives what the chain of gsub() calls gives", {
  chain <- function(table, x) Reduce(function(x, i) gsub(names(table)[i], table[[i]], x), seq_along(table), x)
  outcome <- function(code) tryCatch(suppressWarnings(code), error = function(error) "error")
  table <- c("\u00e9" = "e", "a" = "\u00e0", "." = "x")
  odd <- list(c(`Encoding<-`("\u00e9", "bytes"), "\u00df"), iconv("\u00e9a", "UTF-8", "latin1"))
  for (x in odd) {
    expect_identical(outcome(rx_replace(table, x, in_turn = TRUE)), outcome(chain(table, x)))
  }
})

test_that("invalid text matches nothing in each of the family, with one warning", {
  skip_if_not_utf8()
  x <- c("a\xff", "a", "a\xfe")
  found <- function(code) {
    result <- with_warnings(code)
    expect_length(result$said, 1L)
    result$value
  }
  expect_identical(found(rx_which("a", x)), c(NA, 1L, NA))
  expect_identical(found(rx_locate("a", x))$.element, 2L)
  expect_identical(found(rx_extract("(a)", x))[[1]], c(NA, "a", NA))
  for (in_turn in c(FALSE, TRUE)) {
    expect_identical(found(rx_replace(c(a = "b"), x, in_turn = in_turn)), c(x[1], "b", x[3]))
  }
})

test_that("a data frame or a list of vectors is not searched in silence", {
  expect_warning(rx_which("a", data.frame(text = c("a", "b"))), "data frame")
  expect_warning(rx_replace(c(a = "b"), list(c("a", "b"))), "list of vectors")
})

test_that("a list of entries is taken wherever patterns are", {
  entries <- list(c("(a)1", "(b)2"))
  expect_identical(rx_extract(entries, c("a1", "b2", "c"))$group1, c("a", "b", NA))
  expect_identical(rx_grep(entries, saved("a1\nc\nb2\n"))$line, c(1L, 3L))
})

test_that("the rx_ functions take named groups in the default dialect, and base R's do not", {
  pattern <- "(?<n>[0-9]+)(?<unit>k?g)"
  expect_identical(rx_extract(rx(pattern), "5kg"), data.frame(n = "5", unit = "kg"))
  expect_identical(rx_replace(function(match, n) n, "5kg", pattern, in_turn = TRUE), "5")
  expect_identical(rx_grep(pattern, textConnection(c("a", "5g")))$line, 2L)
  expect_output(rx_view(pattern, "5kg"), "[{<n>5}{<unit>kg}]", fixed = TRUE)
  expect_error(grepl(pattern, "5kg"), class = "rsregex_pattern_error")
  expect_error(grepl(rx(pattern), "5kg"), class = "rsregex_pattern_error")
  expect_error(rx_which("(?<n>a)(?<n>b)", "a"), "same name")
  expect_error(rx_which("(?<1>a)", "a"), "group name")
  expect_error(rx_which("(?<=a)b", "a"), "perl")
})

test_that("arguments that look swapped give a warning, and others do not", {
  swapped <- "rsregex_swapped_warning"
  expect_warning(c("5kg", "salt") |> rx_extract("[0-9]"), class = swapped)
  expect_warning(c("salt", "") |> rx_extract("(\\d+)"), class = swapped)
  expect_warning("a cat" |> rx_which(c("cat|dog", "^b")), class = swapped)
  expect_warning("a cat" |> rx_locate(rx("cat")), class = swapped)
  for (x in c("apple", "C:\\data\\new", "[2024-03-05] started (ok)", "| a | b |", "2 + 2?", NA)) {
    expect_no_warning(rx_which(c("pineapple", "[0-9]{9}"), x))
    expect_no_warning(rx_extract("pineapple", x))
  }
})

test_that("large sets agree with loops over gregexpr() and grepl()", {
  withr::local_seed(1)
  word <- function(n) replicate(n, paste(sample(letters[1:6], sample(3:5, 1), TRUE), collapse = ""))
  x <- paste(word(1500), sample(c("SHOP", "BANK", "\u00e9"), 1500, TRUE), word(1500), sample(9999, 1500))
  forms <- c("%s ?SHOP", "\\b%s\\s+BANK", "^%s.*[0-4]$", "%s\\w*", "(%s|ffa)+", "[A-Z]{4} %s")
  patterns <- c(sprintf(sample(forms, 200, TRUE), word(200)), sprintf("[a-%s]{%d}\\s\\w+", letters[2:6], rep(2:5, 5)))
  for (perl in c(FALSE, TRUE)) {
    expected <- do.call(rbind, lapply(seq_along(patterns), function(i) {
      hits <- base::grep(patterns[i], x, perl = perl)
      found <- base::gregexpr(patterns[i], x[hits], perl = perl)
      starts <- as.integer(unlist(found))
      ends <- starts + as.integer(unlist(lapply(found, attr, "match.length"))) - 1L
      data.frame(.element = rep(hits, lengths(found)), .pattern = rep(i, length(starts)), .start = starts, .end = ends)
    }))
    expected <- `rownames<-`(expected[order(expected$.element, expected$.start, expected$.pattern), ], NULL)
    expected$match <- substring(x[expected$.element], expected$.start, expected$.end)
    trace <- trace_search(found <- rx_locate(patterns, x, perl = perl))
    expect_identical(found, expected)
    expect_true(all(c("set_index", "set_dfa") %in% trace$strategy[trace$change == "taken up"]))

    pairs <- unique(expected[order(expected$.element, expected$.pattern), 1:2])
    rules <- data.frame(j = seq_along(patterns), patterns)
    joined <- rx_join(data.frame(i = seq_along(x), x), rules, c(x = "patterns"), perl = perl)
    expect_identical(list(joined$i, joined$j), list(pairs$.element, pairs$.pattern))
    entry <- (seq_along(patterns) - 1L) %/% 7L + 1L
    by_entry <- lapply(split(entry[pairs$.pattern], factor(pairs$.element, seq_along(x))), unique)
    expect_identical(rx_which(split(patterns, entry), x, all = TRUE, perl = perl), unname(by_entry))
  }
})
