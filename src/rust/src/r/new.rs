//! The recipes for each kind of object.
//!
//! Each wraps a closure that only [`Recipe::make`] calls, so every `unsafe` block here runs inside
//! a guard, which catches R's errors.

use std::ffi::CStr;
use std::mem::MaybeUninit;

use super::constants::constants;
use super::ffi::{self, SEXP, SEXPTYPE};
use super::heap::{Heap, Piece, new_string};
pub use super::recipe::{Either, Shape};
use super::recipe::{Fresh, Recipe};
use super::value::{Mark, NA, Value};

/// Steps that make a new object.
struct New<F: FnOnce(&mut Heap) -> SEXP>(F);

impl<F: FnOnce(&mut Heap) -> SEXP> Recipe for New<F> {
    #[inline(always)]
    unsafe fn make(self, heap: &mut Heap) -> SEXP {
        self.0(heap)
    }
}

impl<F: FnOnce(&mut Heap) -> SEXP> Fresh for New<F> {}

/// # Safety
/// Inside a guard. R refuses a length that is too great.
#[inline]
unsafe fn vector(kind: SEXPTYPE, length: usize) -> SEXP {
    // SAFETY: by this function's own terms.
    unsafe { ffi::Rf_allocVector(kind, isize::try_from(length).unwrap_or(isize::MAX)) }
}

#[inline(always)]
fn ints(kind: SEXPTYPE, length: usize, values: impl IntoIterator<Item = i32>) -> impl Fresh {
    New(move |heap| {
        // SAFETY: the new vector holds `length` ints, and R is not called while they are written.
        unsafe {
            let out = vector(kind, length);
            if length > 0 {
                let cells = ffi::INTEGER(out).cast::<MaybeUninit<i32>>();
                let cells = std::slice::from_raw_parts_mut(cells, length);
                heap.ask(|| {
                    let mut values = values.into_iter();
                    cells.iter_mut().for_each(|cell| _ = cell.write(values.next().unwrap_or(NA)));
                });
            }
            out
        }
    })
}

/// An integer vector of the first `length` values. Any that are lacking are `NA`.
#[inline(always)]
pub fn integers(length: usize, values: impl IntoIterator<Item = i32>) -> impl Fresh {
    ints(SEXPTYPE::INTSXP, length, values)
}

/// An integer vector of `length` times `initial`, which `change` may write over in any order.
#[inline(always)]
pub fn changed_integers(
    length: usize,
    initial: i32,
    change: impl FnOnce(&mut [i32]),
) -> impl Fresh {
    // SAFETY: the new vector holds `length` ints, all written, and R is not called while they are lent.
    New(move |heap| unsafe {
        let out = integers(length, std::iter::repeat(initial)).make(heap);
        if length > 0 {
            heap.ask(|| change(std::slice::from_raw_parts_mut(ffi::INTEGER(out), length)));
        }
        out
    })
}

/// A logical vector of the first `length` values. Any that are lacking are `NA`.
#[inline(always)]
pub fn logicals(length: usize, values: impl IntoIterator<Item = i32>) -> impl Fresh {
    ints(SEXPTYPE::LGLSXP, length, values)
}

pub fn reals(numbers: &[f64]) -> impl Fresh {
    // SAFETY: the new vector is as long as `numbers`, and does not overlap them.
    New(move |_| unsafe {
        let out = vector(SEXPTYPE::REALSXP, numbers.len());
        if !numbers.is_empty() {
            ffi::REAL(out).copy_from_nonoverlapping(numbers.as_ptr(), numbers.len());
        }
        out
    })
}

/// A raw vector that holds `parts`, one after another.
pub fn raw<const N: usize>(parts: [&[u8]; N]) -> impl Fresh {
    // SAFETY: the new vector is as long as the parts together, and overlaps none of them.
    New(move |_| unsafe {
        let length = parts.iter().fold(0_usize, |sum, part| sum.saturating_add(part.len()));
        let out = vector(SEXPTYPE::RAWSXP, length);
        let mut written = 0;
        for part in parts.iter().filter(|part| !part.is_empty()) {
            ffi::RAW(out).add(written).copy_from_nonoverlapping(part.as_ptr(), part.len());
            written += part.len();
        }
        out
    })
}

