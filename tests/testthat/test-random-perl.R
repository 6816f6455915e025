# The kinds of difference that vignette("differences") lists for Perl mode.
excuse_perl <- function(call, got, want) {
  name <- as.character(call[[1]])
  place <- if (name == "strsplit") 3 else 2
  pattern <- call[[place]]
  strings <- unlist(Filter(is.character, as.list(call)))
  has <- function(piece, text = pattern) any(base::grepl(piece, text, perl = TRUE))
  with_prefix <- function(prefix, oracle) {
    withr::local_options(PCRE_use_JIT = FALSE)
    call[[place]] <- paste0(prefix, pattern)
    outcome(call, oracle)
  }
  unoptimised <- function(oracle) with_prefix("(*NO_START_OPT)(*NO_AUTO_POSSESS)", oracle)
  first_true(
    `a look-behind that PCRE2 cannot measure` = has("lookbehind", want$warnings),
    `base R gives up` = has("limit", want$warnings),
    `a recursion that consumes nothing` =
      has("nested recursion", want$warnings) || inherits(got$value, "rsregex_match_error"),
    `\\X joins two emoji` = has("\\\\X") && has("\U0001F600\u0301*\U0001F600", strings),
    `empty match in non-ASCII text` = name %in% c("strsplit", "gregexpr", "gregexec") &&
      !call$useBytes && any(Encoding(strings) == "UTF-8") && has_empty_match(call, place),
    `R 4.5 cuts off a whole character, in bytes too` = getRversion()[1, 1:2] == "4.5" && cuts_a_character(call, got),
    `ten groups` = name %in% c("sub", "gsub") && has("(\\((?![?*])|\\(\\?<n>)(.*(?1)){9}"),
    `PCRE2's optimisations change its answer` =
      agrees(got, with_prefix("", base_r)) || agrees(unoptimised(ours), unoptimised(base_r)),
    `^ in a look-behind, after the first match` = name == "gsub" && has("\\(\\?<[=!].*\\^"),
    `a repeated assertion in a look-behind` = has("\\(\\?<[=!].*\\(\\?[=!].*\\)\\{2"),
    `a conditional in a look-behind` = has("\\(\\?<[=!].*\\(\\?\\("),
    `a possessive count on a subroutine` = has("\\(\\?(1|&n)\\)\\{[12],?3?\\}\\+"),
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
