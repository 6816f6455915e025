/* The least that a call can cost: reading each of its strings and files once, allocating its result,
 * and asking R for each new string once. Nothing is searched. bench/floor.R records the answers. */

#include <Rinternals.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* The fields of one recorded answer. */
enum { RESULT, NEW_STRINGS, FILES };

enum { PREFETCH_AHEAD = 16 };

/* Keeps the compiler from dropping the reads. */
static volatile uint64_t sink;

static void read_bytes(const void *start, size_t length) {
  const unsigned char *bytes = start;
  uint64_t seen = 0, word;
  size_t at = 0;
  for (; at + sizeof word <= length; at += sizeof word) {
    memcpy(&word, bytes + at, sizeof word);
    seen |= word;
  }
  for (; at < length; at++) seen |= bytes[at];
  sink = seen;
}

static void read_argument(SEXP x) {
  if (TYPEOF(x) == STRSXP) {
    const SEXP *strings = STRING_PTR_RO(x);
    for (R_xlen_t i = 0, n = XLENGTH(x); i < n; i++) {
      if (i + PREFETCH_AHEAD < n) __builtin_prefetch(strings[i + PREFETCH_AHEAD]);
      if (strings[i] != NA_STRING) read_bytes(CHAR(strings[i]), LENGTH(strings[i]));
    }
  } else if (TYPEOF(x) == RAWSXP) {
    read_bytes(RAW(x), XLENGTH(x));
  } else if (isFactor(x)) {
    read_bytes(INTEGER(x), XLENGTH(x) * sizeof(int));
  }
}

static void read_file(const char *path) {
  static char buffer[1 << 17];
  FILE *file = fopen(path, "rb");
  if (file == NULL) error("cannot read %s", path);
  for (size_t count; (count = fread(buffer, 1, sizeof buffer, file)) > 0;) read_bytes(buffer, count);
  fclose(file);
}

/* What the result shares, such as a constant attribute, the copy shares too. */
static SEXP copy(SEXP x, int may_share) {
  if (may_share && MAYBE_SHARED(x)) return x;
  R_xlen_t n = xlength(x);
  SEXP out = PROTECT(allocVector(TYPEOF(x), n));
  if (TYPEOF(x) == VECSXP) {
    for (R_xlen_t i = 0; i < n; i++) SET_VECTOR_ELT(out, i, copy(VECTOR_ELT(x, i), 1));
  } else if (TYPEOF(x) == STRSXP) {
    const SEXP *strings = STRING_PTR_RO(x);
    for (R_xlen_t i = 0; i < n; i++) {
      if (strings[i] != R_BlankString) SET_STRING_ELT(out, i, strings[i]);
    }
  } else if (n > 0 && TYPEOF(x) == REALSXP) {
    memcpy(REAL(out), REAL(x), n * sizeof(double));
  } else if (n > 0 && TYPEOF(x) == RAWSXP) {
    memcpy(RAW(out), RAW(x), n);
  } else if (n > 0) {
    memcpy(INTEGER(out), INTEGER(x), n * sizeof(int));
  }
  for (SEXP cell = ATTRIB(x); cell != R_NilValue; cell = CDR(cell)) {
    setAttrib(out, TAG(cell), copy(CAR(cell), 1));
  }
  UNPROTECT(1);
  return out;
}

/* Takes the recorded answers, the place of the next one, which it moves on, and a call's first arguments. */
SEXP replay(SEXP answers, SEXP next, SEXP first, SEXP second, SEXP third) {
  int *place = INTEGER(next);
  SEXP answer = VECTOR_ELT(answers, *place);
  *place = (*place + 1) % LENGTH(answers);
  read_argument(first);
  read_argument(second);
  read_argument(third);
  SEXP files = VECTOR_ELT(answer, FILES), new_strings = VECTOR_ELT(answer, NEW_STRINGS);
  for (R_xlen_t i = 0; i < XLENGTH(files); i++) read_file(CHAR(STRING_ELT(files, i)));
  for (R_xlen_t i = 0; i < XLENGTH(new_strings); i++) {
    SEXP string = STRING_ELT(new_strings, i);
    mkCharLenCE(CHAR(string), LENGTH(string), getCharCE(string));
  }
  return copy(VECTOR_ELT(answer, RESULT), 0);
}
