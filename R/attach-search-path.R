# The entries of the search path that hold a package's exported copies.

entry_name <- function(package) paste0("rsregex:", package)

# The rest of each name on the search path that starts with `prefix`.
on_search_path <- function(prefix) substring(search()[startsWith(search(), prefix)], nchar(prefix) + 1L)

# The copies of what the package has put on the search path.
exported_copies <- function(shadow) {
  if (!shadow$package %in% on_search_path("package:")) {
    return(list())
  }
  entry <- as.environment(paste0("package:", shadow$package))
  is_exported <- function(name) {
    identical(entry[[name]], shadow$originals[[name]]) || identical(entry[[name]], shadow$copies[[name]])
  }
  shadow$copies[Filter(is_exported, sort(as.character(names(shadow$copies))))]
}

attach_copies <- function(package, copies, originals) {
  place <- match(paste0("package:", package), search())
  if (length(copies) > 0L && !is.na(place)) {
    entry <- attach(NULL, place, entry_name(package))
    for (name in names(copies)) makeActiveBinding(name, unless_for_arrow(copies[[name]], originals[[name]]), entry)
  }
}

# arrow looks up each function that a verb names. It takes one whose environment is no namespace for the
# user's own and replaces that environment, which would cut a copy off from its package.
unless_for_arrow <- function(copy, original) {
  force(copy)
  force(original)
  function() {
    arrow <- .getNamespace("arrow")
    is_for_arrow <- !is.null(arrow) && sys.nframe() > 2L && identical(sys.function(-1L), get) &&
      identical(environment(sys.function(-2L)), arrow)
    if (is_for_arrow) original else copy
  }
}

# `detach()` has noted a place in the search path, so nothing may move until it has finished.
after_detach <- function(action) {
  frame <- Find(function(frame) identical(sys.function(frame), detach), rev(seq_len(sys.nframe())))
  if (is.null(frame)) {
    return(action())
  }
  do.call(on.exit, list(as.call(list(action)), add = TRUE), envir = sys.frame(frame))
}
