# Putting copies in the place of their originals: in R's tables of S3 methods, and with `deep` in namespaces.
#
# A swap is made wherever its `key` is bound to the `original`, and undone wherever that is bound to the
# `copy`. So a package that imports a copy in between gets the original back, and a binding that somebody
# else has changed is left alone.

new_swap <- function(key, name, shadow, is_method) {
  list(key = key, name = name, original = shadow$originals[[name]], copy = shadow$copies[[name]], is_method = is_method)
}

method_swaps <- function(shadow) {
  declared <- s3_methods(shadow$namespace)
  # A method can be registered under a name that is not its own, or by hand when its package loads.
  keys <- c(paste(declared[, 1L], declared[, 2L], sep = "."), names(shadow$copies))
  names <- c(declared[, 3L], names(shadow$copies))
  wanted <- names %in% names(shadow$copies) & keys %in% unlist(lapply(method_tables(), names))
  Map(new_swap, keys[wanted], names[wanted], MoreArgs = list(shadow = shadow, is_method = TRUE), USE.NAMES = FALSE)
}

# The other functions of a namespace find these by their names, and so can stay as they are.
binding_swaps <- function(shadow) {
  lapply(shadow$callers, function(name) new_swap(name, name, shadow, is_method = FALSE))
}

swap_in <- function(swaps) rebind_all(swaps, from = "original", to = "copy")

swap_out <- function(swaps) rebind_all(swaps, from = "copy", to = "original")

rebind_all <- function(swaps, from, to) {
  is_method <- vapply(swaps, `[[`, NA, "is_method")
  keys <- vapply(swaps, `[[`, "", "key")
  homes <- if (!all(is_method)) binding_homes()
  tables <- if (length(swaps) > 0L) method_tables()
  rebind_in <- function(env, wanted) {
    for (swap in swaps[wanted & keys %in% names(env)]) rebind(env, swap$key, swap[[from]], swap[[to]])
  }
  for (env in tables) rebind_in(env, is_method)
  for (env in homes) rebind_in(env, !is_method)
}

rebind <- function(env, key, from, to) {
  if (bindingIsActive(key, env) || !identical(env[[key]], from)) {
    return()
  }
  if (bindingIsLocked(key, env)) {
    unlockBinding(key, env)
    on.exit(lockBinding(key, env))
  }
  assign(key, to, env)
}

# Each namespace, its imports, and each package's entry in the search path.
binding_homes <- function() {
  namespaces <- lapply(setdiff(loadedNamespaces(), c("base", "rsregex")), asNamespace)
  entries <- paste0("package:", setdiff(on_search_path("package:"), c("base", "rsregex")))
  c(namespaces, lapply(namespaces, parent.env), lapply(intersect(entries, search()), as.environment))
}

# A method is in the table of the namespace that defines its generic.
method_tables <- function() {
  Filter(is.environment, lapply(loadedNamespaces(), function(name) asNamespace(name)$.__S3MethodsTable__.))
}

# A row for each registered method, with its generic, its class and its name. One that was
# registered as a function has no name.
s3_methods <- function(namespace) {
  declared <- get0("S3methods", namespace$.__NAMESPACE__., inherits = FALSE, ifnotfound = matrix("", 0L, 3L))
  matrix(vapply(declared[, 1:3], function(cell) if (is_one_string(cell)) cell else "", ""), ncol = 3L)
}
