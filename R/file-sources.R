# The arguments that say which files are read, and how.

as_record <- function(record) {
  if (!is.null(record) && (!is_one_string(record) || is.na(record))) {
    abort("'record' must be one string or one rx() pattern, and not NA")
  }
  from_stringr(record)
}

as_encoding <- function(encoding) {
  if (!is.null(encoding) && (!is_one_string(encoding) || is.na(encoding))) {
    abort("'encoding' must be one string, such as \"latin1\"")
  }
  as.character(encoding)
}

# Calls `search` with what `as_sources()` makes.
search_files <- function(files, encoding, glob, search) {
  encoding <- as_encoding(encoding)
  on.exit(clear_progress())
  if (inherits(files, "connection")) {
    return(search_connection(files, encoding, search))
  }
  if (!is.character(files) || anyNA(files)) {
    abort("'files' must be a connection, or a character vector of paths with no NA")
  }
  search(as_sources(files, encoding, glob = glob))
}

# For a connection, `reader` gives its next lines or bytes, and `form` is "bytes", "file" or "slow".
as_sources <- function(names, encoding, reader = NULL, form = NULL, glob = NULL) {
  if (!is.null(glob) && (!is.character(glob) || anyNA(glob) || any(glob %in% c("", "!")))) {
    abort("'glob' must be a character vector such as c(\"*.R\", \"!renv\")")
  }
  paths <- path.expand(names)
  # Translating a native name would spell out the bytes in it that are not valid.
  marked <- Encoding(paths) != "unknown"
  if (.Platform$OS.type == "windows") paths <- enc2utf8(paths) else paths[marked] <- enc2native(paths[marked])
  glob <- enc2utf8(as.character(glob))
  list(names = names, paths = paths, encoding = encoding, reader = reader, form = form, glob = glob)
}
