# The texts that the benchmarks search.

set.seed(1)
some <- function(x, n) sample(x, n, replace = TRUE)
books <- c("sensesensibility", "prideprejudice", "mansfieldpark", "emma", "northangerabbey", "persuasion")
lines <- enc2utf8(unlist(lapply(books, getExportedValue, ns = "janeaustenr")))
vocabulary <- setdiff(unlist(base::strsplit(tolower(lines), "[^a-z]+", perl = TRUE)), c("", letters))
long_words <- sample(vocabulary[nchar(vocabulary) > 6], 1000)
word <- function(n) some(vocabulary, n)

# The novels again in two-byte characters.
in_cyrillic <- function(text) chartr("a-zA-Z", "\u0430-\u0449\u0410-\u0429", text)
n <- 5e4
texts <- list(
  lines = lines,
  chapters = lines[1:10000],
  cyrillic = in_cyrillic(lines[1:30000]),
  feelings = paste(in_cyrillic(c("delight", "misery")), collapse = "|"),
  dictionary = paste0("\\b(", paste(long_words, collapse = "|"), ")\\b"),
  keywords = paste0("\\b", long_words, "\\b"),
  addresses = paste0(word(n), some(c(".", " "), n), word(n), some(c("@", "@", ""), n), word(n), ".org"),
  address = "^[a-z0-9._]+@[a-z0-9.]+\\.[a-z]{2,}$",
  people = paste(tools::toTitleCase(vocabulary[1:3000])[some(3000, 1e5)], word(1e5)),
  categories = some(paste(word(200), some(9999, 200)), 5e5),
  records = do.call(paste, c(list(seq_len(n), word(n), "", some(999, n), some(LETTERS, n), "", word(n)), sep = ",")),
  events = sprintf(
    "2026-%02d-%02d %02d:%02d [%s] user=%s path=/%s/%s took %dms", some(12, n), some(28, n), some(23, n), some(59, n),
    some(c("INFO", "INFO", "WARN"), n), word(n), word(n), word(n), some(5000, n)
  ),
  event = "^([0-9-]+) ([0-9:]+) \\[([A-Z]+)\\] user=([a-z]+) path=([^ ]+) took ([0-9]+)ms$",
  fields = data.frame(day = "", time = "", level = "", user = "", path = "", took = 0L),
  unseen = paste0("^", word(1e4), seq_len(1e4), "-[0-9]+(\\.[a-z]+)?$")
)

# For the calls that are hard on one engine or another.
french <- chartr("ea", "\u00e9\u00e0", lines[1:10000])
page <- substr(iconv(paste(lines[1:2000], collapse = " "), "UTF-8", "ASCII", ""), 1, 5e4)
texts <- c(texts, list(
  french = french, latin1 = iconv(french, "UTF-8", "latin1", ""), page = page,
  french_page = paste(french, collapse = " "),
  bytes = charToRaw(page), unclosed = strrep("a < b and ", 2000), few = vocabulary[1:10],
  dna = paste(some(c("A", "C", "G", "T"), 2e5), collapse = ""),
  rows = replicate(500, paste(word(60), collapse = ",")),
  urls = paste0(some(c("https://", "ftp://", ""), 2e4), some(c("www.", ""), 2e4), word(2e4), ".org/", word(2e4)),
  tokens = paste0("(?:^|\\W)", long_words[1:60], "_[0-9]{6}(?:\\W|$)", collapse = "|"),
  word_list = paste(long_words, collapse = "|"),
  chains = sprintf("%s.*%s.*%s", some(letters, 60), some(letters, 60), some(LETTERS, 60)),
  column = factor(some(word(50), 5e5)), sparse = replace(rep(NA_character_, 5e5), sample(5e5, 5000), lines[1:5000]),
  unicode_patterns = paste0("\\p{Lu}[\\p{L}\\d]*", vocabulary[1:3000]),
  entry = "\\[(?<level>[A-Z]+)\\] .* took (?<ms>\\d+)ms$", types = list(level = factor(), ms = integer()),
  rules = c("[0-9]+" = "", "[[:punct:]]" = " ", "\\bMrs? " = "", " +" = " ", "^ | $" = ""),
  spellings = sprintf("\\b%s.?%s", vocabulary[1:3000], word(3000)), guests = c(texts$people[1:29], "Ren\u00e9e"),
  braced = sprintf("%s {%s {%s} %s} %s", word(1e4), word(1e4), word(1e4), word(1e4), word(1e4)),
  word_lists = replicate(3000, paste(word(60), collapse = "|")),
  shops = paste0("\\b", long_words, "\\s+", c("market", "pharmacy")),
  receipts = paste("POS", some(9999, 2e4), some(long_words, 2e4), some(c("market", "pharmacy"), 2e4)),
  routes = sprintf("^https?://(www\\.|api\\.)?%s\\.test/v[0-9]+/users/[0-9]+$", vocabulary[1:500]),
  requests = sprintf("https://api.%s.test/v1/users/%d", some(vocabulary[1:500], 5000), some(9999, 5000)),
  all_starts = function(patterns, x) {
    starts <- function(pattern) base::gregexpr(pattern, base::grep(pattern, x, perl = TRUE, value = TRUE), perl = TRUE)
    sort(unlist(lapply(patterns, starts)))
  },
  first_match = function(patterns, x) {
    first <- rep(NA_integer_, length(x))
    for (i in rev(seq_along(patterns))) first[base::grepl(patterns[i], x, perl = TRUE)] <- i
    first
  }
))
