# A call has reached this engine if it obeys the dialect of this pattern, and so finds nothing in "axb".
dot <- rx("a.b", "fixed")

# Installs a package that calls regex functions in each way that there is.
local_cleaner <- function(env = parent.frame()) {
  skip_on_cran()
  skip_if_not_installed("stringr")
  library <- file.path(tempdir(), "cleaner-library")
  if (!dir.exists(library)) {
    root <- withr::local_tempdir()
    for (folder in c(library, file.path(root, "R"))) dir.create(folder)
    write.dcf(list(Package = "cleaner", Version = "1.0", Imports = "stringi, stringr"), file.path(root, "DESCRIPTION"))
    imports <- c("importFrom(stringr, str_count)", "importFrom(stringi, stri_count_regex)")
    writeLines(c("export(ways)", "S3method(format, cleaned)", imports), file.path(root, "NAMESPACE"))
    writeLines(con = file.path(root, "R", "code.R"), c(
      "helper <- function(x, p) grepl(p, x)",
      "format.cleaned <- function(x, p, ...) base::grepl(p, x)",
      "ways <- function(x, p) c(stringr::str_detect(x, p), str_count(x, p) > 0, stri_count_regex(x, p) > 0,",
      "  stringi::stri_detect(x, regex = p), helper(x, p), format(structure(x, class = 'cleaned'), p))"
    ))
    system2(file.path(R.home("bin"), "R"), c("CMD", "INSTALL", "-l", library, root), stdout = FALSE, stderr = FALSE)
  }
  withr::local_libpaths(library, "prefix", .local_envir = env)
  withr::defer(unloadNamespace("cleaner"), env)
}

ways <- function(x) getExportedValue("cleaner", "ways")(x, dot)

bindings <- function(packages) {
  homes <- unlist(lapply(packages, function(package) c(asNamespace(package), parent.env(asNamespace(package)))))
  lapply(homes, function(home) list(Filter(is.function, mget(ls(home), home)), sapply(ls(home), bindingIsLocked, home)))
}

test_that("every way of calling is reached, and all is given back", {
  local_cleaner()
  packages <- c("cleaner", "stringr", "stringi", "utils")
  before <- bindings(packages)
  expect_identical(ways("axb"), rep(TRUE, 6))
  for (again in 1:2) local_deep("cleaner")
  expect_identical(c(ways("axb"), ways("a.b")), rep(c(FALSE, TRUE), each = 6))
  expect_true(all(sapply(ls(asNamespace("cleaner")), bindingIsLocked, asNamespace("cleaner"))))
  expect_setequal(rx_detach("cleaner"), c("cleaner", "stringi"))
  expect_identical(bindings(packages), before)
  expect_identical(ways("axb"), rep(TRUE, 6))
  expect_identical(Sys.getenv("RSREGEX_DEEP", NA), NA_character_)
})

test_that("a package that is loaded in between is reached, and given back", {
  local_cleaner()
  local_deep()
  expect_identical(ways("axb"), rep(c(FALSE, TRUE), c(4, 2)))
  rx_detach()
  expect_identical(ways("axb"), rep(TRUE, 6))
})

test_that("a failure halfway leaves nothing changed", {
  local_cleaner()
  local_deep()
  before <- bindings(c("cleaner", "stringr", "stringi"))
  real <- rebind
  left <- 60
  local_replaced("rebind", function(...) if ((left <<- left - 1) == 0) stop("planted") else real(...))
  expect_error(rx_attach("cleaner", deep = TRUE), "planted")
  expect_identical(bindings(c("cleaner", "stringr", "stringi")), before)
  expect_identical(deep_packages(), "stringi")
})

test_that("the packages that come with R are refused", {
  for (package in c("utils", "splines", if (nzchar(system.file(package = "MASS"))) "MASS")) {
    expect_error(rx_attach(package, deep = TRUE), "comes with R", class = "rsregex_argument_error")
  }
  expect_identical(all_taken(), character())
})

test_that("errors, warnings and verifying are as for a copy", {
  skip_if_not_installed("stringr")
  long <- rep(c("a b", NA, " \u00e9 "), 5)
  calls <- expression(
    stringr::str_detect("a", "("), stringi::stri_replace_all_regex("a", "a", "$3"), stringr::str_squish(long),
    stringi::stri_count_regex(long, ""), stringi::stri_detect_fixed(long, "A", case_insensitive = TRUE),
    stringi::stri_trim_both(long, "[a-z]"), stringi::stri_count_charclass(long, "[a b]"),
    stringi::stri_count_charclass(long, "[a"), stringi::stri_detect_regex("a"), formals(stringi::stri_split_regex),
    stringi::`stri_subset_regex<-`(long, "a", value = "z")
  )
  observe <- function(call) {
    found <- outcome(call, environment(observe))
    if (inherits(found$value, "error")) found$value <- conditionMessage(found$value)
    found
  }
  before <- lapply(calls, observe)
  local_deep()
  expect_identical(lapply(calls, observe), before)
  withr::local_options(rsregex.verify = TRUE)
  expect_identical(lapply(calls, observe), before)
})
