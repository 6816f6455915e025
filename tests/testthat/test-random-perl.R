# The kinds of difference that vignette("differences") lists for Perl mode. Each names the right answer, and
# excuses only that: base R's to a call that avoids its fault, or where there is no such call, that of the
# backtracker with no optimisation, which the crate's tests hold to a reference matcher.
excuse_perl <- function(call, got, want) {
  place <- if (call[[1]] == "strsplit") 3 else 2
  pattern <- call[[place]]

  answer_to <- function(pattern, oracle) {
    withr::local_options(PCRE_use_JIT = FALSE)
    call[[place]] <- pattern
    outcome(call, oracle)
  }
  unoptimised <- function(pattern) paste0("(*NO_START_OPT)(*NO_AUTO_POSSESS)", pattern)
  as_base_r_for <- function(pattern) {
    agrees(got, answer_to(pattern, base_r)) || agrees(got, answer_to(unoptimised(pattern), base_r))
  }
  as_base_r_with <- function(piece, cure) as_base_r_for(base::gsub(piece, cure, pattern, perl = TRUE))
  as_backtracker <- function() agrees(got, answer_to(unoptimised(pattern), ours))
  first_true(
    `PCRE2's optimisations change its answer` = as_base_r_for(pattern),
    `a possessive count on a subroutine` = as_base_r_with("(\\(\\?(1|&n)\\)\\{[12],?3?\\})\\+", "(?>\\1)"),
    `an endless recursion that the search does not reach` =
      any(base::grepl("recursion|limit", want$warnings)) && identical(got$value, want$value),
    `base R is wrong or has no answer` = !is.null(fault_of_base_r(call, place, got, want)) && as_backtracker()
  )
}

fault_of_base_r <- function(call, place, got, want) {
  name <- as.character(call[[1]])
  strings <- unlist(Filter(is.character, as.list(call)))
  has <- function(piece, text = call[[place]]) any(base::grepl(piece, text, perl = TRUE))
  first_true(
    `^ in a look-behind, after the first match` = name == "gsub" && has("\\(\\?<[=!].*\\^"),
    `a look-behind that PCRE2 cannot measure` = has("lookbehind", want$warnings),
    `base R gives up` = has("limit", want$warnings),
    `a recursion that consumes nothing` =
      has("nested recursion", want$warnings) || inherits(got$value, "rsregex_match_error"),
    `\\X joins two emoji` = has("\\\\X") && has("\U0001F600\u0301*\U0001F600", strings),
    `empty match in non-ASCII text` = name %in% c("strsplit", "gregexpr", "gregexec") &&
      !call$useBytes && any(Encoding(strings) == "UTF-8") && has_empty_match(call, place),
    `R 4.5 cuts off a whole character, in bytes too` =
      getRversion()[1, 1:2] == "4.5" && cuts_a_character(call, got),
    `ten groups` = name %in% c("sub", "gsub") && has("(\\((?![?*])|\\(\\?<n>)(.*(?1)){9}"),
    `a repeated assertion in a look-behind` = has("\\(\\?<[=!].*\\(\\?[=!].*\\)\\{2"),
    `a conditional in a look-behind` = has("\\(\\?<[=!].*\\(\\?\\("),
    `(*SKIP:name) in a subroutine or assertion` = has("SKIP:m") && has("\\(\\?[1&=!(]|\\(\\?<[=!]")
  )
}

cuts_a_character <- function(call, got) {
  pieces <- if (call[[1]] == "strsplit" && call$useBytes) unlist(got$value) else character()
  any(nchar(pieces, "bytes") == 1 & !validUTF8(pieces))
}

has_empty_match <- function(call, place) {
  text <- stats::na.omit(call[[5 - place]])
  rests <- unlist(lapply(text, function(x) substring(x, seq_len(max(nchar(x), 1)))))
  found <- tryCatch(
    gregexpr(call[[place]], rests, perl = TRUE, ignore.case = isTRUE(call$ignore.case)),
    rsregex_match_error = function(error) list()
  )
  any(unlist(lapply(found, attr, "match.length")) == 0)
}

test_that("random Perl patterns give base R's results", {
  skip_if_not_utf8()
  expect_random_agreement(rounds = 3000, excuse = excuse_perl, draw = function() {
    kind <- pick(c("ascii", "utf8", "bytes"))
    wide <- kind != "ascii"
    flags <- list(perl = TRUE, useBytes = kind == "bytes")
    random_base_call(random_pattern(grammars$perl, wide), random_texts(4, wide), flags)
  })
})

test_that("no wrong answer is excused", {
  skip_if_not_utf8()
  withr::local_seed(1)
  excused <- character()
  for (round in 1:500) {
    call <- call("grepl", random_pattern(grammars$perl, FALSE), random_texts(4, FALSE), perl = TRUE, useBytes = FALSE)
    got <- outcome(call, ours)
    if (is.logical(got$value)) {
      got$value[1] <- !got$value[1]
      excused <- c(excused, excuse_perl(call, got, outcome(call, base_r)))
    }
  }
  expect_identical(excused, character())
})

test_that("random patterns with PCRE2's newest constructs give base R's results", {
  skip_if_not_utf8()
  skip_if(as.numeric(substr(extSoftVersion()[["PCRE"]], 1, 5)) < 10.45, "base R has an older PCRE2")
  grammar <- grammars$perl
  grammar$atoms <- c(grammar$atoms, words("k K i I (?[[a-c]-[b]]) (?[\\w&![a]^\\d]) (?[[:upper:]|\\x62]) [[:digit:]]"))
  grammar$anchors <- words("^ $ \\b \\B \\A \\z (?i) (?i) (?r) (?a) (?aW) (?aD) (?aP) (?-a) (?^)")
  grammar$openings <- c(grammar$openings, rep(words("(*scs:(1) (*scs:(2,<n>)"), 3))
  expect_random_agreement(rounds = 1000, excuse = excuse_perl, draw = function() {
    prefix <- pick(c("", "", "(*UCP)", "(*CASELESS_RESTRICT)", "(*TURKISH_CASING)"))
    pattern <- paste0(prefix, random_pattern(grammar, wide = TRUE))
    x <- c(random_texts(4, wide = TRUE), "kK\u212a iI\u0130\u0131 \u0663")
    if (chance(0.5)) call("regexpr", pattern, x, perl = TRUE) else call("gsub", pattern, "<>", x, perl = TRUE)
  })
})
