tiny_namespace <- function(code) {
  namespace <- new.env(parent = .BaseNamespaceEnv)
  namespace$.__NAMESPACE__. <- list2env(list(spec = c(name = "tiny")))
  eval(substitute(code), namespace)
  namespace
}

# PCRE2 and ICU take exponential time over this, so an answer shows whose engine ran.
hard <- list(text = paste0(strrep("a", 60), "b"), pattern = "^(a+)+$")

test_that("values, warnings and errors stay as they were", {
  local_package("stringr")
  local_package("data.table")
  calls <- expression(
    str_detect(fruit, regex("^A", ignore_case = TRUE)), str_replace_all(sentences, "(\\w)(\\w+)", "\\2\\1"),
    str_replace_all(fruit, "[aeiou]", toupper), str_replace_all(fruit, c(a = "e", e = "o")), str_squish(" a  b "),
    str_split_fixed(sentences, " ", 3), str_count(sentences, boundary("word")), str_detect(fruit, coll("a")),
    str_starts(fruit, "a|b"), str_match_all(c("a1", NA), "(?<letter>[a-z])(\\d)"), word(sentences, 2),
    str_detect("a", "("), str_replace("a", "a", "\\3"), str_detect(letters, c("a", "b")), str_detect("a", "a", NA),
    str_count("\u4eca\u65e5\u306f\u6674\u308c\u3067\u3059", "(?w)\\b"), "a" %like% "(", tstrsplit(c("a b", "c"), " "),
    data.table(x = fruit)[x %like% "rry$", toString(str_sub(x, 1, 2))], formals(str_detect), formals(like)
  )
  observe <- function(call) {
    found <- outcome(call, globalenv())
    if (inherits(found$value, "error")) found$value <- list(class(found$value), conditionMessage(found$value))
    found
  }
  before <- lapply(calls, observe)
  expect_message(rx_attach(c("stringr", "data.table")), "calls inside stringr, data.table, when you call")
  expect_identical(lapply(calls, observe), before)
})

test_that("attached functions run on this engine, and the package's own do not", {
  local_package("stringr")
  original <- stringr::str_detect
  suppressMessages(rx_attach("stringr"))
  expect_false(at_prompt(bquote(str_detect(.(hard$text), .(hard$pattern)))))
  expect_identical(stringr::str_detect, original)
  expect_identical(environment(original), asNamespace("stringr"))
  for (name in c("str_detect", "str_starts", "str_ends")) {
    expect_identical(at_prompt(call(name, c("A.b", "axb"), rx("a.b", "fixed", TRUE))), c(TRUE, FALSE))
  }
  expect_identical(at_prompt(call("str_extract", "ab", rx("a|ab"))), "ab")
  withr::local_options(rsregex.verify = TRUE)
  expect_silent(at_prompt(quote(str_split(sentences, "\\W+"))))
})

test_that("calls through :: and through stringi's front doors are served", {
  skip_if_not_installed("stringi")
  namespace <- tiny_namespace({
    helper <- function(x, pattern) stringi::stri_detect(x, regex = pattern)
    outer <- function(x, pattern) c(helper(x, pattern), base::grepl(pattern, x, perl = TRUE))
    caller <- function(x = sub("a", "b", "a")) parent.frame()
    plain <- function() stats::median(1)
  })
  namespace$outer <- compiler::cmpfun(namespace$outer, list(optimize = 3L))
  shadow <- new_shadow(namespace)$copies
  expect_identical(expect_silent(shadow$outer(hard$text, hard$pattern)), c(FALSE, FALSE))
  expect_identical(shadow$caller(), environment())
  expect_null(shadow$plain)
})

test_that("a function that a package has wrapped is reached, and its state stays one", {
  namespace <- tiny_namespace({
    # Base R would give "|a|b|".
    mark <- function(x) gsub("\\b", "|", x)
    wrap <- function(inner, unused) function(x) if (FALSE) unused else inner(x)
    wrapped <- wrap(mark)
    twice <- wrap(wrap(function(x) mark(x)))
    vectorised <- Vectorize(gsub, "x", USE.NAMES = FALSE)
    calls_wrapped <- function(x) wrapped(x)
    counted <- local({
      count <- 0
      function(x) list(count <<- count + 1, mark(x))
    })
    endless <- local(itself <- function(x) itself(x))
  })
  copies <- new_shadow(namespace)$copies
  for (name in c("wrapped", "twice", "calls_wrapped")) expect_identical(copies[[name]]("ab"), "|ab|")
  expect_identical(copies$vectorised("\\b", "|", "ab"), "|ab|")
  expect_identical(namespace$wrapped("ab"), base::gsub("\\b", "|", "ab"))
  expect_null(c(copies$counted, copies$endless))
  environment(namespace$wrapped)$inner <- toupper
  expect_identical(copies$wrapped("ab"), "AB")
})

