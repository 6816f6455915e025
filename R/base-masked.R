# S4 methods that attaching this package would hide, such as Bioconductor's for `gsub()`.

# The package's `entry` in the search path, while it has one.
attachment <- new.env()

# The answer, as the `value` of a list, that the function `name` gives in an Arrow query, or that the method
# which it masks gives, or NULL. It is asked only about what is not a plain character vector.
masked_method <- function(name) {
  number <- sys.nframe() - 1L
  if (isNamespaceLoaded("arrow") && is.null(attr(sys.function(number), "original"))) {
    expression <- masked_in_query(name, sys.frame(number))
    if (!is.null(expression)) {
      return(list(value = expression))
    }
  }
  generic <- if (!is.null(attachment$entry)) get0(name, parent.env(attachment$entry), mode = "function")
  if (isS4(generic)) answer_of_generic(generic, name, number)
}

# The same for a `generic` that is masked, and the call in frame `number`.
answer_of_generic <- function(generic, name, number) {
  frame <- sys.frame(number)
  if (is_known_default(dispatches[[name]], generic, frame) || !is_masked_generic(generic)) {
    return(NULL)
  }
  arguments <- given_arguments(name, frame)
  given <- names(arguments)
  classes <- lapply(generic@signature, function(one) if (one %in% given) class(arguments[[one]]) else "missing")
  # Only a class's first name takes part in dispatch, and it keeps the name of its package.
  first <- lapply(classes, function(class) if (length(class) == 1L) class else class[1L])
  method <- methods::selectMethod(generic, first, optional = TRUE, doCache = TRUE)
  if (is.null(method) || methods::is(method, "derivedDefaultMethod")) {
    dispatches[[name]] <- dispatch_of(generic)
    return(NULL)
  }
  if (came_by_masking(name, number)) list(value = call_generic(generic, name, arguments))
}

call_generic <- function(generic, name, arguments) {
  arguments <- with_plain_pattern(arguments, parameters_of(name))
  if (is.null(arguments)) {
    abort("the S4 method for this text runs base R's engines, which cannot read this rx() pattern")
  }
  call_by_name(generic, name, arguments)
}

# Whether the call in frame `number` found the function `name` on the search path. One that imports it,
# or says `rsregex::`, would never have reached the generic, so its answer must not depend on that.
came_by_masking <- function(name, number) {
  if (!is.null(attr(sys.function(number), "original"))) {
    return(FALSE)
  }
  # A function that was handed to another, such as `lapply()`, is named in a call further out.
  for (outer in number:1) {
    part <- mention_of(name, sys.call(outer))
    if (!is.null(part)) {
      return(!is_qualified(part, name) && finds_on_search_path(name, outer))
    }
  }
  finds_on_search_path(name, number)
}

# The first part of `call` that names the function `name`, or NULL.
mention_of <- function(name, call) {
  parts <- Filter(function(part) !identical(part, substitute()), as.list(call))
  Find(function(part) is_qualified(part, name) || identical(part, as.name(name)) || identical(part, name), parts)
}

is_qualified <- function(code, name) {
  is.call(code) && length(code) == 3L && identical(code[[1L]], quote(`::`)) && as.character(code[[3L]]) == name
}

# Whether `name`, where the call in frame `number` was made, means the function in this package's entry.
finds_on_search_path <- function(name, number) {
  env <- do.call(parent.frame, list(), envir = sys.frame(number))
  while (!identical(env, emptyenv()) && !exists(name, env, mode = "function", inherits = FALSE)) env <- parent.env(env)
  identical(env, attachment$entry)
}

# A generic that comes before this package on the search path, as a user's own made from our
# function does, has dispatched already.
is_masked_generic <- function(generic) {
  methods::is(generic, "genericFunction") && is.null(export_name(generic@default))
}

# What has been learnt about the generic behind each name, since selecting a method takes twenty
# times as long as a small search.
dispatches <- new.env()

# The table in which R keeps the methods that it has selected, and a call that gives a key of it.
# R itself empties the table when a new method or class could change a choice.
dispatch_of <- function(generic) {
  table <- methods::getMethodsForDispatch(generic, inherited = TRUE)
  active <- generic@signature[seq_len(max(lengths(strsplit(names(table), "#", fixed = TRUE)), 1L))]
  class_of <- function(name) bquote(if (missing(.(name))) "missing" else class(.(name))[[1L]])
  key <- as.call(c(quote(paste), lapply(lapply(active, as.name), class_of), sep = "#"))
  list(generic = generic, table = table, key = key)
}

is_known_default <- function(dispatch, generic, frame) {
  identical(dispatch$generic, generic) &&
    identical(class(dispatch$table[[eval(dispatch$key, frame)]])[[1L]], "derivedDefaultMethod")
}
