# The line that says how far a long call has got through its files.

progress <- new.env()

# Rust calls this every second with the file's number, the count of files and the bytes searched.
show_progress <- function(file, files, bytes, activity) {
  if (interactive()) {
    line <- sprintf("%s file %.0f of %.0f: %.0f MB", activity, file, files, bytes / 1e6)
    # The cursor stays after the line, where a terminal's echo of Ctrl-C spoils nothing.
    cat("\r", formatC(line, width = -max(progress$width, 1L)), sep = "", file = stderr())
    progress$width <- nchar(line)
  }
}

clear_progress <- function() {
  if (!is.null(progress$width)) {
    cat("\r", strrep(" ", progress$width), "\r", sep = "", file = stderr())
    progress$width <- NULL
  }
}
