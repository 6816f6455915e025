# Peak memory beyond a call's input and result, at ten million strings, on one of 500 MB, a join and a file.
# Linux only: it reads the peak from /proc.

library(rsregex, warn.conflicts = FALSE)

rows <- function(count) paste0("row ", seq_len(count), " of the table")
on_rows <- expression(
  grepl("[0-9]7 of", x), grep("77 of", x), regexpr("[0-9]+", x), sub("row [0-9]*([0-9])", "\\1", x),
  strsplit(x, "[0-9]+")
)
file_of <- function(bytes) {
  connection <- file(path <- tempfile(), "wb")
  on.exit(close(connection))
  part <- charToRaw(paste0(rows(1e5), "\n", collapse = ""))
  for (i in seq_len(bytes / length(part))) writeBin(part, connection)
  path
}
on_file <- expression(
  rx_grep("777 of", x), rx_read("([0-9]+77) ", x, list(group1 = 0L)), rx_grep("777 of", x, record = "0 of"),
  rx_rewrite(c("[0-9]+" = "#"), x, tempfile())
)
inputs <- list(
  `1 million strings` = list(make = function() rows(1e6), calls = on_rows),
  `10 million strings` = list(make = function() rows(1e7), calls = on_rows),
  `One string of 500 MB` = list(
    make = function() strrep(paste0(strrep("caf\u00e9 au lait ", 70), "for 2 people, ", "ok.   "), 5e5),
    calls = expression(
      grepl("[0-9]{2} people", x), regexec("([a-z]+)\\. +$", x), gregexpr("[0-9] people", x),
      strsplit(x, ", ", fixed = TRUE), gsub("[0-9]", "two", x)
    )
  ),
  `A table of 1 million rows` = list(
    make = function() data.frame(text = rows(1e6)),
    calls = expression(rx_join(x, data.frame(rule = paste0(1001:3000, "\\s+of")), c(text = "rule")))
  ),
  `A file of 100 MB` = list(make = function() file_of(1e8), calls = on_file),
  `A file of 1 GB` = list(make = function() file_of(1e9), calls = on_file)
)

process_mb <- function(field) as.numeric(gsub("\\D", "", grepv(field, readLines("/proc/self/status")))) / 1024
live_objects_mb <- function() sum(gc()[, 2])

report <- function(call, x) {
  force(x)
  objects_before <- live_objects_mb()
  before <- process_mb("VmRSS")
  writeLines("5", "/proc/self/clear_refs")
  seconds <- system.time(result <- eval(call), gcFirst = FALSE)[["elapsed"]]
  growth <- process_mb("VmHWM") - before
  size <- live_objects_mb() - objects_before
  layout <- "  %-46s %5.0f MB beyond a result of %4.0f MB, in %.2f s\n"
  cat(sprintf(layout, deparse1(call), max(growth - size, 0), size, seconds))
  invisible(result)
}

# Memory that an earlier call freed would hide the peak. So each call gets a new process, whose
# allocator hands large blocks straight back.
place <- as.integer(commandArgs(TRUE))
if (length(place) == 2) {
  report(inputs[[place[1]]]$calls[[place[2]]], inputs[[place[1]]]$make())
} else {
  rscript <- file.path(R.home("bin"), "Rscript")
  for (input in seq_along(inputs)) {
    writeLines(names(inputs)[input])
    for (call in seq_along(inputs[[input]]$calls)) {
      status <- system2(rscript, c("bench/memory.R", input, call), env = "MALLOC_MMAP_THRESHOLD_=65536")
      if (status != 0) stop("could not measure ", deparse(inputs[[input]]$calls[[call]]))
    }
  }
}
