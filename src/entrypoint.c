/* The two things that Rust cannot do for itself: stop a longjmp, and ask for the locale. */

#include <R_ext/Rdynload.h>
#include <Rinternals.h>
#include <setjmp.h>
#include <string.h>

#ifdef _WIN32
#include <locale.h>
#else
#include <langinfo.h>
#endif

void R_init_rsregex_extendr(DllInfo *dll);

void R_init_rsregex(DllInfo *dll) { R_init_rsregex_extendr(dll); }

static void land(void *landing, Rboolean jumped) {
  if (jumped) longjmp(*(jmp_buf *)landing, 1);
}

/* Runs body(data). Returns 1 if R jumped out of it; `token` then resumes that jump. */
int rsregex_catch_jump(SEXP (*body)(void *), void *data, SEXP token) {
  jmp_buf landing;
  if (setjmp(landing)) return 1;
  R_UnwindProtect(body, data, land, &landing, token);
  return 0;
}

/* The native encoding: 0 for UTF-8, 1 for the C locale's ASCII, 2 for any other. */
int rsregex_native_encoding(void) {
#ifdef _WIN32
  const char *name = setlocale(LC_CTYPE, NULL);
  if (strstr(name, ".utf8") || strstr(name, ".UTF-8") || strstr(name, ".65001")) return 0;
  return strcmp(name, "C") == 0 ? 1 : 2;
#else
  const char *name = nl_langinfo(CODESET);
  if (strcmp(name, "UTF-8") == 0) return 0;
  return strcmp(name, "ANSI_X3.4-1968") == 0 || strcmp(name, "US-ASCII") == 0 ? 1 : 2;
#endif
}
