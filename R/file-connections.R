# Searching a connection, which is read once and as `readLines()` reads it.

search_connection <- function(connection, encoding, search) {
  path <- summary(connection)$description
  if (isOpen(connection)) {
    if (!isOpen(connection, "read")) {
      abort(sprintf("the connection to '%s' is not open for reading", path), "rsregex_file_error")
    }
    return(search_open(connection, encoding, search))
  }
  # R cannot close a connection and keep it, and a file's is left to be used again.
  if (is_file(connection)) {
    return(search_file(connection, path, encoding, search))
  }
  on.exit(close(connection))
  # Outside UTF-8 locales, only a connection that readLines() opens for itself loses no character.
  if (length(encoding) == 0L && !l10n_info()[["UTF-8"]]) {
    return(search_at_once(connection, search))
  }
  tryCatch(open(connection, if (length(encoding)) "rb" else "rt"), warning = function(warning) {
    abort(sprintf("cannot read '%s': %s", path, conditionMessage(warning)), "rsregex_file_error")
  })
  search_open(connection, encoding, search)
}

# R does not tell whether a connection has an encoding, so wherever it can read the file, it does.
search_file <- function(connection, path, encoding, search) {
  start <- if (length(encoding) == 0L && file.access(path, 4L) == 0L) start_as_read(connection, path)
  if (length(start) == 0L || is_packed_or_wide(start)) {
    return(search(as_sources(path, encoding)))
  }
  check_whole(connection)
  search_at_once(connection, search)
}

unpacking_classes <- c("gzfile", "bzfile", "xzfile", "zstdfile")

is_file <- function(connection) {
  about <- summary(connection)
  about$class %in% c("file", unpacking_classes) && is_ordinary_file(about$description)
}

is_ordinary_file <- function(path) {
  path != "stdin" && .Call(wrap__is_ordinary_file, sources = as_sources(path, character()))
}

search_open <- function(connection, encoding, search) {
  about <- summary(connection)
  is_binary <- about$text == "binary"
  never_waits <- is_file(connection) || about$class %in% c("textConnection", "rawConnection", "unz")
  form <- if (never_waits) "file" else "slow"
  if (is_binary && (length(encoding) > 0L || is_packed_or_wide(peek(connection)))) {
    form <- "bytes"
    reader <- function(count) readBin(connection, "raw", 2^17)
  } else {
    reader <- reader_of_lines(connection)
    if (length(encoding) == 0L) reader <- in_utf8(reader)
  }
  has_ended <- FALSE
  watched <- function(count) {
    more <- reader(count)
    has_ended <<- length(more) == 0L
    more
  }
  found <- search(as_sources(about$description, encoding, watched, form))
  if (has_ended) check_whole(connection)
  found
}

search_at_once <- function(connection, search) {
  name <- summary(connection)$description
  lines <- in_utf8(function(count) read_batch(connection, count, name, 0))(-1L)
  given <- 0
  reader <- function(count) {
    batch <- lines[given + seq_len(min(count, length(lines) - given))]
    given <<- given + length(batch)
    batch
  }
  search(as_sources(name, character(), reader, "file"))
}

# Fails if the compressed file behind `connection` is damaged or cut off, which R's own readers can miss.
check_whole <- function(connection) {
  about <- summary(connection)
  path <- about$description
  if (about$class == "gzcon") path <- sub("^gzcon\\((.*)\\)$", "\\1", path)
  if (about$class %in% c(unpacking_classes, "gzcon") && is_ordinary_file(path)) {
    tryCatch(
      suppressWarnings(rx_grep("\n", path, fixed = TRUE, encoding = "UTF-8")),
      rsregex_binary_file_error = function(error) NULL
    )
  }
}

# The first bytes of an open connection, if they can be seen without taking them.
peek <- function(connection) {
  kind <- summary(connection)$class
  if ((kind == "rawConnection" || kind == "file" && is_file(connection)) && seek(connection) == 0) {
    on.exit(seek(connection, 0))
    readBin(connection, "raw", 8L)
  }
}

# The first bytes that a file's connection would give, before any change of encoding.
start_as_read <- function(connection, path) {
  twin <- if (summary(connection)$class == "file") file(path, "rb", raw = TRUE) else gzfile(path, "rb")
  on.exit(close(twin))
  suppressWarnings(readBin(twin, "raw", 8L))
}

# Whether `readLines()` would make nonsense of what starts so: it is compressed, or in UTF-16 or UTF-32.
is_packed_or_wide <- function(bytes) {
  .Call(wrap__is_packed_or_wide, bytes = as.raw(bytes))
}
