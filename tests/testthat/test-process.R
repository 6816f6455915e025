# What the package must not do to the R process that it runs in.

test_that("running out of memory is a classed error", {
  skip_unless_linux()
  skip_if(nzchar(Sys.getenv("QEMU_LD_PREFIX")), "an emulator needs address space of its own")
  classes <- in_new_process(before = memory_limit(600), {
    class_of <- function(code) tryCatch(is.null(code), error = function(error) class(error)[1])
    x <- strrep(iconv("\u00e9", "UTF-8", "latin1"), 2.2e8)
    gc()
    c(class_of(rsregex::grepl("b", x)), class_of(rsregex::sub("a", x, "a")), class_of(rsregex::strsplit(x, "")))
  })
  expect_identical(classes, rep("rsregex_memory_limit_error", 3))
})

test_that("a string that decoding makes too long is refused", {
  skip_if_not(nzchar(Sys.getenv("RSREGEX_ROUNDS")), "it needs 4 GB")
  x <- strrep(marked("\x80", "latin1"), 7.2e8)
  expect_error(strsplit(x, "a"), "too long", class = "rsregex_memory_limit_error")
})

test_that("a deep pattern with little stack left is an error, and the next call works", {
  answers <- in_new_process({
    options(expressions = 5e5)
    # From R 4.4 on, compiled code calls itself without using the C stack.
    compiler::enableJIT(0)
    pattern <- paste0(strrep("(a|b", 499), strrep(")*", 499))
    run <- function() rsregex::gsub(pattern, "\\1", paste0(strrep("b", 600), 1:20), perl = TRUE)
    descend <- function(left) if (diff(Cstack_info()[2:1]) > left) descend(left) else run()
    rsregex::grepl("a", "a")
    deep <- lapply(c(1e5, 1e6, 3e6), function(left) tryCatch(class(descend(left)), error = function(error) "error"))
    c(unlist(deep), class(run()))
  })
  expect_identical(answers, c("error", "error", "character", "character"))
})

test_that("helpers block asynchronous signals, and OMP_THREAD_LIMIT can forbid them", {
  skip_if_not(dir.exists("/proc/self/task"))
  skip_if(nzchar(Sys.getenv("QEMU_LD_PREFIX")), "an emulator has signal masks of its own")
  masks <- in_new_process({
    options(rsregex.threads = 2)
    helper_masks <- function(limit) {
      Sys.setenv(OMP_THREAD_LIMIT = limit)
      before <- dir("/proc/self/task", full.names = TRUE)
      rsregex::grepl("7$", paste0("a", 1:1e4))
      statuses <- file.path(setdiff(dir("/proc/self/task", full.names = TRUE), before), "status")
      grep("^SigBlk", unlist(lapply(statuses, readLines)), value = TRUE)
    }
    lapply(1:2, helper_masks)
  })
  expect_identical(lengths(masks), 0:1)
  # SIGCHLD is signal 17.
  expect_match(masks[[2]], "[13579bdf]....$")
})

test_that("unloading frees the library, and the package can be loaded again", {
  states <- in_new_process({
    rsregex::grepl("7$", paste0("a", 1:1e5))
    unloadNamespace("rsregex")
    c("rsregex" %in% names(getLoadedDLLs()), rsregex::grepl("a", "a"))
  })
  expect_identical(states, c(FALSE, TRUE))
})
