# Taking packages over, and giving them back.
#
# A package's "takeover" says all that is changed for it: the copies that are `attached` in front of it,
# and the `swaps` of R/attach-swaps.R. It is planned before anything is changed.

# Those in force, by the name of their package.
takeovers <- new.env()

all_taken <- function() union(on_search_path(entry_name("")), names(takeovers))

deep_packages <- function() as.character(names(Filter(function(takeover) takeover$deep, as.list(takeovers))))

# Gives the names of the functions taken over from each package. If it fails, all is as it was.
take_over <- function(packages, deep) {
  planned <- sapply(packages, plan_takeover, deep, simplify = FALSE)
  before <- sapply(packages, function(package) takeovers[[package]], simplify = FALSE)
  suspendInterrupts({
    on.exit(put_in_force(before))
    put_in_force(planned)
    on.exit()
  })
  lapply(planned, function(takeover) {
    as.character(union(names(takeover$attached), vapply(takeover$swaps, `[[`, "", "name")))
  })
}

plan_takeover <- function(package, deep) {
  namespace <- asNamespace(package)
  earlier <- takeovers[[package]]
  # A namespace that holds copies cannot be read anew.
  shadow <- if (is.null(earlier)) new_shadow(namespace) else shadow_of(namespace, package)
  deep <- (deep || isTRUE(earlier$deep)) && !is_protected(package)
  swaps <- c(if (!is_part_of_r(package)) method_swaps(shadow), if (deep) binding_swaps(shadow))
  list(shadow = shadow, deep = deep, attached = exported_copies(shadow), swaps = swaps)
}

# A takeover that is NULL gives its package back.
put_in_force <- function(planned) {
  give_back(names(planned))
  for (package in names(Filter(Negate(is.null), planned))) {
    takeover <- takeovers[[package]] <- planned[[package]]
    attach_copies(package, takeover$attached, takeover$shadow$originals)
    swap_in(takeover$swaps)
    setHook(packageEvent(package, "detach"), on_package_detach)
  }
  tell_workers()
}

give_back <- function(packages) {
  for (package in packages) {
    if (entry_name(package) %in% search()) detach(entry_name(package), character.only = TRUE)
    end_takeover(package)
  }
  tell_workers()
  packages
}

end_takeover <- function(package) {
  swap_out(takeovers[[package]]$swaps)
  rm(list = intersect(package, names(takeovers)), envir = takeovers)
  event <- packageEvent(package, "detach")
  setHook(event, Filter(function(hook) !identical(hook, on_package_detach), getHook(event)), "replace")
}

# What `deep` has changed does not depend on the search path, and stays.
on_package_detach <- function(package, ...) {
  after_detach(function() {
    if (entry_name(package) %in% search()) detach(entry_name(package), character.only = TRUE)
    if (!package %in% deep_packages()) end_takeover(package)
  })
}

# The entries are emptied and left, since mirai goes on to detach each by its name.
on_own_detach <- function() {
  for (package in on_search_path(entry_name(""))) {
    entry <- as.environment(entry_name(package))
    rm(list = names(entry), envir = entry)
  }
  for (package in setdiff(names(takeovers), deep_packages())) end_takeover(package)
}

# Processes that start from now on inherit the variable.
tell_workers <- function() {
  packages <- deep_packages()
  if (length(packages) > 0L) {
    Sys.setenv(RSREGEX_DEEP = paste(packages, collapse = " "))
  } else {
    Sys.unsetenv("RSREGEX_DEEP")
  }
}

# It runs once this package has been loaded in such a process.
follow_parent <- function(...) {
  packages <- scan(text = Sys.getenv("RSREGEX_DEEP"), what = "", quiet = TRUE)
  event <- packageEvent("rsregex", "onLoad")
  setHook(event, Filter(function(hook) !identical(hook, follow_parent), getHook(event)), "replace")
  take_over(Filter(function(package) requireNamespace(package, quietly = TRUE), packages), deep = TRUE)
}
