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

search_file <- function(connection, path, encoding, search) {
  is_direct <- length(encoding) > 0L || file.access(path, 4L) != 0L || is_packed_or_wide(unpacked_start(path)) ||
    reads_as_its_file(connection, path)
  if (is_direct) search(as_sources(path, encoding)) else search_at_once(connection, search)
}

# A FIFO has no size.
is_file <- function(connection) {
  about <- summary(connection)
  about$class %in% c("file", "gzfile", "bzfile", "xzfile") && isTRUE(file.size(about$description) > 0)
}

search_open <- function(connection, encoding, search) {
  about <- summary(connection)
  if (about$text == "binary" && (length(encoding) > 0L || is_packed_or_wide(peek(connection)))) {
    reader <- function(count) readBin(connection, "raw", 2^17)
    return(search(as_sources(about$description, encoding, reader, "bytes")))
  }
  never_waits <- is_file(connection) || about$class %in% c("textConnection", "rawConnection", "unz")
  reader <- reader_of_lines(connection)
  if (length(encoding) == 0L) reader <- in_utf8(reader)
  quietly_unended(search(as_sources(about$description, encoding, reader, if (never_waits) "file" else "slow")))
}

search_at_once <- function(connection, search) {
  is_read <- FALSE
  reader <- function(count) {
    on.exit(is_read <<- TRUE)
    if (is_read) character() else readLines(connection)
  }
  quietly_unended(search(as_sources(summary(connection)$description, character(), in_utf8(reader), "file")))
}

# A large file is far better searched by its path. R does not tell whether a connection has an
# encoding, but any would show in the first line that has an escape or is not ASCII.
reads_as_its_file <- function(connection, path) {
  if (file.size(path) < 2^20) {
    return(FALSE)
  }
  odd <- tryCatch(
    suppressWarnings(rx_grep("[^\001-\032\034-\177]", path, max_count = 1)),
    rsregex_file_error = function(error) NULL
  )
  if (is.null(odd) || nrow(odd) == 0L) {
    return(!is.null(odd))
  }
  scan_line <- function(count) {
    scan(connection, "", 1L, sep = "\n", quote = "", skip = odd$line - 1L, na.strings = NULL, quiet = TRUE)
  }
  line <- suppressWarnings(in_utf8(scan_line)(1L))
  length(line) == 1L && identical(charToRaw(line), charToRaw(odd$text))
}

# Rust calls this for more of a connection, until it gives nothing.
read_more <- function(reader, count) reader(count)

# The first bytes of an open connection, if they can be seen without taking them.
peek <- function(connection) {
  kind <- summary(connection)$class
  if ((kind == "rawConnection" || kind == "file" && is_file(connection)) && seek(connection) == 0) {
    on.exit(seek(connection, 0))
    readBin(connection, "raw", 6L)
  }
}

unpacked_start <- function(path) {
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  suppressWarnings(readBin(connection, "raw", 6L))
}

# Whether `readLines()` would make nonsense of what starts so: gzip, bzip2, xz, zstd, zip, or the
# byte order mark of UTF-16 or UTF-32.
is_packed_or_wide <- function(bytes) {
  grepl("^(1f8b|425a683.3141|fd377a585a|28b52ffd|504b0304|fffe|feff|0000feff)", paste(bytes, collapse = ""))
}

reader_of_lines <- function(connection) {
  is_text <- summary(connection)$text == "text"
  is_first <- TRUE
  function(count) {
    if (is_first || !is_text) {
      is_first <<- FALSE
      return(readLines(connection, count))
    }
    # Each call drops a byte order mark from its first line, so it is given one of no account.
    pushBack("", connection, encoding = "bytes")
    readLines(connection, count + 1)[-1L]
  }
}

# The bytes of the C locale are taken for UTF-8, as a file's are.
in_utf8 <- function(reader) {
  force(reader)
  facts <- locale_facts()
  if (facts$is_utf8 || facts$is_plain) reader else function(count) enc2utf8(reader(count))
}

# The other warnings, about zero bytes and failed conversions, mean that text was lost.
quietly_unended <- function(code) {
  withCallingHandlers(code, warning = function(warning) {
    if (is_message_of_r(warning, "incomplete final line found on '%s'")) invokeRestart("muffleWarning")
  })
}
