# Looks for calls on which the package is behind a peer: crosses generated patterns with kinds of
# text and with functions, alone, in sets, used once, and in a first call on a long string. It times
# each on one thread, and prints the worst ratios.
# Usage: Rscript bench/cliffs.R [SEED] [CALLS]

source("bench/timing.R")
source("bench/texts.R")
arguments <- as.integer(c(commandArgs(TRUE), NA, NA))
seed <- if (is.na(arguments[1])) as.integer(Sys.time()) %% 100000L else arguments[1]
calls <- if (is.na(arguments[2])) 400L else arguments[2]
options(rsregex.threads = 1)

prose <- iconv(lines[1:3000], "UTF-8", "ASCII", "")
kinds <- list(
  lines = prose, accented = chartr("ea", "\u00e9\u00e0", prose), cyrillic = in_cyrillic(prose),
  latin1 = iconv(chartr("e", "\u00e9", prose), "UTF-8", "latin1"), words = word(10000),
  document = paste0(paste(prose[1:600], collapse = "\n"), "\n"),
  quoted = paste(c(prose[1:600], "\u2019"), collapse = " "),
  events = texts$events[1:2000], records = texts$records[1:3000], addresses = texts$addresses[1:3000],
  wide_rows = replicate(100, paste(word(100), collapse = ",")), levels = factor(some(word(40), 30000)),
  sparse = replace(rep(NA_character_, 30000), sample(30000, 300), prose[1:300]),
  markup = sprintf('<p class="%s">%s <a href="/%s">%s</a></p>', word(1500), prose[1:1500], word(1500), word(1500)),
  dna = paste(some(c("A", "C", "G", "T"), 40000), collapse = "")
)

set.seed(seed)
one <- function(...) ...elt(sample.int(...length(), 1))
literal <- function() one(sample(vocabulary[1:400], 1), sample(c("the", "ing", "er", "Mr", "ACG", "20"), 1))
mark <- function() sample(c(",", " ", "\\.", "-", "/", ":", "=", "@", '"', "<", ">", "e", "s"), 1)
set <- function() {
  one("\\w", "\\w", "\\d", "\\s", "\\S", "\\W", "[a-z]", "[A-Z]", "[aeiou]", "[^,]", "[^ ]", ".", "[[:alpha:]]")
}
count <- function() one("+", "+", "+", "*", "*", "?", "+?", "{2}", "{3,}", "{1,4}", "{0,40}", "{12}")
choice <- function() sprintf("(%s)", paste(replicate(one(2, 3, 12, 60), literal()), collapse = "|"))
piece <- function(perl) {
  switch(sample(if (perl) 12 else 9, 1),
    literal(), mark(), mark(), paste0(set(), count()), paste0(set(), count()), sprintf("(%s%s)", set(), count()),
    choice(), "\\b", sprintf("(%s+%s)%s", set(), mark(), one("?", "+", "*", "{2}")),
    sprintf(one("(?=%s)", "(?!%s)"), paste0(set(), count(), mark())),
    sprintf(one("(?<=%s)", "(?<!%s)"), one(set(), mark())),
    one("\\p{L}+", "\\p{Lu}", "(?>\\w+)", "\\s*+")
  )
}
branch <- function(perl) {
  paste0(
    one("", "", "", "^", "\\b"), paste(replicate(one(1, 2, 3, 3, 4, 5), piece(perl)), collapse = ""),
    one("", "", "", "$")
  )
}
irregular <- function() one(paste0("(", set(), "+)", mark(), "\\1"), "<(?:[^<>]++|(?R))*>", '"[^"]*"(*SKIP)(*F)|,')
pattern <- function(perl) {
  one(
    branch(perl), branch(perl), branch(perl), branch(perl), branch(perl), paste0(branch(perl), "|", branch(perl)),
    paste0(".*", branch(perl), ".*"),
    if (perl) irregular() else branch(perl)
  )
}

