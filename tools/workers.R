# Runs the chunks of the parallel vignette that start workers, which building it does not. Each must
# give the counts that one process gives.

vignette <- readLines("vignettes/parallel.Rmd")

run_chunk <- function(label) {
  first <- grep(sprintf("^```\\{r %s[,}]", label), vignette) + 1L
  last <- first - 2L + match("```", vignette[first:length(vignette)])
  eval(parse(text = vignette[first:last]), globalenv())
}

expected <- suppressMessages(run_chunk("logs"))
stopifnot(identical(expected, 1:8))
for (package in c("future", "mirai", "parallel")) {
  # Debian 12 does not have it.
  if (package == "mirai" && !requireNamespace(package, quietly = TRUE)) {
    cat("mirai is not installed, so its chunk was not run\n")
    next
  }
  counts <- NULL
  run_chunk(package)
  stopifnot(identical(unname(counts), expected))
  cat(package, "gives the same counts\n")
}
