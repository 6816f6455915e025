test_that("the stand-ins for character classes answer as stringi does", {
  oracle <- stringi_oracle()
  names <- base::grep("^stri_.*_charclass$", names(asNamespace("rsregex")), value = TRUE)
  stand_ins <- list2env(Map(stand_in, names, mget(names, oracle)), parent = baseenv())
  classes <- c(
    "[a-z]", "[^a-c\u00e9]", "\\p{L}", "\\P{Wspace}", "[:alpha:]", "[[:punct:]\\p{Z}]", "[\\-\\.\\u00e9\\ ]", "[a b]",
    "[\\w]", "[\\p{L}-[a]]", "[{ab}]", "[$]", "[a-]", "[z-a]", "a", "", NA, "[\\p{nope}]", "[\\n\\t]", "[+*?(|]"
  )
  texts <- c(
    "ab c", "", NA, " \u00e9w-.", "\ufeffab", "$1 \\", "a\r\nb\t", marked("caf\xe9", "latin1"), "\U0001f600a", "(|)"
  )
  settings <- list(
    negate = c(TRUE, FALSE), merge = c(TRUE, FALSE), simplify = c(TRUE, FALSE, NA), omit_no_match = c(TRUE, FALSE),
    get_length = c(TRUE, FALSE), vectorize_all = c(TRUE, FALSE), n = c(-1, 0, 1, 2), omit_empty = c(TRUE, FALSE, NA),
    tokens_only = c(TRUE, FALSE), omit_na = c(TRUE, FALSE), max_count = c(-1, 1)
  )
  withr::local_seed(1)
  differences <- character()
  for (round in 1:3000) {
    name <- sample(names, 1)
    parameters <- names(formals(oracle[[name]]))
    call <- as.call(c(
      list(as.name(name), sample(texts, sample(0:4, 1)), sample(classes, sample(c(1, 1, 2), 1))),
      if ("replacement" %in% parameters) sample(c("$0\\", "", NA, "\u00e9"), 1),
      lapply(settings[intersect(names(settings), parameters)], sample, 1)
    ))
    if (!agrees(outcome(call, stand_ins), outcome(call, oracle))) differences <- c(differences, deparse1(call))
  }
  expect_identical(utils::head(differences[order(nchar(differences))], 12), character())
  expect_identical(vapply(classes[1:9], are_plain_classes, NA, USE.NAMES = FALSE), rep(c(TRUE, FALSE), c(7, 2)))
})
