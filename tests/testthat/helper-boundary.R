# Ways to stand between the package's R functions and its routines.

# Copies of all the package's functions, in which `hook(routine, arguments)` takes the place of `.Call`.
with_hooked_calls <- function(hook) {
  namespace <- asNamespace("rsregex")
  copies <- list2env(list(.Call = function(routine, ...) hook(routine, unname(list(...)))), parent = namespace)
  for (name in names(namespace)) {
    fun <- namespace[[name]]
    if (is.function(fun) && identical(environment(fun), namespace)) copies[[name]] <- `environment<-`(fun, copies)
  }
  copies
}

# Puts `replacement` in place of the package's function `name`, for as long as the calling frame lasts.
local_replaced <- function(name, replacement, env = parent.frame()) {
  namespace <- asNamespace("rsregex")
  original <- namespace[[name]]
  set <- function(value) {
    unlockBinding(name, namespace)
    assign(name, value, namespace)
    lockBinding(name, namespace)
  }
  withr::defer(set(original), env)
  set(replacement)
}

call_routine <- function(routine, arguments) do.call(.Call, c(list(routine), arguments), quote = TRUE)

# The names of the parameters of each routine, by the name of the object that R calls it through.
routine_parameters <- function() {
  routines <- .Call(asNamespace("rsregex")$wrap__get_rsregex_metadata)$functions
  names(routines) <- paste0("wrap__", vapply(routines, `[[`, "", "rust_name"))
  # These two are extendr's own.
  routines[c("wrap__get_rsregex_metadata", "wrap__make_rsregex_wrappers")] <- NULL
  lapply(routines, function(routine) vapply(routine$args, `[[`, "", "name"))
}

compiled <- new.env()

# The routines of fixtures/boundary.c, which is compiled once.
boundary_fixture <- function() {
  skip_on_cran()
  if (is.null(compiled$library)) {
    file.copy(test_path("fixtures", "boundary.c"), tempdir())
    withr::local_dir(tempdir())
    status <- system2(file.path(R.home("bin"), "R"), c("CMD", "SHLIB", "boundary.c"), stdout = FALSE, stderr = FALSE)
    skip_if(status != 0, "no C compiler")
    compiled$library <- dyn.load(file.path(tempdir(), paste0("boundary", .Platform$dynlib.ext)))
  }
  compiled$library
}

lazy <- function(vector, hook = function() NULL) .Call(boundary_fixture()$lazy, vector, hook)

# Calls routines from C. `jumps` counts those that R jumped out of, and `unbalanced` names those that
# left the protection stack with more or less than it had.
new_watcher <- function(interrupts = FALSE) {
  watched <- boundary_fixture()$call_watched
  watcher <- list2env(list(jumps = 0, unbalanced = character()))
  watcher$call <- function(routine, arguments) {
    report <- function(has_jumped, gain) {
      watcher$jumps <- watcher$jumps + has_jumped
      if (gain != 0) watcher$unbalanced <- c(watcher$unbalanced, routine$name)
    }
    .Call(watched, getNativeSymbolInfo(routine$name, "rsregex")$address, arguments, interrupts, report)
  }
  watcher
}

# A call of each routine, and of each way in which one builds its result.
every_routine <- alist(
  grep("(a)", c(p = "ab", q = NA), value = TRUE), grep("1", c(p = 1), value = TRUE), grepv("a", "ab"),
  grepl(factor("a"), 1:2), grepl("a", "a"), grepl(c("(", "b"), "a"), grepl("1", as.character(1:3)),
  agrep("ab", c(p = "ac"), list(all = 1), value = TRUE), agrepl("ab", "ac"), aregexec("ab", "ac"),
  sub("a", 1, factor(c("a", "a"))), gsub("(a)", "\u00e9\\1", c("ab", "c")),
  gsub("a(b)", function(m, b) b, c("ab", "c")),
  regexpr("(?<n>a)", c("ab", NA), perl = TRUE), regexpr("(a)", factor(c("a", "a")), perl = TRUE),
  gregexpr("(?<n>a)", c("aa", "c", NA), perl = TRUE), regexec("(?<n>a)", c("ab", "c"), perl = TRUE),
  gregexec("(?<n>a)", c("aa", "c"), perl = TRUE), strsplit(c(p = "a b", q = NA), c(" ", NA)), trimws(" a "),
  grepRaw("a", "aba", all = TRUE), grepRaw(as.raw(97), "aba", all = TRUE, value = TRUE),
  regmatches("ab", structure(1, match.length = 1)), regmatches("ab", gregexec("(a)", "ab")),
  regmatches(c("ab", "c"), list(structure(1, match.length = 1), -1L), NA),
  `regmatches<-`("ab", gregexpr("a", "ab"), value = 1),
  `regmatches<-`("a\u00e9", gregexpr("a", "a\u00e9"), value = iconv("\u00e9", "UTF-8", "latin1")),
  strcapture("(a)(1)", "a1", data.frame(a = "", n = 0L)),
  grepl(rx("a"), "a"), utils::capture.output(rx_explain("(a)")), rx_escape(c("a.", NA)),
  trace_search(grepl("a+b", "ab"), "dfa"),
  rx_which(c("a", "b"), c("ab", NA), all = TRUE), rx_replace(c(a = "b"), "aa"),
  rx_replace(c(a = "b"), "aa", in_turn = TRUE), rx_replace(list("(a)" = toupper, b = "c"), c("ab", NA, "b")),
  rx_locate(list(c("a", "b"), rx("c")), c("abc", NA), context = 1),
  rx_join(data.frame(text = c("ab", "c")), data.frame(rule = c("a", NA)), c(text = "rule"), all.x = TRUE),
  rx_extract("(a)(.)(b)?", c("a1", NA, "ax"), list(group2 = 0), all = TRUE),
  rx_read("^Package: (.*)", system.file("DESCRIPTION"), list(group1 = factor())),
  rx_grep("^Package", system.file("DESCRIPTION"), context = 1), rx_grep("a", textConnection(c("a", "b")))$text,
  rx_rewrite(c(a = "b"), system.file("DESCRIPTION"), tempfile(), encoding = "CP1250"), is_ordinary_file("a"),
  rx_rewrite(list(Package = toupper), system.file("DESCRIPTION")), is_packed_or_wide(raw(2)),
  stri_detect_regex("a", "a", case = TRUE), stri_count_regex("\u00e9", c("a", ".")),
  stri_subset_regex(c("\u00e9", NA), "."), `stri_subset_regex<-`("a", "a", value = "b"),
  stri_split_regex(factor("a b"), " "), stri_split_regex("a b", " ", simplify = NA, uword = TRUE),
  stri_locate_all_regex(c("a", "b"), "(?<n>a)", capture_groups = TRUE),
  stri_locate_last_regex("a", "(?<n>a)", capture_groups = TRUE),
  stri_extract_first_regex("a", "a"), stri_extract_all_regex(c("a", "b"), "a"),
  stri_match_all_regex(c("a", "b"), "(?<n>a)"), stri_match_first_regex("a", "(?<n>a)"),
  stri_replace_first_regex("a", "a", "b"), stri_replace_all_regex("a", c("a", NA), "$0b"),
  stri_replace_all_regex("\u00e9", c(".", "b"), "b", vectorize_all = FALSE), stri_trim_both(" a "),
  body(.Call(wrap__enclose, function(x) x, globalenv())), .Call(wrap__stop), .onLoad()
)
