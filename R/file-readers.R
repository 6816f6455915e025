# Readers of connections: functions that give the next lines, and nothing at the end.

# Rust calls this for more of a connection, until it gives nothing.
read_more <- function(reader, count) reader(count)

reader_of_lines <- function(connection) {
  about <- summary(connection)
  lines_read <- 0
  function(count) {
    # In a UTF-8 locale, each call of `readLines()` drops a byte order mark from its first line.
    lines <- if (lines_read == 0) {
      read_batch(connection, count, about$description, 0)
    } else if (about$text == "text") {
      pushBack("", connection, encoding = "bytes")
      read_batch(connection, count + 1, about$description, lines_read - 1)[-1L]
    } else {
      read_batch(connection, count, about$description, lines_read, in_c_locale)
    }
    lines_read <<- lines_read + length(lines)
    lines
  }
}

# For a binary connection, which cannot be given a line of no account, and converts nothing.
in_c_locale <- function(code) {
  locale <- Sys.getlocale("LC_CTYPE")
  on.exit(suppressWarnings(Sys.setlocale("LC_CTYPE", locale)))
  suppressWarnings(Sys.setlocale("LC_CTYPE", "C"))
  code
}

# `readLines()` for the source called `name`, of which `lines_before` have been read. `within` runs it.
read_batch <- function(connection, count, name, lines_before, within = identity) {
  zero_line <- NULL
  note <- function(warning) {
    if (is_about_zero_byte(warning)) {
      if (is.null(zero_line)) zero_line <<- as.numeric(gsub("[^0-9]", "", conditionMessage(warning)))
      invokeRestart("muffleWarning")
    }
    # The other warnings, about failed conversions, mean that text was lost.
    if (is_message_of_r(warning, "incomplete final line found on '%s'")) invokeRestart("muffleWarning")
  }
  lines <- within(withCallingHandlers(readLines(connection, count), warning = note))
  if (!is.null(zero_line)) {
    message <- "line %.0f of '%s' has a zero byte, and each such line is read only up to it"
    warn(sprintf(message, lines_before + zero_line, name), "rsregex_file_warning")
  }
  lines
}

is_about_zero_byte <- function(warning) {
  formats <- gettext(sprintf("line %s appears to contain an embedded nul", c("%d", "%lld")), domain = "R")
  gsub("[0-9]+", "#", valid_message(conditionMessage(warning))) %in% gsub("%l*d", "#", formats)
}

# The bytes of the C locale are taken for UTF-8, as a file's are.
in_utf8 <- function(reader) {
  force(reader)
  facts <- locale_facts()
  if (facts$is_utf8 || facts$is_plain) reader else function(count) enc2utf8(reader(count))
}
