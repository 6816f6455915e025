#' Run another package's functions on this engine
#'
#' After `rx_attach()`, stringr's `str_detect()`, data.table's `%like%` and the rest give the same
#' answers sooner, cannot hang, and accept [rx()] patterns. `rx_detach()` undoes it.
#'
#' `rx_attach()` copies those functions of a package that call base R's or stringi's regex functions,
#' with the helpers through which they do, and gives the copies an enclosure that finds this
#' package's functions first. That includes `trimws()`, stringi's functions for trimming and for
#' `fixed()` patterns, and functions that the package has wrapped, as tm wraps `removeWords()`.
#' No binding in a namespace is changed, but two things are:
#' * The exported copies are attached as `"rsregex:<package>"`, directly in front of the package, so
#'   every name still means the same package's function.
#' * The copies of S3 methods, such as that of `tidyr::separate()` for data frames, are registered
#'   in place of the originals. They then answer whoever calls the generic. The methods of R's own
#'   packages are never replaced.
#'
#' Both are undone when that package or this one is detached. A method that was registered in
#' between stays.
#'
#' A copy that is saved or sent to a worker runs on this engine in any process that has rsregex
#' installed, and as the package's own function in any other. Registered methods do not travel;
#' see `vignette("parallel")`.
#'
#' These run as before:
#' * `stringr::str_detect()`, and the calls of other packages that import it;
#' * S4 methods, and closures that keep state, such as memoised functions;
#' * what this package does not replace, such as stringr's `coll()`, `boundary()` and caseless
#'   `fixed()`, and matching done in compiled code.
#'
#' When this engine refuses a plain pattern, an argument or a string's encoding, or lacks a
#' dictionary for its words, the call goes to the original function. So errors keep their classes
#' and messages. Only the limits in [rsregex-guarantees] give errors of their own.
#'
#' A package can depend on one of the faults of base R that `vignette("differences")` lists. Run
#' your code once with `options(rsregex.verify = TRUE)`, which compares every answer with base R's
#' or stringi's and warns of a difference.
#'
#' @param packages Names of attached packages. `"tidyverse"` stands for the packages that it attaches
#'   too. By default `rx_attach()` takes every attached package that has regex calls, but for R's
#'   own, and `rx_detach()` gives all back.
#' @return Invisibly, for `rx_attach()` a list with the names of the functions taken over from each
#'   package, and for `rx_detach()` the names of the packages given back.
#' @examplesIf requireNamespace("stringr", quietly = TRUE)
#' library(stringr)
#' rx_attach()
#' str_extract("an extraordinary claim", "\\b\\w{9,}")
#' str_detect(c("a.b", "axb"), rx("a.b", "fixed"))
#' rx_detach()
#' @export
rx_attach <- function(packages = NULL) {
  named <- if (!is.null(packages)) attached_packages(package_names(packages))
  chosen <- if (is.null(packages)) other_attached_packages() else with_members(named)
  taken <- sapply(chosen, attach_copies, simplify = FALSE)
  taken <- taken[lengths(taken) > 0L | chosen %in% named]
  if (is.null(packages) || length(taken) > 0L) message(what_is_taken(lengths(taken)), domain = NA)
  invisible(taken)
}

#' @rdname rx_attach
#' @export
rx_detach <- function(packages = NULL) {
  invisible(give_back(if (!is.null(packages)) with_members(package_names(packages))))
}

what_is_taken <- function(counts) {
  if (length(counts) == 0L) {
    return("found no attached package with regex calls to take over")
  }
  each <- sprintf("%d %s of %s", counts, ifelse(counts == 1L, "function", "functions"), names(counts))
  paste(collapse = "; ", c(
    if (any(counts > 0L)) paste("rsregex now runs", toString(each[counts > 0L])),
    if (any(counts == 0L)) paste("found no regex calls to take over in", toString(names(counts)[counts == 0L]))
  ))
}

# Undoes `rx_attach()` for these packages, or with NULL for all, and gives the names of those that had been taken.
give_back <- function(packages) {
  attached <- on_search_path(entry_name(""))
  taken <- union(attached, names(swapped_methods))
  packages <- if (is.null(packages)) taken else intersect(packages, taken)
  for (package in packages) {
    if (package %in% attached) detach(entry_name(package), character.only = TRUE)
    restore_methods(package)
    event <- packageEvent(package, "detach")
    setHook(event, Filter(function(hook) !identical(hook, on_package_detach), getHook(event)), "replace")
  }
  packages
}

# The rest of each name on the search path that starts with `prefix`.
on_search_path <- function(prefix) substring(search()[startsWith(search(), prefix)], nchar(prefix) + 1L)

entry_name <- function(package) paste0("rsregex:", package)

package_names <- function(packages) {
  if (!is.character(packages) || anyNA(packages) || !all(nzchar(packages))) {
    abort("'packages' must be a character vector of package names")
  }
  unique(packages)
}

# `packages`, if they can all be taken over.
attached_packages <- function(packages) {
  for (package in setdiff(packages, on_search_path("package:"))) {
    abort(if (nzchar(system.file(package = package))) {
      sprintf("package '%s' is not attached; call library(%s) first", package, package)
    } else {
      sprintf("package '%s' is not installed", package)
    })
  }
  if (any(packages %in% c("base", "rsregex"))) {
    abort("library(rsregex) already replaces base R's functions; rx_attach() is for other packages")
  }
  packages
}

other_attached_packages <- function() {
  packages <- setdiff(on_search_path("package:"), "rsregex")
  Filter(function(package) isNamespaceLoaded(package) && !is_part_of_r(package), packages)
}

is_part_of_r <- function(package) {
  identical(suppressWarnings(utils::packageDescription(package, fields = "Priority")), "base")
}

# With those that tidyverse attaches, if it is among them. It exports no list of these, so should it
# stop keeping one, all that it imports will do.
with_members <- function(packages) {
  if (!"tidyverse" %in% packages || !isNamespaceLoaded("tidyverse")) {
    return(packages)
  }
  members <- asNamespace("tidyverse")$core
  if (!is.character(members)) members <- getExportedValue("tidyverse", "tidyverse_packages")()
  union(packages, intersect(members, other_attached_packages()))
}

# Gives the names of the copies that it attaches or registers.
attach_copies <- function(package) {
  give_back(package)
  entry <- paste0("package:", package)
  namespace <- asNamespace(package)
  copies <- new_shadow(namespace)$copies
  exported <- intersect(sort(as.character(names(copies))), ls(entry, all.names = TRUE))
  exported <- Filter(function(name) identical(get(name, entry), get0(name, namespace)), exported)
  if (length(exported)) attach(copies[exported], match(entry, search()), entry_name(package), warn.conflicts = FALSE)
  taken <- union(exported, if (!is_part_of_r(package)) swap_methods(package, copies))
  if (length(taken)) setHook(packageEvent(package, "detach"), on_package_detach)
  as.character(taken)
}

on_package_detach <- function(package, ...) after_detach(package)

# `detach()` has noted a place in the search path, so nothing may move until it has finished.
after_detach <- function(packages) {
  frame <- Find(function(frame) identical(sys.function(frame), detach), rev(seq_len(sys.nframe())))
  if (is.null(frame)) {
    return(give_back(packages))
  }
  do.call(on.exit, list(as.call(list(give_back, packages)), add = TRUE), envir = sys.frame(frame))
}
