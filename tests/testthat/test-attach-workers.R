# Other processes give the answers that this one does.

local_worker <- function(libraries = .libPaths(), env = parent.frame()) {
  skip_on_cran()
  cluster <- parallel::makePSOCKcluster(1)
  withr::defer(parallel::stopCluster(cluster), env)
  # A function of base R's would be sent with its own copy of the paths.
  parallel::clusterCall(cluster, eval, bquote(.libPaths(.(libraries), include.site = FALSE)))
  cluster
}

on_worker <- function(cluster, ...) parallel::clusterCall(cluster, ...)[[1]]

test_that("rx() patterns reach the workers of a socket cluster", {
  expect_identical(on_worker(local_worker(), grepl, rx("\\p{Greek}", "icu"), c("a", "\u03b1")), c(FALSE, TRUE))
})

test_that("a copy runs on this engine on a worker that has attached nothing", {
  local_package("stringr")
  local_package("data.table")
  suppressMessages(rx_attach(c("stringr", "data.table")))
  worker <- local_worker()
  copy <- function(name) at_prompt(as.name(name))
  expect_identical(on_worker(worker, copy("str_detect"), c("1.5", "105"), rx("1.5", "fixed")), c(TRUE, FALSE))
  expect_identical(on_worker(worker, copy("str_count"), "WARN warn", rx("warn", "icu", TRUE)), 2L)
  expect_identical(on_worker(worker, copy("str_starts"), c("1.5", "105"), rx("1.5", "fixed")), c(TRUE, FALSE))
  expect_identical(on_worker(worker, copy("like"), c("1.5", "105"), rx("1.5", "fixed")), c(TRUE, FALSE))
  expect_false(any(grepl("rsregex", on_worker(worker, search))))
})

test_that("a saved copy is small, and opens quietly as the original where the package is missing", {
  skip_on_os("windows")
  local_package("stringr")
  suppressMessages(rx_attach("stringr"))
  copy <- at_prompt(quote(str_starts))
  expect_true(copy("a", "a"))
  bytes <- serialize(copy, NULL)
  expect_lt(length(bytes), 1e5)
  others <- list.files(.libPaths(), full.names = TRUE)
  library <- withr::local_tempdir()
  file.symlink(others[basename(others) != "rsregex" & !duplicated(basename(others))], library)
  worker <- local_worker(library)
  skip_if(nzchar(on_worker(worker, eval, quote(system.file(package = "rsregex")))), "it is in R's own library")
  local_deep()
  forwarder <- serialize(stringi::stri_detect_regex, NULL)
  answers <- on_worker(worker, eval, bquote({
    options(warn = 2)
    c(unserialize(.(bytes))(c("ab", "ba"), "a"), unserialize(.(forwarder))("ab", "a"), isNamespaceLoaded("rsregex"))
  }))
  expect_identical(answers, c(TRUE, FALSE, TRUE, FALSE))
})

test_that("future's multisession workers keep dialects, and leave other calls as they were", {
  skip_if_not_installed("future")
  skip_if_not_installed("stringr")
  answers <- in_new_process({
    suppressMessages({
      library(stringr)
      library(rsregex)
      rx_attach()
    })
    future::plan(future::multisession, workers = 2)
    dot <- rx("1.5", "fixed")
    original <- function() base::gsub("\\b", "|", "ab")
    job <- quote(list(str_starts(c("1.5", "105"), dot), str_detect("A", rx("a", "icu", TRUE)), original()))
    answers <- list(here = eval(job), there = future::value(future::future(job, substitute = FALSE)))
    future::plan(future::sequential)
    answers
  })
  expect_identical(answers$there, answers$here)
  expect_identical(answers$there[1:2], list(c(TRUE, FALSE), TRUE))
})

test_that("a pattern keeps its dialect when a worker subsets it before anything has loaded the package", {
  matches <- function(pattern) rsregex::grepl(pattern, "105")
  environment(matches) <- globalenv()
  expect_identical(parallel::parLapply(local_worker(), rx(c("1.5", "10"), "fixed"), matches), list(FALSE, TRUE))
})

test_that("a worker that starts under `deep` answers as this process does", {
  skip_if_not_installed("stringr")
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  earlier <- local_worker()
  local_deep()
  dot <- rx("1.5", "fixed")
  expect_false(on_worker(local_worker(), stringr::str_detect, "105", dot))
  expect_false(on_worker(earlier, stringi::stri_detect_regex, "105", dot))
  expect_lt(length(serialize(stringi::stri_detect_regex, NULL)), 1e5)
})
