//! Reading what R objects hold. That can run R code, and so needs the session.

use std::ffi::{CStr, c_void};

use super::failure::{Failure, Fallible};
use super::ffi;
use super::heap::Heap;
use super::session::Session;
use super::value::{Element, NA, Value};

impl Value {
    /// A character vector with no class as it is; anything else as the package's R function
    /// `coercion` converts it. Doing this here, and not in each wrapper, spares R a call.
    #[inline]
    pub fn coerced(self, session: &Session, coercion: &CStr) -> Fallible<Self> {
        if self.is_character() && !self.is_object() {
            return Ok(self);
        }
        session.guard(|heap| heap.keep(heap.call(coercion, &[self])))
    }

    /// The contents of a vector of `kind`, whose items must be `T`s.
    #[inline]
    fn items<T>(self, session: &Session, kind: u32) -> Fallible<Option<&'static [T]>> {
        if self.kind() != kind {
            return Ok(None);
        }
        let length = self.len();
        if length == 0 {
            return Ok(Some(&[]));
        }
        // SAFETY: the vector is live and of this kind, and so is one that stands for it.
        unsafe {
            let first = match ffi::ALTREP(self.0) {
                0 => ffi::DATAPTR_RO(self.0),
                _ => session.guard(|heap| self.written_out(heap))?,
            };
            Ok(Some(std::slice::from_raw_parts(first.cast(), length)))
        }
    }

    /// The items of an ALTREP vector, in one block that lasts for the call. Strings are asked for
    /// one by one, since that can be interrupted and not every class offers a block.
    #[cold]
    fn written_out(self, heap: Heap) -> *const c_void {
        // SAFETY: the vector is live, the indices are its own, and the caller's guard catches jumps.
        unsafe {
            match ffi::DATAPTR_OR_NULL(self.0) {
                first if !first.is_null() => first,
                _ if !self.is_character() => ffi::DATAPTR_RO(self.0),
                _ => {
                    let elements = (0..self.len()).map(|index| {
                        heap.tick();
                        Element(ffi::STRING_ELT(self.0, index as isize))
                    });
                    ffi::DATAPTR_RO(heap.keep(heap.strings_of(elements)).0)
                }
            }
        }
    }

    /// The strings of a character vector, called `name` in the error about anything else.
    #[inline]
    pub fn strings(self, session: &Session, name: &str) -> Fallible<&'static [Element]> {
        self.items(session, ffi::STRSXP)?.ok_or_else(|| Failure::invalid_argument(name))
    }

    pub fn raw(self, session: &Session, name: &str) -> Fallible<&'static [u8]> {
        self.items(session, ffi::RAWSXP)?.ok_or_else(|| Failure::invalid_argument(name))
    }

    pub fn list(self, session: &Session, name: &str) -> Fallible<&'static [Value]> {
        self.items(session, ffi::VECSXP)?.ok_or_else(|| Failure::invalid_argument(name))
    }

    pub fn reals(self, session: &Session) -> Fallible<Option<&'static [f64]>> {
        self.items(session, ffi::REALSXP)
    }

    /// The contents of an integer or logical vector.
    #[inline]
    pub fn integers(self, session: &Session) -> Fallible<Option<&'static [i32]>> {
        self.items(session, if self.kind() == ffi::LGLSXP { ffi::LGLSXP } else { ffi::INTSXP })
    }

    /// The first element as R's `as.logical` reads it; `None` for `NA` and for what is no vector.
    #[inline]
    pub fn logical(self, session: &Session) -> Fallible<Option<bool>> {
        // SAFETY: a logical vector of length one holds one int, if it holds its data at all.
        let stored = unsafe {
            (self.kind() == ffi::LGLSXP && self.len() == 1)
                .then(|| ffi::DATAPTR_OR_NULL(self.0).cast::<i32>().as_ref())
        };
        match stored.flatten() {
            Some(&code) => Ok((code != NA).then_some(code != 0)),
            None => session.guard(|heap| heap.as_logical(self)),
        }
    }

    /// Whether this is `TRUE`, for flags that R code has already checked.
    #[inline]
    pub fn is_true(self, session: &Session) -> Fallible<bool> {
        Ok(self.logical(session)? == Some(true))
    }

    /// The first element as R's `as.integer` reads it; `None` for `NA` and for what is no vector.
    pub fn integer(self, session: &Session) -> Fallible<Option<i32>> {
        // SAFETY: it takes any live object.
        let number = session.guard(|_| unsafe { ffi::Rf_asInteger(self.0) })?;
        Ok((number != NA).then_some(number))
    }

    /// The value of a numeric vector of length one.
    pub fn number(self, session: &Session) -> Fallible<Option<f64>> {
        if !self.is_number() || self.len() != 1 {
            return Ok(None);
        }
        // SAFETY: it takes any live object.
        session.guard(|_| Some(unsafe { ffi::Rf_asReal(self.0) }))
    }
}
