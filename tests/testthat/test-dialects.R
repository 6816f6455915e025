test_that("the table of constructs agrees with the parsers", {
  table <- utils::read.delim(
    system.file("syntax.tsv", package = "rsregex"),
    quote = "", colClasses = "character", encoding = "UTF-8"
  )
  unescape <- function(text) eval(str2lang(paste0('"', text, '"')))
  for (dialect in c("extended", "perl", "fixed", "icu", "terr", "word")) {
    works <- vapply(seq_len(nrow(table)), function(i) {
      texts <- c(unescape(table$matches[i]), unescape(table$misses[i]))
      found <- tryCatch(grepl(rx(table$example[i], dialect), texts), rsregex_pattern_error = identity)
      identical(found, c(TRUE, FALSE))
    }, NA)
    expect_identical(table$example[works], table$example[table[[dialect]] == "yes"], label = dialect)
  }
})

test_that("the examples of TERR's reference page give their results", {
  terr <- function(pattern) rx(pattern, "terr")
  x <- c("10 Sept", "Oct 9th", "Jan 2", "4th of July")
  months <- c("Sept", "Oct", "Jan", "July")
  expect_identical(regmatches(x, regexpr(terr("[0-9]+"), x)), c("10", "9", "2", "4"))
  expect_identical(regmatches(x, regexpr(terr("[A-Z][a-z]*"), x)), months)
  expect_identical(sub(terr("(.*)([A-Z][a-z]*)(.*)"), "\\2", x), months)

  s <- c("-14.0e-05", ".002", "1,700", "+1999.999", "$34.50")
  expect_identical(regmatches(s, regexpr(terr("^ *[-+$]?([0-9,]+)"), s)), c("-14", "1,700", "+1999", "$34"))
  repeats <- gregexpr(terr("(AT){2,}"), c("GATATATCATCATATC", "ATATG"))
  expect_identical(lapply(repeats, c), list(c(2L, 12L), 1L))

  money <- terr("(?<currency>\\$|\u20AC)(?<amount>(?<units>\\d+)(?:\\.(?<cents>\\d\\d))?)")
  group <- function(m, name) {
    structure(attr(m, "capture.start")[, name], match.length = attr(m, "capture.length")[, name])
  }
  one <- c("5 for $3.75", "\u20AC27 OBO")
  first <- regexpr(money, one, perl = TRUE)
  expect_identical(regmatches(one, group(first, "currency")), c("$", "\u20AC"))
  expect_identical(regmatches(one, group(first, "amount")), c("3.75", "27"))
  two <- c("$3.75 in US$, \u20AC3 in euro", "$30 for 10")
  all <- gregexpr(money, two, perl = TRUE)
  expect_identical(regmatches(two, all), list(c("$3.75", "\u20AC3"), "$30"))
  amounts <- regmatches(two, lapply(all, group, "amount"))
  expect_identical(lapply(amounts, unname), list(c("3.75", "3"), "30"))
})

test_that("TERR's errors and additions hold under perl = TRUE", {
  for (pattern in c("ab{,2}", "a(*)", "b)")) {
    expect_error(grepl(rx(pattern, "terr"), "ab", perl = TRUE), class = "rsregex_pattern_error")
  }
  expect_true(grepl(rx("\\`[[=a=]][[:d:]]\\l\\'", "terr"), "\u00c41x", perl = TRUE))
})

test_that("rarer parts of PCRE2 give base R's results", {
  skip_if_not_utf8()
  x <- c("xacd", "< >", "ab\r\nab", "\u4e2d\u00b7\u3042a", "\u4e2d\u3042a", "abab", "")
  patterns <- c(
    "(?<=a(*ACCEPT)b)c", "<(?xxx:[a b])>", "(*CRLF)(?m)b$", "(*ANYCRLF).+", "(*BSR_ANYCRLF)\\R",
    "(*UCP)\\w+", "\\p{Han}+", "(*sr:\\pL+)", "(*COMMIT)cd", "(*NO_START_OPT)(*COMMIT)cd",
    "(?(DEFINE)(?<p>ab))(?&p){2}", "(?|(a)|(x))\\g1?", "a(?C1)(?C'x')b", "(*NOTEMPTY)a*",
    "(?(VERSION>=10)a|b)", "(*napla:(*THEN)ax)|c", "\\N{U+4E2D}", "(?<=a(*F)b*)c|d", "(?J)(?<n>x)|(?<n>a)\\k<n>?"
  )
  for (pattern in patterns) expect_as_oracle(regexpr(.(pattern), .(x), perl = TRUE))
})

