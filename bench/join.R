# Times rx_join() at several sizes, and the largest beside a loop over grep(), which takes minutes.
# Writes vignettes/join.csv.

source("bench/timing.R")
source("bench/texts.R")

owners <- toupper(sample(vocabulary[nchar(vocabulary) < 9], 2000))
trades <- c("MARKET", "PHARMACY", "RESTAURANT", "HARDWARE")
rules <- paste0("\\b", owners, "\\s+", some(trades, 2000))

by_loop <- function(x, y) {
  hits <- lapply(y$rule, base::grep, x$payee, perl = TRUE)
  left <- unlist(hits)
  data.frame(payee = x$payee[sort(left)], rule = rep(y$rule, lengths(hits))[order(left)])
}

measure <- function(rows, patterns, with_loop = FALSE) {
  # Each payee has a rule, so that the result has the same size however many patterns there are.
  payees <- paste(some(owners[seq_len(patterns)], rows), some(trades, rows))
  x <- data.frame(payee = sprintf("POS %d %s #%d", some(9999, rows), payees, some(999, rows)))
  y <- data.frame(rule = rules[seq_len(patterns)])
  join <- function() rsregex::rx_join(x, y, c(payee = "rule"), perl = TRUE)
  best_ms <- function(threads) {
    options(rsregex.threads = threads)
    signif(1000 * min(replicate(5, seconds(join))), 3)
  }
  row <- data.frame(rows, patterns, result_rows = nrow(join()))
  row <- cbind(row, one_thread_ms = best_ms(1), two_threads_ms = best_ms(2), loop_ms = NA)
  if (with_loop) {
    row$loop_ms <- signif(1000 * system.time(expected <- by_loop(x, y))[["elapsed"]], 3)
    stopifnot(identical(join(), expected))
  }
  row
}

table <- rbind(measure(1e5, 2000), measure(1e6, 200), measure(1e6, 2000, with_loop = TRUE))
print(table)
utils::write.csv(table, "vignettes/join.csv", row.names = FALSE, na = "")
