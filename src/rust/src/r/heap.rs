//! Making R objects.

use std::cell::Cell;
use std::ffi::CStr;

use super::value::{Element, Mark, NA, Value};
use super::{constants, ffi};

const TICKS_PER_CHECK: u32 = 1 << 14;

/// The objects that one call protects, and the small pieces of work that it has done.
#[derive(Default)]
pub(super) struct Counts {
    kept: Cell<i32>,
    ticks: Cell<u32>,
}

impl Counts {
    #[inline]
    pub(super) fn scope<T>(&self, body: impl FnOnce() -> T) -> T {
        let before = self.kept.get();
        let result = body();
        self.release(before);
        result
    }

    /// Drops protections until `remaining` are left.
    #[inline]
    pub(super) fn release(&self, remaining: i32) {
        // SAFETY: `kept` counts this call's entries on top of R's protection stack.
        unsafe { ffi::Rf_unprotect(self.kept.replace(remaining) - remaining) }
    }
}

/// Permission to allocate, lent by `Session::guard`.
#[derive(Clone, Copy)]
pub struct Heap<'s>(pub(super) &'s Counts);

/// A new integer or logical vector.
#[derive(Clone, Copy)]
pub struct Integers {
    pub value: Value,
    pub cells: &'static [Cell<i32>],
}

/// A new character vector.
#[derive(Clone, Copy)]
pub struct Strings {
    pub value: Value,
}

/// A new list.
#[derive(Clone, Copy)]
pub struct List {
    pub value: Value,
}

impl Integers {
    #[inline]
    pub fn fill(self, values: impl IntoIterator<Item = i32>) -> Value {
        self.cells.iter().zip(values).for_each(|(cell, value)| cell.set(value));
        self.value
    }
}

impl Strings {
    #[inline]
    pub fn set(self, index: usize, element: Element) {
        // SAFETY: this is a character vector, and R checks the index.
        unsafe { ffi::SET_STRING_ELT(self.value.0, index as isize, element.0) }
    }

    /// An element that has been set.
    #[inline]
    pub fn get(self, index: usize) -> Element {
        // SAFETY: this is a character vector, and callers only ask for indices they have set.
        Element(unsafe { ffi::STRING_ELT(self.value.0, index as isize) })
    }
}

impl List {
    #[inline]
    pub fn set(self, index: usize, value: Value) {
        // SAFETY: this is a list, and R checks the index.
        unsafe { ffi::SET_VECTOR_ELT(self.value.0, index as isize, value.0) };
    }

    /// An element that has been set.
    #[inline]
    pub fn get(self, index: usize) -> Value {
        // SAFETY: this is a list, and callers only ask for indices they have set.
        Value(unsafe { ffi::VECTOR_ELT(self.value.0, index as isize) })
    }

    /// Sets an element to a copy of an earlier one. data.table changes vectors in place, so no two
    /// may be one object.
    #[inline]
    pub fn repeat(self, heap: Heap, index: usize, earlier: usize) {
        self.set(index, heap.copy(self.get(earlier)));
    }
}

/// Calls a function of the package's namespace.
///
/// # Safety
/// R may jump out, and the arguments must be safe from collection.
pub(super) unsafe fn call(function: &CStr, arguments: &[Value]) -> Value {
    // SAFETY: each part of the call is protected until it has been evaluated.
    unsafe {
        let mut rest = ffi::Rf_protect(Value::null().0);
        for argument in arguments.iter().rev() {
            let quoted =
                ffi::Rf_lcons(constants().quote.0, ffi::Rf_cons(argument.0, Value::null().0));
            rest = ffi::Rf_protect(ffi::Rf_cons(quoted, rest));
        }
        let call = ffi::Rf_protect(ffi::Rf_lcons(ffi::Rf_install(function.as_ptr()), rest));
        let result = ffi::Rf_eval(call, ffi::R_FindNamespace(constants().package.0));
        ffi::Rf_unprotect(arguments.len() as i32 + 2);
        Value(result)
    }
}

/// Anything that wraps an R object.
pub trait Object: Copy {
    fn value(self) -> Value;
}

macro_rules! objects {
    ($($kind:ty),*) => {$(
        impl Object for $kind {
            fn value(self) -> Value {
                self.value
            }
        }
    )*};
}
objects!(Integers, Strings, List);

impl Object for Value {
    fn value(self) -> Value {
        self
    }
}

impl Object for Element {
    fn value(self) -> Value {
        Value(self.0)
    }
}

