# The boundary between R and Rust: arguments by name, the garbage collector, R's jumps and Rust's panics.

calls_in <- function(code, name) {
  if (!is.call(code)) {
    return(list())
  }
  inner <- lapply(Filter(is.call, as.list(code)), calls_in, name)
  c(if (identical(code[[1]], as.name(name))) list(code), unlist(inner))
}

# What each argument of a `.Call` in the function `wrapper` says that it is.
claimed_names <- function(call, wrapper) {
  arguments <- as.list(call)[-(1:2)]
  claim <- function(argument, label) {
    if (nzchar(label)) label else if (identical(argument, wrapper)) "name" else deparse1(argument)
  }
  labels <- if (is.null(names(arguments))) character(length(arguments)) else names(arguments)
  claims <- as.character(unlist(Map(claim, arguments, labels)))
  chartr(".", "_", replace(claims, claims == "useBytes", "use_bytes"))
}

test_that("each .Call passes the arguments that its routine names, in their order", {
  parameters <- routine_parameters()
  functions <- Filter(is.function, as.list(asNamespace("rsregex"), all.names = TRUE))
  called <- character()
  for (wrapper in names(functions)) {
    for (call in calls_in(body(functions[[wrapper]]), ".Call")) {
      routine <- as.character(call[[2]])
      claims <- claimed_names(call, wrapper)
      # A lone argument has nothing to change places with.
      if (length(parameters[[routine]]) == 1L) claims[1] <- parameters[[routine]]
      expect_identical(claims, parameters[[routine]], label = deparse1(call))
      called <- c(called, routine)
    }
  }
  expect_setequal(called, names(parameters))
})

plainly <- with_hooked_calls(call_routine)

test_that("every routine works under gctorture", {
  skip_if(nzchar(Sys.getenv("QEMU_LD_PREFIX")), "too slow under emulation")
  skip_on_cran()
  tortured <- character()
  torturing <- with_hooked_calls(function(routine, arguments) {
    tortured <<- c(tortured, routine$name)
    call <- as.call(c(.Call, list(routine), lapply(arguments, enquote)))
    on.exit(gctorture(FALSE))
    gctorture(TRUE)
    eval(call)
  })
  for (call in every_routine) {
    expect_identical(comparable(outcome(call, torturing)), comparable(outcome(call, plainly)), label = deparse1(call))
  }
  expect_setequal(tortured, names(routine_parameters()))
})

test_that("strings that are remembered, and objects beyond the first many, survive collection", {
  skip_on_cran()
  x <- paste0("w", 1:1500, " w", 1500:1)
  groups <- strrep("(.)", 200)
  text <- intToUtf8(0x4e00 + 1:200)
  run <- function() list(strsplit(x, " "), rx_extract("(\\w+) (\\w+)", x), rx_extract(groups, text))
  withr::defer(gctorture2(0))
  gctorture2(50)
  tortured <- run()
  gctorture2(0)
  expect_identical(tortured, run())
})

expect_next_call_is_right <- function() {
  expect_identical(gsub("(a)", "<\\1>", c("banana", NA)), c("b<a>n<a>n<a>", NA))
}

# Each call must end in a jump that `tryCatch()` catches as this class.
expect_clean_jumps <- function(calls, class, interrupts = FALSE, around = identity) {
  for (call in calls) {
    watcher <- new_watcher(interrupts)
    call <- do.call(bquote, list(call, parent.frame()))
    copies <- with_hooked_calls(function(routine, arguments) around(watcher$call(routine, force(arguments))))
    caught <- do.call(tryCatch, c(quote(eval(call, copies)), stats::setNames(list(identity), class)))
    label <- substr(deparse(call, nlines = 1), 1, 60)
    expect_true(inherits(caught, class) && !inherits(caught, "rsregex_internal_error"), label = label)
    expect_identical(list(watcher$jumps, watcher$unbalanced), list(1, character()), label = label)
    expect_next_call_is_right()
  }
}

test_that("every routine leaves the protection stack as it found it", {
  watcher <- new_watcher()
  watching <- with_hooked_calls(watcher$call)
  for (call in c(every_routine, quote(rx_extract(strrep("(a)", 200), "b")))) {
    expect_identical(comparable(outcome(call, watching)), comparable(outcome(call, plainly)), label = deparse1(call))
  }
  expect_identical(watcher$unbalanced, character())
})

local_failing <- function(name, env = parent.frame()) {
  local_replaced(name, function(...) stop(errorCondition(name, class = "planted")), env)
}

