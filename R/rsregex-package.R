#' rsregex: fast drop-in regular expressions that never hang
#'
#' After `library(rsregex)`, [grep()], [sub()], [regexpr()], [strsplit()] and their kin are this
#' package's. They take base R's arguments and give its results. Start with
#' `vignette("rsregex")`.
#'
#' @section Options:
#' * `rsregex.threads`: the number of threads that search a long vector or a file. The default is 2,
#'   or 1 on a machine with one core, and `OMP_THREAD_LIMIT` caps it. Results never depend on it.
#' * `rsregex.work_limit`: the steps that a pattern outside the linear-time guarantee may take on
#'   one string. See [rsregex-guarantees].
#' * `rsregex.verify`: if `TRUE`, each function that replaces one of base R's or stringi's runs that
#'   too, and warns when the answers differ. Use it while moving code over. It brings back their cost and hangs.
#'
#' @section Conditions:
#' Every error has the class `rsregex_error` and one of these:
#'
#' | Class | Cause |
#' |---|---|
#' | `rsregex_argument_error` | An argument of the wrong kind or length |
#' | `rsregex_pattern_error` | A malformed pattern |
#' | `rsregex_pattern_limit_error` | A pattern past a limit on its size |
#' | `rsregex_encoding_error` | A string that is invalid in its encoding, or text that a file's cannot hold |
#' | `rsregex_work_limit_error` | A search that reached the work limit |
#' | `rsregex_memory_limit_error` | A search or result that needs too much memory |
#' | `rsregex_match_error` | A recursion with no end, or a match that ends before it starts |
#' | `rsregex_file_error` | A file that cannot be read or written; if it is not text, also `rsregex_binary_file_error` |
#' | `rsregex_internal_error` | A fault in this package, to be reported with its fields `fault` and `place` |
#'
#' An error about one string has its index in the field `element`. Warnings that base R does not
#' have are classed too:
#'
#' | Class | Cause |
#' |---|---|
#' | `rsregex_difference` | `rsregex.verify` found another answer |
#' | `rsregex_conversion_warning` | Values that did not convert to a column's type |
#' | `rsregex_encoding_warning` | A file, or a string in an `rx_*()` function, that is invalid in its encoding |
#' | `rsregex_coercion_warning` | A data frame or a list of vectors given as text |
#' | `rsregex_empty_pattern_warning` | An empty pattern in a join, which matches every row |
#' | `rsregex_file_warning` | Skipped, damaged or read-only files, zero bytes, or a pattern that needs a line end |
#' | `rsregex_swapped_warning` | Nothing matched, and the patterns and the text look swapped |
#' | `rsregex_word_break_warning` | `uword` on text whose words need a dictionary |
#'
#' @examples
#' old <- options(rsregex.verify = TRUE)
#' gsub("\\b", "|", "the cat") # base R gets this one wrong
#' options(old)
#' @useDynLib rsregex, .registration = TRUE
#' @keywords internal
"_PACKAGE"

#' Guarantees and limits
#'
#' No pattern hangs, crashes R or silently gives up. A call gives the right answer or an error.
#'
#' @section Time:
#' * A call takes time linear in the text for every pattern without back references, recursion,
#'   conditionals or verbs. That includes look-around, atomic groups and possessive quantifiers.
#'   PCRE2's script runs, non-atomic look-arounds, `(*scan_substring:...)` and `(*NOTEMPTY)` count
#'   as verbs. [rx_explain()] says whether a pattern has the guarantee.
#' * It holds for finding, replacing or splitting at all the matches, in [rx_replace()] and the
#'   `stri_*` functions too, even where each search reads far past its match, as `a.*z|a` does in
#'   a text with no `z`. For an approximate pattern it holds for each search by itself.
#' * Other patterns may take 1,000 million steps on one string, which is a few seconds, and 100
#'   more for each of its bytes. `options(rsregex.work_limit = )` sets the first figure; `Inf`
#'   lifts it. Past the limit the call fails with an `rsregex_work_limit_error` that names the
#'   element. It never answers "no match". The steps are counted from where every shortcut has been
#'   tried, so the outcome does not depend on earlier searches or on the threads.
#' * Ctrl-C and [setTimeLimit()] stop a search within about 0.2 seconds, on all threads. Compiling
#'   is not interrupted, and takes a few seconds for a pattern near the limits below.
#'
#' @section Limits:
#' | What | Limit |
#' |---|---|
#' | A pattern | 8 MiB |
#' | Groups, and quantifiers on quantifiers, inside one another | 500 |
#' | Capturing groups | 1 million |
#' | Patterns in one call | 10 million, and about 1 kB of memory for each |
#' | Elements once counted repeats of groups are written out | 10 million |
#' | A count in braces | 65,535 in Perl patterns, 16,777,215 in ICU's |
#' | A look-behind | 16,777,215 characters |
#' | Large classes, such as `[\pL\d]` | As many different ones as are built in a few tenths of a second |
#' | Approximate parts inside one another | 4 |
#' | One search's choice points, and again its memo table | 1 GiB |
#' | A result | R's own, 2^31 - 1 bytes |
#' | A line or a record of a file | The same |
#' | A file with `whole = TRUE` | 1 GiB |
#' | A table | 10,000 columns |
#' | Compiled patterns and sets kept between calls | 2,048, or 128 MiB |
#'
#' @examples
#' # PCRE2 gives up on this one and base R answers FALSE.
#' grepl("^(?:.*){15}total", "    x <- total(a, b, c, d, e, f, g, h) + 1.", perl = TRUE)
#'
#' old <- options(rsregex.work_limit = 1e5)
#' try(grepl("^(a|aa)+\\1\\1b\\1$", paste0(strrep("a", 60), "bc"), perl = TRUE))
#' options(old)
#' @name rsregex-guarantees
NULL

.onLoad <- function(libname, pkgname) {
  r <- unclass(getRversion())[[1L]]
  # PCRE's version reads like "10.42 2022-12-11".
  pcre <- as.numeric(substr(extSoftVersion()[["PCRE"]], 1L, 5L))
  .Call(wrap__start, r_version = 100L * r[1L] + r[2L], pcre_version = as.integer(round(100 * pcre)))
  if (nzchar(Sys.getenv("RSREGEX_DEEP"))) setHook(packageEvent(pkgname, "onLoad"), follow_parent)
}

.onAttach <- function(libname, pkgname) {
  attachment$entry <- as.environment("package:rsregex")
}

.onDetach <- function(libpath) {
  attachment$entry <- NULL
  on_own_detach()
}

.onUnload <- function(libpath) {
  rx_detach()
  if (.Call(wrap__stop)) library.dynam.unload("rsregex", libpath)
}
