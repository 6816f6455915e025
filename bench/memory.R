# Peak memory beyond a call's input and result, at ten million strings and on one of 500 MB.
# Linux only: it reads the peak from /proc.

library(rsregex, warn.conflicts = FALSE)

megabytes <- function(field) {
  as.numeric(gsub("\\D", "", grepv(field, readLines("/proc/self/status")))) / 1024
}

# What the process held at its peak, less what it still holds with the result in hand.
report <- function(call) {
  gc()
  before <- megabytes("VmRSS")
  writeLines("5", "/proc/self/clear_refs")
  result <- call
  peak <- megabytes("VmHWM")
  held <- max(megabytes("VmRSS"), before)
  cat(sprintf("  %-44s %6.0f MB beyond, result %5.0f MB\n", deparse(substitute(call)), peak - held, held - before))
  invisible(length(result))
}

for (count in c(1e6, 1e7)) {
  x <- paste0("row ", seq_len(count), " of the table")
  cat(format(count, big.mark = ",", scientific = FALSE), "strings\n")
  report(grepl("[0-9]7 of", x))
  report(grep("77 of", x))
  report(regexpr("[0-9]+", x))
  report(sub("row [0-9]*([0-9])", "\\1", x))
  report(strsplit(x, "[0-9]+"))
}

x <- strrep(paste0(strrep("caf\u00e9 au lait ", 70), "for 2 people, ", "ok.   "), 5e5)
cat(sprintf("One string of %.0f MB\n", nchar(x, "bytes") / 1e6))
report(grepl("[0-9]{2} people", x))
report(regexec("([a-z]+)\\. +$", x))
report(gregexpr("[0-9] people", x))
report(strsplit(x, ", ", fixed = TRUE))
report(gsub("[0-9]", "two", x))
