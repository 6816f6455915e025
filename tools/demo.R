# Pulls the entries that cite a bug report out of R's own NEWS, with rsregex and with base R.

library(rsregex, warn.conflicts = FALSE)

paths <- list.files(c(R.home("doc"), R.home()), "^NEWS(\\.[0-9])?(\\.gz)?$", full.names = TRUE)
news <- if (length(paths) > 0) {
  unlist(lapply(paths, readLines, encoding = "UTF-8"))
} else {
  # Some systems install only the parsed form.
  entries <- utils::news()
  paste0("CHANGES IN R ", entries$Version, ":\n\n", entries$Text)
}
news <- paste(enc2utf8(news), collapse = "\n")
paragraphs <- strsplit(news, "\n\n", fixed = TRUE)[[1]]

bug_fixes <- function(gsub, grepl, strcapture) {
  text <- gsub("\\s+", " ", paragraphs)
  headings <- grepl("CHANGES IN R (VERSION )?[0-9]", text)
  releases <- c(NA, gsub("^.*CHANGES IN R (VERSION )?([0-9.]*[0-9]).*$", "\\2", text[headings]))
  fields <- strcapture(
    "([[:alpha:]][[:alnum:]._]*)\\(.*PR#([0-9]+)", text,
    data.frame(about = character(), report = integer())
  )
  stats::na.omit(cbind(release = releases[cumsum(headings) + 1], fields))
}

timed <- function(...) {
  seconds <- Inf
  for (round in 1:3) {
    start <- Sys.time()
    value <- bug_fixes(...)
    seconds <- min(seconds, as.numeric(Sys.time() - start, units = "secs"))
  }
  list(value = value, milliseconds = 1000 * seconds)
}

ours <- timed(gsub, grepl, strcapture)
base <- timed(base::gsub, base::grepl, utils::strcapture)
stopifnot(identical(ours$value, base$value))

cat("\nOf", length(paragraphs), "paragraphs in R's NEWS,", nrow(ours$value), "name a function and a bug report:\n\n")
print(utils::head(ours$value), row.names = FALSE)
cat(sprintf(
  "\nbase R   %6.1f ms\nrsregex  %6.1f ms, %.0f times as fast, with an identical result\n",
  base$milliseconds, ours$milliseconds, base$milliseconds / ours$milliseconds
))
