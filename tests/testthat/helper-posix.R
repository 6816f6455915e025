# A plain POSIX matcher for the patterns of `grammars$extended`, which judges them where base R is at
# fault. It follows the rules of vignette("dialects") as they are stated, and shares nothing with the
# package. Places in a text count from 1, before its first character.

posix_tokens <- function(pattern) {
  token <- "\\[\\[:[a-z]+:\\]\\]|\\[\\^?\\]?[^]]*\\]|\\\\.|\\(\\?:|\\{[0-9,]+\\}|."
  base::regmatches(pattern, base::gregexpr(token, pattern, perl = TRUE))[[1]]
}

posix_bounds <- function(token) {
  bounds <- switch(token, `*` = "{0,}", `+` = "{1,}", `?` = "{0,1}", token)
  if (startsWith(bounds, "{")) {
    numbers <- as.numeric(base::strsplit(base::gsub("[{}]", "", bounds), ",")[[1]])
    c(numbers, if (endsWith(bounds, ",}")) Inf else numbers)[1:2]
  }
}

# A tree of lists, each with its `kind`, and the number of its `groups`.
posix_parse <- function(pattern) {
  tokens <- c(posix_tokens(pattern), ")")
  groups <- 0L
  take <- function() {
    on.exit(tokens <<- tokens[-1])
    tokens[1]
  }
  parse_item <- function() {
    token <- take()
    item <- switch(token,
      `(` = list(kind = "group", number = groups <<- groups + 1L, body = parse_branches()),
      `(?:` = parse_branches(),
      list(kind = "character", atom = token)
    )
    if (is.null(posix_bounds(tokens[1]))) item else list(kind = "repeat", body = item, bounds = posix_bounds(take()))
  }
  parse_branches <- function() {
    items <- list()
    while (!tokens[1] %in% c("|", ")")) items <- c(items, list(parse_item()))
    branch <- list(kind = "sequence", items = items)
    if (take() == ")") branch else list(kind = "either", first = branch, second = parse_branches())
  }
  list(tree = parse_branches(), groups = groups)
}

followed_by <- function(first, second) first %*% second > 0

posix_repeats <- function(once, bounds) {
  spans <- Reduce(followed_by, rep(list(once), bounds[1]), diag(nrow(once)) > 0)
  for (more in seq_len(min(bounds[2] - bounds[1], nrow(once)))) spans <- spans | followed_by(spans, once)
  spans
}

# Gives each node its `spans`: a matrix that says from which place to which it can match. Base R is
# asked only whether one character is in one class.
posix_measure <- function(node, characters, ignore_case) {
  measure <- function(node) posix_measure(node, characters, ignore_case)
  nothing <- diag(length(characters) + 1L) > 0
  inner <- intersect(names(node), c("body", "first", "second"))
  node[inner] <- lapply(node[inner], measure)
  node$items <- lapply(node$items, measure)
  node$spans <- switch(node$kind,
    character = {
      places <- base::grep(paste0("^", node$atom, "$"), characters, ignore.case = ignore_case)
      replace(nothing & FALSE, cbind(places, places + 1L), TRUE)
    },
    group = node$body$spans,
    either = node$first$spans | node$second$spans,
    sequence = Reduce(followed_by, lapply(node$items, `[[`, "spans"), nothing),
    `repeat` = posix_repeats(node$body$spans, node$bounds)
  )
  node
}

# `groups`, a matrix of starts and ends, with those of `node` set for its match from `start` to `end`.
posix_place <- function(node, start, end, groups) {
  switch(node$kind,
    character = groups,
    group = posix_place(node$body, start, end, `[<-`(groups, node$number + 1L, 1:2, c(start, end))),
    either = posix_place(if (node$first$spans[start, end]) node$first else node$second, start, end, groups),
    sequence = posix_place_items(node$items, start, end, groups),
    `repeat` = posix_place_last_iteration(node, start, end, groups)
  )
}

# The last item starts as late as it can.
posix_place_items <- function(items, start, end, groups) {
  for (last in rev(seq_along(items))) {
    before <- Reduce(followed_by, lapply(items[seq_len(last - 1L)], `[[`, "spans"), diag(nrow(items[[1]]$spans)) > 0)
    split <- max(which(before[start, ] & items[[last]]$spans[, end]))
    groups <- posix_place(items[[last]], split, end, groups)
    end <- split
  }
  groups
}

# Long iterations come first. Where there is nothing to match, `*` and `?` make one empty one if they can.
posix_place_last_iteration <- function(node, start, end, groups) {
  once <- node$body$spans
  left <- node$bounds
  last <- if (left[2] %in% c(1, Inf) && once[start, start]) c(start, start)
  while (start < end || left[1] > 0) {
    left <- pmax(left - 1, 0)
    last <- c(start, max(which(once[start, ] & posix_repeats(once, left)[, end])))
    start <- last[2]
  }
  if (is.null(last)) groups else posix_place(node$body, last[1], last[2], groups)
}

