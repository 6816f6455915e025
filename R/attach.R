#' Run another package's functions on this engine
#'
#' After `rx_attach(c("stringr", "data.table"))`, `str_detect()`, `%like%` and the rest give the
#' same answers sooner, cannot hang, and accept [rx()] patterns. `rx_detach()` undoes it.
#'
#' `rx_attach()` copies those functions of a package that call base R's or stringi's regex functions,
#' with the helpers through which they do, and gives the copies an enclosure that finds this
#' package's functions first. That includes `trimws()`, and stringi's functions for trimming and
#' for `fixed()` patterns. No binding in a namespace is changed, but two things are:
#' * The exported copies are attached as `"rsregex:<package>"`, directly in front of the package, so
#'   every name still means the same package's function.
#' * The copies of S3 methods, such as that of `tidyr::separate()` for data frames, are registered
#'   in place of the originals. They then answer whoever calls the generic.
#'
#' Both are undone when that package or this one is detached. A method that was registered in
#' between stays. A copy that is saved, by itself or in a model, opens as the package's own function.
#'
#' These run as before:
#' * `stringr::str_detect()`, and the calls of other packages that import it;
#' * S4 methods;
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
#' @param packages Names of attached packages. `rx_detach()` takes all by default.
#' @return Invisibly, for `rx_attach()` a list with the names of the functions taken over from each
#'   package, and for `rx_detach()` the names of the packages given back.
#' @examplesIf requireNamespace("stringr", quietly = TRUE)
#' library(stringr)
#' rx_attach("stringr")
#' str_extract("an extraordinary claim", "\\b\\w{9,}")
#' str_detect(c("a.b", "axb"), rx("a.b", "fixed"))
#' rx_detach()
#' @export
rx_attach <- function(packages) {
  packages <- package_names(packages)
  for (package in packages[!paste0("package:", packages) %in% search()]) {
    abort(if (nzchar(system.file(package = package))) {
      sprintf("package '%s' is not attached; call library(%s) first", package, package)
    } else {
      sprintf("package '%s' is not installed", package)
    })
  }
  if (any(packages %in% c("base", "rsregex"))) {
    abort("library(rsregex) already replaces base R's functions; rx_attach() is for other packages")
  }
  taken <- sapply(packages, attach_copies, simplify = FALSE)
  counts <- lengths(taken)
  said <- c(
    if (any(counts > 0L)) {
      paste("rsregex now runs", toString(sprintf(
        "%d %s of %s", counts, ifelse(counts == 1L, "function", "functions"), packages
      )[counts > 0L]))
    },
    if (any(counts == 0L)) paste("found no regex calls to take over in", toString(packages[counts == 0L]))
  )
  if (length(said)) message(paste(said, collapse = "; "), domain = NA)
  invisible(taken)
}

#' @rdname rx_attach
#' @export
rx_detach <- function(packages = NULL) {
  attached <- substring(search()[startsWith(search(), entry_name(""))], nchar(entry_name("")) + 1L)
  taken <- union(attached, names(swapped_methods))
  packages <- if (is.null(packages)) taken else intersect(package_names(packages), taken)
  for (package in packages) {
    if (package %in% attached) detach(entry_name(package), character.only = TRUE)
    restore_methods(package)
    event <- packageEvent(package, "detach")
    setHook(event, Filter(function(hook) !identical(hook, on_package_detach), getHook(event)), "replace")
  }
  invisible(packages)
}

entry_name <- function(package) paste0("rsregex:", package)

package_names <- function(packages) {
  if (!is.character(packages) || anyNA(packages) || !all(nzchar(packages))) {
    abort("'packages' must be a character vector of package names")
  }
  unique(packages)
}

# Gives the names of the copies that it attaches or registers.
attach_copies <- function(package) {
  rx_detach(package)
  entry <- paste0("package:", package)
  namespace <- asNamespace(package)
  copies <- copies_in(shadow_of(namespace))
  exported <- intersect(sort(names(copies)), ls(entry, all.names = TRUE))
  exported <- Filter(function(name) identical(get(name, entry), get0(name, namespace)), exported)
  if (length(exported)) attach(copies[exported], match(entry, search()), entry_name(package), warn.conflicts = FALSE)
  taken <- union(exported, swap_methods(package, copies))
  if (length(taken)) setHook(packageEvent(package, "detach"), on_package_detach)
  as.character(taken)
}

on_package_detach <- function(package, ...) after_detach(package)

# `detach()` has noted a place in the search path, so nothing may move until it has finished.
after_detach <- function(packages) {
  frame <- Find(function(frame) identical(sys.function(frame), detach), rev(seq_len(sys.nframe())))
  if (is.null(frame)) {
    return(rx_detach(packages))
  }
  do.call(on.exit, list(as.call(list(rx_detach, packages)), add = TRUE), envir = sys.frame(frame))
}
