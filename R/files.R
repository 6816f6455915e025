#' Search files
#'
#' `rx_grep()` finds the lines of files that match, and `rx_read()` cuts them into typed columns
#' as [rx_extract()] does. Files are read in blocks on several threads, and only what is returned
#' becomes R strings, so a file can be far larger than memory.
#'
#' The lines and their numbers are those of `grep(pattern, readLines(file, encoding = "UTF-8"))`.
#' No match crosses a line end, and anchors and look-around see only the line.
#'
#' @section Files:
#' * A folder stands for all the files under it, hidden ones too, in the order of their names.
#' * Lines may end in LF, CRLF or CR, and the last needs no end. A line may have 2^31 - 1 bytes.
#' * gzip, bzip2 and xz are recognised by content. For another format, give a connection.
#' * A byte order mark is dropped, and decides the file's encoding whatever `encoding` says.
#' * Text that is not valid gives one `rsregex_encoding_warning` for each file. Each bad byte is
#'   searched as one control character, and returned as it is.
#' * A file with a zero byte in its first 8 kB is binary. In a folder such files are skipped, with
#'   one `rsregex_file_warning`. One that is named is an `rsregex_binary_file_error`, unless
#'   `encoding` is given. Any other zero byte ends the text of its line, with a warning.
#' * A file that is missing, unreadable, damaged or cut off is an `rsregex_file_error`. One that
#'   shrinks during the search is read to its new end.
#' * A connection that is open is read from where it is, and stays open. For one that is not, the
#'   file behind it is searched directly if that can be done; otherwise it is opened and then
#'   closed, as by [read.table()].
#'
#' @inheritParams rx_extract
#' @param files A character vector of files and folders, or a connection.
#' @param invert If `TRUE`, select the lines that do not match.
#' @param value If `FALSE`, leave out the column `text`.
#' @param context The number of lines to give before and after each selected line.
#' @param max_count The most lines to select in each file. The rest of it is not searched.
#' @param encoding The encoding of the files, as [iconv()] names it. The default is UTF-8.
#' @return A data frame. `rx_grep()` gives the columns `file`, `line` and `text`, and with
#'   context `matched`, which is `TRUE` for the selected lines. `rx_read()` gives `.file` and
#'   `.line`, with `all = TRUE` also `.start` and `.end`, and then a column for each group.
#' @seealso `vignette("files", package = "rsregex")`
#' @examples
#' log <- tempfile(fileext = ".log")
#' writeLines(c("GET /a 200", "POST /b 500", "GET /c 404"), log)
#' rx_grep(" [45]..$", log)[-1]
#' rx_read("^(?<verb>\\w+) .* (?<status>\\d+)$", log, list(status = integer()), perl = TRUE)[-1]
#' @export
rx_grep <- function(pattern, files, ignore.case = FALSE, perl = FALSE, fixed = FALSE, invert = FALSE,
                    value = TRUE, context = 0, max_count = Inf, encoding = NULL) {
  check_count(context, "context")
  check_count(max_count, "max_count")
  found <- search_files(files, encoding, function(sources) {
    .Call(wrap__grep_files, one_pattern(pattern), sources, invert, value, context, max_count, ignore.case, perl, fixed)
  })
  plain_data_frame(found[c("file", "line", if (value) "text", if (context > 0) "matched")])
}

#' @rdname rx_grep
#' @export
rx_read <- function(pattern, files, types = NULL, all = FALSE, ignore.case = FALSE, perl = FALSE, fixed = FALSE,
                    encoding = NULL) {
  env <- parent.frame()
  kinds <- column_kinds(types, env)
  found <- search_files(files, encoding, function(sources) {
    .Call(wrap__read_files, one_pattern(pattern), sources, kinds, all, ignore.case, perl, fixed)
  })
  place <- function(row) sprintf("line %d of '%s'", found$line[[row]], found$file[[row]])
  typed_table(list(.file = found$file, .line = found$line), found$table, types, all, place, env)
}

check_count <- function(count, name) {
  if (!is.numeric(count) || !isTRUE(count >= 0) || count != trunc(count)) {
    abort(sprintf("'%s' must be one whole number, 0 or more", name))
  }
}

# Calls `search` with a list of the names, the paths, the connection if any, and the encoding.
search_files <- function(files, encoding, search) {
  if (!is.null(encoding) && !(is.character(encoding) && length(encoding) == 1L && !is.na(encoding))) {
    abort("'encoding' must be one string, such as \"latin1\"")
  }
  encoding <- as.character(encoding)
  on.exit(show_progress(NULL))
  if (inherits(files, "connection")) {
    return(search_connection(files, encoding, search))
  }
  if (!is.character(files) || anyNA(files)) {
    abort("'files' must be a connection, or a character vector of paths with no NA")
  }
  search(as_sources(files, NULL, encoding))
}

as_sources <- function(names, connection, encoding) {
  paths <- path.expand(names)
  list(names, if (.Platform$OS.type == "windows") enc2utf8(paths) else enc2native(paths), connection, encoding)
}

search_connection <- function(connection, encoding, search) {
  about <- summary(connection)
  path <- about$description
  through_r <- function(mode) {
    if (!isOpen(connection)) {
      on.exit(close(connection))
      tryCatch(open(connection, mode), warning = function(warning) {
        abort(sprintf("cannot read '%s': %s", path, conditionMessage(warning)), "rsregex_file_error")
      })
    } else if (!isOpen(connection, "read")) {
      abort(sprintf("the connection to '%s' is not open for reading", path), "rsregex_file_error")
    }
    search(as_sources(path, connection, encoding))
  }
  if (isOpen(connection) || !about$class %in% c("file", "gzfile", "bzfile", "xzfile") || !file.exists(path)) {
    return(through_r("rb"))
  }
  # The connection may know an encoding or a format, and R does not tell.
  as_text <- function(condition) through_r("rt")
  direct <- function() search(as_sources(path, NULL, encoding))
  tryCatch(direct(), rsregex_encoding_warning = as_text, rsregex_binary_file_error = as_text)
}

# Rust calls this for more of a connection, until it gives nothing.
next_bytes <- function(connection) {
  if (summary(connection)$text == "binary") {
    return(readBin(connection, "raw", 2^17))
  }
  # The other warnings, about zero bytes and failed conversions, mean that text was lost.
  unended <- sub("%s.*", "", gettext("incomplete final line found on '%s'", domain = "R"))
  lines <- withCallingHandlers(readLines(connection, 2000L), warning = function(warning) {
    if (nzchar(unended) && startsWith(conditionMessage(warning), unended)) invokeRestart("muffleWarning")
  })
  latin1 <- Encoding(lines) == "latin1"
  lines[latin1] <- enc2utf8(lines[latin1])
  Encoding(lines) <- "bytes"
  charToRaw(paste0(lines, "\n", collapse = "", recycle0 = TRUE))
}

progress <- new.env()

# Rust calls this every second with the file's number, the count of files and the bytes searched.
# `NULL` clears the line.
show_progress <- function(done) {
  if (!interactive() || is.null(done) && is.null(progress$width)) {
    return()
  }
  line <- if (is.null(done)) "" else sprintf("Searching file %.0f of %.0f: %.0f MB", done[1L], done[2L], done[3L] / 1e6)
  cat("\r", formatC(line, width = -max(progress$width, 1L)), "\r", sep = "", file = stderr())
  progress$width <- if (!is.null(done)) nchar(line)
}
