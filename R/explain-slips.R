# What rx_explain() points out: parts of a pattern that are valid, and seldom what was meant.

slip_lines <- function(pattern, perl, about) {
  if (attr(pattern, "dialect") %in% c("fixed", "word")) {
    return(character())
  }
  is_bracket <- about$role == "item" & startsWith(about$source, "[")
  brackets <- ifelse(nzchar(about$repeated), about$repeated, about$source)[is_bracket]
  takes <- function(source, text) grepl(rx_like(source, pattern), text, perl = perl)
  c(
    bare_class_slips(brackets, takes),
    if (any(grepl("A-z", brackets, fixed = TRUE))) {
      "`A-z` also holds the six characters between Z and a: [ \\ ] ^ _ `. For letters, write `A-Za-z`."
    },
    escape_slips(brackets, takes),
    anchor_slip(about),
    punctuation_note(brackets, takes)
  )
}

bare_class_slips <- function(brackets, takes) {
  bare <- unique(grep("^\\[:[a-z]+:\\]$", brackets, value = TRUE))
  # ICU reads it as the class.
  if (length(bare) == 0L || !takes("[:digit:]", "g")) {
    return(character())
  }
  paste0("`", bare, "` is any one of the characters between its brackets. For the class, write `[", bare, "]`.")
}

escape_slips <- function(brackets, takes) {
  cures <- c("\\w" = "[:alnum:]_", "\\d" = "[:digit:]", "\\s" = "[:space:]")
  unpaired <- gsub("\\\\", "", brackets, fixed = TRUE)
  is_slip <- function(escape) any(grepl(escape, unpaired, fixed = TRUE)) && takes(paste0("[", escape, "]"), "\\")
  escapes <- Filter(is_slip, names(cures))
  sprintf(
    "Inside brackets this dialect reads `%s` as a backslash and the letter %s. Write `%s` there, or use `perl = TRUE`.",
    escapes, substring(escapes, 2L), cures[escapes]
  )
}

anchor_slip <- function(about) {
  is_or <- about$role == "or" & about$depth == 0L
  counts <- !is_or & about$role != "aside"
  branches <- unname(split(about$source[counts], cumsum(is_or)[counts]))
  starts <- vapply(branches, function(parts) parts[1L] == "^", NA)
  ends <- vapply(branches, function(parts) parts[length(parts)] == "$", NA)
  bodies <- vapply(branches, function(parts) paste(parts[!parts %in% c("^", "$")], collapse = ""), "")
  is_bound <- c(identical(which(starts), 1L), identical(which(ends), length(branches)))
  # `^\s+|\s+$` is meant as it is.
  if (!any(is_bound) || length(unique(bodies)) < 2L || max(sum(starts), sum(ends)) > 1L) {
    return(character())
  }
  anchors <- ifelse(is_bound, c("^", "$"), "")
  cure <- paste0(anchors[1L], "(", paste(bodies, collapse = "|"), ")", anchors[2L])
  paste0("An anchor belongs only to its own branch. To anchor every branch, write `", printable(cure), "`.")
}

punctuation_note <- function(brackets, takes) {
  if (!any(grepl("[:punct:]", brackets, fixed = TRUE))) {
    return(character())
  }
  marks <- intToUtf8(c(33:47, 58:64, 91:96, 123:126), multiple = TRUE)
  is_held <- takes("[[:punct:]]", marks)
  paste0(
    "Of ASCII, `[[:punct:]]` here holds ", paste(marks[is_held], collapse = ""),
    if (!all(is_held)) paste(" and not", paste(marks[!is_held], collapse = ""), "(for those, add `\\p{S}`)"), "."
  )
}