# Extended patterns whose groups can mostly be placed in several ways.
grouped <- function() {
  group <- function() {
    one(
      sprintf("(%s%s)", set(), one("*", "+")), sprintf("(%s+%s)%s", set(), mark(), one("?", "*", "+")),
      sprintf("(%s[^ ]*)?", mark()), choice()
    )
  }
  paste0(one("", "^", ".*"), paste(replicate(one(2, 3, 4), group()), collapse = ""), one("", "$", ".*"))
}

# Each function's call in base R's terms, and stringi's nearest.
functions <- list(
  alist(grepl(p, x), stri_detect_regex(x, p)),
  alist(regexpr(p, x), stri_locate_first_regex(x, p, capture_groups = TRUE)),
  alist(gregexpr(p, x), stri_locate_all_regex(x, p, capture_groups = TRUE)),
  alist(regexec(p, x)),
  alist(sub(p, "\\1", x), stri_replace_first_regex(x, p, "$1")),
  alist(gsub(p, "_", x), stri_replace_all_regex(x, p, "_")),
  alist(strsplit(x, p), stri_split_regex(x, p)), alist(stri_count_regex(x, p)), alist(stri_match_first_regex(x, p))
)

best_time <- function(fun) min(replicate(3, seconds(fun, 0.004)))

# A peer that fails, gives up or is still at work after a while is no rival. Each runs in a child
# process, since base R's engines cannot be interrupted.
time_peer <- function(fun, patience) {
  job <- parallel::mcparallel(tryCatch(best_time(fun), condition = function(problem) Inf))
  time <- parallel::mccollect(job, wait = FALSE, timeout = patience)
  if (is.null(time)) {
    tools::pskill(job$pid, tools::SIGKILL)
    suppressWarnings(parallel::mccollect(job))
  }
  c(unlist(time), Inf)[1]
}

rival_calls <- function(call, in_stringi, kind, pattern) {
  # strsplit() tests `^` anew after each piece and stringi does not, which is a different job.
  if (call[[1]] == "strsplit" && grepl("(^|[|)*])\\^", pattern)) in_stringi <- NULL
  # Outside ASCII, Perl's classes mean less than the others', and so are less work.
  others <- c(if (!kind %in% c("accented", "cyrillic", "latin1")) in_perl(call), in_stringi)
  # In an extended pattern `.` takes a line end too, which the other dialects have to be told.
  if (kind == "document" && !isTRUE(call$perl) && !startsWith(deparse(call[[1]]), "stri_")) {
    others <- lapply(others, function(other) do.call(substitute, list(other, list(p = quote(paste0("(?s)", p))))))
  }
  unique(c(call, others))
}

# Each kind of trial gives its call, its rivals' calls, and its data.
one_pattern <- function(kind, p, forms, perl) {
  call <- forms[[1]]
  if (perl && !startsWith(deparse(call[[1]]), "stri_")) call$perl <- TRUE
  x <- if (call[[1]] == "strsplit") as.character(kinds[[kind]]) else kinds[[kind]]
  list(call = call, rivals = rival_calls(call, forms[-1], kind, p), data = list(p = p, x = x))
}

a_set <- function(kind) {
  loop <- quote({
    first <- rep(NA_integer_, length(x))
    for (i in seq_along(p)) first[is.na(first)][grepl(p[i], x[is.na(first)], perl = TRUE)] <- i
  })
  x <- utils::head(as.character(kinds[[kind]]), one(30, 1000))
  size <- one(4, 30, 200, 1000)
  # A table of rules has one shape, and its patterns differ by a word.
  words <- sample(vocabulary, size)
  p <- one(
    replicate(size, paste0(literal(), branch(TRUE))), replicate(min(size, 200), branch(TRUE)),
    paste0(one("", "\\b", "^.*"), words, one(" ?", "\\s+", ".*", "\\w* "), literal()),
    paste0(piece(TRUE), words, piece(TRUE))
  )
  # Routes share a long beginning and a long end, and some of their names are parts of others.
  if (one(TRUE, FALSE, FALSE, FALSE)) {
    names <- unique(substr(words, 1, some(3:8, size)))
    p <- paste0(one("^https?://", "//"), one("", "(www\\.)?", "(api\\.|cdn[0-9]*\\.)?"), names, "\\.test/users/[0-9]+")
    hosts <- paste0(some(c("", "www.", "api."), length(x)), some(names, length(x)))
    x <- sprintf("https://%s.test/users/%d", hosts, seq_along(x))
  }

  calls <- one(
    list(quote(rx_which(p, x, perl = TRUE)), loop),
    alist(
      rx_locate(p, x, perl = TRUE),
      lapply(p, function(p) gregexpr(p, grep(p, x, perl = TRUE, value = TRUE), perl = TRUE))
    ),
    alist(rx_replace(rep("_", length(p)), x, p, perl = TRUE), lapply(p, gsub, "_", x, perl = TRUE))
  )
  list(call = calls[[1]], rivals = calls[-1], data = list(p = p, x = x))
}

