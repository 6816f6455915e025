#' @rdname rx_attach
#' @export
rx_detach <- function(packages = NULL) {
  if (is.null(packages)) {
    return(invisible(give_back(all_taken())))
  }
  packages <- with_members(package_names(packages), deep = TRUE)
  # stringi came with the first package that was taken with `deep`, and goes with the last.
  deep <- setdiff(deep_packages(), "stringi")
  if (length(deep) > 0L && all(deep %in% packages)) packages <- union(packages, "stringi")
  invisible(give_back(intersect(packages, all_taken())))
}
