#' What the `rx_*()` functions share
#'
#' They take their patterns in one way and their text in one way, and a word means the same in each.
#'
#' @section Patterns:
#' Strings, or an [rx()] vector in any dialect: each is one *entry*. Or a list of those, in which each
#' element is one entry, and matches where any of its patterns does. `(?<name>...)` names a group in the
#' default dialect too. [rx_explain()] and [rx_view()] take one pattern.
#'
#' @section Text:
#' A character vector, or one of Arrow's columns; see `vignette("arrow")`. Anything else goes through
#' [as.character()]. For a data frame or a list of vectors that gives R code, and so a warning. `NA`
#' matches nothing. So does a string that is invalid in its encoding, with one warning for the call.
#'
#' @section Arguments and columns:
#' | Function | `all = TRUE` gives | `context` counts | Where a row is from | Which entry | Where in the text |
#' |---|---|---|---|---|---|
#' | [rx_which()] | Every entry that matches | | | The value | |
#' | [rx_locate()] | (Always every match) | Characters or words | `.element` | `.pattern` | `.start`, `.end` |
#' | [rx_extract()] | A row for each match | | `.element`, with `all` | `.pattern` | `.start`, `.end`, with `all` |
#' | [rx_read()] | A row for each match | | `.file`, `.line` | `.pattern` | `.start`, `.end`, with `all` |
#' | [rx_grep()] | | Lines or records | `file`, `line` | | |
#' | [rx_rewrite()] | | | `file`, `line` | | |
#' | [rx_join()] | (`all.x` keeps unmatched rows) | | | The row of `y` | |
#'
#' A dot keeps these names apart from those of your groups. `.start` and `.end` are the first and last
#' character, as [substring()] takes them. [rx_extract()] and [rx_read()] use only the first entry that
#' matches a string, and have `.pattern` only if there are several.
#' @name rsregex-family
NULL
