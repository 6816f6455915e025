# How rx_view() prints one string.

has_colour <- function() {
  console <- isatty(stdout()) || (nzchar(Sys.getenv("RSTUDIO_CONSOLE_COLOR")) && interactive())
  console && sink.number() == 0L && !nzchar(Sys.getenv("NO_COLOR")) && Sys.getenv("TERM") != "dumb"
}

# The characters of a string, with those that cannot be seen spelled out.
visible_characters <- function(string, in_bytes) {
  if (in_bytes || !validEnc(string) || Encoding(string) == "bytes") {
    return(encodeString(strsplit(string, "", useBytes = TRUE)[[1L]]))
  }
  characters <- strsplit(string, "")[[1L]]
  unseen <- which(grepl(rx("[[\\p{C}\\p{Z}\\p{Default_Ignorable_Code_Point}]-[\\x00-\\x7F]]", "icu"), characters))
  codes <- vapply(enc2utf8(characters[unseen]), utf8ToInt, 0L)
  characters <- encodeString(characters)
  characters[unseen] <- sprintf(c("\\u%04x", "\\U%08x")[1L + (codes > 0xFFFF)], codes)
  characters
}

# Characters that cannot be taken for markers.
as_plain <- function(characters, markers = c("[", "]", "{", "}", "<", ">")) {
  if (has_colour()) characters else paste0(ifelse(characters %in% markers, "\\", ""), characters)
}

# The first and last character of each match (group 0) and of each group that holds any text.
highlights <- function(found) {
  lengths <- c(attr(found, "match.length"))
  names <- if (is.null(rownames(found))) character(nrow(found)) else rownames(found)
  spans <- data.frame(first = c(found), last = c(found) + lengths - 1L, group = c(row(found)) - 1L, name = names)
  spans[spans$group == 0L | lengths > 0L, ]
}

draw_with_brackets <- function(characters, spans) {
  # One slot before each character, and one after the last.
  opening <- closing <- character(length(characters) + 1L)
  names <- ifelse(nzchar(spans$name), paste0("<", spans$name, ">"), "")
  for (i in seq_len(nrow(spans))) {
    marks <- if (spans$group[i] == 0L) c("[", "]") else c("{", "}")
    first <- spans$first[i]
    after <- spans$last[i] + 1L
    opening[first] <- paste0(opening[first], marks[1L], names[i], if (after == first) marks[2L])
    closing[after] <- paste0(if (after > first) marks[2L], closing[after])
  }
  paste0(closing, opening, c(as_plain(characters), ""), collapse = "")
}

draw_in_colour <- function(characters, spans) {
  # Matches are underlined in cyan, and groups take turns through four other colours.
  colours <- ifelse(spans$group == 0L, 36L, c(33L, 35L, 32L, 34L)[(spans$group - 1L) %% 4L + 1L])
  styles <- rep("0", length(characters))
  marks <- character(length(characters) + 1L)
  for (i in seq_len(nrow(spans))) {
    covered <- seq.int(spans$first[i], length.out = spans$last[i] - spans$first[i] + 1L)
    styles[covered] <- paste0("0;1;4;", colours[i])
    if (length(covered) == 0L) marks[spans$first[i]] <- "\033[0;36m|\033[0m"
    if (nzchar(spans$name[i])) {
      marks[spans$first[i]] <- paste0(marks[spans$first[i]], "\033[0;2;", colours[i], "m<", spans$name[i], ">\033[0m")
    }
  }
  styles <- c(styles, "0")
  changed <- styles != c("0", styles[-length(styles)]) | nzchar(marks)
  paste0(marks, ifelse(changed, paste0("\033[", styles, "m"), ""), c(characters, ""), collapse = "")
}

# A string, and a line that marks from character `first` to where the pattern stopped, at `after`. Of a
# long string only what is near that is shown.
draw_stop <- function(characters, first, after) {
  near <- seq_along(characters) >= after - 50L & seq_along(characters) < after + 20L
  place <- which(near)
  shown <- as_plain(characters[near])
  lead <- if (after > 51L) "..." else ""
  width <- nchar(shown, "width")
  marks <- paste0(
    strrep(" ", nchar(lead) + sum(width[place < first])), strrep("~", sum(width[place >= first & place < after])), "^"
  )
  c(
    paste0(lead, paste(shown, collapse = ""), if (length(characters) >= after + 20L) "..."),
    if (has_colour()) paste0("\033[0;31m", marks, "\033[0m") else marks
  )
}
