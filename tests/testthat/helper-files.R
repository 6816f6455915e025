saved <- function(bytes, open = file, env = parent.frame()) {
  path <- withr::local_tempfile(.local_envir = env)
  connection <- open(path, "wb")
  writeBin(if (is.raw(bytes)) bytes else charToRaw(enc2utf8(bytes)), connection)
  close(connection)
  path
}

encoded <- function(text, encoding) iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]]

skip_without <- function(program) skip_if(!nzchar(Sys.which(program)), paste("no", program))

# The value of `code`, and the message of each warning that it gives.
with_warnings <- function(code) {
  said <- character()
  value <- withCallingHandlers(code, warning = function(warning) {
    said <<- c(said, conditionMessage(warning))
    invokeRestart("muffleWarning")
  })
  list(value = value, said = said)
}

bytes_of <- function(path) readBin(path, "raw", file.size(path))

# What `program` makes of `text`.
through <- function(text, program, ...) {
  skip_without(program)
  path <- withr::local_tempfile()
  system2(program, c("-c", ...), stdin = saved(text), stdout = path)
  bytes_of(path)
}
