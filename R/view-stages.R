# Where a pattern stops in strings that it does not match. A stage is a beginning of the pattern with its
# open groups closed. Within one branch, a string that matches a stage matches all those before it.

# The work limit for a stage: all the strings of a long vector may come near it.
stage_work_limit <- 5000

# For each stage, its branch, the source that comes before its last item, what that item is, and the
# groups that are open around it.
pattern_stages <- function(pattern, perl) {
  about <- about_pattern(pattern, perl)
  whole <- whole_groups(about)
  part <- about$part
  # Pieces of the same step have the same number, and those outside any step have none.
  step <- ifelse(is.na(whole[part]), -seq_along(part), whole[part])
  step[is.na(whole[part]) & about$role[part] != "item"] <- NA
  ends <- which(!is.na(step) & !duplicated(step, fromLast = TRUE))
  if (attr(pattern, "dialect") == "word") {
    ends <- integer()
  }
  offsets <- c(0L, cumsum(nchar(about$piece, "bytes")))
  source <- `Encoding<-`(paste(about$piece, collapse = ""), "bytes")
  cut <- function(from, to) `Encoding<-`(substr(rep(source, length(to)), from + 1L, to), "UTF-8")
  starts <- offsets[match(step[ends], step)]
  last <- part[ends]
  item <- cut(starts, offsets[ends + 1L])
  is_explained <- is.na(whole[last]) & !startsWith(about$meaning[last], "the ")
  earlier <- printable(cut(pmax(starts - 200L, 0L), starts))
  list(
    pattern = pattern, perl = perl,
    branch = cumsum(about$role == "or" & about$depth == 0L)[last],
    source_before = function(stage) cut(0L, starts[stage]),
    item = item,
    closers = strrep(")", open_groups(about)[last]),
    # An item that repeats may have matched some of the times that it must.
    partly = ifelse(
      about$least[last] > 1L,
      paste0(cut(starts, offsets[ends] + nchar(about$repeated[last], "bytes")), "{1,", about$least[last] - 1L, "}"),
      ""
    ),
    wanted = paste0("`", printable(item), "`", ifelse(is_explained, paste0(" (", about$meaning[last], ")"), "")),
    context = ifelse(nzchar(earlier), paste0(" after `", sub("^.{4,}(.{24})$", "...\\1", earlier), "`"), "")
  )
}

# The groups that are open after each part.
open_groups <- function(about) {
  cumsum(about$role %in% c("sequence", "opening")) - cumsum(about$role == "closing")
}

# For each part inside a group that counts as one step, the part that opens the outermost such group.
whole_groups <- function(about) {
  whole <- rep(NA_integer_, length(about$role))
  is_whole <- about$role == "opening"
  open <- integer()
  for (part in which(!about$role %in% c("item", "aside"))) {
    if (about$role[part] %in% c("sequence", "opening")) {
      open <- c(part, open)
    } else if (length(open) > 0L && about$role[part] == "or") {
      is_whole[open[1L]] <- TRUE
    } else if (length(open) > 0L) {
      if (is_whole[open[1L]] || nzchar(about$repeated[part])) whole[open[1L]:part] <- open[1L]
      open <- open[-1L]
    }
  }
  whole
}

# The first match in each string of what comes before a stage's item, followed by `item`.
find_stage <- function(stages, stage, item, text) {
  source <- paste0(stages$source_before(stage), item, stages$closers[stage])
  pattern <- structure(rx_like(source, stages$pattern), rsregex.named_groups = TRUE)
  suppressWarnings(regexpr(pattern, text, perl = stages$perl))
}

# The first of some stages of one branch that each string does not match, found by halving.
first_failed <- function(stages, among, text) {
  if (length(among) == 1L || length(text) == 0L) {
    return(rep(among[1L], length(text)))
  }
  middle <- length(among) %/% 2L
  # A beginning may not be a pattern, as when it refers to a later group.
  found <- tryCatch(
    find_stage(stages, among[middle], stages$item[among[middle]], text),
    rsregex_pattern_error = function(error) NULL
  )
  if (is.null(found)) {
    return(first_failed(stages, among[-middle], text))
  }
  passes <- !is.na(found) & found > 0L
  failed <- integer(length(text))
  failed[passes] <- first_failed(stages, among[-seq_len(middle)], text[passes])
  failed[!passes] <- first_failed(stages, among[seq_len(middle)], text[!passes])
  failed
}

# For each string, the stage that it fails, the first character that was matched before that, and the
# one after the last. The branch that matches most is taken. The stage is NA where that is not known.
stopping_places <- function(stages, text) {
  unknown <- rep(NA_integer_, length(text))
  nothing <- list(stage = unknown, first = unknown, after = unknown, in_bytes = FALSE)
  old <- options(rsregex.work_limit = stage_work_limit)
  on.exit(options(old))
  branches <- split(seq_along(stages$branch), stages$branch)
  # With a list of words no one branch is the one that was meant.
  if (length(branches) > 10L) {
    return(nothing)
  }
  further <- function(stops, branch) further_stops(stops, stages, branch, text)
  tryCatch(Reduce(further, branches, nothing), rsregex_error = function(error) nothing)
}

further_stops <- function(stops, stages, branch, text) {
  failed <- first_failed(stages, branch, text)
  for (stage in unique(failed)) {
    for (item in unique(c("", stages$partly[stage]))) {
      rows <- which(failed == stage)
      found <- find_stage(stages, stage, item, text[rows])
      lengths <- attr(found, "match.length")
      is_further <- which(found > 0L & (is.na(stops$stage[rows]) | lengths > (stops$after - stops$first)[rows]))
      rows <- rows[is_further]
      stops$stage[rows] <- stage
      stops$first[rows] <- found[is_further]
      stops$after[rows] <- found[is_further] + lengths[is_further]
      stops$in_bytes <- stops$in_bytes || (counts_bytes(found) && any(Encoding(text) == "bytes"))
    }
  }
  stops
}
