# The copies of S3 methods that `rx_attach()` has put in R's tables, in place of the originals.

# For each package, its namespace and the table, key, name and copy of each method.
swapped_methods <- new.env()

# Gives the names of the `copies` that it has registered.
swap_methods <- function(package, copies) {
  namespace <- asNamespace(package)
  declared <- s3_methods(namespace)
  # A method can be registered under a name that is not its own, or by hand when its package loads.
  keys <- c(paste(declared[, 1L], declared[, 2L], sep = "."), names(copies))
  names <- c(declared[, 3L], names(copies))
  wanted <- names %in% names(copies)
  swaps <- list()
  for (table in method_tables()) {
    for (place in which(wanted & keys %in% names(table))) {
      name <- names[[place]]
      if (identical(table[[keys[place]]], namespace[[name]])) {
        swaps <- c(swaps, list(list(table = table, key = keys[place], name = name, copy = copies[[name]])))
        assign(keys[place], copies[[name]], table)
      }
    }
  }
  if (length(swaps)) swapped_methods[[package]] <- list(namespace = namespace, swaps = swaps)
  unique(vapply(swaps, `[[`, "", "name"))
}

# A method that was registered in the meantime stays.
restore_methods <- function(package) {
  swapped <- swapped_methods[[package]]
  for (swap in swapped$swaps) {
    if (identical(swap$table[[swap$key]], swap$copy)) assign(swap$key, swapped$namespace[[swap$name]], swap$table)
  }
  if (!is.null(swapped)) rm(list = package, envir = swapped_methods)
}

# A method is in the table of the namespace that defines its generic.
method_tables <- function() {
  Filter(is.environment, lapply(loadedNamespaces(), function(name) asNamespace(name)$.__S3MethodsTable__.))
}

# A row for each registered method, with its generic, its class and its name. One that was
# registered as a function has no name.
s3_methods <- function(namespace) {
  declared <- get0("S3methods", namespace$.__NAMESPACE__., inherits = FALSE, ifnotfound = matrix("", 0L, 3L))
  matrix(vapply(declared[, 1:3], function(cell) if (is_one_string(cell)) cell else "", ""), ncol = 3L)
}
