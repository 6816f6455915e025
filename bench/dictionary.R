# Times quanteda's sentiment dictionary on its inaugural speeches, beside its own tokens and look-up, on
# one thread each. Writes vignettes/dictionary.csv.

if (!requireNamespace("quanteda", quietly = TRUE)) {
  message("quanteda is not installed, so the dictionary was not timed")
  quit()
}
source("bench/timing.R")
options(rsregex.threads = 1)
quanteda::quanteda_options(threads = 1)

speeches <- rep(as.character(quanteda::data_corpus_inaugural), 10)
names(speeches) <- seq_along(speeches)
dictionary <- quanteda::data_dictionary_LSD2015
terms <- lapply(quanteda::as.list(dictionary), rsregex::rx, "word", ignore.case = TRUE)

contenders <- list(
  ours = function() with(rsregex::rx_locate(terms, speeches, labels = TRUE), table(.element, .pattern)),
  quanteda = function() quanteda::tokens_lookup(quanteda::tokens(speeches), dictionary)
)
counts <- c(sum(contenders$ours()), sum(quanteda::ntoken(contenders$quanteda())))
stopifnot(abs(counts[1] / counts[2] - 1) < 0.01)
ms <- signif(1000 * apply(replicate(3, vapply(contenders, seconds, 0)), 1, min), 3)
table <- data.frame(
  terms = sum(lengths(terms)), megabytes = round(sum(nchar(speeches, "bytes")) / 1e6, 1),
  ms = ms[["ours"]], quanteda_ms = ms[["quanteda"]], hits = counts[1], quanteda_hits = counts[2]
)
print(table)
utils::write.csv(table, "vignettes/dictionary.csv", row.names = FALSE)
