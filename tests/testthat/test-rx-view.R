viewed <- function(...) utils::capture.output(rx_view(...))

view_each_dialect <- function() {
  x <- c("500g and 2 kg\n", "[3] eggs", "7\u00a0kg", NA, "")
  rx_view("([0-9]+) ?(k?(g))", x)
  rx_view(rx("(?<amount>\\d+) ?(?=k?g)", "perl"), x)
  rx_view(rx("2 kg", "fixed"), x)
  rx_view(rx("(?<amount>\\p{Nd}{3})g", "icu"), x)
  rx_view(rx("[0-9]+ kg|eggs!", "terr"), x)
  rx_view(rx("egg*", "word"), x)
  rx_view("\\b", "a bc")
}

test_that("matches and failures are drawn in each dialect", {
  skip_if_not_utf8()
  expect_snapshot(view_each_dialect())
})

test_that("on a terminal they are drawn in colour", {
  skip_if_not_utf8()
  local_replaced("has_colour", function() TRUE)
  expect_snapshot(writeLines(gsub("\033", "^", utils::capture.output(view_each_dialect()), fixed = TRUE)))
})

test_that("a long vector is cut short and summed up", {
  citations <- rep(c("SMITH J, 2001", "JONES A.B, 1999", "LEE K, 87", "BROWN C.D, 2010", NA), 1000)
  expect_snapshot(rx_view("^([A-Z ]+), ([0-9]{4})", citations, n = 1))
  expect_length(viewed("a", rep("a", 30), n = Inf), 30L)
  expect_output(expect_identical(expect_invisible(rx_view("a", factor("a"))), factor("a")))
  expect_error(rx_view("a", "a", n = -1), "'n' must be")
})

test_that("a string stops where it first differs from one that matches", {
  pattern <- "^(?:id)=(?<code>[A-Z]{3})\\.(x|yz)+ \\d{2}$"
  good <- "id=ABC.x 42"
  for (place in seq_len(nchar(good))) {
    bad <- `substr<-`(good, place, place, "?")
    expect_match(viewed(pattern, bad, perl = TRUE)[3], paste0("at character ", place, " .*found \"\\?\""))
  }
})

test_that("any pattern can be viewed, and a hard one gives up on explaining", {
  skip_if_not_utf8()
  withr::local_seed(1)
  for (dialect in names(grammars)) {
    for (round in 1:60) {
      pattern <- try(rx(random_pattern(grammars[[dialect]], TRUE), dialect), silent = TRUE)
      x <- random_texts(3, TRUE)
      if (!inherits(try(gregexec(pattern, x), silent = TRUE), "try-error") && inherits(pattern, "rx")) {
        expect_match(viewed(pattern, x, n = 1), "of 3 strings match", all = FALSE)
      }
    }
  }
  expect_identical(viewed("^(a|aa)+\\1\\1b\\1 and more", paste0(strrep("a", 4000), "cb"))[2], "    no match")
})
