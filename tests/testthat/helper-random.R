# Random patterns and texts over a small alphabet, so that they often match.

pick <- function(x) x[[sample.int(length(x), 1L)]]
chance <- function(probability) stats::runif(1L) < probability
words <- function(text) base::strsplit(text, "[ \n]+")[[1L]]

plain_atoms <- c(words("a a a b b c ab abc A 1 - . [ab] [^a] [a-c] \\w \\d \\s"), " ")
greedy <- words("* * + + ? ? {2} {0,2} {1,3} {2,}")

grammars <- list(
  extended = list(
    atoms = c(plain_atoms, words("[[:alpha:]] [[:punct:]] []a] [\\] \\.")),
    anchors = character(),
    openings = c("(", "(", "(?:"),
    quantifiers = greedy
  ),
  perl = list(
    atoms = c(plain_atoms, words(
      "\\W \\D \\S \\h \\v \\N \\R \\X \\n \\x61 \\141 \\p{L} \\P{Lu} [[:upper:]] [^\\d\\s] \\Qa.\\E
       \\1 \\2 \\g{-1} \\k<n> (?1) (?&n)"
    )),
    anchors = words(
      "^ $ \\b \\B \\A \\z \\Z \\G \\K (?i) (?m) (?s) (?x) (?U) (?-i) (?#c)
       (*SKIP) (*SKIP)(*F) (*PRUNE) (*COMMIT) (*THEN) (*ACCEPT) (*F) (*:m) (*SKIP:m)"
    ),
    openings = words("( ( ( ( (?: (?: (?> (?= (?! (?<= (?<! (?<n> (?| (?i: (?(1) (?(?=a) (*napla:"),
    quantifiers = c(greedy, greedy, paste0(greedy, "?"), paste0(greedy, "+"))
  ),
  icu = list(
    atoms = c(plain_atoms, words(
      "\\W \\S \\h \\v \\R \\X \\n \\x61 \\u0062 \\0141 \\p{L} \\P{Lu} [:upper:] \\Qa.\\E ss \\1
       [\\w--a] [a-z&&[^b]] [[a-c]-[b]] \\p{script=Latn} \\k<n>"
    )),
    anchors = words("^ $ \\b \\B \\A \\z \\Z \\G (?i) (?m) (?s) (?x) (?-i)"),
    openings = words("( ( ( ( (?: (?: (?> (?= (?! (?<= (?<! (?<n> (?i:"),
    quantifiers = c(greedy, greedy, paste0(greedy, "?"), paste0(greedy, "+"))
  )
)

wide_letters <- c("\u00e9", "\u00c9", "\u00df", "\u4e2d", if (base_counts_emoji_once) "\U0001F600", "\u0301")

fixed_length <- list(
  atoms = plain_atoms, anchors = words("^ $ \\b"), openings = c("(?=", "(?!"), quantifiers = "{2}"
)

# Most patterns with references are given groups to refer to.
random_pattern <- function(grammar, wide = FALSE, depth = 2L) {
  pattern <- random_expression(grammar, wide, depth)
  if (base::grepl("\\\\[12gk]|\\(\\?[1&(]|scs:", pattern) && chance(0.9)) {
    named <- if (base::grepl("(?<n>", pattern, fixed = TRUE)) "(" else "(?<n>"
    inside <- function() paste0(pick(plain_atoms), pick(c("", grammar$quantifiers)))
    pattern <- paste0(named, inside(), ")", pick(c("", "?")), "(", inside(), ")?", pattern)
  }
  pattern
}

random_expression <- function(grammar, wide, depth) {
  piece <- function(...) {
    if (length(grammar$anchors) > 0L && chance(0.12)) {
      return(pick(grammar$anchors))
    }
    atom <- if (depth > 0L && chance(0.3)) {
      opening <- pick(grammar$openings)
      inner <- if (opening %in% c("(?<=", "(?<!") && chance(0.9)) fixed_length else grammar
      paste0(opening, random_expression(inner, wide, depth - 1L), ")")
    } else if (wide && chance(0.15)) {
      pick(c(wide_letters, "[\u00e0-\u00ff]", "[^\u00e9]"))
    } else {
      pick(grammar$atoms)
    }
    paste0(atom, if (chance(0.3)) pick(grammar$quantifiers))
  }
  branch <- function(...) paste(vapply(seq_len(pick(1:3)), piece, ""), collapse = "")
  paste(vapply(seq_len(pick(c(1, 1, 1, 2, 2, 3))), branch, ""), collapse = "|")
}

random_texts <- function(count, wide = FALSE) {
  alphabet <- c(words("a a a b b c ab A 1 - ."), " ", "\n", if (wide) wide_letters)
  text <- function(...) {
    paste(sample(alphabet, pick(c(0:7, 2:5, 18)), replace = TRUE), collapse = "")
  }
  replace(vapply(seq_len(count), text, ""), stats::runif(count) < 0.04, NA)
}

# A call of any of base R's functions with this pattern.
random_base_call <- function(pattern, x, flags) {
  name <- pick(words("grepl grep sub gsub gsub regexpr gregexpr regexec gregexec strsplit"))
  if (name != "strsplit" && !isTRUE(flags$fixed) && chance(0.15)) flags$ignore.case <- TRUE
  arguments <- switch(name,
    strsplit = list(x, pattern),
    sub = ,
    gsub = list(pattern, pick(c("", "<>", "[\\1]", "\\2\\1", "\\U\\1\\E\\1", "\\\\")), x),
    grep = list(pattern, x, value = chance(0.5), invert = chance(0.3)),
    list(pattern, x)
  )
  as.call(c(as.name(name), arguments, flags))
}

# The same strings, some in other encodings, and now and then with attributes.
dressed <- function(x) {
  latin1 <- iconv(x, "UTF-8", "latin1")
  form <- sample(3L, length(x), replace = TRUE, prob = c(4, 1, 1))
  x[form == 2L & !is.na(latin1)] <- latin1[form == 2L & !is.na(latin1)]
  x[form == 3L] <- marked(c(x[form == 3L], ""), "unknown")[seq_len(sum(form == 3L))]
  switch(pick(1:6), stats::setNames(x, seq_along(x)), matrix(x), factor(x), x, x, x)
}
