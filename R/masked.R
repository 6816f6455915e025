# S4 methods that attaching this package would hide, such as Bioconductor's for `gsub()`.

# The package's entry in the search path, or the start of that path while it has none.
attachment <- list2env(list(entry = globalenv()))

# The answer, in a list, of the method that the function `name` masks for the arguments in `frame`,
# or NULL if there is none. It is asked only about what is not a plain character vector.
masked_method <- function(name, frame = sys.frame(-1L)) {
  generic <- masked_generic(name)
  if (is.null(generic)) {
    return(NULL)
  }
  arguments <- given_arguments(name, frame)
  given <- names(arguments)
  classes <- lapply(generic@signature, function(one) if (one %in% given) class(arguments[[one]]) else "missing")
  # Only a class's first name takes part in dispatch, and it keeps the name of its package.
  first <- lapply(classes, function(class) if (length(class) == 1L) class else class[1L])
  method <- methods::selectMethod(generic, first, optional = TRUE)
  if (is.null(method) || methods::is(method, "derivedDefaultMethod")) {
    return(NULL)
  }
  arguments <- with_plain_pattern(arguments, parameters_of(name))
  if (is.null(arguments)) {
    abort("the S4 method for this text runs base R's engines, which cannot read this rx() pattern")
  }
  list(call_by_name(generic, name, arguments))
}

# The S4 generic that `name` would find if this package were not on the search path, or NULL. One
# that comes first, as a user's own made from our function does, has dispatched already.
masked_generic <- function(name) {
  masked <- get0(name, parent.env(attachment$entry), mode = "function")
  if (isS4(masked) && methods::is(masked, "genericFunction") && is.null(export_name(masked@default))) masked
}