# A number that counts up makes each pattern one that no cache has seen.
used_once <- function(kind, p, perl, is_long) {
  call <- bquote(grepl(fresh(p), x, perl = .(perl)))
  fresh <- local({
    count <- 0
    function(p) paste0(p, "(", count <<- count + 1, ")?")
  })
  x <- as.character(kinds[[kind]])
  x <- if (is_long) strrep(paste(x[!is.na(x)], collapse = " "), 5) else substr(utils::head(x, one(1, 30)), 1, 200)
  list(call = call, rivals = rival_calls(call, NULL, kind, p), data = list(p = p, x = x, fresh = fresh))
}

trial <- function() {
  perl <- one(TRUE, FALSE)
  kind <- sample(names(kinds), 1)
  p <- paste0(one("", "", "", "(?i)"), pattern(perl))
  form <- sample(c("", "groups", "set", "once", "first"), 1, prob = c(6, 1, 2, 1, 1))
  drawn <- switch(form,
    groups = one_pattern(kind, grouped(), one(functions[[4]], functions[[5]]), FALSE),
    set = a_set(kind),
    once = used_once(kind, p, perl, is_long = FALSE),
    first = used_once(kind, paste0(p, one("", ".*?", ".*"), literal(), mark(), literal()), perl, is_long = TRUE),
    one_pattern(kind, p, sample(functions, 1)[[1]], perl)
  )
  own <- as_function(drawn$call, list2env(drawn$data, parent = ours))
  time <- tryCatch(best_time(own), rsregex_pattern_error = function(error) NULL)
  if (is.null(time)) {
    return(NULL)
  }
  rivals <- lapply(drawn$rivals, as_function, env = list2env(drawn$data, parent = theirs))
  peers <- vapply(rivals, time_peer, 0, patience = 0.2 + 6 * time)
  best <- min(peers)
  # Among hundreds of short timings some are disturbed, so a call that loses takes turns with its rival again.
  for (round in seq_len(if (best < time) 3 else 0)) {
    time <- min(time, best_time(own))
    best <- min(best, best_time(rivals[[which.min(peers)]]))
  }
  notes <- c(if (isTRUE(drawn$call$perl)) "perl", intersect(form, c("once", "first")))
  call <- toString(c(deparse(drawn$call[[1]]), notes))
  shown <- strtrim(drawn$data$p[1], 70)
  data.frame(ratio = best / time, ms = signif(1000 * time, 2), call, text = kind, pattern = shown)
}

table <- do.call(rbind, replicate(calls, trial(), simplify = FALSE))
worst <- utils::head(table[order(table$ratio), ], 12)
cat(sprintf("%5.2fx %7s ms %-16s %-9s %s\n", worst$ratio, worst$ms, worst$call, worst$text, worst$pattern), sep = "")
summary <- "Seed %d: %d calls, %d under 0.5x and %d under 1x the fastest peer; the median is %.1fx.\n"
cat(sprintf(summary, seed, nrow(table), sum(table$ratio < 0.5), sum(table$ratio < 1), stats::median(table$ratio)))
