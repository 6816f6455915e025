#' Replace in files
#'
#' Applies [rx_replace()] to each line of some files. With no `to` it writes nothing, and shows what would
#' change. It reads files as [rx_grep()] does, in blocks and on several threads.
#'
#' Whatever no pattern matched stays byte for byte: each line's own ending, a missing last one, a byte
#' order mark, invalid bytes and the encoding. Text after a zero byte in a line is kept but not
#' searched, with a warning. Encodings other than UTF-8, UTF-16, UTF-32 and latin1 use one thread.
#'
#' @section Nothing is lost:
#' * Each file is written beside its `to` and synced. Then the warnings are given, and only then are all
#'   renamed. So after an error, an interrupt, a full disk or a warning under `options(warn = 2)`, every
#'   `to` is as it was and nothing is left behind. Should a file not go back, the error names it, and
#'   says where its old text is.
#' * A file in which nothing changes is not touched.
#' * If a file that is to be replaced has changed since the call began, that is an `rsregex_file_error`. A
#'   program that holds a file open still writes to the old one afterwards, so stop a log's writer first.
#' * A file that is replaced keeps its mode, its owner where that is allowed, its access list and its
#'   extended attributes, or is refused. On Windows it keeps only its read-only flag. A read-only file
#'   draws a warning. A symbolic link to it stays one, and a hard link keeps the old text.
#' * In place, gzip and BGZF stay what they are whatever the name, and other compressed files are refused.
#'   Elsewhere a `to` that ends in `.gz` or `.bgz` is compressed, and the endings of other formats are refused.
#' * What [gsub()] would misread in silence is an error here: a group that the pattern lacks, `\\U` without
#'   `perl = TRUE`, and a backslash before any other letter. So is a replacement that the file's encoding
#'   cannot hold, and a binary file, a zip archive or a stream such as `/dev/stdout` that is named.
#'
#' @section Folders:
#' A folder stands for the files under it that `glob` chooses. Binary files, archives and what version
#' control keeps in `.git`, `.hg`, `.svn` and the like are passed over quietly. Links are not followed,
#' and one that leads out of the folder draws a warning. If `to` is another folder it is made, and gets
#' every file that is not passed over, changed or not.
#'
#' @inheritParams rx_replace
#' @inheritParams rx_grep
#' @param replacements Replacement texts or functions, named by their patterns, as in [rx_replace()], but
#'   never `NA`. A function is called once, with its matches in all the files, before anything is written.
#' @param files The paths of files, which may be compressed, and of folders.
#' @param to A path to write for each of `files`, which may be that itself. `NULL` gives a preview.
#' @param whole Take each file as one text, so that lines can be deleted or joined? A file may then have
#'   1 GiB. If all its lines end in CR LF, they are seen and written as `"\n"`, unless a pattern has `\r`.
#' @return With `to`, the number of lines changed in each file, invisibly. If a folder is among `files`,
#'   these are named by their paths.
#'
#'   With no `to`, a data frame of `file`, `line`, `before` and `after`. It has a row for each line that
#'   would change, or with `whole` for each run of such lines.
#' @examples
#' log <- tempfile(fileext = ".log")
#' writeLines(c("10.1.2.3 GET /?user=ann", "restarted"), log)
#' rules <- c("^[0-9.]+ " = "HOST ", "(user=)\\w+" = "\\1?")
#' rx_rewrite(rules, log)[-1]
#' rx_rewrite(rules, log, to = log)
#' rx_rewrite(c("(?m)^restarted\n" = ""), log, to = log, perl = TRUE, whole = TRUE)
#' readLines(log)
#' @export
rx_rewrite <- function(replacements, files, to = NULL, patterns = names(replacements), ignore.case = FALSE,
                       perl = FALSE, fixed = FALSE, in_turn = FALSE, longest = FALSE, encoding = NULL, glob = NULL,
                       whole = FALSE) {
  check_flag(in_turn, "in_turn")
  check_flag(longest, "longest")
  check_flag(whole, "whole")
  check_rewrite_paths(files, to)
  table <- replacement_table(replacements, patterns, by_names = missing(patterns))
  if (sum(is.na(table$texts)) > sum(vapply(table$functions, is.function, NA))) refuse_missing_replacement()
  sources <- as_sources(files, as_encoding(encoding), glob = glob)
  targets <- if (!is.null(to)) as_sources(to, character())
  on.exit(clear_progress())
  found <- within_memory(.Call(
    wrap__rewrite_files, patterns = table$patterns, replacements = table$texts, functions = table$functions, in_turn,
    longest, whole, sources, targets, ignore.case, perl, fixed
  ))
  if (is.null(to)) {
    return(plain_data_frame(found))
  }
  changed <- found$changed
  if (all(changed <= .Machine$integer.max, na.rm = TRUE)) changed <- as.integer(changed)
  invisible(if (any(dir.exists(files))) `names<-`(changed, found$file)[!is.na(changed)] else changed)
}

check_rewrite_paths <- function(files, to) {
  if (!are_paths(files)) {
    abort("'files' must be a character vector of paths with no NA")
  }
  if (!is.null(to) && (!are_paths(to) || length(to) != length(files))) {
    abort("'to' must give a path for each file; it may be the file itself")
  }
  for (path in to[dir.exists(files)]) {
    if (file.exists(path) && !dir.exists(path)) {
      abort(sprintf("cannot write a folder to '%s', which is a file", path), "rsregex_file_error")
    }
  }
}

are_paths <- function(paths) {
  is.character(paths) && !anyNA(paths) && all(nzchar(paths))
}

refuse_missing_replacement <- function() abort("a replacement cannot be NA, since no line of a file can")

# Rust calls this with the matches of a function's entry in all the files, and then each of their groups.
replacements_in_files <- function(fun, found) {
  values <- replacements_from(fun, found)
  if (anyNA(values)) refuse_missing_replacement()
  values
}