/// A character vector of the first `length` pieces. Any that are lacking are `""`.
#[inline(always)]
pub fn strings<'a>(length: usize, mut pieces: impl Iterator<Item = Piece<'a>>) -> impl Fresh {
    // SAFETY: the vector is protected while its strings are made, and each is stored at once.
    New(move |heap| unsafe {
        let out = ffi::Rf_protect(vector(SEXPTYPE::STRSXP, length));
        for index in 0..length {
            match heap.ask(|| pieces.next()).flatten() {
                // A new vector is full of empty strings already.
                Some(Piece::Recurring([], _)) => {}
                Some(piece) => ffi::SET_STRING_ELT(out, index as isize, heap.string(index, piece)),
                None => break,
            }
        }
        ffi::Rf_unprotect(1);
        out
    })
}

/// A character vector of each of `texts`.
pub fn texts<'a>(texts: impl ExactSizeIterator<Item = &'a str>) -> impl Fresh {
    strings(texts.len(), texts.map(Piece::utf8))
}

/// A character vector of one string.
#[inline]
pub fn text(text: &str) -> impl Fresh {
    // SAFETY: `Rf_ScalarString` protects its argument.
    New(move |_| unsafe { ffi::Rf_ScalarString(new_string(text.as_bytes(), Mark::Utf8)) })
}

/// A character vector of `""`, with the length and the attributes of the character vector `x`.
#[inline]
pub(super) fn strings_like(x: Value) -> impl Fresh {
    // SAFETY: both vectors are protected.
    New(move |_| unsafe {
        let out = ffi::Rf_protect(ffi::Rf_allocVector(SEXPTYPE::STRSXP, ffi::Rf_xlength(x.0)));
        ffi::SHALLOW_DUPLICATE_ATTRIB(out, x.0);
        ffi::Rf_unprotect(1);
        out
    })
}

/// A list of the first `length` elements. Any that are lacking are `NULL`.
#[inline(always)]
pub fn list<R: Recipe>(length: usize, mut elements: impl Iterator<Item = R>) -> impl Fresh {
    // SAFETY: the list is protected while its elements are made, and each is stored at once.
    New(move |heap| unsafe {
        let out = ffi::Rf_protect(vector(SEXPTYPE::VECSXP, length));
        for index in 0..length {
            heap.tick();
            let Some(element) = heap.ask(|| elements.next()).flatten() else { break };
            ffi::SET_VECTOR_ELT(out, index as isize, element.make(heap));
        }
        ffi::Rf_unprotect(1);
        out
    })
}

/// A list of two, as the `dimnames` of a matrix are.
#[inline]
pub fn pair(first: impl Recipe, second: impl Recipe) -> impl Recipe {
    // SAFETY: the list is protected while its elements are made, and each is stored at once.
    New(move |heap| unsafe {
        let out = ffi::Rf_protect(vector(SEXPTYPE::VECSXP, 2));
        ffi::SET_VECTOR_ELT(out, 0, first.make(heap));
        ffi::SET_VECTOR_ELT(out, 1, second.make(heap));
        ffi::Rf_unprotect(1);
        out
    })
}

/// A copy that shares nothing with `value`.
#[inline]
pub fn copy(value: Value) -> impl Recipe {
    // SAFETY: `value` is live.
    New(move |_| unsafe { ffi::Rf_duplicate(value.0) })
}

/// `vector` as a list, with its names.
pub fn as_list(vector: Value) -> impl Recipe {
    // SAFETY: `vector` is live.
    New(move |_| unsafe { ffi::Rf_coerceVector(vector.0, SEXPTYPE::VECSXP) })
}

/// `vector` as integers, with its attributes.
pub fn as_integers(vector: Value) -> impl Recipe {
    // SAFETY: `vector` is live.
    New(move |_| unsafe { ffi::Rf_coerceVector(vector.0, SEXPTYPE::INTSXP) })
}

