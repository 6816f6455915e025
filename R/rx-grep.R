#' Search files
#'
#' `rx_grep()` finds the lines of files that match, and `rx_read()` cuts them into typed columns
#' as [rx_extract()] does. Files are read in blocks on several threads, and only what is returned
#' becomes R strings, so a file can be far larger than memory.
#'
#' The lines and their numbers are those of `grep(pattern, readLines(file, encoding = "UTF-8"))`.
#' No match crosses a line end, and anchors and look-around see only the line. With several
#' patterns, `rx_grep()` selects what matches any.
#'
#' @section Records:
#' With `record`, the search sees records in place of lines. A record runs from a line that `record`
#' matches up to the next such line, and never past its file; lines before the first are a record
#' too. It is one string, with its lines joined by `"\n"`, and its `line` is its first. `invert`,
#' `context` and `max_count` count records. Without `record`, a pattern that needs a line end
#' gives a warning.
#'
#' @section Files:
#' * Lines may end in LF, CRLF or CR, and the last needs no end. A final Ctrl-Z is dropped. A line or
#'   a record may have 2^31 - 1 bytes.
#' * gzip, bzip2, xz and zstd are recognised by content. A zip archive that is named, or whose name
#'   ends in `.zip`, stands for its members, each called `archive/member`. tar, lz4, lzma, and
#'   encrypted or split zip are refused by name; give a [pipe()] from a program that unpacks them. An
#'   encrypted member among others is skipped, with a warning.
#' * A byte order mark is dropped, and decides the file's encoding whatever `encoding` says.
#' * Text that is not valid gives one `rsregex_encoding_warning` for each file. Each bad byte is
#'   searched as one control character, and returned as it is.
#' * Zero bytes before a line, which a crash or rotating a log in place leaves, are dropped with a
#'   warning. A file with any other zero byte in its first 8 kB is binary: an
#'   `rsregex_binary_file_error`, unless `encoding` is given. A later one ends the text of its line,
#'   with a warning.
#' * A file that is missing, unreadable, damaged or cut off is an `rsregex_file_error`. One that
#'   shrinks during the search is read to its new end.
#'
#' @section Folders:
#' A folder stands for all the files under it, hidden ones too, in the order of their names. Links
#' are followed, and each file is searched once. Binary files are skipped, with one
#' `rsregex_file_warning`. So is the rest of a file that is unreadable or damaged, with a warning
#' that names it. In folders and archives, `.DS_Store` and `__MACOSX/` are passed over quietly.
#'
#' @section Connections:
#' A connection gives the lines that [readLines()] would, at its speed: give a path where you can.
#' * One that is open is read from where it is, and stays open. It is read in batches, so after
#'   `max_count` it may stand beyond the last line that was returned.
#' * One that is not open is left so if it is a file's, and otherwise closed, as by [read.table()].
#'   If it is a file's, or the locale is not UTF-8, all its lines are held in memory: open it first to
#'   avoid that.
#' * Its bytes are read as a file's if `encoding` is given, or if they are seen to be marked as UTF-16,
#'   or compressed in a way that it does not undo.
#' * A compressed file is checked once it has been read, since R's connections can end at damage
#'   without a word.
#' * R cannot be interrupted while a connection waits for its next line, but can be on the path of a FIFO.
#'
#' @inheritParams rx_extract
#' @param files A character vector of files and folders, or a connection.
#' @param invert If `TRUE`, select the lines that do not match.
#' @param value If `FALSE`, leave out the column `text`.
#' @param context The number of lines to give before and after each selected line.
#' @param max_count The most lines to select in each file. The rest of it is not searched.
#' @param encoding The encoding of the files, as [iconv()] names it. The default is UTF-8.
#'   `"latin1"` is Windows-1252, as it is for R's strings.
#' @param record A pattern for the first line of each record, such as `"^>"`: a string in the call's
#'   dialect, or an [rx()] pattern. `fixed` and `ignore.case` do not apply to it.
#' @param glob Which files of a folder to take, as ripgrep's `--glob` chooses them. One with no slash, such
#'   as `"*.R"`, matches a name at any depth, and any other the path from the folder. With `!` it leaves
#'   out a file or a whole folder. The last that matches decides. Files that are named are always taken.
#' @return A data frame. `rx_grep()` gives the columns `file`, `line` and `text`, and with
#'   context `matched`, which is `TRUE` for the selected lines. `rx_read()` gives `.file` and
#'   `.line`, with `all = TRUE` also `.start` and `.end`, with several patterns `.pattern`, and then
#'   a column for each group.
#' @seealso `vignette("files", package = "rsregex")`
#' @examples
#' log <- tempfile(fileext = ".log")
#' writeLines(c("GET /a 200", "POST /b 500", "  at save()", "GET /c 404"), log)
#' rx_grep(" [45]..$", log)[-1]
#' rx_grep(" 500", log, record = "^[A-Z]")$text
#' rx_read("^(?<verb>\\w+) .* (?<status>\\d+)$", log, list(status = integer()), perl = TRUE)[-1]
#' @export
rx_grep <- function(pattern, files, ignore.case = FALSE, perl = FALSE, fixed = FALSE, invert = FALSE,
                    value = TRUE, context = 0, max_count = Inf, encoding = NULL, record = NULL, glob = NULL) {
  check_count(context, "context")
  check_count(max_count, "max_count")
  patterns <- some_entries(pattern)
  record <- as_record(record)
  found <- within_memory(search_files(files, encoding, glob, function(sources) {
    .Call(wrap__grep_files, patterns, sources, record, invert, value, context, max_count, ignore.case, perl, fixed)
  }))
  plain_data_frame(found[c("file", "line", if (value) "text", if (context > 0) "matched")])
}
