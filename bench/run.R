# Times the workloads beside their peers in one R process, after checking the results, and writes
# vignettes/benchmark.csv and vignettes/benchmark.png. An argument selects rows and writes nothing.

for (part in c("timing", "texts", "workloads")) source(sprintf("bench/%s.R", part))
ours <- list2env(texts, parent = ours)
theirs <- list2env(texts, parent = theirs)

with_threads <- function(count, fun) {
  function() {
    old <- options(rsregex.threads = count)
    on.exit(options(old))
    fun()
  }
}

peer_calls <- function(workload) {
  own <- if (is.null(workload$reference)) workload$call else workload$reference
  calls <- if (any(startsWith(all.names(own), "stri_"))) {
    list(stringi = own)
  } else {
    c(if (!workload$only_perl) list(`base R` = own), `base R, perl` = in_perl(own), workload$peers)
  }
  usable <- function(call) is.call(call) && exists(deparse(call[[1]]), theirs)
  Filter(usable, calls[!duplicated(calls)])
}

# Contenders take turns for five rounds and keep their best; one that is far behind runs once.
measure <- function(name) {
  workload <- workloads[[name]]
  own <- as_function(workload$call, ours)
  peers <- lapply(peer_calls(workload), as_function, env = theirs)
  result <- own()
  first <- c(system.time(expected <- peers[[1]]())[["elapsed"]], vapply(peers[-1], seconds, 0))
  # system.time() counts whole milliseconds.
  if (first[[1]] < 0.05) first[[1]] <- seconds(peers[[1]])
  if (!identical(result, expected)) stop("wrong result in ", name)
  rm(expected)
  contenders <- c(two = with_threads(2, own), one = with_threads(1, own), peers[first < min(2, 3 * min(first))])
  best <- apply(replicate(5, vapply(contenders, seconds, 0)), 1, min)
  names(first) <- names(peers)
  times <- ifelse(names(first) %in% names(best), best[names(first)], first)
  row <- data.frame(
    group = workload$group, workload = name, ms = signif(1000 * best[["two"]], 3),
    fastest_peer = names(first)[which.min(times)], two_threads = signif(min(times) / best[["two"]], 3),
    one_thread = signif(min(times) / best[["one"]], 3)
  )
  layout <- "%-24s %8.2f ms %7.1fx, on one thread %7.1fx, over %s\n"
  cat(sprintf(layout, name, row$ms, row$two_threads, row$one_thread,  row$fastest_peer))
  row
}

draw <- function(table, path) {
  grDevices::png(path, width = 1400, height = 2400, res = 160)
  on.exit(grDevices::dev.off())
  table <- table[rev(seq_len(nrow(table))), ]
  y <- seq_len(nrow(table)) + 1.4 * (match(table$group, unique(table$group)) - 1)
  graphics::par(mar = c(4, 11, 0.5, 1), las = 1, cex = 0.8)
  range <- range(0.8, table$two_threads, table$one_thread)
  graphics::plot(table$two_threads, y, type = "n", log = "x", xlim = range, axes = FALSE, ann = FALSE)
  ticks <- c(1, 0.5, 0.2, 0.1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000)
  graphics::abline(v = ticks, col = c("grey40", rep("grey90", length(ticks) - 1)))
  graphics::axis(1, ticks, paste0(ticks, "x"), tick = FALSE)
  graphics::mtext("Speed of rsregex over the fastest of base R, stringi and other installed peers", 1, 2.5, cex = 0.8)
  graphics::mtext(table$workload, 2, at = y, cex = 0.7)
  tops <- tapply(y, table$group, max)
  graphics::mtext(names(tops), 2, at = tops + 1, font = 2, cex = 0.75)
  graphics::segments(1, y, table$two_threads, y, col = "#9ecae1", lwd = 4)
  graphics::points(table$two_threads, y, pch = 19, col = "#08519c")
  graphics::points(table$one_thread, y, pch = 124, col = "#d95f02", cex = 0.9)
  graphics::legend("right", c("two threads", "one thread"), pch = c(19, 124), col = c("#08519c", "#d95f02"))
}

selection <- commandArgs(TRUE)
table <- do.call(rbind, lapply(base::grep(c(selection, "")[1], names(workloads), value = TRUE), measure))
if (length(selection) == 0) {
  utils::write.csv(table, "vignettes/benchmark.csv", row.names = FALSE, na = "")
  draw(table, "vignettes/benchmark.png")
}
