//! The entry points of R that the bridge uses, all of them API, and the helpers in `entrypoint.c`.

use std::ffi::{c_char, c_int, c_void};

pub type Sexp = *mut c_void;

pub const CLOSXP: u32 = 3;
pub const ENVSXP: u32 = 4;
pub const LGLSXP: u32 = 10;
pub const INTSXP: u32 = 13;
pub const REALSXP: u32 = 14;
pub const STRSXP: u32 = 16;
pub const VECSXP: u32 = 19;
pub const RAWSXP: u32 = 24;

// extendr-ffi declares some of these with types of its own.
#[allow(clashing_extern_declarations)]
unsafe extern "C" {
    pub static R_NilValue: Sexp;
    pub static R_NamesSymbol: Sexp;
    pub static R_NaString: Sexp;
    pub static R_NaReal: f64;

    pub fn TYPEOF(x: Sexp) -> c_int;
    pub fn ALTREP(x: Sexp) -> c_int;
    pub fn Rf_isObject(x: Sexp) -> c_int;
    pub fn Rf_inherits(x: Sexp, class: *const c_char) -> c_int;
    pub fn Rf_xlength(x: Sexp) -> isize;
    pub fn LENGTH(x: Sexp) -> c_int;
    pub fn R_CHAR(x: Sexp) -> *const c_char;
    pub fn DATAPTR_RO(x: Sexp) -> *const c_void;
    pub fn DATAPTR_OR_NULL(x: Sexp) -> *const c_void;
    pub fn INTEGER(x: Sexp) -> *mut c_int;
    pub fn REAL(x: Sexp) -> *mut f64;
    pub fn RAW(x: Sexp) -> *mut u8;
    pub fn VECTOR_ELT(x: Sexp, index: isize) -> Sexp;
    pub fn STRING_ELT(x: Sexp, index: isize) -> Sexp;
    pub fn SET_VECTOR_ELT(x: Sexp, index: isize, value: Sexp) -> Sexp;
    pub fn SET_STRING_ELT(x: Sexp, index: isize, value: Sexp);
    pub fn Rf_allocVector(kind: u32, length: isize) -> Sexp;
    pub fn Rf_coerceVector(x: Sexp, kind: u32) -> Sexp;
    pub fn Rf_duplicate(x: Sexp) -> Sexp;
    pub fn CAR(list: Sexp) -> Sexp;
    pub fn Rf_cons(head: Sexp, tail: Sexp) -> Sexp;
    pub fn Rf_lcons(head: Sexp, tail: Sexp) -> Sexp;
    pub fn Rf_eval(call: Sexp, environment: Sexp) -> Sexp;
    pub fn R_FindNamespace(name: Sexp) -> Sexp;
    pub fn Rf_ScalarLogical(value: c_int) -> Sexp;
    pub fn Rf_ScalarReal(value: f64) -> Sexp;
    pub fn Rf_mkCharLenCE(bytes: *const c_char, length: c_int, encoding: c_int) -> Sexp;
    pub fn Rf_asLogical(x: Sexp) -> c_int;
    pub fn Rf_asInteger(x: Sexp) -> c_int;
    pub fn Rf_asReal(x: Sexp) -> f64;
    pub fn R_strtod(text: *const c_char, end: *mut *mut c_char) -> f64;
    pub fn Rf_install(name: *const c_char) -> Sexp;
    pub fn Rf_getAttrib(x: Sexp, name: Sexp) -> Sexp;
    pub fn Rf_setAttrib(x: Sexp, name: Sexp, value: Sexp) -> Sexp;
    pub fn SHALLOW_DUPLICATE_ATTRIB(to: Sexp, from: Sexp);
    pub fn Rf_GetOption1(name: Sexp) -> Sexp;
    pub fn Rf_protect(x: Sexp) -> Sexp;
    pub fn Rf_unprotect(count: c_int);
    pub fn R_PreserveObject(x: Sexp);
    pub fn MARK_NOT_MUTABLE(x: Sexp);
    pub fn R_CheckUserInterrupt();
    pub fn R_MakeUnwindCont() -> Sexp;
    pub fn R_CheckStack2(bytes: usize);
    pub fn Riconv_open(to: *const c_char, from: *const c_char) -> *mut c_void;
    pub fn Riconv(
        converter: *mut c_void,
        input: *mut *const c_char,
        input_left: *mut usize,
        output: *mut *mut c_char,
        output_left: *mut usize,
    ) -> usize;
    pub fn Riconv_close(converter: *mut c_void) -> c_int;

    #[cfg(r_4_5)]
    pub fn Rf_charIsASCII(x: Sexp) -> c_int;
    #[cfg(not(r_4_5))]
    pub fn LEVELS(x: Sexp) -> c_int;
    #[cfg(r_4_5)]
    pub fn R_ClosureFormals(closure: Sexp) -> Sexp;
    #[cfg(r_4_5)]
    pub fn R_ClosureBody(closure: Sexp) -> Sexp;
    #[cfg(r_4_5)]
    pub fn R_mkClosure(formals: Sexp, body: Sexp, environment: Sexp) -> Sexp;
    #[cfg(not(r_4_5))]
    pub fn SET_CLOENV(closure: Sexp, environment: Sexp);
    pub fn Rf_getCharCE(x: Sexp) -> c_int;

    pub fn rsregex_catch_jump(
        body: extern "C" fn(*mut c_void) -> Sexp,
        data: *mut c_void,
        token: Sexp,
    ) -> c_int;
    pub fn rsregex_resume_jump(token: Sexp) -> !;
    pub fn rsregex_is_incomplete() -> c_int;
    pub fn rsregex_locale_name() -> *const c_char;
    pub fn rsregex_char_bytes(text: *const c_char, length: usize) -> usize;
}
