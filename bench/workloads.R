# The calls that `make bench` times.

workloads <- list()

# `call` is run by rsregex and by base R or stringi, whose results must be identical. `...` are
# other packages' nearest calls. `only_perl` leaves out base R's extended engine, where it takes minutes.
add <- function(group, name, call, ..., reference = NULL, only_perl = FALSE) {
  workloads[[name]] <<- list(
    group = group, call = substitute(call), peers = eval(substitute(alist(...))),
    reference = substitute(reference), only_perl = only_perl
  )
}

# A detection by the same pattern in every package.
add_detect <- function(name, pattern, x, perl = FALSE, ...) {
  x <- substitute(x)
  do.call(add, c(
    list("Long vectors", name, bquote(grepl(.(pattern), .(x), perl = .(perl))), ...),
    stringi = bquote(stri_detect_regex(.(x), .(pattern))),
    stringfish = bquote(sf_grepl(.(x), .(pattern), nthreads = 2)),
    re2 = if (!perl) bquote(re2_detect(.(x), .(pattern)))
  ))
}

long <- "Long vectors"
add(long, "detect-fixed", grepl("Pemberley", lines, fixed = TRUE), stringi = stri_detect_fixed(lines, "Pemberley"))
add_detect("detect-caseless", "(?i)delight|miser(y|able)", lines)
add_detect("detect-classes", "[A-Z][a-z]+, [a-z]+", lines)
add_detect("detect-validate", texts$address, addresses)
add_detect("detect-dictionary", texts$dictionary, chapters[1:2000], only_perl = TRUE)
add_detect("detect-russian", paste0("(?i)", texts$feelings), cyrillic)
add_detect("detect-lookaround", "(?<=Miss )[A-Z]\\w+(?!,)", lines, perl = TRUE)
add_detect("detect-backreference", "\\b(\\w+), \\1\\b", lines, perl = TRUE)
add_detect("detect-repeated-values", "[aeiou]{2}.*[0-4]$", categories)
add(long, "replace-fixed", gsub("and", "&", lines, fixed = TRUE), stringi = stri_replace_all_fixed(lines, "and", "&"))
add(long, "replace-punctuation", gsub("[.,;:!?]", "", lines),
  stringi = stri_replace_all_regex(lines, "[.,;:!?]", ""), re2 = re2_replace_all(lines, "[.,;:!?]", "")
)
add(long, "replace-trim", gsub("^ +| +$", "", lines),
  stringi = stri_replace_all_regex(lines, "^ +| +$", ""), re2 = re2_replace_all(lines, "^ +| +$", "")
)
add(long, "replace-keep-group", sub(".*user=([a-z]+).*", "\\1", events),
  stringi = stri_replace_first_regex(events, ".*user=([a-z]+).*", "$1"),
  re2 = re2_replace(events, ".*user=([a-z]+).*", "\\1")
)
add(long, "locate-first", regexpr("[0-9]{3}ms", events), stringi = stri_locate_first_regex(events, "[0-9]{3}ms"))
add(long, "locate-all-words", gregexpr("[a-z]+", lines), stringi = stri_locate_all_regex(lines, "[a-z]+"))
add(long, "locate-fields", regexec(event, events), stringi = stri_match_first_regex(events, event))
add(long, "extract-all", regmatches(events, gregexpr("[0-9]+", events)),
  stringi = stri_extract_all_regex(events, "[0-9]+")
)
add(long, "split-fixed", strsplit(records, ",", fixed = TRUE), stringi = stri_split_fixed(records, ","))
add(long, "split-words", strsplit(lines, "[ ,.]+"),
  stringi = stri_split_regex(lines, "[ ,.]+"), re2 = re2_split(lines, "[ ,.]+")
)

small <- "One string a call"
add(small, "loop-one-pattern", vapply(addresses[1:1e4], function(x) grepl(address, x), NA),
  stringi = vapply(addresses[1:1e4], function(x) stri_detect_regex(x, address), NA)
)
add(small, "loop-fixed", vapply(addresses[1:1e4], function(x) sub("@", " at ", x, fixed = TRUE), ""))
add(small, "loop-new-patterns", vapply(unseen, function(pattern) sub(pattern, "", "report-12.csv"), ""))

