# Calls inside dplyr's verbs on Arrow's tables and datasets, where the text is an `Expression`.
#
# Such a call becomes a function of Arrow's that runs the same call on each batch. arrow cannot forget a
# function, so there is one for each pair of types, and the call travels in the query as an argument.

queries <- list2env(list(registered = character(), plans = list()))

# The names of the functions that give one value for each string, and of their argument for the text.
query_texts <- c(
  grepl = "x", sub = "x", gsub = "x", stri_detect_regex = "str", stri_count_regex = "str",
  stri_extract_first_regex = "str", stri_extract_last_regex = "str", stri_replace_all_regex = "str",
  stri_replace_first_regex = "str", stri_replace_last_regex = "str"
)

is_expression <- function(x) is.environment(x) && inherits(x, "Expression") && inherits(x, "ArrowObject")

# The `Expression` for the call in `frame` of one of those functions, or NULL if it cannot stay in Arrow.
masked_in_query <- function(name, frame) {
  slot <- query_texts[name]
  if (is.na(slot) || !is_expression(frame[[slot]])) {
    return(NULL)
  }
  arguments <- given_arguments(name, frame)
  is_in_turn <- isFALSE(frame$vectorise_all)
  is_recycled <- startsWith(name, "stri_") && !is_in_turn && any(lengths(arguments[c("pattern", "replacement")]) > 1L)
  if (!is_recycled && is.null(arguments$max_count)) in_query(name, slot, arguments)
}

# The `Expression` for the function `name` of `arguments`, whose text is in `slot`. `column` is the one to
# take of a data frame. It is NULL if the call cannot stay in Arrow.
in_query <- function(name, slot, arguments, column = NULL) {
  text <- arguments[[slot]]
  arguments[[slot]] <- NULL
  if (!holds_strings(text$type()) || !is_plain_data(arguments)) {
    return(NULL)
  }
  plan <- list(name = name, slot = slot, arguments = arguments, column = column)
  types <- list(text = text$type(), result = arrow::infer_type(try_plan(plan)))
  # arrow prints a query with its arguments, so the plan is kept short.
  packed <- arrow::Scalar$create(list(memCompress(serialize(plan, NULL))), arrow::binary())
  arrow::Expression$create(arrow_function(types), text, arrow::Expression$scalar(packed))
}

# A function would be called for each batch and not once, and another column has no value yet.
is_plain_data <- function(x) {
  if (is.list(x)) all(vapply(x, is_plain_data, NA)) else is.null(x) || is.atomic(x)
}

in_batch <- function(plan, strings) {
  old <- options(rsregex.verify = NULL)
  on.exit(options(old))
  batch <- structure(list2env(list(strings = strings)), class = "rsregex_batch")
  result <- call_by_name(entry_point(plan$name), plan$name, c(plan$arguments, `names<-`(list(batch), plan$slot)))
  if (is.null(plan$column)) result else result[[plan$column]]
}

# What `plan` makes of one blank string, which shows a bad argument while the query is built. arrow takes
# an error to mean that it cannot run the call, unless that has the class of its own about bad arguments.
try_plan <- function(plan) {
  withCallingHandlers(in_batch(plan, arrow::Array$create("")), rsregex_error = function(error) {
    stop(`class<-`(error, c("validation_error", class(error))))
  })
}

# The name of the function that Arrow has for these `types`.
arrow_function <- function(types) {
  key <- paste(types$text$ToString(), types$result$ToString())
  name <- function() paste0("rsregex_", match(key, queries$registered), "_", queries$session)
  if (!key %in% queries$registered) {
    # Arrow keeps its functions when this package is loaded again.
    if (is.null(queries$session)) queries$session <- basename(tempfile(""))
    queries$registered <- c(queries$registered, key)
    inputs <- arrow::schema(text = types$text, plan = arrow::binary())
    arrow::register_scalar_function(name(), run_plan, inputs, types$result, auto_convert = FALSE)
  }
  name()
}

run_plan <- function(context, text, plan) {
  plan <- unpacked_plan(if (inherits(plan, "Scalar")) plan else plan$Slice(0L, 1L))
  if (inherits(text, "Scalar")) text <- text$as_array(context$batch_length)
  result <- in_batch(plan, text)
  if (inherits(result, "Array")) result else arrow::Array$create(result, context$output_type)
}

# Unpacking a table of rules takes longer than a batch does, so the last few are kept.
unpacked_plan <- function(packed) {
  bytes <- as.vector(packed)[[1L]]
  known <- Find(function(known) identical(known$bytes, bytes), queries$plans)
  if (is.null(known)) {
    known <- list(bytes = bytes, plan = unserialize(memDecompress(bytes, "gzip")))
    queries$plans <- c(list(known), utils::head(queries$plans, 15L))
  }
  known$plan
}

# The columns of `rx_extract()`, each as an `Expression`.
extract_in_query <- function(arguments) {
  if (!is_plain_data(arguments[names(arguments) != "x"]) || !holds_strings(arguments$x$type())) {
    return(NULL)
  }
  trial <- try_plan(list(name = "rx_extract", slot = "x", arguments = arguments[names(arguments) != "x"]))
  sapply(names(trial), simplify = FALSE, function(column) {
    # Converting the other columns would only give their warnings again.
    arguments$types <- arguments$types[intersect(names(arguments$types), column)]
    in_query("rx_extract", "x", arguments, column)
  })
}

# dbplyr would send the pattern's text, which a database reads in its own dialect.
#' @exportS3Method dbplyr::escape
escape.rx <- function(x, ...) { # nolint: object_name_linter.
  stop(errorCondition(
    "a database cannot read an rx() pattern, whose dialect would be lost; give a string, or collect() the rows first",
    class = c("rsregex_argument_error", "rsregex_error")
  ))
}
