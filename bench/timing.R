# Timing a call of the package beside those of its peers.

exports <- function(packages) {
  installed <- Filter(function(package) requireNamespace(package, quietly = TRUE), packages)
  functions <- lapply(installed, function(package) mget(getNamespaceExports(package), asNamespace(package)))
  list2env(do.call(c, functions), parent = globalenv())
}
ours <- exports("rsregex")
theirs <- exports(c("stringi", "re2", "stringfish"))

as_function <- function(call, env) compiler::cmpfun(as.function(list(call), envir = env))

# The same call with `perl = TRUE`, which is often base R's faster way.
in_perl <- function(call) {
  if (!is.call(call) || identical(call[[1]], quote(`function`))) {
    if (is.call(call)) call[[3]] <- in_perl(call[[3]])
    return(call)
  }
  call[-1] <- lapply(call[-1], in_perl)
  takers <- c("grepl", "sub", "gsub", "regexpr", "gregexpr", "regexec", "strsplit", "strcapture")
  if (deparse(call[[1]])[1] %in% takers && is.null(call$fixed)) call$perl <- TRUE
  call
}

# Seconds for one call, garbage collection included, over at least `least` seconds.
seconds <- function(fun, least = 0.05) {
  # Subtracting times as they are takes longer than the quickest calls.
  now <- function() unclass(Sys.time())
  start <- now()
  calls <- 0
  while (calls == 0 || now() - start < least) {
    fun()
    calls <- calls + 1
  }
  (now() - start) / calls
}
