random_agrep_call <- function(name) {
  alphabet <- c(words("a b c d A"), if (chance(0.3)) "\u00e9")
  word <- function(length) paste(sample(alphabet, length, replace = TRUE), collapse = "")
  size <- pick(c(1:8, 3:6, 70))
  pattern <- word(size)
  mutate <- function(...) {
    letters <- base::strsplit(pattern, "")[[1]]
    letters[stats::runif(size) < pick(c(0.1, 0.3))] <- pick(c("", "a", "bd"))
    paste(c(word(pick(0:2)), letters, word(pick(0:2))), collapse = "")
  }
  x <- c(vapply(1:5, mutate, ""), word(pick(0:9)), if (chance(0.1)) NA)
  amount <- function(...) pick(c(0, 1, 1, 2, 3, 0.1, 0.25))
  some <- function(names, draw) lapply(stats::setNames(nm = sample(names, pick(1:3))), draw)
  arguments <- list(
    max.distance = if (chance(0.6)) amount() else some(words("cost all ins del sub"), amount),
    costs = if (chance(0.3)) some(words("ins del sub"), function(...) pick(1:3)),
    ignore.case = chance(0.2), fixed = chance(0.7), useBytes = chance(0.1)
  )
  if (!arguments$fixed && size < 10) {
    pattern <- paste0(pick(c("", "", "^")), pattern, pick(c("", "$", "+", "[ab]", "(c|ab)", "b?")))
  }
  as.call(c(as.name(name), list(pattern, x), arguments))
}

# Base R keeps only the cheapest way to each place, and so misses matches when the limits on
# different kinds of edit pull against each other.
has_separate_limits <- function(call) is.list(call$max.distance)

excuse_agrepl <- function(call, got, want) {
  first_true(`base R misses a match` = has_separate_limits(call) && all(got$value >= want$value))
}

excuse_aregexec <- function(call, got, want) {
  found <- function(outcome) vapply(outcome$value, function(starts) isTRUE(starts[1] > 0), NA)
  first_true(
    `base R misses a match` = has_separate_limits(call) && all(found(got) >= found(want)),
    `another of the cheapest matches` = base::grepl("[(+?]", call[[2]]) && all(found(got) == found(want))
  )
}

test_that("random calls of agrepl give base R's results", {
  skip_if_not_utf8()
  expect_random_agreement(function() random_agrep_call("agrepl"), 1500, excuse = excuse_agrepl)
})

test_that("random calls of aregexec give base R's results", {
  skip_if_not_utf8()
  expect_random_agreement(function() random_agrep_call("aregexec"), 1500, excuse = excuse_aregexec)
})
