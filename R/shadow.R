# Copies of a package's functions that call this package's in place of base R's and stringi's.

# The originals that `used` may mean, by name.
originals <- function(used) {
  names <- entry_names()
  # stri_opts_regex() only makes a list, and stringi's own functions read it too.
  names <- names[!startsWith(names, "rx") & names != "stri_opts_regex"]
  homes <- vapply(names, home_of, "")
  has_stringi <- isNamespaceLoaded("stringi") || "stringi" %in% used && requireNamespace("stringi", quietly = TRUE)
  homes <- homes[homes != "stringi" | has_stringi]
  Filter(is.function, Map(function(name, home) get0(name, asNamespace(home), inherits = FALSE), names(homes), homes))
}

# The closures that `namespace` defines at its top level. An S4 object has to stay the one it is.
own_closures <- function(namespace) {
  names <- Filter(function(name) !bindingIsActive(name, namespace), ls(namespace, all.names = TRUE))
  is_own <- function(fun) is.function(fun) && !isS4(fun) && identical(environment(fun), namespace)
  Filter(is_own, mget(names, namespace))
}

names_used <- function(fun) {
  unique(c(all.names(body(fun)), all.names(as.call(c(quote(list), formals(fun))))))
}

# A child of `namespace`, with stand-ins for the regex functions that it sees and a copy of each of
# its functions that leads to one.
shadow_of <- function(namespace) {
  package <- getNamespaceName(namespace)[[1L]]
  closures <- own_closures(namespace)
  uses <- lapply(closures, names_used)
  used <- unique(as.character(unlist(uses)))
  replaced <- originals(used)
  stand_ins <- Map(stand_in, names(replaced), replaced)
  # stri_detect() and its kin lead to the functions that are replaced.
  if (package != "stringi" && "stri_detect_regex" %in% names(replaced) && any(startsWith(used, "stri_"))) {
    copies <- copies_in(shadow_of(asNamespace("stringi")))
    kin <- setdiff(intersect(names(copies), getNamespaceExports("stringi")), names(replaced))
    replaced[kin] <- mget(kin, asNamespace("stringi"))
    stand_ins[kin] <- copies[kin]
  }
  seen <- Filter(function(name) identical(get0(name, namespace), replaced[[name]]), names(replaced))
  shadow <- list2env(stand_ins[seen], parent = namespace)
  leading <- names(Filter(function(names) any(names %in% if ("::" %in% names) names(replaced) else seen), uses))
  while (length(leading <- setdiff(leading, names(shadow)))) {
    list2env(lapply(closures[leading], function(fun) .Call(wrap__enclose, closure = fun, environment = shadow)), shadow)
    leading <- names(Filter(function(names) any(names %in% leading), uses))
  }
  helpers <- list(`::` = redirecting(package, shadow, replaced, stand_ins), paste0 = paste_patterns)
  is_plain <- function(name) identical(get0(name, namespace), baseenv()[[name]])
  list2env(helpers[Filter(is_plain, names(helpers))], shadow)
  pose_as(namespace, shadow, closures)
}

# R takes an environment with these bindings for the namespace. It then saves a copy as a function
# of the package, and dispatches through the package's own table of S3 methods.
pose_as <- function(namespace, shadow, closures) {
  marks <- intersect(c(".__NAMESPACE__.", ".__S3MethodsTable__.", ".packageName"), names(namespace))
  # Dispatch prefers a package's own methods to that table, and looks no further than the shadow for them.
  methods <- setdiff(intersect(names(closures), s3_methods(namespace)[, 3L]), names(shadow))
  list2env(mget(c(marks, methods), namespace), shadow)
}

# A row for each registered method, with its generic, its class and its name. One that was
# registered as a function has no name.
s3_methods <- function(namespace) {
  declared <- get0("S3methods", namespace$.__NAMESPACE__., inherits = FALSE, ifnotfound = matrix("", 0L, 3L))
  matrix(vapply(declared[, 1:3], function(cell) if (is_one_string(cell)) cell else "", ""), ncol = 3L)
}

# The copies and stand-ins in `shadow`, by name.
copies_in <- function(shadow) {
  is_copy <- function(fun) is.function(fun) && (identical(environment(fun), shadow) || !is.null(attr(fun, "original")))
  Filter(is_copy, as.list(shadow, all.names = TRUE))
}

# A `::` that gives a stand-in or a copy where there is one.
redirecting <- function(package, shadow, replaced, stand_ins) {
  force(list(package, shadow, replaced, stand_ins))
  function(pkg, name) {
    pkg <- as.character(substitute(pkg))
    name <- as.character(substitute(name))
    value <- getExportedValue(pkg, name)
    if (is.function(value) && identical(value, replaced[[name]])) {
      return(stand_ins[[name]])
    }
    if (pkg == package) get0(name, shadow, inherits = FALSE, ifnotfound = value) else value
  }
}

# Packages anchor and join patterns with `paste0()`, which would drop the dialect of an rx() pattern.
paste_patterns <- function(...) {
  for (place in seq_len(...length())) {
    if (inherits(...elt(place), "rx")) {
      return(pasted_pattern(list(...), place))
    }
  }
  paste0(...)
}

# The result is in the dialect of the part at `place`. Plain text cannot hold the syntax around it.
pasted_pattern <- function(parts, place) {
  like <- parts[[place]]
  dialect <- attr(like, "dialect")
  if (dialect == "fixed") dialect <- "icu"
  is_text <- vapply(parts, function(part) inherits(part, "rx") && attr(part, "dialect") == "fixed", NA)
  parts[is_text] <- lapply(parts[is_text], function(part) rx_escape(rx_source(part), dialect))
  new_rx(do.call(paste0, parts), dialect, attr(like, "ignore.case"))
}

# This package's function `name`, marked so that `yield_to_original()` can run `original` instead.
stand_in <- function(name, original) {
  structure(entry_point(name), original = original)
}

# If the running call is a stand-in's, ends it with the answer or the error of its original. Doing
# this when something is amiss, and not in a handler around each call, costs other calls nothing.
yield_to_original <- function(class) {
  yielding <- paste0("rsregex_", c("pattern_error", "argument_error", "encoding_error", "word_break_warning"))
  entry <- if (any(class %in% yielding)) entry_frame()
  original <- if (!is.null(entry)) attr(sys.function(entry), "original")
  if (is.null(original)) {
    return()
  }
  frame <- sys.frame(entry)
  name <- export_name(sys.function(entry))
  arguments <- given_arguments(name, frame)
  if (any(vapply(arguments, inherits, NA, what = "rx"))) {
    return()
  }
  dots <- if ("..." %in% names(frame)) eval(quote(list(...)), frame) else list()
  # They may have been merged into `opts_regex` already.
  dots[names(arguments$opts_regex)] <- NULL
  do.call(return, list(call_by_name(original, name, arguments, dots)), quote = TRUE, envir = frame)
}
