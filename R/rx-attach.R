#' Run other packages' regex calls on this engine
#'
#' After `rx_attach()`, stringr's `str_detect()`, data.table's `%like%` and the rest give the same
#' answers sooner, cannot hang, and accept [rx()] patterns. With `deep = TRUE` so do the calls that
#' are written with `::`, and those that packages make of each other. `rx_detach()` undoes it.
#'
#' `rx_attach()` copies those functions of a package that call base R's or stringi's regex functions,
#' with the helpers through which they do, and gives the copies an enclosure that finds this
#' package's functions first. That includes `trimws()`, stringi's functions for trimming, for
#' `fixed()` patterns and for character classes, and functions that the package has wrapped, as tm
#' wraps `removeWords()`. Without `deep` no binding in a namespace is changed, but two things are:
#' * The exported copies are attached as `"rsregex:<package>"`, directly in front of the package, so
#'   every name still means the same package's function.
#' * The copies of S3 methods, such as that of `tidyr::separate()` for data frames, are registered
#'   in place of the originals. They then answer whoever calls the generic. The methods of R's own
#'   packages are never replaced.
#'
#' Both are undone when that package or this one is detached. A method that was registered in
#' between stays.
#'
#' @section What `deep = TRUE` changes:
#' It changes other packages' namespaces in this R process, as [trace()] does, and nothing on disk.
#' * stringi is loaded, and its regex, fixed, character class and trimming functions are replaced: in
#'   its namespace, and wherever a package has imported them or does so later. That covers stringr,
#'   tidyr, quanteda and the packages that use them.
#' * In each chosen package, the functions that call base R's regex functions are replaced by their
#'   copies, whether or not they are exported.
#' * R's own packages and the recommended ones, such as MASS and Matrix, are never changed.
#'
#' `rx_detach()` and unloading this package put back every binding and its lock. If `rx_attach()`
#' fails, nothing has changed.
#'
#' @section Saved functions and workers:
#' A copy that is saved or sent to a worker runs on this engine in any process that has rsregex
#' installed, and as the package's own function in any other. Registered methods do not travel.
#' Workers that this process starts while `deep` is on follow it from the moment that they load
#' rsregex, which a copy or an `rx()` pattern makes them do. They learn of it through the environment
#' variable `RSREGEX_DEEP`. On any other worker, call `rx_attach()`; see `vignette("parallel")`.
#'
#' @section What runs as before:
#' * Matching in a package's compiled code, S4 methods, and closures that keep state, such as memoised
#'   functions.
#' * What this package does not replace, such as stringr's `coll()`, `boundary()` and caseless `fixed()`.
#' * A fixed pattern, a character class or trimming on a few strings, for which stringi is the quicker.
#'
#' When this engine refuses a plain pattern, an argument or a string's encoding, or lacks a
#' dictionary for its words, the call goes to the original function. So errors keep their classes
#' and messages. Only the limits in [rsregex-guarantees] give errors of their own.
#'
#' A package can depend on one of the faults of base R that `vignette("differences")` lists. Run
#' your code once with `options(rsregex.verify = TRUE)`, which compares every answer with base R's
#' or stringi's and warns of a difference.
#'
#' @param packages Names of packages, which must be attached, or with `deep` installed. `"tidyverse"`
#'   stands for the packages that it attaches too. By default `rx_attach()` takes every attached
#'   package that has regex calls, but for R's own, and `rx_detach()` gives all back.
#' @param deep Change namespaces too, so that calls are reached however they are written?
#' @return Invisibly, for `rx_attach()` a list with the names of the functions taken over from each
#'   package, and for `rx_detach()` the names of the packages given back.
#' @examplesIf requireNamespace("stringr", quietly = TRUE)
#' library(stringr)
#' rx_attach()
#' str_extract("an extraordinary claim", "\\b\\w{9,}")
#'
#' rx_attach(deep = TRUE)
#' stringr::str_detect(c("a.b", "axb"), rx("a.b", "fixed"))
#' rx_detach()
#' @export
rx_attach <- function(packages = NULL, deep = FALSE) {
  check_flag(deep, "deep")
  named <- if (!is.null(packages)) usable_packages(package_names(packages), deep)
  chosen <- if (is.null(packages)) other_attached_packages() else with_members(named, deep)
  if (deep && requireNamespace("stringi", quietly = TRUE)) chosen <- union(chosen, "stringi")
  taken <- take_over(chosen, deep)
  taken <- taken[lengths(taken) > 0L | chosen %in% named]
  if (is.null(packages) || length(taken) > 0L) message(what_is_reached(taken), domain = NA)
  invisible(taken)
}

what_is_reached <- function(taken) {
  reached <- names(taken)[lengths(taken) > 0L]
  deep <- intersect(reached, deep_packages())
  by_name <- setdiff(reached, deep)
  compiled <- Filter(function(package) length(asNamespace(package)$.__NAMESPACE__.$DLLs) > 0L, reached)
  line <- function(packages, before, after = "") {
    if (length(packages) > 0L) paste0(before, toString(packages), after, ".")
  }
  paste(collapse = "\n", c(
    if (length(taken) == 0L) "Found no attached package with regex calls.",
    if ("stringi" %in% deep) "rsregex now runs stringi's regex functions, whoever calls them.",
    line(setdiff(deep, "stringi"), "It runs the base R regex calls inside ", ", however they are reached"),
    line(by_name, "rsregex now runs the base R and stringi regex calls inside ", ", when you call them by name"),
    if (!all(vapply(by_name, is_protected, NA))) {
      "Not reached: calls written with `::`, and those that other packages make. rx_attach(deep = TRUE) reaches them."
    },
    line(setdiff(compiled, "stringi"), "Never reached: any matching in the compiled code of "),
    line(setdiff(names(taken), reached), "Found no regex calls in ")
  ))
}
