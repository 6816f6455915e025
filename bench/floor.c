/* The least that R's allocator lets a result cost: allocating its vectors and attributes, and
 * making each of its new strings once. Nothing is searched. */

#include <Rinternals.h>
#include <string.h>

/* What the result shares, such as a constant attribute, the copy shares too. */
static SEXP copy(SEXP x, int may_share) {
  if (may_share && MAYBE_SHARED(x)) return x;
  R_xlen_t n = XLENGTH(x);
  SEXP out = PROTECT(allocVector(TYPEOF(x), n));
  if (TYPEOF(x) == VECSXP) {
    for (R_xlen_t i = 0; i < n; i++) SET_VECTOR_ELT(out, i, copy(VECTOR_ELT(x, i), 1));
  } else if (TYPEOF(x) == STRSXP) {
    const SEXP *strings = STRING_PTR_RO(x);
    for (R_xlen_t i = 0; i < n; i++) {
      if (strings[i] != R_BlankString) SET_STRING_ELT(out, i, strings[i]);
    }
  } else if (n > 0) {
    memcpy(INTEGER(out), INTEGER(x), n * sizeof(int));
  }
  for (SEXP cell = ATTRIB(x); cell != R_NilValue; cell = CDR(cell)) {
    setAttrib(out, TAG(cell), copy(CAR(cell), 1));
  }
  UNPROTECT(1);
  return out;
}

SEXP rebuild(SEXP result, SEXP new_strings) {
  for (R_xlen_t i = 0; i < XLENGTH(new_strings); i++) {
    SEXP string = STRING_ELT(new_strings, i);
    mkCharLenCE(CHAR(string), LENGTH(string), getCharCE(string));
  }
  return copy(result, 0);
}
