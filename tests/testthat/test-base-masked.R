test_that("a masked S4 method answers for its class, and only for that", {
  answers <- in_new_process({
    # Generics made from base R's functions, as Bioconductor's are.
    behind <- attach(NULL, name = "methods")
    setClass("Boxed", list(text = "character"))
    for (name in c("sub", "gsub", "grepl", "regexpr", "strsplit", "agrepl", "regmatches")) {
      original <- get(name, baseenv())
      setGeneric(name, where = behind)
      method <- `body<-`(original, value = bquote(c(.(name), names(match.call())[-1])))
      setMethod(name, `names<-`("Boxed", intersect(c("x", "text"), names(formals(original)))), method, where = behind)
    }
    boxed <- new("Boxed", text = "ab")
    library(rsregex)
    list(
      sub("a", "", boxed), gsub("a", "", boxed, fixed = TRUE), grepl(rx("a", "perl"), boxed),
      c(regexpr("a", boxed)[1], strsplit(boxed, "a")[1], agrepl("a", boxed)[1], regmatches(boxed, 1)[1]),
      tryCatch(grepl(rx("a", "icu"), boxed), error = class)[1], gsub("\\b", "|", factor("ab"))
    )
  })
  expect_identical(answers[1:3], list(
    c("sub", "pattern", "replacement", "x"), c("gsub", "pattern", "replacement", "x", "fixed"),
    c("grepl", "pattern", "x", "perl", "fixed")
  ))
  expect_identical(answers[[4]], c("regexpr", "strsplit", "agrepl", "regmatches"))
  # Base R's own gsub() would give "|a|b|".
  expect_identical(answers[5:6], list("rsregex_argument_error", "|ab|"))
})

test_that("a user's generic made from our function works", {
  answers <- in_new_process({
    library(rsregex)
    setGeneric("gsub")
    setClass("Name", contains = "character")
    setMethod("gsub", c(x = "Name"), function(pattern, replacement, x, ignore.case, perl, fixed, useBytes) {
      toupper(callNextMethod(pattern, replacement, x))
    })
    c(gsub("\\b", "|", "ab"), gsub("\\b", "|", new("Name", "ab")), tryCatch(gsub("(", "", "a"), error = class)[1])
  })
  expect_identical(answers, c("|ab|", "|AB|", "rsregex_pattern_error"))
})

test_that("a method that comes after the default has answered is found", {
  answers <- in_new_process({
    behind <- attach(NULL, name = "methods")
    for (name in c("grepl", "trimws")) setGeneric(name, where = behind)
    library(rsregex)
    ask <- function() list(grepl("a", factor("a")), grepl("a", factor("a")), trimws(factor(" a")))
    before <- ask()
    method <- function(name) `body<-`(get(name, baseenv()), value = name)
    for (name in c("grepl", "trimws")) setMethod(get(name, behind), c(x = "factor"), method(name), where = behind)
    c(before, ask())
  })
  expect_identical(answers, list(TRUE, TRUE, "a", "grepl", "grepl", "trimws"))
})

test_that("only a call that reaches us by masking defers to the masked method", {
  answers <- in_new_process({
    behind <- attach(NULL, name = "methods")
    setClass("Tag", contains = "character")
    setGeneric("grepl", where = behind)
    setMethod("grepl", c(x = "Tag"), `body<-`(base::grepl, value = "method"), where = behind)
    tag <- new("Tag", "a")
    unattached <- rsregex::grepl("a", tag)
    library(rsregex)
    # As a namespace with importFrom(rsregex, grepl) is, and one that only suggests the package.
    importer <- new.env(parent = list2env(list(grepl = rsregex::grepl), parent = .BaseNamespaceEnv))
    suggester <- new.env(parent = .BaseNamespaceEnv)
    ways <- expression(
      grepl("a", tag), sapply("a", grepl, tag), Map(grepl, "a", list(tag)), do.call("grepl", list("a", tag)),
      do.call(grepl, list("a", tag)), (function(search = grepl) search("a", tag))()
    )
    qualified <- expression(rsregex::grepl("a", tag), sapply("a", rsregex::grepl, tag))
    from <- function(env, calls) unname(unlist(lapply(calls, function(call) as.function(list(call), env)())))
    list(
      from(globalenv(), ways), from(importer, ways),
      c(unattached, from(globalenv(), qualified), from(suggester, qualified))
    )
  })
  expect_identical(answers, list(rep("method", 6), rep(TRUE, 6), rep(TRUE, 5)))
})
