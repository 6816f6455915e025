/* What Rust cannot do for itself: stop and resume a longjmp, and use the C library's macros. */

#include <R_ext/Rdynload.h>
#include <Rinternals.h>
#include <errno.h>
#include <locale.h>
#include <setjmp.h>
#include <string.h>
#include <wchar.h>

/* setjmp saves the signal mask on macOS and the BSDs, which takes a system call. */
#ifdef _WIN32
typedef jmp_buf landing_t;
#define SET_LANDING(landing) setjmp(landing)
#define JUMP_TO(landing) longjmp(landing, 1)
#else
typedef sigjmp_buf landing_t;
#define SET_LANDING(landing) sigsetjmp(landing, 0)
#define JUMP_TO(landing) siglongjmp(landing, 1)
#endif

void R_init_rsregex_extendr(DllInfo *dll);
void rsregex_make_constants(void);

/* Holds a jump from when it is caught until it is resumed. No R code runs in between, so one
   serves every call. */
static SEXP token;

void R_init_rsregex(DllInfo *dll) {
  token = R_MakeUnwindCont();
  R_PreserveObject(token);
  rsregex_make_constants();
  R_init_rsregex_extendr(dll);
}

static void land(void *landing, Rboolean jumped) {
  if (jumped) JUMP_TO(*(landing_t *)landing);
}

/* Runs body(data). Returns 1 if R jumped out of it, and then holds that jump. */
int rsregex_catch_jump(SEXP (*body)(void *), void *data) {
  landing_t landing;
  if (SET_LANDING(landing)) return 1;
  R_UnwindProtect(body, data, land, &landing, token);
  return 0;
}

static SEXP resume(void *unused) {
  (void)unused;
  R_ContinueUnwind(token);
  return R_NilValue;
}

static void empty(void *unused, Rboolean jumped) {
  (void)unused;
  (void)jumped;
  SETCAR(token, R_NilValue);
}

/* Goes on with the jump that is held. The token lives for good, so the jump's value, which can
   reach the caller's whole frame, first moves to a token that does not. */
void rsregex_resume_jump(void) { R_UnwindProtect(resume, NULL, empty, NULL, NULL); }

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