test_that("an error in any function that Rust calls goes on to the caller", {
  batches <- 50
  slow_reader <- function(count) {
    Sys.sleep(0.1)
    if ((batches <<- batches - 1) > 0) rep("b", 1e6) else character()
  }
  latin1 <- iconv("\u00e9", "UTF-8", "latin1")
  reaching <- alist(
    as_pattern = grepl(1, "a"), as_text_and_codes = grepl("a", 1), text_names = grep("a", 1, value = TRUE),
    as_stri = stri_count_regex(1, "a"), masked_method = grepl("a", factor("a")),
    edit_allowance = agrepl("a", "a", list(all = 1)), match_options = stri_count_regex("a", "a", case = TRUE),
    paste_between = .Call(wrap__interleave, list(c("a", "b")), list(.(latin1)), FALSE),
    read_more = rx_grep("a", textConnection("a")), deliver = grepl("(", "a"),
    show_progress = .Call(
      wrap__grep_files, "a", as_sources("slow", character(), .(slow_reader), "slow"), NULL, FALSE, TRUE, 0, Inf,
      FALSE, FALSE, FALSE
    )
  )
  for (name in names(reaching)) {
    local({
      local_failing(name)
      expect_clean_jumps(list(do.call(bquote, list(reaching[[name]]))), "planted")
    })
  }
})

test_that("an error in learning about a new locale goes on to the caller", {
  skip_if(Sys.getlocale("LC_CTYPE") == "C")
  watcher <- new_watcher()
  expect_next_call_is_right()
  local({
    local_failing("locale_facts")
    caught <- withr::with_locale(
      c(LC_CTYPE = "C"), tryCatch(with_hooked_calls(watcher$call)$grepl("a", "a"), planted = identity)
    )
    expect_s3_class(caught, "planted")
  })
  expect_identical(watcher$unbalanced, character())
  expect_next_call_is_right()
})

test_that("an error in a user's method goes on to the caller", {
  registerS3method("as.character", "rsregex_test_failing", function(x, ...) stop(errorCondition("", class = "planted")))
  odd <- structure(1, class = "rsregex_test_failing")
  expect_clean_jumps(class = "planted", alist(
    sub("a", .(odd), "a"), grepRaw("a", .(odd)), agrep("a", .(odd)),
    .Call(wrap__interleave, list("a", "b"), list(1, .(odd)), FALSE)
  ))
})

test_that("a warning that is caught, or turned into an error, goes on to the caller", {
  warning_calls <- alist(
    stri_count_regex(list(1:2), "a"), stri_detect_regex("a", "a", max_count = "many"), grepl(c("a", "b"), "a"),
    regmatches("a", list(structure(1e10, match.length = 1)))
  )
  expect_clean_jumps(warning_calls, "warning")
  withr::local_options(warn = 2)
  expect_clean_jumps(warning_calls, "error")
})

test_that("a connection that fails goes on to the caller, whatever the types of the columns", {
  # `readLines()` warns of the zero byte.
  connections <- lapply(1:3, function(i) rawConnection(c(rep(charToRaw("1\n"), 5000), as.raw(0:1))))
  withr::defer(lapply(connections, close))
  expect_clean_jumps(class = "warning", alist(
    rx_read("([0-9]+)", .(connections[[1]]), list(group1 = 0L)), rx_read("([0-9]+)", .(connections[[2]])),
    rx_grep("1", .(connections[[3]]))
  ))
})

test_that("a lazy vector may fail at any step, as any argument of any routine", {
  watcher <- new_watcher()
  not_passed_on <- character()
  # Makes the argument in `place` fail the first time that it is asked anything, then the second, and so on.
  fail_at_each_step <- function(routine, arguments, place) {
    for (steps in 1:50) {
      left <- steps
      failing <- lazy(arguments[[place]], function() if ((left <<- left - 1) == 0) stop("planted"))
      caught <- tryCatch(suppressWarnings(watcher$call(routine, replace(arguments, place, list(failing)))),
        error = conditionMessage
      )
      if (left > 0) break
      if (!identical(caught, "planted")) not_passed_on <<- c(not_passed_on, paste(routine$name, place, steps))
    }
  }
  failing <- with_hooked_calls(function(routine, arguments) {
    # extendr reads the arguments of `start`, which only the package gives.
    places <- if (routine$name != "wrap__start") which(vapply(arguments, is.atomic, NA) & lengths(arguments) > 0)
    for (place in places) fail_at_each_step(routine, arguments, place)
    call_routine(routine, arguments)
  })
  for (call in Filter(function(call) !"textConnection" %in% all.names(call), every_routine)) {
    expect_identical(comparable(outcome(call, failing)), comparable(outcome(call, plainly)), label = deparse1(call))
  }
  expect_gt(watcher$jumps, 500)
  expect_identical(c(not_passed_on, watcher$unbalanced), character())
})

