# Peak memory of classifying a dataset into write_dataset(), beside the same query with arrow's own
# grepl(). Each runs in a process of its own. Linux only: it reads the peak from /proc.

if (!requireNamespace("arrow", quietly = TRUE)) {
  message("arrow is not installed, so no dataset was measured")
  quit()
}

queries <- list(
  rsregex = function(dataset) dplyr::mutate(dataset, kind = rsregex::rx_which(c("7 of", "[0-9]{2}3 of"), .data$text)),
  arrow = function(dataset) dplyr::mutate(dataset, kind = grepl("7 of|[0-9]{2}3 of", .data$text))
)

arguments <- commandArgs(TRUE)
if (length(arguments) == 2) {
  arrow::write_dataset(queries[[arguments[1]]](arrow::open_dataset(arguments[2])), tempfile())
  cat(as.numeric(gsub("\\D", "", grep("VmHWM", readLines("/proc/self/status"), value = TRUE))) / 1024)
  quit()
}

part <- arrow::arrow_table(text = paste("row", 1:1e6, "of the table"))
for (millions in c(2, 20)) {
  dir.create(folder <- tempfile())
  for (number in seq_len(millions)) {
    arrow::write_parquet(part, file.path(folder, paste0(number, ".parquet")), chunk_size = 1e5)
  }
  peak <- function(name) {
    as.numeric(system2(file.path(R.home("bin"), "Rscript"), c("bench/memory-arrow.R", name, folder), stdout = TRUE))
  }
  peaks <- vapply(names(queries), peak, 0)
  layout <- "A dataset of %d million rows: %.0f MB, which is %.2f times the peak with arrow's own grepl()\n"
  cat(sprintf(layout, millions, peaks[["rsregex"]], peaks[["rsregex"]] / peaks[["arrow"]]))
}