# A function that gives the leftmost longest match at or after a place, or NULL. A match is a matrix
# of starts and ends, with a row for the whole and one for each group.
posix_finder <- function(parsed, characters, ignore_case) {
  tree <- posix_measure(parsed$tree, characters, ignore_case)
  function(from) {
    start <- Find(function(start) any(tree$spans[start, ]), from:nrow(tree$spans))
    if (!is.null(start)) {
      end <- max(which(tree$spans[start, ]))
      posix_place(tree, start, end, rbind(c(start, end), matrix(NA_integer_, parsed$groups, 2L)))
    }
  }
}

# The matches that base R steps through in a text with this `end`, which start no later than `last`.
posix_all_matches <- function(find, end, last) {
  matches <- list()
  from <- 1L
  while (from <= last && !is.null(match <- find(from))) {
    matches <- c(matches, list(match))
    if (match[1, 2] == end) break
    from <- max(match[1, 2], match[1, 1] + 1L)
  }
  matches
}

posix_piece <- function(characters, start, end) {
  if (is.na(start)) "" else paste(characters[seq(start, length.out = end - start)], collapse = "")
}

posix_replace <- function(matches, characters, replacement) {
  parts <- base::regmatches(replacement, base::gregexpr("\\\\?.", replacement))[[1]]
  fill <- function(part, match) {
    group <- match(part, paste0("\\", 1:9)) + 1L
    if (is.na(group)) {
      return(substring(part, nchar(part)))
    }
    if (group <= nrow(match)) posix_piece(characters, match[group, 1], match[group, 2]) else ""
  }
  out <- character()
  copied <- 1L
  for (match in matches) {
    # An empty match right after another is passed over.
    if (length(out) > 0L && match[1, 2] == copied) next
    out <- c(out, posix_piece(characters, copied, match[1, 1]), vapply(parts, fill, "", match))
    copied <- match[1, 2]
  }
  paste(c(out, posix_piece(characters, copied, length(characters) + 1L)), collapse = "")
}

posix_split <- function(find, characters) {
  pieces <- character()
  from <- 1L
  while (from <= length(characters)) {
    match <- find(from)
    ends <- if (is.null(match)) rep(length(characters) + 1L, 2L) else match[1, ]
    # An empty match cuts one character off.
    if (ends[2] == from) ends <- ends + 1L
    pieces <- c(pieces, posix_piece(characters, from, ends[1]))
    from <- ends[2]
  }
  pieces
}

# The start and length of each row of each match. `unset` gives the start of a group that took no part.
posix_positions <- function(matches, rows = TRUE, unset = function(match) 0L) {
  if (length(matches) == 0L) {
    return(c(-1L, -1L))
  }
  all <- do.call(rbind, lapply(matches, function(match) replace(match, is.na(match), unset(match))[rows, ]))
  c(all[, 1], all[, 2] - all[, 1])
}

# What the function `name` gives for one text, in the form of `by_text()`.
posix_answer <- function(name, arguments, text) {
  characters <- base::strsplit(text, "")[[1]]
  find <- posix_finder(posix_parse(c(arguments$pattern, arguments$split)), characters, isTRUE(arguments$ignore.case))
  first <- Filter(Negate(is.null), list(find(1L)))
  end <- length(characters) + 1L
  all <- function(last = end - 1L) posix_all_matches(find, end, last)
  switch(name,
    grepl = length(first) > 0L,
    grep = (length(first) > 0L) != arguments$invert,
    sub = posix_replace(first, characters, arguments$replacement),
    gsub = posix_replace(all(end), characters, arguments$replacement),
    regexpr = posix_positions(first, 1L),
    gregexpr = posix_positions(all(), 1L),
    regexec = posix_positions(first),
    gregexec = posix_positions(all(), unset = function(match) match[1, 1] - 1L),
    strsplit = posix_split(find, characters)
  )
}

# The part of `result` that is about each of `texts`, without attributes.
by_text <- function(name, result, texts) {
  positions <- function(starts) c(starts, attr(starts, "match.length"))
  lapply(seq_along(texts), function(i) {
    switch(name,
      grep = if (is.character(result)) texts[i] %in% result else i %in% result,
      regexpr = positions(result)[c(i, length(texts) + i)],
      gregexpr = , regexec = , gregexec = positions(result[[i]]),
      result[[i]]
    )
  })
}

# Whether `result` is right for a call that `random_base_call()` has made.
agrees_with_posix <- function(call, result) {
  name <- as.character(call[[1]])
  arguments <- as.list(match.call(get(name, baseenv()), call))
  texts <- c(arguments$x, arguments$text)
  present <- !is.na(texts)
  expected <- lapply(texts[present], posix_answer, name = name, arguments = arguments)
  !inherits(result, "error") && identical(by_text(name, result, texts)[present], expected)
}
