# The bytes of an archive with a member for each argument.
zipped <- function(..., flags = "-0") {
  skip_without("zip")
  members <- list(...)
  withr::local_dir(withr::local_tempdir())
  for (name in names(members)) {
    dir.create(dirname(name), FALSE)
    writeBin(charToRaw(members[[name]]), name)
  }
  system2("zip", c("-qX", flags, "all.zip", names(members)))
  bytes_of("all.zip")
}

places <- function(text, bytes) base::grepRaw(text, bytes, all = TRUE, fixed = TRUE)

# Deflate64 reads a short Deflate stream unchanged.
as_deflate64 <- function(archive) {
  replace(archive, c(places("PK\003\004", archive) + 8, places("PK\001\002", archive) + 10), as.raw(9))
}

local_file_of <- function(bytes, ending, env = parent.frame()) {
  path <- withr::local_tempfile(fileext = ending, .local_envir = env)
  writeBin(bytes, path)
  path
}

members <- function(bytes, ending = ".zip") {
  path <- local_file_of(bytes, ending)
  substring(rx_grep("", path)$file, nchar(path) + 2)
}

test_that("a changed byte or a cut gives the right rows, or a condition that names the file", {
  withr::local_seed(1)
  text <- paste0("line ", 1:40, "\n", collapse = "")
  archives <- list(
    .gz = bytes_of(saved(text, gzfile)), .bz2 = bytes_of(saved(text, bzfile)), .xz = bytes_of(saved(text, xzfile))
  )
  for (flags in c("-0", "-9", "-Z bzip2")) {
    archives <- c(archives, .zip = list(zipped(a = text, b = text, flags = flags)))
  }
  archives <- c(archives, .zip = list(as_deflate64(zipped(a = text, flags = "-9"))))
  if (nzchar(Sys.which("zstd"))) archives$.zst <- through(text, "zstd")
  for (i in seq_along(archives)) {
    whole <- archives[[i]]
    path <- local_file_of(whole, names(archives)[i])
    expected <- rx_grep("line", path)
    # A zip's directory is at its end.
    spots <- unique(c(1:12, length(whole) - 0:120, sample(length(whole), 60)))
    is_sound <- function(bytes) {
      writeBin(bytes, path)
      tryCatch(identical(rx_grep("line", path), expected), condition = function(said) {
        !inherits(said, "rsregex_internal_error") && grepl(basename(path), conditionMessage(said), fixed = TRUE)
      })
    }
    spots <- spots[spots > 0]
    changed <- function(spot) replace(whole, spot, xor(whole[spot], as.raw(sample(255, 1))))
    expect_identical(Filter(function(spot) !is_sound(changed(spot)), spots), integer(), info = i)
    expect_identical(Filter(function(spot) !is_sound(whole[seq_len(spot)]), spots), integer(), info = i)
  }
})

test_that("a file that is cut off in a folder gives the lines that its own program gives", {
  text <- paste0("line ", 1:1e5, "\n", collapse = "")
  for (program in c("xz", "zstd")) {
    whole <- through(text, program)
    folder <- withr::local_tempdir()
    kept <- 0.9 * length(whole)
    writeBin(whole[seq_len(kept)], file.path(folder, "cut"))
    expect_warning(found <- rx_grep("", folder), "cut off")
    expect_identical(found$text, paste("line", seq_along(found$text)))
    # The decoder for xz cannot start on its last 20 bytes.
    unpacked <- withr::local_tempfile()
    shorter <- saved(whole[seq_len(kept - 20)])
    suppressWarnings(system2(program, "-dc", stdin = shorter, stdout = unpacked, stderr = FALSE))
    expect_gte(nrow(found), sum(bytes_of(unpacked) == 10))
  }
})

test_that("damage to a directory or to a stored member is an error", {
  whole <- zipped(a = "green tea\n", b = "tea\n", c = "tea\n")
  expect_error(members(replace(whole, places("PK\001\002", whole)[2] + 30, as.raw(47))), "should have 3 members")
  expect_error(members(replace(whole, places("green", whole) + 2, as.raw(0))), "checksum")
})

test_that("archives of other systems are read, with their names as text", {
  whole <- zipped(cafX = "tea\n", dYe = "tea\n", empty = "", "__MACOSX/._a" = "x", "d/.DS_Store" = "x")
  whole[places("cafX", whole) + 3] <- as.raw(0x82)
  whole[places("dYe", whole) + 1] <- charToRaw("\\")
  expect_identical(expect_silent(members(whole)), c("caf\u00e9", "d/e"))
  expect_identical(members(c(charToRaw("#!/bin/sh\nexit\n"), zipped(a = "tea\n")), ".sh"), "a")
  expect_identical(members(zipped(a = "tea\n", flags = "-s 10m")), "a")
  expect_length(members(as_deflate64(zipped(a = strrep("tea\n", 20), flags = "-9"))), 20)
})

test_that("the last part of a split archive is refused by name", {
  expect_error(members(zipped(a = strrep("tea\n", 3e4), flags = "-0 -s 64k")), "split zip")
})

test_that("a final Ctrl-Z is no part of the text", {
  expect_identical(rx_grep("", saved("a\032\r\nb\032"))$text, c("a\032", "b"))
  expect_identical(rx_grep("", saved("a\r\n\032"))$text, "a")
})
