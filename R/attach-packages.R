# Which packages `rx_attach()` may take over.

package_names <- function(packages) {
  if (!is.character(packages) || anyNA(packages) || !all(nzchar(packages))) {
    abort("'packages' must be a character vector of package names")
  }
  unique(packages)
}

# `packages`, if they can all be taken over.
usable_packages <- function(packages, deep) {
  for (package in setdiff(packages, on_search_path("package:"))) {
    if (!isNamespaceLoaded(package) && !nzchar(system.file(package = package))) {
      abort(sprintf("package '%s' is not installed", package))
    }
    if (!deep) abort(sprintf("package '%s' is not attached; call library(%s) first", package, package))
  }
  if (any(packages %in% c("base", "rsregex"))) {
    abort("library(rsregex) already replaces base R's functions; rx_attach() is for other packages")
  }
  for (package in if (deep) Filter(is_protected, packages)) {
    abort(sprintf("package '%s' comes with R, and 'deep = TRUE' never changes those", package))
  }
  packages
}

other_attached_packages <- function() {
  packages <- setdiff(on_search_path("package:"), "rsregex")
  Filter(function(package) isNamespaceLoaded(package) && !is_part_of_r(package), packages)
}

priority_of <- function(package) suppressWarnings(utils::packageDescription(package, fields = "Priority"))

is_part_of_r <- function(package) priority_of(package) %in% "base"

is_protected <- function(package) priority_of(package) %in% c("base", "recommended")

# With those that tidyverse attaches, if it is among them. It exports no list of these, so should it
# stop keeping one, all that it imports will do.
with_members <- function(packages, deep) {
  if (!"tidyverse" %in% packages || !nzchar(system.file(package = "tidyverse"))) {
    return(packages)
  }
  members <- asNamespace("tidyverse")$core
  if (!is.character(members)) members <- getExportedValue("tidyverse", "tidyverse_packages")()
  union(packages, if (deep) members else intersect(members, other_attached_packages()))
}