test_that("with no argument every attached package is taken, but for R's own", {
  local_package("stringr")
  local_package("data.table")
  expect_message(taken <- rx_attach(), "inside .*stringr.*deep = TRUE.*compiled code of .*data.table")
  expect_true(all(c("stringr", "data.table") %in% names(taken)) && all(lengths(taken) > 0))
  expect_identical(intersect(names(taken), c("base", "utils", "stats", "methods", "rsregex")), character())
  expect_setequal(rx_detach(), names(taken))
  expect_false(any(startsWith(search(), "rsregex:")))
})

test_that("the methods of R's own packages are never replaced", {
  withr::defer(rx_detach())
  methods <- function() as.list(.BaseNamespaceEnv$.__S3MethodsTable__., sorted = TRUE)
  before <- methods()
  expect_true("glob2rx" %in% suppressMessages(rx_attach("utils"))$utils)
  expect_identical(methods()[names(before)], before)
})

test_that("the search path is as it was after any way of leaving", {
  skip_if_not_installed("stringr")
  paths <- in_new_process({
    suppressMessages(library(rsregex))
    start <- search()
    again <- function() {
      library(stringr)
      suppressMessages(rsregex::rx_attach("stringr"))
      setdiff(search(), start)
    }
    list(
      again(), again(), c(rx_detach(), setdiff(search(), start), getHook(packageEvent("stringr", "detach"))),
      c(again()[0], detach("package:stringr"), identical(search(), start)),
      c(again()[0], detach("package:rsregex"), setdiff(search(), start), ls("rsregex:stringr")),
      c(again()[0], unloadNamespace("rsregex"), setdiff(search(), start), str_detect("a", "a"))
    )
  })
  both <- c("rsregex:stringr", "package:stringr")
  expect_identical(
    lapply(paths, unlist),
    list(both, both, c("stringr", "package:stringr"), "TRUE", both, c("package:stringr", "TRUE"))
  )
})

test_that("a package that cannot be served gets a clear message", {
  expect_error(rx_attach("no.such.package"), "is not installed", class = "rsregex_argument_error")
  expect_error(rx_attach("splines"), "library(splines)", fixed = TRUE, class = "rsregex_argument_error")
  expect_error(rx_attach(NA), "character vector", class = "rsregex_argument_error")
  skip_if_not("package:datasets" %in% search())
  expect_message(rx_attach("datasets"), "no regex calls")
})

test_that("S3 methods are swapped, and put back unless another has come", {
  local_package("data.table")
  method <- function(key) .BaseNamespaceEnv$.__S3MethodsTable__.[[key]]
  originals <- lapply(c("[.data.table", "print.data.table"), method)
  withr::defer(.S3method("print", "data.table", originals[[2]]))
  expect_true("[.data.table" %in% suppressMessages(rx_attach("data.table"))$data.table)
  expect_false(identical(method("[.data.table"), originals[[1]]))
  expect_identical(asNamespace("data.table")$`[.data.table`, originals[[1]])
  mine <- function(x, ...) "mine"
  .S3method("print", "data.table", mine)
  rx_detach()
  expect_identical(lapply(c("[.data.table", "print.data.table"), method), list(originals[[1]], mine))
})

test_that("S3 methods are put back on any way of leaving", {
  skip_if_not_installed("data.table")
  restored <- in_new_process({
    after <- function(leave) {
      suppressMessages({
        library(data.table)
        library(rsregex)
        rx_attach("data.table")
      })
      force(leave)
      identical(.__S3MethodsTable__.$`[.data.table`, asNamespace("data.table")$`[.data.table`)
    }
    c(
      after(NULL), after(detach("package:data.table")), after(detach("package:rsregex")),
      after(unloadNamespace("rsregex"))
    )
  })
  expect_identical(restored, c(FALSE, TRUE, TRUE, TRUE))
})

test_that("a copy does not pose as part of a namespace, keeps its byte code and takes new methods", {
  local_package("stringr")
  local_package("data.table")
  suppressMessages(rx_attach(c("stringr", "data.table")))
  copy <- at_prompt(quote(str_detect))
  expect_false(identical(copy, stringr::str_detect))
  expect_false(isNamespace(environment(copy)))
  expect_identical(topenv(environment(copy)), asNamespace("stringr"))
  expect_output(print(copy), "<bytecode", fixed = TRUE)
  at_prompt(quote(.S3method("as.data.table", "rsregex_test", function(x, ...) "mine")))
  expect_identical(at_prompt(quote(as.data.table(structure(1, class = "rsregex_test")))), "mine")
})

test_that("each entry can be detached by its name, as mirai does after a task", {
  skip_if_not_installed("stringr")
  expect_true(in_new_process({
    before <- search()
    suppressMessages({
      library(stringr)
      library(rsregex)
      rx_attach()
    })
    for (entry in setdiff(search(), before)) detach(entry, character.only = TRUE)
    identical(search(), before)
  }))
})
