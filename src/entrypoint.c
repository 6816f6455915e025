/* What Rust cannot do for itself: stop and resume a longjmp, and use the C library's macros. */

#include <R_ext/Rdynload.h>
#include <Rinternals.h>
#include <errno.h>
#include <locale.h>
#include <setjmp.h>
#include <string.h>
#include <wchar.h>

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

static SEXP resume(void *token) {
  R_ContinueUnwind(token);
  return R_NilValue;
}

static void empty(void *token, Rboolean jumped) {
  (void)jumped;
  SETCAR(token, R_NilValue);
}

/* Goes on with the jump that `token` holds. The token lives for good, so the jump's value, which
   can reach the caller's whole frame, first moves to a token that does not. */
void rsregex_resume_jump(SEXP token) { R_UnwindProtect(resume, token, empty, token, NULL); }

/* Whether iconv has just stopped inside a character. */
int rsregex_is_incomplete(void) { return errno == EINVAL; }

const char *rsregex_locale_name(void) { return setlocale(LC_CTYPE, NULL); }

/* The bytes in the native character that starts `text`, or 0 if none does. */
size_t rsregex_char_bytes(const char *text, size_t length) {
  mbstate_t state;
  memset(&state, 0, sizeof state);
  size_t bytes = mbrlen(text, length, &state);
  return bytes <= length ? bytes : 0;
}
