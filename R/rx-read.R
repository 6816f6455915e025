#' @rdname rx_grep
#' @export
rx_read <- function(pattern, files, types = NULL, all = FALSE, ignore.case = FALSE, perl = FALSE, fixed = FALSE,
                    encoding = NULL, record = NULL, glob = NULL) {
  env <- parent.frame()
  kinds <- column_kinds(types, env)
  patterns <- some_entries(pattern)
  record <- as_record(record)
  found <- within_memory(search_files(files, encoding, glob, function(sources) {
    .Call(wrap__read_files, patterns, sources, record, kinds, all, ignore.case, perl, fixed)
  }))
  place <- function(row) sprintf("line %d of '%s'", found$line[[row]], found$file[[row]])
  within_memory(typed_table(list(.file = found$file, .line = found$line), found$table, types, place, env))
}
