# Times whole scripts with and without the package, and writes vignettes/jobs.csv. Each side runs in
# processes of its own, in turns, since `rx_attach()` and R's table of strings last for a session.

source("bench/texts.R")
title <- function(count) tools::toTitleCase(vocabulary[1:4000])[some(4000, count)]
space <- function(count) some(c("", "", "", " ", "  "), count)

orders <- function(count) {
  data.frame(
    customer = paste0(space(count), title(count), ",", space(count), " ", title(count), space(count)),
    item = sprintf("%s %s (%s-%d)", title(count), word(count), some(c("AB", "XK", "q"), count), some(9999, count)),
    price = sprintf(some(c("EUR %.2f", "%.2f euro", " %.2f"), count), stats::runif(count, 1, 900)),
    tags = paste(word(count), word(count), some(c("gift", "urgent", "returned"), count), sep = "; "),
    note = paste(some(lines, count), some(c("", "", "Call 0171-555 0199.", "mail me: a.b@example.org"), count))
  )
}

service_log <- function(count) {
  stamps <- format(as.POSIXct("2026-01-05", "UTC") + sort(stats::runif(count, 0, 1e6)), "%Y-%m-%d %H:%M:%S")
  entries <- sprintf(
    "%s [%s] user=%s path=/%s/%s took %dms", stamps, some(c("INFO", "INFO", "WARN"), count),
    some(word(500), count), word(count), word(count), some(5000, count)
  )
  writeLines(entries, path <- tempfile())
  path
}
entry <- "^(?<at>\\S+ \\S+) \\[(?<level>\\w+)\\] user=(?<user>\\w+) path=\\S+ took (?<ms>\\d+)ms$"
table_from_lines <- quote({
  lines <- readLines(input)
  fields <- strcapture(entry, lines, data.frame(at = "", level = "", user = "", ms = 0L), perl = TRUE)
  fields$at <- as.POSIXct(fields$at, "UTC", "%Y-%m-%d %H:%M:%S")
  fields
})

# `rewritten` is what runs with the package, where that is not the same script.
jobs <- list(
  `Cleaning in base R` = list(input = quote(orders(1e5)), script = quote({
    d <- input
    d$customer <- sub("^(.*), (.*)$", "\\2 \\1", trimws(gsub(" +", " ", d$customer)))
    d$code <- toupper(sub(".*\\((.*)\\)$", "\\1", d$item))
    d$price <- as.numeric(gsub("[^0-9.]", "", d$price))
    d$note <- gsub("[[:alnum:].]+@[[:alnum:].]+|[0-9][0-9 -]{8,}", "<private>", d$note)
    d$tags <- lengths(strsplit(d$tags, "; "))
    d[!grepl("sorry|regret", d$note, ignore.case = TRUE), ]
  })),
  `stringr and tidyr` = list(packages = c("dplyr", "stringr", "tidyr"), input = quote(orders(5e4)), script = quote({
    input |>
      mutate(customer = str_squish(customer), price = as.numeric(str_extract(price, "[0-9.]+"))) |>
      separate(customer, c("family", "given"), sep = " ?, ") |>
      extract(item, c("item", "code"), "^(.*) \\((.*)\\)$") |>
      filter(!str_detect(note, regex("sorry|regret", ignore_case = TRUE))) |>
      separate_rows(tags, sep = "; ") |>
      group_by(tags) |>
      summarise(orders = n(), price = mean(price)) |>
      as.data.frame()
  })),
  `stringr with ::, and deep` = list(
    deep = TRUE, input = quote(orders(1e5)), script = quote({
      words <- stringr::str_count(input$note, "\\b\\w+\\b")
      private <- stringr::str_detect(input$note, "[[:alnum:].]+@[[:alnum:].]+|[0-9][0-9 -]{8,}")
      data.frame(words, private, code = stringr::str_extract(input$item, "[A-Z]+-[0-9]+"))
    })
  ),
  `A log into a table` = list(input = quote(service_log(1e5)), script = table_from_lines),
  `The same with rx_read()` = list(
    input = quote(service_log(1e5)), script = table_from_lines,
    rewritten = quote(rx_read(entry, input, list(at = .POSIXct(0, "UTC"), ms = 0L), perl = TRUE)[-(1:2)])
  )
)

run_side <- function(job, with_package, path) {
  for (package in job$packages) suppressMessages(library(package, character.only = TRUE))
  input <- eval(job$input)
  if (with_package) {
    library(rsregex, warn.conflicts = FALSE)
    if (length(job$packages)) suppressMessages(rsregex::rx_attach(job$packages))
    if (isTRUE(job$deep)) suppressMessages(rsregex::rx_attach(deep = TRUE))

  }
  script <- if (with_package && !is.null(job$rewritten)) job$rewritten else job$script
  run <- function() eval(script, list(input = input), globalenv())
  saveRDS(list(seconds = min(replicate(3, system.time(run())[["elapsed"]])), value = run()), path, compress = FALSE)
}

measure <- function(number) {
  runs <- lapply(c(FALSE, TRUE, FALSE, TRUE), function(with_package) {
    system2(file.path(R.home("bin"), "Rscript"), c("bench/jobs.R", number, with_package, path <- tempfile()))
    readRDS(path)
  })
  if (!identical(runs[[1]]$value, runs[[2]]$value)) stop("wrong result in ", names(jobs)[number])
  ms <- 1000 * apply(matrix(vapply(runs, `[[`, 0, "seconds"), 2), 1, min)
  data.frame(job = names(jobs)[number], without_ms = round(ms[1]), with_ms = round(ms[2]))
}

side <- commandArgs(TRUE)
if (length(side) > 0) {
  run_side(jobs[[as.integer(side[1])]], as.logical(side[2]), side[3])
} else {
  table <- do.call(rbind, lapply(seq_along(jobs), measure))
  cat(sprintf("%-24s %8.0f ms %7.1fx\n", table$job, table$with_ms, table$without_ms / table$with_ms), sep = "")
  utils::write.csv(table, "vignettes/jobs.csv", row.names = FALSE)
}