test_that("malformed Perl patterns are refused, as base R refuses them", {
  patterns <- words(
    "( ) [ a** a{2,1} a{65536} \\ \\c \\g \\k \\L \\N{x} \\o \\p \\p{ \\x{zz} \\8 [z-a] [\\d-x] [\\B]
     [[:nope:]] [[.a.]] (?z) (?<1a>b) (?<n>a)(?<n>b) (?P (?1) (?+0) (?&x) (?(1)a) (?(x (?#x (?-^i)
     (a)(?(1)a|b|c) (?(DEFINE)a|b) (*NOPE) (*MARK) a(*UTF) (?C256) (?<=a*) ^* (?=\\K) \\x{d800}"
  )
  for (pattern in patterns) {
    expect_error(grepl(pattern, "\u00e9", perl = TRUE), class = "rsregex_pattern_error", label = pattern)
  }
})

test_that("what PCRE2 10.46 added is accepted", {
  expect_identical(sub("(?<=a{1,3})b", "-", "baab", perl = TRUE), "baa-")
  expect_identical(sub("a{,2}b{ 1, 2 }", "-", "aaabbb", perl = TRUE), "a-b")
  blank <- function(pattern, x) gsub(pattern, "-", x, perl = TRUE)
  expect_identical(blank("(?[ [a-z] - [aeiou] ])", "rust"), "-u--")
  expect_identical(blank("(?[ \\d + [a-c] & ![b] ^ [1] ])", "12abcd"), "1--b-d")
  expect_identical(blank("\\b(\\w+)\\b(*scs:(1).*s$)", "cats chase mice"), "- chase mice")
  expect_identical(blank("(*UCP)(?aW)\\w", "a\u00e9"), "-\u00e9")
  expect_identical(blank("(?ir)k", "K\u212a"), "-\u212a")
  expect_identical(blank("(*TURKISH_CASING)(?i)i", "iI\u0130\u0131"), "-I-\u0131")
  for (pattern in c("(?[a])", "(?[[a]+])", "(?[([a]])", "(*scs:(1)a)", "(a)(*scs:1a)", "(a)(*scs:()a)")) {
    expect_error(blank(pattern, "a"), class = "rsregex_pattern_error", label = pattern)
  }
})

test_that("constructs whose meaning PCRE2 changed follow the running release", {
  skip_if_not_utf8()
  x <- c("aB", "e\u0301\u203f", "\uff21", "\u4e2d\u00b7")
  for (pattern in c("(?i)\\p{Lu}", "(*UCP)\\w+", "(*UCP)\\b.", "(*UCP)[[:xdigit:]]", "\\p{Xwd}+", "\\p{Han}+")) {
    expect_as_oracle(gsub(.(pattern), "-", .(x), perl = TRUE))
  }
  expect_as_oracle(grepl("\\xz", "z", perl = TRUE))
})

test_that("rarer parts of ICU give stringi's results", {
  x <- c("Stra\u00dfe STRASSE \ufb03", "can't stop 3.14", "a\r\nb\u2028c\n", "aa\nab", "\ufeff\u03b1\u0301b")
  patterns <- c(
    "(?i)strasse", "(?i)ffi", "(?i)(\\w+) \\1", "(?w)\\b\\S+?\\b", "(?m)^", "(?m)$", "(?s).", "(?s)a.*?b",
    "\\N{GREEK SMALL LETTER ALPHA}", "\\p{InGreek}", "[\\p{L}&&\\P{ASCII}]", "[[:^alpha:]--\\s]", "\\X",
    "\\p{Alphabetic=No}", "\\p{sc=Latin}+", "(?<=a{1,3}+)", "\\U00000061\\0142?", "(?x) [a b] # c", "\\b"
  )
  for (pattern in patterns) {
    expect_as_oracle(
      stri_locate_all_regex(.(x), .(pattern)), stri_extract_all_regex(.(x), .(pattern)),
      oracle = stringi_oracle()
    )
  }
})

test_that("errors in ICU patterns keep ICU's codes", {
  oracle <- stringi_oracle()
  code <- function(call, env) {
    message <- conditionMessage(outcome(call, env)$value)
    base::regmatches(message, base::regexpr("U_[A-Z_]+", message))
  }
  patterns <- words(
    "( a) [a *a a{x} a{2,1} a{99999999} \\1 \\k<x> \\p{Nope} \\p [z-a] (?<=a*) (?iz) (?z) \\ \\x \\u12
     (?<n>a)(?<n>b) (?(1)a) } [a&&] \\N{NOPE}"
  )
  for (pattern in patterns) {
    call <- bquote(stri_detect_regex("a", .(pattern)))
    expect_identical(code(call, ours), code(call, oracle), label = pattern)
  }
})

test_that("stringi's functions read their arguments as stringi does", {
  skip_if_not_utf8()
  expect_as_oracle(
    oracle = stringi_oracle(),
    stri_opts_regex(), stri_opts_regex(multi_line = TRUE, time_limit = 3, comments = FALSE),
    stri_detect_regex(factor(c("a", NA)), "a"), stri_count_regex(list(11, 1:2), 1),
    stri_detect_regex("A", "a", opts_regex = list(case_insensitive = TRUE, nope = 1)),
    stri_detect_regex("a", "a", negate = NA), stri_detect_regex("a", "a", dotall = NA),
    stri_detect_regex("y", "\\y", error_on_unknown_escapes = TRUE), stri_split_regex(NULL, "a"),
    stri_replace_all_regex(marked(c("\xe9a", "\xe9"), "latin1"), "a", "b"),
    stri_replace_all_regex("a\xffb", "b", ""), stri_count_regex(marked("\xff", "bytes"), "a"),
    stri_replace_all_regex("ab", "(a)", c("$10", "$01", "a\\", "\\U0001F600", "\\u00", "\\uzzzzz")),
    stri_replace_all_regex("ab", c("a", "b"), "x", vectorise_all = FALSE),
    stri_replace_all_regex(character(), "a", vectorize_all = FALSE)
  )
})

test_that("ICU folds case fully in a run of any length", {
  for (before in c(0, 7, 8, 31, 63, 5000)) {
    text <- paste0(strrep("S", before), "\u00dfs", strrep("f", before), "\ufb03")
    pattern <- paste0("^", strrep("s", before + 3), strrep("f", before + 2), "i$")
    found <- stri_detect_regex(c(text, sub("s", "", text)), pattern, case_insensitive = TRUE)
    expect_identical(found, c(TRUE, FALSE))
  }
})

test_that("only ICU's \\X joins the consonants of a conjunct", {
  # Devanagari, Bengali with a joiner, an Arabic prefix, Thai's vowel am and Hangul's jamo.
  x <- words("\u0938\u094d\u0924\u0947 \u0995\u09cd\u200d\u09b7 \u0600\u0627 \u0e01\u0e33 \u1100\u1161\u11a8")
  expect_identical(lengths(gregexpr("\\X", x, perl = TRUE)), c(2L, 2L, 1L, 1L, 1L))
  expect_identical(stri_count_regex(x, "\\X"), rep(1L, 5))
  expect_as_oracle(gregexpr("\\X", .(x), perl = TRUE))
  expect_identical(lengths(gregexpr("\\X", strrep("\u0915\u094d", 1e5), perl = TRUE)), 100000L)
})

test_that("a call that returns groups is refused by name", {
  for (call in c("(?1(2))", "(?R(1))", "(?-1(1,2))", "(?&n(2))", "(?P>n(<n>))")) {
    expect_error(grepl(paste0("(?<n>(a))", call), "aa", perl = TRUE), "returns groups", class = "rsregex_pattern_error")
  }
})