/// A copy of `closure` in `environment`; `None` if they are not of those kinds.
pub fn enclosed<'a>(closure: Value<'a>, environment: Value<'a>) -> Option<impl Recipe> {
    let are_of_those_kinds =
        closure.kind() == SEXPTYPE::CLOSXP && environment.kind() == SEXPTYPE::ENVSXP;
    // SAFETY: the kinds have been checked, and the copy is protected while R allocates.
    are_of_those_kinds.then_some(New(move |_| unsafe {
        #[cfg(r_4_5)]
        let copy = {
            let formals = ffi::get_closure_formals(closure.0);
            let body = ffi::get_closure_body(closure.0);
            let copy = ffi::Rf_protect(ffi::R_mkClosure(formals, body, environment.0));
            ffi::SHALLOW_DUPLICATE_ATTRIB(copy, closure.0);
            ffi::Rf_unprotect(1);
            copy
        };
        #[cfg(not(r_4_5))]
        let copy = {
            let copy = ffi::Rf_duplicate(closure.0);
            ffi::SET_CLOENV(copy, environment.0);
            copy
        };
        copy
    }))
}

/// A field of a [`record`], or an argument of a [`call`].
#[derive(Clone, Copy)]
pub enum Field<'a> {
    Value(Value<'a>),
    Number(f64),
    Flag(bool),
    Text(&'a str),
}

impl Field<'_> {
    pub fn null() -> Self {
        Self::Value(Value::null())
    }
}

impl Recipe for Field<'_> {
    unsafe fn make(self, heap: &mut Heap) -> SEXP {
        // SAFETY: by this function's own terms.
        unsafe {
            match self {
                Self::Value(value) => value.0,
                Self::Number(number) => ffi::Rf_ScalarReal(number),
                Self::Flag(flag) => Value::of_logical(flag).0,
                Self::Text(string) => text(string).make(heap),
            }
        }
    }
}

/// A list with names.
pub fn record<'a>(fields: &'a [(&'a str, Field<'a>)]) -> impl Recipe {
    list(fields.len(), fields.iter().map(|field| field.1))
        .with(constants().names, texts(fields.iter().map(|field| field.0)))
}

/// The value of one of the package's R functions, for arguments that are given by name.
pub fn call<'a>(function: &'a CStr, arguments: &'a [(&'a CStr, Field<'a>)]) -> impl Recipe {
    // SAFETY: each part of the call is protected until it has been evaluated.
    New(move |heap| unsafe {
        let call = ffi::Rf_lcons(ffi::Rf_install(function.as_ptr()), ffi::R_NilValue);
        let mut last = ffi::Rf_protect(call);
        for &(name, argument) in arguments {
            last = append_quoted(last, argument.make(heap));
            ffi::SET_TAG(last, ffi::Rf_install(name.as_ptr()));
        }
        let result = evaluate(call);
        ffi::Rf_unprotect(1);
        result
    })
}

/// The same for a function of one argument.
pub fn call_on<'a>(function: &'a CStr, argument: Value<'a>) -> impl Recipe {
    // SAFETY: the argument is live.
    New(move |_| unsafe { call_now(function, argument.0) })
}

/// # Safety
/// R may jump out. `argument` must be live, and need not be protected.
pub(super) unsafe fn call_now(function: &CStr, argument: SEXP) -> SEXP {
    // SAFETY: each part of the call is protected until it has been evaluated.
    unsafe {
        ffi::Rf_protect(argument);
        let call = ffi::Rf_lcons(ffi::Rf_install(function.as_ptr()), ffi::R_NilValue);
        append_quoted(ffi::Rf_protect(call), argument);
        let result = evaluate(call);
        ffi::Rf_unprotect(2);
        result
    }
}

/// Adds `quote(value)` after `last`, the end of a protected call, and gives the new end.
///
/// # Safety
/// R may jump out. `value` must be live.
unsafe fn append_quoted(last: SEXP, value: SEXP) -> SEXP {
    // SAFETY: `Rf_cons` and `Rf_lcons` protect their arguments.
    unsafe {
        let quoted = ffi::Rf_lcons(ffi::R_QuoteSymbol, ffi::Rf_cons(value, ffi::R_NilValue));
        ffi::SETCDR(last, ffi::Rf_cons(quoted, ffi::R_NilValue))
    }
}

/// # Safety
/// R may jump out. `call` must be protected.
unsafe fn evaluate(call: SEXP) -> SEXP {
    // SAFETY: R's registry protects the namespace.
    unsafe { ffi::Rf_eval(call, ffi::R_FindNamespace(constants().package.0)) }
}
