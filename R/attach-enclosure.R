# The enclosures of the copies that `rx_attach()` makes.
#
# R saves a function with its enclosure, and sends it to a worker in the same way. So an enclosure holds
# no other copy and nothing of this package's, only an active binding for each name. That asks this
# package for the function if the process has the package, and gives the original if it has not.

# A child of `parent` in which each of `names` is what the shadow has under the same place in `keys`.
new_enclosure <- function(shadow, parent, names, keys = names) {
  link <- new_link(shadow, parent)
  enclosure <- new.env(parent = parent)
  for (i in seq_along(names)) {
    # Once the shadow is there it is read directly, since each call of a copy comes here several times.
    lookup <- bquote({
      shadow <- .getNamespace("rsregex")$shadows[[package]]
      found <- if (identical(shadow$namespace, namespace)) shadow$functions[[.(keys[[i]])]]
      if (is.null(found)) look_up(.(names[[i]]), .(keys[[i]])) else found
    })
    makeActiveBinding(names[[i]], as.function(list(lookup), link), enclosure)
  }
  enclosure
}

new_link <- function(shadow, parent) {
  link <- list2env(list(namespace = shadow$namespace, package = shadow$package, parent = parent), parent = baseenv())
  link$look_up <- as.function(c(formals(look_up), body(look_up)), link)
  link
}

# Only its copy in a `link` runs, and that may use nothing but base R and the link's own variables.
# The search for the package is slow, so one that fails is noted with the session's temporary folder.
look_up <- function(name, key = name) {
  link <- parent.env(environment())
  ours <- .getNamespace("rsregex")
  if (is.null(ours) && !identical(link$lacking_in, tempdir())) {
    if (nzchar(system.file(package = "rsregex"))) ours <- loadNamespace("rsregex") else link$lacking_in <- tempdir()
  }
  if (!is.null(ours) && is.null(ours$shadowed)) {
    stop("this function was copied by rx_attach(), and needs a later rsregex than this process has", call. = FALSE)
  }
  found <- if (!is.null(ours)) ours$shadowed(link$namespace, link$package, key)
  if (is.null(found)) get(name, link$parent) else found
}
