#' Replace in the lines of files
#'
#' Applies [rx_replace()] to each line of a file, and writes the result to another or to the file
#' itself. It reads files as [rx_grep()] does, in blocks and on several threads, and makes no R strings.
#'
#' Whatever no pattern matched stays byte for byte: each line's own ending, a missing last one, a byte
#' order mark, invalid bytes and the encoding. Text after a zero byte in a line is kept but not
#' searched, with a warning. Encodings other than UTF-8, UTF-16, UTF-32 and latin1 use one thread.
#'
#' Each file is written beside its `to`, and all are renamed once all are whole. So after an error, an
#' interrupt or a full disk, every `to` is as it was and nothing is left behind. A file that is replaced
#' keeps its permissions, and a symbolic link to it stays one. A hard link keeps the old text.
#'
#' Binary files, folders and zip archives are refused, and so is a replacement that the file's
#' encoding cannot hold.
#'
#' @inheritParams rx_replace
#' @inheritParams rx_grep
#' @param replacements Replacement texts, named by their patterns, as in [rx_replace()]. They cannot be
#'   functions or `NA`.
#' @param files The paths of the files, which may be compressed.
#' @param to A path to write for each file. One that ends in `.gz` is compressed with gzip, and the
#'   endings of other compressed formats are refused.
#' @return The number of lines changed in each file, invisibly.
#' @examples
#' log <- tempfile(fileext = ".log")
#' writeLines(c("10.1.2.3 GET /?user=ann", "restarted"), log)
#' rx_rewrite(c("^[0-9.]+ " = "HOST ", "(user=)\\w+" = "\\1?"), log, to = log)
#' readLines(log)
#' @export
rx_rewrite <- function(replacements, files, to, patterns = names(replacements), ignore.case = FALSE, perl = FALSE,
                       fixed = FALSE, in_turn = FALSE, longest = FALSE, encoding = NULL) {
  check_flag(in_turn, "in_turn")
  check_flag(longest, "longest")
  if (!are_paths(files)) {
    abort("'files' must be a character vector of paths with no NA")
  }
  if (missing(to) || !are_paths(to) || length(to) != length(files)) {
    abort("'to' must give a path for each file; it may be the file itself")
  }
  table <- replacement_table(replacements, patterns, by_names = missing(patterns))
  if (!is.null(table$functions)) {
    abort("a replacement in a file cannot be a function; use rx_replace() on the lines")
  }
  sources <- as_sources(files, as_encoding(encoding))
  targets <- as_sources(to, character())
  on.exit(clear_progress())
  changed <- .Call(
    wrap__rewrite_files, patterns = table$patterns, replacements = table$texts, sources, targets, in_turn, longest,
    ignore.case, perl, fixed
  )
  invisible(if (all(changed <= .Machine$integer.max)) as.integer(changed) else changed)
}

are_paths <- function(paths) {
  is.character(paths) && !anyNA(paths) && all(nzchar(paths))
}
