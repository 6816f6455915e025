local_package <- function(package, env = parent.frame()) {
  skip_if_not_installed(package)
  suppressMessages(withr::local_package(package, .local_envir = env))
  withr::defer(rx_detach(), env)
}

# Evaluates as at the prompt, and not inside this package's namespace.
at_prompt <- function(call) eval(call, new.env(parent = globalenv()))

local_deep <- function(packages = character(), env = parent.frame()) {
  skip_if_not_installed("stringi")
  withr::defer(rx_detach(), env)
  suppressMessages(rx_attach(packages, deep = TRUE))
}
