# Functions that a package wrapped when it was built, as in `Vectorize(f)` or tm's
# `content_transformer(f)`. The wrapper's own environment holds `f`, under some other name.

# Wrappers inside wrappers are followed this far, which also ends any circle.
deepest_wrapper <- 4L

# A copy shares its original's variables from an environment further in. So a closure that assigns to
# them, or looks at its environments, is left alone.
is_wrapper <- function(fun) {
  is.function(fun) && !is.primitive(fun) && !isS4(fun) && !identical(environment(fun), home_namespace(fun)) &&
    !any(c("<<-", "assign", "environment", "parent.env") %in% names_used(fun))
}

home_namespace <- function(fun) topenv(environment(fun), NULL)

# The names that `wrapper` uses and has variables of its own for.
own_variables <- function(wrapper) {
  found <- character()
  env <- environment(wrapper)
  while (!identical(env, home_namespace(wrapper)) && !identical(env, emptyenv())) {
    found <- c(found, names(env))
    env <- parent.env(env)
  }
  intersect(names_used(wrapper), found)
}

# The functions among those variables. One may be an argument that was never given.
wrapped_functions <- function(wrapper) {
  value_of <- function(name) tryCatch(get(name, environment(wrapper)), error = function(error) NULL)
  Filter(is.function, sapply(own_variables(wrapper), value_of, simplify = FALSE))
}

# The names that `fun` uses from `namespace`, itself or through what it wraps. One of the `replaced`
# functions counts as if it were called through `::`.
names_reached <- function(fun, namespace, replaced, depth = 1L) {
  if (is_own(fun, namespace)) {
    return(names_used(fun))
  }
  if (!is.null(name <- name_among(fun, replaced))) {
    return(c("::", name))
  }
  if (depth > deepest_wrapper || !is_wrapper(fun)) {
    return(character())
  }
  inner <- lapply(wrapped_functions(fun), names_reached, namespace, replaced, depth + 1L)
  unique(c(names_from(namespace, fun), unlist(inner, use.names = FALSE)))
}

name_among <- function(fun, functions) Find(function(name) identical(fun, functions[[name]]), names(functions))

# The names that `wrapper` itself looks up in `namespace`.
names_from <- function(namespace, wrapper) {
  if (identical(home_namespace(wrapper), namespace)) setdiff(names_used(wrapper), own_variables(wrapper))
}

# The enclosure for a copy of `wrapper`. It adds copies of what that wraps to the shadow.
wrapper_enclosure <- function(wrapper, key, shadow, depth) {
  leads <- function(fun) {
    reached <- names_reached(fun, shadow$namespace, shadow$replaced, depth + 1L)
    leads_to(reached, shadow$targets, names(shadow$replaced))
  }
  wrapped <- Filter(leads, wrapped_functions(wrapper))
  keys <- sprintf("%s$%s", key, names(wrapped))
  for (i in seq_along(wrapped)) {
    name <- name_among(wrapped[[i]], shadow$replaced)
    copy <- if (is.null(name)) copy_of(wrapped[[i]], keys[[i]], shadow, depth + 1L) else shadow$stand_ins[[name]]
    makeActiveBinding(keys[[i]], while_unchanged(environment(wrapper), names(wrapped)[[i]], copy), shadow$functions)
  }
  shared <- intersect(names_from(shadow$namespace, wrapper), names(shadow$enclosure))
  new_enclosure(shadow, environment(wrapper), c(names(wrapped), shared), c(keys, shared))
}

# A function that gives `copy` until the variable `name` of `env` is set to something else.
while_unchanged <- function(env, name, copy) {
  force(copy)
  original <- get(name, env)
  function() if (identical(get(name, env), original)) copy
}
