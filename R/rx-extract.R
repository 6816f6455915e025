#' Groups as the columns of a data frame
#'
#' Cuts strings into typed columns. Numbers, logicals, factors, dates and times are built straight
#' from the text, which is several times as fast as making strings and converting them. [rx_read()]
#' does the same for the lines of files.
#'
#' The columns are the named groups. If none is named they are `group1`, `group2` and so on, and
#' with no group there is one, `match`. A group that took no part is `NA`. Groups that share a name
#' share a column. A table can have 10,000 columns.
#'
#' With several entries, each string is cut by the first that matches it, and the column
#' `.pattern` says which. The groups are those of all the patterns, in order of first appearance.
#'
#' @section Types:
#' | In `types` | The column |
#' |---|---|
#' | `integer()`, `double()`, `logical()` | As [as.integer()], [as.numeric()] and [as.logical()] give it |
#' | `factor()` | As [factor()] gives it; the prototype's levels are not used |
#' | `ordered(NULL, levels)` | An ordered factor with those levels |
#' | `Sys.Date()`, `Sys.time()`, `.POSIXct(0, "UTC")` | Dates, or times in the prototype's zone |
#' | `as.difftime(0, units = "secs")` | Durations in those units, from numbers or from `1:02:03.5` |
#' | A function | What it gives when called once on the distinct texts, a value for each |
#' | Another class | What `as.<class>()` gives, from any loaded package |
#'
#' A value that does not convert is `NA`, and each column that has any gives one warning of class
#' `rsregex_conversion_warning`. Blank text is a missing value, and gives none.
#'
#' @section Dates and times:
#' Each value is read by itself, in any of these forms:
#' * a date: `2024-03-05`, `2024/3/5`, `20240305`, `05/Mar/2024`, `Tue, 5 Mar 2024` or `March 5, 2024`;
#' * then, after `T`, `:` or any space, a time: `10:20`, `10:20:30`, `102030`, with a fraction after
#'   `.` or `,`, and with `AM` or `PM`; after `T` also `1020` and `10`;
#' * then a zone: `Z`, `UTC`, `GMT`, `+02`, `+0200` or `+02:00`, which a name may follow, as in
#'   `+0100 CET` and `+01:00[Europe/Paris]`;
#' * or as `ctime` writes it: `Tue Mar  5 10:20:30 2024`.
#'
#' A time with no zone is in the prototype's. When clocks go back, such a time that occurs twice is
#' the earlier; one that they skip does not convert. A time may end in an abbreviation that the
#' prototype's zone uses within half a year of it, as `CET` and `CEST` for `"Europe/Berlin"`. A date alone is
#' the first moment of its day. A `Date` is the day as it is written, whatever follows it. Day-first
#' numbers, two-digit years and any other abbreviation can each mean several things, and do not convert:
#' give a function, as the last example does.
#'
#' @param pattern One or more strings or [rx()] patterns, or a list of entries as in [rx_which()]. Groups
#'   can be named as `(?<name>...)`, here in the default dialect too.
#' @inheritParams rx_which
#' @param types A named list of prototypes or functions, as `list(status = integer())`. Other
#'   columns are character.
#' @param all If `TRUE`, there is a row for each match that [gregexpr()] finds.
#' @param ignore.case,perl,fixed As in [grep()].
#' @return A data frame with a row for each string, of `NA` where nothing matches. With
#'   `all = TRUE` the first columns are `.element`, the index of the string, and `.start` and
#'   `.end`, the first and last character of the match.
#' @examples
#' rx_extract(
#'   "(?<amount>[0-9.]+) ?(?<unit>[a-z]+)", c("2.5 kg", "?", "40g"),
#'   types = list(amount = double(), unit = factor())
#' )
#' rx_extract("[0-9]+", c("1 22", "none", "3"), list(match = integer()), all = TRUE)
#' rx_extract(
#'   c("^(?<at>\\S+) up$", "^(?<at>\\S+) down: (?<why>.*)"),
#'   c("2026-03-01T09:00Z up", "2026-03-01T12:30+02:00 down: no power"),
#'   types = list(at = .POSIXct(0, "UTC")), perl = TRUE
#' )
#'
#' # Seconds since 1970, and syslog's stamps, which have no year.
#' from_epoch <- function(x) .POSIXct(as.numeric(x), "UTC")
#' rx_extract("ts=(?<at>[0-9.]+)", "ts=1709634030.5", list(at = from_epoch))
#' in_2024 <- function(x) rx_extract(".+", paste(x, 2024), list(match = .POSIXct(0, "UTC")))$match
#' rx_extract("^(?<at>\\w{3} +\\d+ [0-9:]+)", "Mar  5 10:20:30 host sshd", list(at = in_2024))
#' @export
rx_extract <- function(pattern, x, types = NULL, all = FALSE, ignore.case = FALSE, perl = FALSE, fixed = FALSE) {
  answer <- if (is_expression(x) && isFALSE(all)) extract_in_query(given_arguments("rx_extract", environment()))
  if (!is.null(answer)) {
    return(answer)
  }
  env <- parent.frame()
  patterns <- some_entries(pattern)
  kinds <- column_kinds(types, env)
  place <- function(row) sprintf("element %.0f", if (all) found$element[[row]] else row)
  within_memory({
    found <- .Call(wrap__extract, patterns, text = as_text(x), kinds, all, ignore.case, perl, fixed)
    warn_if_swapped(patterns, x, found_nothing = !found$has_match)
    typed_table(if (all) list(.element = found$element), found$table, types, place, env)
  })
}
