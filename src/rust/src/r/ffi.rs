//! The entry points of R that the bridge uses, all of them API, and the helpers in `entrypoint.c`.
//! Only those that extendr-ffi lacks are declared here.
//!
//! In WebAssembly a long jump is an exception, and a function that is `extern "C"` aborts on one. So
//! the routines, the guard's callback and these declarations are `"C-unwind"`. On native targets that
//! is the same calling convention, and differs only in letting a panic out into C. None gets that far:
//! a routine's whole body runs under `catch_unwind`, the guard's callers may not panic, and code from
//! outside this folder runs there under a `catch_unwind` of its own.

use std::ffi::{c_char, c_int, c_void};

pub use extendr_ffi::*;

// `SEXPREC` is opaque, and only ever behind a pointer.
#[allow(improper_ctypes)]
unsafe extern "C-unwind" {
    pub fn Rf_inherits(x: SEXP, class: *const c_char) -> Rboolean;
    pub fn Rf_eval(call: SEXP, environment: SEXP) -> SEXP;
    pub fn R_FindNamespace(name: SEXP) -> SEXP;
    pub fn Rf_ScalarLogical(value: c_int) -> SEXP;
    pub fn Rf_ScalarReal(value: f64) -> SEXP;
    pub fn Rf_ScalarString(element: SEXP) -> SEXP;
    pub fn Rf_asLogical(x: SEXP) -> c_int;
    pub fn Rf_asInteger(x: SEXP) -> c_int;
    pub fn Rf_asReal(x: SEXP) -> f64;
    pub fn Rf_getCharCE(x: SEXP) -> cetype_t;
    pub fn R_strtod(text: *const c_char, end: *mut *mut c_char) -> f64;
    pub fn SHALLOW_DUPLICATE_ATTRIB(to: SEXP, from: SEXP);
    pub fn Rf_GetOption1(name: SEXP) -> SEXP;
    pub fn R_CheckUserInterrupt();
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
    pub fn Rf_charIsASCII(x: SEXP) -> Rboolean;
    #[cfg(not(r_4_5))]
    pub fn LEVELS(x: SEXP) -> c_int;
    #[cfg(r_4_5)]
    pub fn R_mkClosure(formals: SEXP, body: SEXP, environment: SEXP) -> SEXP;
    #[cfg(not(r_4_5))]
    pub fn SET_CLOENV(closure: SEXP, environment: SEXP);

    #[cfg(r_4_6)]
    pub fn R_altrep_class_package(x: SEXP) -> SEXP;
    #[cfg(not(r_4_6))]
    pub fn ALTREP_CLASS(x: SEXP) -> SEXP;
    #[cfg(not(r_4_6))]
    pub fn ATTRIB(x: SEXP) -> SEXP;

    pub fn rsregex_catch_jump(
        body: unsafe extern "C-unwind" fn(*mut c_void) -> SEXP,
        data: *mut c_void,
    ) -> c_int;
    pub fn rsregex_resume_jump() -> !;
    pub fn rsregex_is_incomplete() -> c_int;
    pub fn rsregex_locale_name() -> *const c_char;
    pub fn rsregex_char_bytes(text: *const c_char, length: usize) -> usize;
}
