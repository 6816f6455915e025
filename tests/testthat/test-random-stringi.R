random_stringi_call <- function() {
  wide <- chance(0.5)
  recycled <- function(draw) if (chance(0.8)) draw() else unlist(replicate(pick(0:3), draw()))
  or_blank <- function(value) if (chance(0.93)) value else pick(c(NA, ""))
  flag <- function() chance(0.5)
  which <- pick(c("first", "last", "all"))
  all <- which == "all"
  family <- pick(words("detect count subset subset<- split locate extract match replace"))
  arguments <- switch(family,
    detect = list(negate = flag(), max_count = pick(c(-1, -1, 0, 1, 2))),
    subset = list(negate = flag(), omit_na = flag()),
    `subset<-` = list(negate = flag(), value = recycled(function() or_blank(pick(letters)))),
    split = list(
      n = recycled(function() pick(c(-1, -1, 0, 1, 2, 3, NA))), tokens_only = flag(),
      omit_empty = recycled(function() pick(c(TRUE, FALSE, NA))), simplify = pick(c(TRUE, FALSE, NA))
    ),
    locate = list(capture_groups = flag(), get_length = flag(), omit_no_match = if (all) flag()),
    extract = if (all) list(simplify = pick(c(TRUE, FALSE, NA)), omit_no_match = flag()),
    match = list(cg_missing = pick(c(NA, "", "-")), omit_no_match = if (all) flag()),
    replace = list(
      replacement = recycled(function() or_blank(pick(words("x <$0> <$0> $1 ${n} \\$ \\u00e9 $")))),
      vectorize_all = if (all) chance(0.7)
    )
  )
  settings <- words("case_insensitive comments dotall literal multiline unix_lines uword")
  options <- as.list(stats::setNames(rep(TRUE, 7), settings))[stats::runif(7) < 0.06]
  options$time_limit <- 20 # ICU loops for ever on some lazy repeats of nothing.
  name <- switch(family,
    `subset<-` = "stri_subset_regex<-",
    paste(c("stri", family, if (family %in% words("locate extract match replace")) which, "regex"), collapse = "_")
  )
  str <- random_texts(pick(c(0, 1, 2, 3, 4, 4, 6)), wide)
  pattern <- as.character(recycled(function() or_blank(random_pattern(grammars$icu, wide))))
  as.call(c(as.name(name), list(str, pattern), Filter(Negate(is.null), arguments), options))
}

# The kinds of difference that vignette("differences") lists for stringi.
excuse_stringi <- function(call, got, want) {
  said <- if (inherits(want$value, "error")) conditionMessage(want$value) else ""
  patterns <- call[[3]][!is.na(call[[3]]) & nzchar(call[[3]])]
  has <- function(piece, text = patterns) any(base::grepl(piece, text))
  first_true(
    `ICU gives up` = has("STACK_OVERFLOW|TIME_OUT|INVALID_STATE", c(said, counting_error(call, patterns))),
    `a look-behind that ICU cannot measure` = has("LOOK_BEHIND_LIMIT", said),
    `a counted possessive group that may be empty` = has("\\(\\?:\\\\b\\|.*\\)\\{2\\}\\+"),
    `stringi misses a group's name` = has("\\(\\(\\?<n>") && has("match|locate", call[[1]]),
    `extracting and locating disagree at a word edge` =
      has("\\\\[bB]") && has("extract|match|split", call[[1]]) && locates_alike(call, patterns)
  )
}

# Each pattern on each string of `call`, with its options, as a call of the function `name`.
pairwise <- function(name, call, patterns, ...) {
  settings <- as.list(call)[names(call) %in% names(formals(stri_opts_regex))]
  as.call(c(as.name(name), list(rep(call[[2]], each = length(patterns)), patterns, ...), settings))
}

locates_alike <- function(call, patterns) {
  locate <- pairwise("stri_locate_all_regex", call, patterns)
  extract <- outcome(pairwise("stri_extract_all_regex", call, patterns), stringi_oracle())$value
  places <- outcome(locate, stringi_oracle())
  located <- Map(stringi::stri_sub, locate[[2]], places$value, USE.NAMES = FALSE)
  agrees(outcome(locate, ours), places) && !identical(located, extract)
}

# stringi's replacing functions hide ICU's errors, but its counting shows them.
counting_error <- function(call, patterns) {
  counted <- outcome(pairwise("stri_count_regex", call, patterns), stringi_oracle())$value
  if (inherits(counted, "error")) conditionMessage(counted)
}

test_that("random calls give stringi's results", {
  skip_if_not_utf8()
  expect_random_agreement(random_stringi_call, 3000, stringi_oracle(), excuse_stringi)
})
