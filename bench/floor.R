# The floor of a workload: the same R code, in which each of the package's functions is replaced by one
# that has the same arguments and already knows its answer. bench/floor.c says what that one does.

load_replay <- function() {
  source <- file.path(tempdir(), "floor.c")
  file.copy("bench/floor.c", source)
  system2(file.path(R.home("bin"), "R"), c("CMD", "SHLIB", source), stdout = FALSE)
  dyn.load(base::sub("\\.c$", .Platform$dynlib.ext, source))$replay
}
replay <- load_replay()

strings_in <- function(value) {
  parts <- rapply(list(value), function(part) if (is.character(part)) part, how = "list")
  as.character(unlist(parts, use.names = FALSE))
}

# What each call of the functions with these `names` gives when `call` runs, in order.
record_answers <- function(call, names, env) {
  answers <- list()
  recorder <- function(name) {
    function(...) {
      given <- list(...)
      result <- get(name, env)(...)
      made <- setdiff(strings_in(result), strings_in(given))
      files <- if (name %in% c("rx_grep", "rx_read", "rx_rewrite")) given[[2]] else character()
      answers[[length(answers) + 1]] <<- list(result, made, files)
      result
    }
  }
  eval(call, list2env(sapply(names, recorder), parent = env))
  answers
}

floor_of <- function(call, env) {
  names <- intersect(all.names(call), getNamespaceExports("rsregex"))
  answers <- record_answers(call, names, env)
  tape <- list2env(list(answers = answers, place = integer(1), replay = replay), parent = baseenv())
  stand_in <- function(name) {
    parameters <- formals(get(name, env))
    # The pattern and the text are always among the first three.
    read <- c(lapply(setdiff(names(parameters), "..."), as.name), list(NULL, NULL))[1:3]
    body <- as.call(c(alist(.Call, replay, answers, place), read))
    compiler::cmpfun(as.function(c(parameters, body), envir = tape))
  }
  as_function(call, list2env(sapply(names, stand_in), parent = env))
}
