high_bytes <- vapply(128:255, from_bytes, "")

test_that("Perl classes and case follow a single-byte locale", {
  for (locale in c("de_DE.ISO-8859-1", "pl_PL.ISO-8859-2", "tr_TR.ISO-8859-9")) {
    local({
      local_built_locale(locale)
      x <- c(high_bytes, "i", "I", paste0("a", high_bytes, " b"))
      for (pattern in c("\\w", "\\W", "\\s", "a\\b", "[[:upper:]]", "[[:punct:]]", "[^[:print:]]")) {
        expect_as_oracle(regexpr(.(pattern), .(x), perl = TRUE), grepl(.(pattern), .(x), perl = TRUE, useBytes = TRUE))
      }
      for (letter in c("i", "I", "[h-j]", from_bytes(0xE9), from_bytes(0xB1), from_bytes(0xDD))) {
        expect_as_oracle(grep(.(letter), .(x), ignore.case = TRUE, perl = TRUE))
      }
      expect_as_oracle(
        gsub("(.)", "\\U\\1", .(x), perl = TRUE), sub("a", "", .(x)), strsplit(.(x), " ", fixed = TRUE),
        strsplit(.(x), ""), regmatches(.(x), regexpr(".", .(x))),
        grep("(.) \\1", paste(.(x), toupper(.(x))), TRUE, TRUE)
      )
    })
  }
})

test_that("extended classes follow the locale, where base R reads every code page as Latin-1", {
  local_built_locale("pl_PL.ISO-8859-2")
  expect_identical(grepl("\\w", high_bytes), base::grepl("\\w", high_bytes, perl = TRUE))
  expect_true(grepl(from_bytes(0xB3), from_bytes(0xA3), ignore.case = TRUE))
})

test_that("latin1 is native in a Latin-1 locale, even the bytes that Windows-1252 lacks", {
  local_built_locale("de_DE.ISO-8859-1")
  x <- c(marked(from_bytes(0x61, 0x81, 0x62, 0xE9), "latin1"), from_bytes(0x61, 0x80, 0x62))
  for (perl in c(FALSE, TRUE)) {
    expect_as_oracle(
      regexpr("b", .(x), perl = .(perl)), sub("a", "", .(x), perl = .(perl)), strsplit(.(x), "b", perl = .(perl))
    )
  }
  expect_as_oracle(`regmatches<-`(.(x), regexpr("b", .(x)), value = "B"))
})

test_that("a Turkish locale gives i a dotted capital", {
  local_built_locale("tr_TR.UTF-8")
  for (x in list(c("i", "I"), c("i", "I", "\u0130", "\u0131"))) {
    for (perl in c(FALSE, TRUE)) {
      for (pattern in c("i", "I", "[a-z]", "[A-Z]")) expect_as_oracle(grepl(.(pattern), .(x), TRUE, .(perl)))
    }
    expect_as_oracle(sub("(.)", "\\U\\1", .(x), perl = TRUE), sub("(.)", "\\L\\1", .(x), perl = TRUE))
  }
})

test_that("rx_escape() leaves the later bytes of a character alone", {
  for (locale in c("zh_CN.GBK", "zh_TW.BIG5")) {
    local({
      local_built_locale(locale)
      x <- c(from_bytes(0xB0, 0x7C, 0x2E), from_bytes(0xB3, 0x5C))
      expect_identical(rx_escape(x), c(from_bytes(0xB0, 0x7C, 0x5C, 0x2E), x[2]))
      expect_identical(rx_which(rx_escape(x), c(x, "other")), c(1L, 2L, NA))
    })
  }
})

test_that("invalid text in a multibyte locale is handled as the running R handles it", {
  local_built_locale("ja_JP.EUC-JP")
  x <- c(from_bytes(0x61, 0xFF, 0x62), from_bytes(0xA4, 0xA2, 0x62))
  first <- structure(c(1L, 1L), match.length = c(1L, 1L))
  expect_as_oracle(
    grepl("ff", .(x), fixed = TRUE), regexpr("b", .(x), fixed = TRUE), sub("b", "", .(x), fixed = TRUE),
    grepl("ff", .(x)), regexpr("b", .(x), perl = TRUE), sub("b", "", .(x)), strsplit(.(x), "b"),
    grepl(.(x[1]), "a", fixed = TRUE), regmatches(.(x), .(first)), regmatches(.(x), .(first + 1L))
  )
  expect_identical(sum(grepl("^.b", paste0(x[2], 1:5000))), 5000L)
})

test_that("extended classes and case are those of this R, in any locale", {
  # One of each general category, and those on which the C library and R's own tables part ways.
  x <- intToUtf8(multiple = TRUE, c(
    0x85, 0xA0, 0xAA, 0xAD, 0xB2, 0xD7, 0xDF, 0xC9, 0x1C5, 0x2B0, 0x301, 0x345, 0x663, 0x93E, 0x2003, 0x200D, 0x2014,
    0x2028, 0x20AC, 0x2160, 0x24B6, 0x4E2D, 0xE000
  ))
  classes <- words("alnum alpha blank cntrl digit graph lower print punct space upper")
  for (locale in c(Sys.getlocale("LC_CTYPE"), "C")) {
    withr::local_locale(c(LC_CTYPE = locale))
    for (pattern in c(sprintf("[[:%s:]]", classes), "\\w", "\\W", "\\s", "a\\>")) {
      expect_as_oracle(grepl(.(pattern), .(paste0(if (pattern == "a\\>") "a", x))))
    }
    expect_as_oracle(grepl("\u00e9", .(x), TRUE), agrepl("\u00e9", .(x), 0, ignore.case = TRUE))
  }
})

test_that("a no-break space is punctuation to the C library, and not to R's own tables", {
  skip_if_not_utf8()
  expect_identical(gsub("[[:punct:]]", "", "a\u00a0b"), if (has_own_tables()) "a\u00a0b" else "ab")
})