families <- alist(
  detect = stri_detect_regex(x, "took \\d{4}ms"), count = stri_count_regex(x, "\\d+"),
  subset = stri_subset_regex(x, "WARN.*ing"), split = stri_split_regex(x, "[ =]"),
  locate = stri_locate_all_regex(x, "\\d+"), extract = stri_extract_all_regex(x, "\\d+"),
  match = stri_match_first_regex(x, "user=(\\w+) path=/(\\w+)"), replace = stri_replace_all_regex(x, "\\d+", "#")
)
for (family in names(families)) {
  name <- paste0("stri_", family)
  on_all <- do.call(substitute, list(families[[family]], list(x = quote(events))))
  on_each <- bquote(lapply(events[1:5000], function(x) .(families[[family]])))
  do.call(add, list("stringi's functions", name, on_all))
  do.call(add, list("stringi's functions", paste(name, "in a loop"), on_each))
}

extra <- "Beyond base R"
add(extra, "many-patterns", rx_which(keywords, lines), reference = first_match(keywords, lines))
add(extra, "table-of-rules", rx_which(shops, receipts, perl = TRUE), reference = first_match(shops, receipts))
add(extra, "table-of-routes", rx_which(routes, requests, perl = TRUE), reference = first_match(routes, requests))
add(extra, "join-repeats", nrow(rx_join(data.frame(text = categories), data.frame(text = few), "text")),
  reference = sum(vapply(few, function(one) sum(grepl(one, categories, fixed = TRUE)), 0L))
)
add(extra, "every-term", sort(rx_locate(keywords, chapters, perl = TRUE)$.start),
  reference = all_starts(keywords, chapters)
)
add(extra, "replace-in-turn", rx_replace(rules, lines, perl = TRUE, in_turn = TRUE),
  reference = Reduce(function(x, i) gsub(names(rules)[i], rules[i], x, perl = TRUE), seq_along(rules), lines)
)
add(extra, "trim", trimws(lines), stringi = stri_trim_both(lines))
add(extra, "strcapture", strcapture(event, events, fields))
add(extra, "approximate-names", agrepl("Elinor dashwood", people, max.distance = 2))

saved <- function(lines) {
  writeLines(lines, path <- tempfile(), useBytes = TRUE)
  path
}
texts$novels <- saved(rep(lines, 10))
texts$log <- saved(rep(texts$events, 6))
texts$traces <- saved(paste0(texts$events, ifelse(grepl("WARN", texts$events), "\n  at run()\n  at main()", "")))
texts$rotated <- vapply(1:8, function(number) {
  writeLines(texts$events, connection <- gzfile(path <- tempfile(fileext = ".gz"), "w"))
  close(connection)
  path
}, "")
texts$written <- function(write) {
  write(path <- tempfile())
  on.exit(unlink(path))
  file.size(path)
}
theirs$records_of <- function(lines) {
  vapply(split(lines, cumsum(!startsWith(lines, " "))), paste, "", collapse = "\n", USE.NAMES = FALSE)
}
theirs$ripgrep <- function(...) system2("rg", c("--no-config --line-number", ...), stdout = TRUE)

tables <- "Files and tables"
add(tables, "file-rare-word", rx_grep("Pemberley", novels)$text,
  reference = grep("Pemberley", readLines(novels, encoding = "UTF-8"), value = TRUE, fixed = TRUE),
  ripgrep = ripgrep("Pemberley", novels)
)
add(tables, "file-rotated", rx_grep("took 77ms", rotated)$text,
  reference = grep("took 77ms", unlist(lapply(rotated, readLines)), value = TRUE, fixed = TRUE),
  ripgrep = ripgrep("--search-zip", shQuote("took 77ms"), rotated)
)
add(tables, "file-records", rx_grep("7ms\n", traces, record = "^[0-9]")$text,
  reference = grep("7ms\n", records_of(readLines(traces)), value = TRUE, fixed = TRUE)
)
add(tables, "file-typed-columns", rx_read(entry, log, types, perl = TRUE)[-(1:2)],
  reference = strcapture(entry, readLines(log), types, perl = TRUE)
)
add(tables, "file-rewrite", written(function(to) rx_rewrite(c("user=[a-z]+" = "user=?"), log, to)),
  reference = written(function(to) writeLines(gsub("user=[a-z]+", "user=?", readLines(log), perl = TRUE), to)),
  sed = written(function(to) system2("sed", c("-E", shQuote("s/user=[a-z]+/user=?/g"), log), to, env = "LC_ALL=C"))
)
add(tables, "extract-typed-columns", rx_extract(entry, events, types, perl = TRUE),
  reference = strcapture(entry, events, types, perl = TRUE)
)