impl Heap<'_> {
    /// Protects `object` until the call returns. R's stack for this is small: not once an element.
    #[inline]
    pub fn keep<T: Object>(self, object: T) -> T {
        // SAFETY: the object is live, and `enter` pops as many as are counted here.
        unsafe { ffi::Rf_protect(object.value().0) };
        self.0.kept.set(self.0.kept.get() + 1);
        object
    }

    /// Runs `body`, then drops the protection of all that it kept.
    #[inline]
    pub fn scope<T>(self, body: impl FnOnce() -> T) -> T {
        self.0.scope(body)
    }

    #[inline]
    fn vector(self, kind: u32, length: usize) -> Value {
        // SAFETY: the kind is a vector's; an error is caught by the guard that lent `self`.
        Value(unsafe { ffi::Rf_allocVector(kind, length as isize) })
    }

    #[inline]
    fn cells(self, kind: u32, length: usize) -> Integers {
        let value = self.vector(kind, length);
        if length == 0 {
            return Integers { value, cells: &[] };
        }
        // SAFETY: the new vector holds `length` ints, which callers write before they read.
        let cells = unsafe { std::slice::from_raw_parts(ffi::INTEGER(value.0).cast(), length) };
        Integers { value, cells }
    }

    #[inline]
    pub fn integers(self, length: usize) -> Integers {
        self.cells(ffi::INTSXP, length)
    }

    #[inline]
    pub fn logicals(self, length: usize) -> Integers {
        self.cells(ffi::LGLSXP, length)
    }

    #[inline]
    pub fn strings(self, length: usize) -> Strings {
        Strings { value: self.vector(ffi::STRSXP, length) }
    }

    #[inline]
    pub fn list(self, length: usize) -> List {
        List { value: self.vector(ffi::VECSXP, length) }
    }

    /// A list of objects that are already safe from collection.
    pub fn list_of(self, values: &[Value]) -> Value {
        let list = self.list(values.len());
        values.iter().enumerate().for_each(|(index, &value)| list.set(index, value));
        list.value
    }

    /// The same with names.
    pub fn record(self, fields: &[(&str, Value)]) -> Value {
        self.scope(|| {
            let list = self.keep(self.list(fields.len()));
            fields.iter().enumerate().for_each(|(index, field)| list.set(index, field.1));
            let names = self.strings_of(fields.iter().map(|field| self.text(field.0)));
            self.set_attribute(list.value, constants().names, names);
            list.value
        })
    }

    /// A character vector; `elements` may allocate.
    #[inline]
    pub fn strings_of(self, elements: impl ExactSizeIterator<Item = Element>) -> Value {
        self.scope(|| {
            let strings = self.keep(self.strings(elements.len()));
            elements.enumerate().for_each(|(index, element)| strings.set(index, element));
            strings.value
        })
    }

    /// A character vector of one string that is already safe from collection.
    #[inline]
    pub fn only(self, element: Element) -> Value {
        let strings = self.strings(1);
        strings.set(0, element);
        strings.value
    }

    /// A character vector of length one.
    pub fn string_vector(self, text: &str) -> Value {
        self.strings_of(std::iter::once_with(|| self.text(text)))
    }

    pub fn real(self, number: f64) -> Value {
        // SAFETY: an error is caught by the guard that lent `self`.
        Value(unsafe { ffi::Rf_ScalarReal(number) })
    }

    pub fn reals(self, numbers: &[f64]) -> Value {
        let reals = self.vector(ffi::REALSXP, numbers.len());
        if !numbers.is_empty() {
            // SAFETY: the new vector is as long as `numbers`, and does not overlap them.
            unsafe { ffi::REAL(reals.0).copy_from_nonoverlapping(numbers.as_ptr(), numbers.len()) };
        }
        reals
    }

    /// A string of at most `i32::MAX` bytes. R refuses one that holds a zero byte.
    #[inline]
    pub fn string(self, bytes: &[u8], mark: Mark) -> Element {
        self.tick();
        let encoding = if mark == Mark::Ascii { Mark::Native } else { mark };
        // SAFETY: R copies the bytes; an error is caught by the guard that lent `self`.
        Element(unsafe {
            ffi::Rf_mkCharLenCE(bytes.as_ptr().cast(), bytes.len() as i32, encoding as i32)
        })
    }

    pub fn text(self, text: &str) -> Element {
        self.string(text.as_bytes(), Mark::Utf8)
    }

    /// A raw vector that holds `parts`, one after another.
    pub fn raw(self, parts: &[&[u8]]) -> Value {
        let raw = self.vector(ffi::RAWSXP, parts.iter().map(|part| part.len()).sum());
        let mut written = 0;
        for part in parts.iter().filter(|part| !part.is_empty()) {
            // SAFETY: the new vector is as long as the parts together, and overlaps none of them.
            unsafe {
                ffi::RAW(raw.0).add(written).copy_from_nonoverlapping(part.as_ptr(), part.len())
            };
            written += part.len();
        }
        raw
    }

    /// A copy that shares nothing with `value`, which must be safe from collection.
    #[inline]
    pub fn copy(self, value: Value) -> Value {
        self.tick();
        // SAFETY: an error is caught by the guard that lent `self`.
        Value(unsafe { ffi::Rf_duplicate(value.0) })
    }

    /// A copy of `closure` in `environment`; `None` if they are not of those kinds.
    pub fn enclosed(self, closure: Value, environment: Value) -> Option<Value> {
        if (closure.kind(), environment.kind()) != (ffi::CLOSXP, ffi::ENVSXP) {
            return None;
        }
        // SAFETY: the kinds have been checked; an error is caught by the guard that lent `self`.
        unsafe {
            #[cfg(r_4_5)]
            let copy = {
                let (formals, body) =
                    (ffi::R_ClosureFormals(closure.0), ffi::R_ClosureBody(closure.0));
                let copy = self.keep(Value(ffi::R_mkClosure(formals, body, environment.0)));
                self.copy_attributes(copy, closure);
                copy
            };
            #[cfg(not(r_4_5))]
            let copy = {
                let copy = self.copy(closure);
                ffi::SET_CLOENV(copy.0, environment.0);
                copy
            };
            Some(copy)
        }
    }

    /// `vector` as a list, with its names.
    pub fn to_list(self, vector: Value) -> Value {
        // SAFETY: an error is caught by the guard that lent `self`.
        Value(unsafe { ffi::Rf_coerceVector(vector.0, ffi::VECSXP) })
    }

    /// Raises R's error about the C stack unless this many more bytes of it are free.
    pub fn check_stack(self, bytes: usize) {
        // SAFETY: an error is caught by the guard that lent `self`.
        unsafe { ffi::R_CheckStack2(bytes) }
    }

    /// The first element as R's `as.logical` reads it; `None` for `NA` and for what is no vector.
    pub fn as_logical(self, value: Value) -> Option<bool> {
        // SAFETY: it takes any live object; an error is caught by the guard that lent `self`.
        let code = unsafe { ffi::Rf_asLogical(value.0) };
        (code != NA).then_some(code != 0)
    }

    /// `vector` as integers, with its attributes.
    pub fn to_integers(self, vector: Value) -> Value {
        // SAFETY: an error is caught by the guard that lent `self`.
        Value(unsafe { ffi::Rf_coerceVector(vector.0, ffi::INTSXP) })
    }

    /// Sets an attribute of a new object. R protects both while it allocates.
    #[inline]
    pub fn set_attribute(self, object: Value, name: Value, value: Value) {
        // SAFETY: all three are live; an error is caught by the guard that lent `self`.
        unsafe { ffi::Rf_setAttrib(object.0, name.0, value.0) };
    }

    /// Replaces the attributes of a new object by those of another.
    #[inline]
    pub fn copy_attributes(self, to: Value, from: Value) {
        // SAFETY: both are live and safe from collection; errors go to the guard that lent `self`.
        unsafe { ffi::SHALLOW_DUPLICATE_ATTRIB(to.0, from.0) }
    }

    /// Makes a new vector, which must be safe from collection, a matrix.
    #[inline]
    pub fn set_dim(self, object: Value, rows: usize, columns: usize) {
        self.set_attribute(
            object,
            constants().dim,
            self.integers(2).fill([rows as i32, columns as i32]),
        );
    }

    /// Calls one of the package's R functions. The arguments must be safe from collection.
    pub fn call(self, function: &CStr, arguments: &[Value]) -> Value {
        // SAFETY: the caller's guard catches any jump.
        unsafe { call(function, arguments) }
    }

    /// Counts one small piece of work, and now and then checks for an interrupt.
    #[inline]
    pub fn tick(self) {
        self.0.ticks.set(self.0.ticks.get().wrapping_add(1));
        if self.0.ticks.get() % TICKS_PER_CHECK == 0 {
            self.check_interrupt();
        }
    }

    /// Lets R act on Ctrl-C or a time limit.
    pub fn check_interrupt(self) {
        // SAFETY: the jump is caught by the guard that lent `self`.
        unsafe { ffi::R_CheckUserInterrupt() }
    }
}