test_that("a lazy vector may move its block while the call runs R code", {
  expect_true(in_new_process({
    holder <- list(paste0(strrep("a", 40), 1:1e5))
    wrapper <- holder[[1]]
    attr(wrapper, "label") <- "ids"
    rm(holder)
    .S3method("as.character", "odd", function(...) {
      order(wrapper, method = "radix")
      gc()
      assign("kept", replicate(20, stats::runif(1e5), FALSE), globalenv())
      "7"
    })
    identical(rsregex::stri_replace_all_regex(structure(1, class = "odd"), "7", wrapper), c(wrapper))
  }))
})

test_that("a lazy vector with no data pointer works", {
  x <- lazy(c("ab", "b c"))
  expect_identical(grep("a", x, value = TRUE), "ab")
  expect_identical(gsub(x[2], "-", x), c("ab", "-"))
  expect_identical(stri_count_regex(x, x), c(1L, 1L))
})

test_that("an interrupt goes on to the caller, from each stage of a call", {
  words <- strrep("a ", 2e4)
  many <- paste0("n", 1:2e4)
  expect_clean_jumps(class = "interrupt", interrupts = TRUE, alist(
    grepl("1", as.character(1:1e5)), sub("a", "b", rep("a", 2^21)), rx_which(c("uncached", "set"), "a"),
    grepl("1$", .(many)), grepl(.(explosive), .(explosive_text)), strsplit(.(words), " "),
    regmatches(.(many), .(rep(list(-1L), 2e4))), rx_extract("(b)", rep(NA, 2e4)), rx_grep("a", system.file("INDEX")),
    rx_grep("a", textConnection("a"))
  ))
})

test_that("a time limit goes on to the caller, from one thread or several", {
  withr::local_options(rsregex.work_limit = Inf, rsregex.threads = 2)
  limited <- function(code) {
    setTimeLimit(elapsed = 0.2, transient = TRUE)
    on.exit(setTimeLimit())
    code
  }
  expect_clean_jumps(class = "simpleError", around = limited, alist(
    grepl(.(explosive), .(explosive_text)), gsub(.(explosive), "", .(paste0(explosive_text, 1:5000)))
  ))
})

test_that("R's running out of memory goes on to the caller, from each kind of result", {
  boundary_fixture()
  megabytes <- ceiling(gc()["Vcells", 4]) + 20
  rows <- 2 * megabytes
  limited <- function(code) {
    before <- mem.maxVSize()
    on.exit(mem.maxVSize(before))
    mem.maxVSize(megabytes)
    code
  }
  long <- strrep("a", 2^17)
  expect_clean_jumps(class = "error", around = limited, alist(
    gsub("a", strrep("b", 2^10), paste0(seq_len(.(rows)), strrep("a", 2^10))), strsplit(rep(.(long), .(rows)), ""),
    gregexpr("a", rep(.(long), .(rows))), regexpr(strrep("(a)", 2^9), character(2^8 * .(rows)), perl = TRUE),
    stri_locate_all_regex(rep(.(long), .(rows)), "a")
  ))
})

test_that("a caught jump keeps nothing of the caller alive", {
  freed <- FALSE
  registerS3method("as.character", "rsregex_test_jump", function(x, ...) stop("no text"))
  job <- function() {
    reg.finalizer(environment(), function(frame) freed <<- TRUE)
    tryCatch(grepl("a", structure(1, class = "rsregex_test_jump")), error = function(error) NULL)
  }
  job()
  gc()
  expect_true(freed)
})

# More parts than `x` has elements, which no wrapper would pass.
past_the_end <- quote(
  .Call(wrap__splice, "a", list(columns = list("b"), parts = list(NULL, "b"), in_bytes = FALSE), character())
)

test_that("an index past the end is an internal error that says what and where", {
  watcher <- new_watcher()
  error <- expect_error(eval(past_the_end, with_hooked_calls(watcher$call)), class = "rsregex_internal_error")
  expect_identical(error$fault, "element 1 of a vector of 1")
  expect_match(error$place, "filling.rs:[0-9]+:[0-9]+$")
  expect_match(conditionMessage(error), error$place, fixed = TRUE)
  expect_identical(watcher$unbalanced, character())
  expect_next_call_is_right()
})

test_that("a panic prints nothing", {
  skip_on_cran()
  script <- withr::local_tempfile()
  writeLines(con = script, deparse(bquote({
    .libPaths(.(.libPaths()))
    cat(tryCatch(evalq(.(past_the_end), asNamespace("rsregex")), rsregex_internal_error = function(error) "caught"))
  })))
  expect_identical(system2(file.path(R.home("bin"), "Rscript"), shQuote(script), TRUE, TRUE), "caught")
})