hard <- "Hard cases"
add(hard, "gap-lines", grepl("[aeiou].{25}[.!]", chapters))
add(hard, "gap-motif", gregexpr("GATC.{50,800}TATAAT", dna, perl = TRUE))
add(hard, "gap-many-patterns", rx_which(chains, chapters), reference = first_match(chains, chapters))
add(hard, "groups-nth-field", sub("^([^,]*,){49}([^,]*).*", "\\2", rows))
add(hard, "groups-optional", sub("^([a-z]+://)?(www\\.)?([^/]+)(.*)$", "\\3", urls))
add(hard, "groups-nested", sub("^(([A-Za-z]+) ?)+", "\\1", chapters))
add(hard, "groups-ambiguous", regexec("(.+ )+", page))
add(hard, "groups-overlapping", sub(".*\\b([a-z]+-)*the(\\w+).*", "\\2", page))
add(hard, "groups-url", sub("^(([a-z]+):)?(//([^/]*))?([^?]*)(\\?(.*))?", "\\4", urls))
add(hard, "groups-three-parts", sub("^(.*) (of|into) (.*)$", "\\2", chapters))
add(hard, "dotted-name", sub("([a-z]+)(\\.([a-z]+))*(@|\\b)", "\\3", addresses))
add(hard, "many-groups", gregexpr("(a+)|(e+)|(i+)|(o+)|(u+)|(y+)|(l+)|(s+)|(t+)|(n+)|(r+)|(h+)", page, perl = TRUE))
add(hard, "balanced", gsub("\\{([^{}]|(?R))*\\}", "", braced, perl = TRUE))
add(hard, "caseless-short", regexpr("elinor", people, ignore.case = TRUE, perl = TRUE))
add(hard, "names-once", vapply(spellings, function(one) sum(grepl(one, guests, ignore.case = TRUE)), 0L))
add(hard, "count-lookaround", stri_count_regex(page, "(?<![a-z])[a-z]{4}(?![a-z])"))
add(hard, "missing-mark", regexpr("\\w+/\\w+;", events, perl = TRUE))
add(hard, "unclosed-tags", gsub("<[^>]*>| +", "_", unclosed))
add(hard, "final-newline", gregexpr(tokens, paste0(page, "\n"), perl = TRUE))
add(hard, "one-curly-quote", stri_count_regex(paste(page, "\u2019"), dictionary, case_insensitive = TRUE))
add(hard, "word-list", gregexpr(word_list, page), only_perl = TRUE)
add(hard, "word-list-once", vapply(word_lists, function(one) sum(grepl(one, chapters[13:17], perl = TRUE)), 0L))
add(hard, "table-of-words", rx_replace(setNames(rep("_", 1000), keywords), page),
  reference = gsub(dictionary, "_", page, perl = TRUE)
)
add(hard, "table-of-letters", rx_replace(c("e", "a"), french, c("\u00e9", "\u00e0")),
  reference = stri_replace_all_fixed(french, c("\u00e9", "\u00e0"), c("e", "a"), vectorize_all = FALSE)
)
add(hard, "one-text-many-patterns", stri_detect_regex(french_page, few))
add(hard, "new-unicode-patterns", vapply(unicode_patterns, function(one) grepl(one, french[20], perl = TRUE), NA))
add(hard, "unicode-word-breaks", stri_count_regex(french, "(?w)\\b"))
add(hard, "approximate-pattern", agrep("Dash(wood|ford)s?", chapters[1:3000], fixed = FALSE))
add(hard, "factor-detect", grepl("a.*e", column))
add(hard, "factor-replace", sub("a", "e", column))
add(hard, "latin1", grepl("Marianne|\u00e9linor", latin1), stringi = stri_detect_regex(latin1, "Marianne|\u00e9linor"))
add(hard, "mostly-missing", regexpr("o+", sparse))
add(hard, "raw-values", grepRaw("and", bytes, all = TRUE, value = TRUE, fixed = TRUE))
add(hard, "assign-matches", `regmatches<-`(chapters, gregexpr("[A-Z]\\w+", chapters), value = "X"))
add(hard, "loop-simplify", lapply(few, function(x) stri_split_regex(x, "e", n = 2, simplify = TRUE)))
add(hard, "loop-options", lapply(few, function(x) stri_detect_regex(x, "E", case_insensitive = TRUE)))
