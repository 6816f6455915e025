# Copies of a package's functions that call this package's in place of base R's and stringi's.
#
# A package's "shadow" is a table of those copies and of the stand-ins that they call. No copy holds
# it: R/attach-enclosure.R gives each an enclosure that looks it up in whichever process the copy runs.

# The shadows that this process has made, by the name of their package.
shadows <- new.env()

# The originals that `used` may mean, by name.
originals <- function(used) {
  names <- entry_names()
  # stri_opts_regex() only makes a list, and stringi's own functions read it too.
  names <- names[!startsWith(names, "rx") & names != "stri_opts_regex"]
  homes <- vapply(names, home_of, "")
  has_stringi <- isNamespaceLoaded("stringi") || "stringi" %in% used && requireNamespace("stringi", quietly = TRUE)
  homes <- homes[homes != "stringi" | has_stringi]
  Filter(is.function, sapply(names(homes), original_of, simplify = FALSE))
}

# The closures that `namespace` defines, or has had a wrapper make. An S4 object has to stay the one it is.
own_closures <- function(namespace) {
  names <- Filter(function(name) !bindingIsActive(name, namespace), ls(namespace, all.names = TRUE))
  Filter(function(fun) is_own(fun, namespace) || is_wrapper(fun), mget(names, namespace))
}

is_own <- function(fun, namespace) is.function(fun) && !isS4(fun) && identical(environment(fun), namespace)

names_used <- function(fun) {
  unique(c(all.names(body(fun)), all.names(as.call(c(quote(list), formals(fun))))))
}

# Makes the shadow of `namespace` anew. It holds:
# * `functions`, an environment of all that a copy may be given in place of an original;
# * `copies`, those of them that replace one of the package's own functions, and their `originals`;
# * `callers`, the names of the copies that are enough to reach every call if the namespace holds them;
# * `replaced` and `stand_ins`, other packages' functions and what replaces each;
# * `targets`, the names that lead to a regex call, and the `enclosure` that has them all.
new_shadow <- function(namespace) {
  package <- getNamespaceName(namespace)[[1L]]
  closures <- own_closures(namespace)
  uses <- lapply(closures, names_reached, namespace, originals(character()))
  shadow <- c(list(namespace = namespace, package = package), replacements(package, unique(unlist(uses))))
  is_seen <- function(name) identical(unforwarded(get0(name, namespace)), shadow$replaced[[name]])
  seen <- Filter(is_seen, names(shadow$replaced))
  helpers <- list(`::` = redirected, paste0 = paste_patterns)
  helpers <- helpers[vapply(names(helpers), function(name) identical(get0(name, namespace), baseenv()[[name]]), NA)]
  shadow$functions <- list2env(c(shadow$stand_ins[seen], helpers), parent = emptyenv())
  shadow$targets <- names_that_lead(uses, seen, names(shadow$replaced))
  # `registerS3method()` looks for the table in a generic's own environment, and not in its parents.
  table <- intersect(".__S3MethodsTable__.", names(namespace))
  shadow$enclosure <- new_enclosure(shadow, namespace, c(shadow$targets, names(helpers), table))
  leading <- setdiff(shadow$targets, seen)
  copies <- Map(copy_of, closures[leading], leading, MoreArgs = list(shadow = shadow))
  list2env(copies, shadow$functions)
  shadow$copies <- c(copies, shadow$stand_ins[seen])
  shadow$originals <- c(closures[leading], shadow$replaced[seen])
  of_r <- names(shadow$replaced)[!startsWith(names(shadow$replaced), "stri_")]
  shadow$callers <- Filter(function(name) leads_to(uses[[name]], intersect(seen, of_r), of_r), leading)
  if (package == "stringi") {
    shadow$callers <- setdiff(seen, of_r)
    shadow$copies[shadow$callers] <- lapply(shadow$callers, forwarder, shadow)
  }
  shadows[[package]] <- shadow
}

# The functions of base R and stringi that a package may call, as `replaced`, and their `stand_ins`.
replacements <- function(package, used) {
  used <- as.character(used)
  replaced <- originals(used)
  stand_ins <- Map(stand_in, names(replaced), replaced)
  # stri_detect() and its kin lead to the functions that are replaced.
  if (package != "stringi" && "stri_detect_regex" %in% names(replaced) && any(startsWith(used, "stri_"))) {
    copies <- shadow_of(asNamespace("stringi"), "stringi")$copies
    kin <- setdiff(intersect(names(copies), getNamespaceExports("stringi")), names(replaced))
    replaced[kin] <- mget(kin, asNamespace("stringi"))
    stand_ins[kin] <- copies[kin]
  }
  list(replaced = replaced, stand_ins = stand_ins)
}

# Whether code that uses `names` reaches one of the `targets`, or through `::` one of the `replaced`.
leads_to <- function(names, targets, replaced) {
  any(names %in% targets) || "::" %in% names && any(names %in% replaced)
}

# The `targets`, and every function whose `uses` lead to one in any number of steps.
names_that_lead <- function(uses, targets, replaced) {
  repeat {
    more <- setdiff(names(Filter(function(names) leads_to(names, targets, replaced), uses)), targets)
    if (length(more) == 0L) {
      return(targets)
    }
    targets <- c(targets, more)
  }
}

# A copy of `fun`, which is called `key`, that finds the functions of the shadow first.
copy_of <- function(fun, key, shadow, depth = 1L) {
  enclosure <- if (is_wrapper(fun)) wrapper_enclosure(fun, key, shadow, depth) else shadow$enclosure
  .Call(wrap__enclose, closure = fun, environment = enclosure)
}

shadow_of <- function(namespace, package) {
  shadow <- shadows[[package]]
  # A package that has been loaded again has another namespace.
  if (identical(shadow$namespace, namespace)) shadow else new_shadow(namespace)
}

# What a copy is to call for `key`, or NULL for the original. Copies that users have saved call this
# by its name and with these arguments, so neither may change.
shadowed <- function(namespace, package, key) {
  shadow_of(namespace, package)$functions[[key]]
}

# A `::` that gives a stand-in or a copy where there is one. It is the ordinary one for code outside
# a shadowed package, since future hands it to a worker's own code too.
redirected <- function(pkg, name) {
  pkg <- as.character(substitute(pkg))
  name <- as.character(substitute(name))
  value <- getExportedValue(pkg, name)
  home <- topenv(parent.frame(), NULL)
  shadow <- if (isNamespace(home)) shadows[[getNamespaceName(home)]]
  if (is.function(value) && identical(value, shadow$replaced[[name]])) {
    return(shadow$stand_ins[[name]])
  }
  if (identical(pkg, shadow$package) && !is.null(shadow$copies[[name]])) shadow$copies[[name]] else value
}
