//! Reading what R objects hold. That can run R code, and so needs the session.

use std::ffi::{CStr, c_void};

use super::constants::constants;
use super::failure::{Failure, Fallible};
use super::ffi::{self, SEXP, SEXPTYPE};
use super::heap::Heap;
use super::new;
use super::session::Session;
use super::value::{Element, NA, Value};

impl<'a> Value<'a> {
    /// A character vector with no class as it is; anything else as the package's R function
    /// `coercion` converts it. Doing this here, and not in each wrapper, spares R a call.
    #[inline]
    pub fn coerced(self, session: &'a Session, coercion: &CStr) -> Fallible<Self> {
        if self.is_character() && !self.is_object() {
            return Ok(self);
        }
        session.make(new::call_on(coercion, self))
    }

    #[inline]
    pub fn len(self, session: &Session) -> Fallible<usize> {
        // SAFETY: every live object has a length, and only these two kinds run code to give it.
        unsafe {
            match self.is_lazy() || self.kind() == SEXPTYPE::ENVSXP {
                true => session.guard(|_| ffi::Rf_xlength(self.0) as usize),
                false => Ok(ffi::Rf_xlength(self.0) as usize),
            }
        }
    }

    /// Its names, or `NULL`.
    #[inline]
    pub fn names(self, session: &'a Session) -> Fallible<Self> {
        // SAFETY: R computes the names of a pairlist and of an array, and those are then kept. Any
        // others are stored, and live as long as their vector.
        unsafe {
            let names = || ffi::Rf_getAttrib(self.0, ffi::R_NamesSymbol);
            if ffi::Rf_isVector(self.0).into() && self.attribute(constants().dim).is_null() {
                return Ok(Self::new(names()));
            }
            let names = session.guard(|heap| match names() {
                none if none == ffi::R_NilValue => none,
                names => heap.keep(names),
            })?;
            Ok(Self::new(names))
        }
    }

    #[inline]
    pub fn is_rx(self, session: &Session) -> Fallible<bool> {
        if !self.is_object() {
            return Ok(false);
        }
        // SAFETY: R runs code only to find an S4 object's ancestors, or to read a lazy class.
        unsafe {
            let inherits = || ffi::Rf_inherits(self.0, c"rx".as_ptr()).into();
            let class = self.attribute(constants().class);
            match ffi::Rf_isS4(self.0).into() || class.is_lazy() || class.is_null() {
                true => session.guard(|_| inherits()),
                false => Ok(inherits()),
            }
        }
    }

    /// The contents of a vector of `kind`; `None` for any other object.
    ///
    /// # Safety
    /// The items of that kind must be `T`s.
    #[inline]
    unsafe fn items<T>(self, session: &'a Session, kind: SEXPTYPE) -> Fallible<Option<&'a [T]>> {
        if self.kind() != kind {
            return Ok(None);
        }
        // SAFETY: the vector is of this kind and lives for `'a`, as does one that stands for it.
        unsafe {
            let (first, length) = match self.is_lazy() {
                true => session.guard(|heap| self.written_out::<T>(heap))?,
                false => block_of(self.0),
            };
            Ok(Some(if length == 0 {
                &[]
            } else {
                std::slice::from_raw_parts(first.cast(), length)
            }))
        }
    }

    /// A copy of the items of a lazy vector, which lasts for the call. Its own block does not: any R code
    /// that runs meanwhile can make R replace and free that.
    ///
    /// # Safety
    /// Inside a guard, for a vector whose items are `T`s.
    #[cold]
    unsafe fn written_out<T>(self, heap: &mut Heap) -> (*const c_void, usize) {
        // SAFETY: the indices are the vector's own, and the copy is kept before it is filled. R runs no
        // code between the lending of a block and its last use.
        unsafe {
            let kind = self.kind();
            let length = ffi::XLENGTH(self.0);
            let copy = heap.keep(ffi::Rf_allocVector(kind, length));
            match kind {
                _ if length == 0 => {}
                SEXPTYPE::STRSXP => match ffi::DATAPTR_OR_NULL(self.0).cast::<SEXP>() {
                    // Asking for one at a time can be interrupted, and not every class has a block.
                    block if block.is_null() => (0..length).for_each(|index| {
                        heap.tick();
                        ffi::SET_STRING_ELT(copy, index, ffi::STRING_ELT(self.0, index));
                    }),
                    block => (0..length).for_each(|index| {
                        ffi::SET_STRING_ELT(copy, index, block.offset(index).read());
                    }),
                },
                SEXPTYPE::VECSXP => (0..length).for_each(|index| {
                    heap.tick();
                    ffi::SET_VECTOR_ELT(copy, index, ffi::VECTOR_ELT(self.0, index));
                }),
                _ => {
                    let from = ffi::DATAPTR_RO(self.0).cast::<T>();
                    let to = ffi::DATAPTR_RO(copy).cast::<T>().cast_mut();
                    to.copy_from_nonoverlapping(from, length as usize);
                }
            }
            block_of(copy)
        }
    }

    /// The strings of a character vector, called `name` in the error about anything else.
    #[inline]
    pub fn strings(self, session: &'a Session, name: &str) -> Fallible<&'a [Element<'a>]> {
        // SAFETY: an `Element` is a string's pointer, and a string lives as long as its vector.
        unsafe { self.items(session, SEXPTYPE::STRSXP) }?
            .ok_or_else(|| Failure::invalid_argument(name))
    }

    pub fn raw(self, session: &'a Session, name: &str) -> Fallible<&'a [u8]> {
        // SAFETY: a raw vector holds bytes.
        unsafe { self.items(session, SEXPTYPE::RAWSXP) }?
            .ok_or_else(|| Failure::invalid_argument(name))
    }

    pub fn list(self, session: &'a Session, name: &str) -> Fallible<&'a [Self]> {
        // SAFETY: a `Value` is an object's pointer, and an element lives as long as its list.
        unsafe { self.items(session, SEXPTYPE::VECSXP) }?
            .ok_or_else(|| Failure::invalid_argument(name))
    }

    /// The contents of an integer or logical vector.
    #[inline]
    pub fn integers(self, session: &'a Session) -> Fallible<Option<&'a [i32]>> {
        let kind = if self.is_logical() { SEXPTYPE::LGLSXP } else { SEXPTYPE::INTSXP };
        // SAFETY: both kinds hold ints.
        unsafe { self.items(session, kind) }
    }

    /// The element called `name` of a list that the package's own R code has made.
    #[track_caller]
    pub fn field(self, session: &'a Session, name: &str) -> Fallible<Self> {
        let names = self.names(session)?.strings(session, name)?;
        match names.iter().position(|known| known.bytes() == name.as_bytes()) {
            Some(place) => Ok(self.list(session, name)?[place]),
            None => Err(Failure::internal(&format!("a list has no field '{name}'"))),
        }
    }

    /// The value of an ordinary logical vector of length one, which is what most flags are.
    #[inline]
    pub fn plain_flag(self) -> Option<i32> {
        // SAFETY: such a vector holds one int, and reading it runs no code.
        unsafe {
            (self.is_logical() && !self.is_lazy() && ffi::XLENGTH(self.0) == 1)
                .then(|| *ffi::LOGICAL(self.0))
        }
    }

    /// The first element as R's `as.logical` reads it; `None` for `NA` and for what is no vector.
    #[inline]
    pub fn logical(self, session: &Session) -> Fallible<Option<bool>> {
        let code = match self.plain_flag() {
            Some(code) => code,
            // SAFETY: it takes any live object, and the closure owns nothing.
            None => unsafe { session.guard(|_| ffi::Rf_asLogical(self.0)) }?,
        };
        Ok((code != NA).then_some(code != 0))
    }

    /// Whether this is `TRUE`, for flags that R code has already checked.
    #[inline]
    pub fn is_true(self, session: &Session) -> Fallible<bool> {
        Ok(self.logical(session)? == Some(true))
    }

    /// The first element as R's `as.integer` reads it; `None` for `NA` and for what is no vector.
    pub fn integer(self, session: &Session) -> Fallible<Option<i32>> {
        // SAFETY: it takes any live object, and the closure owns nothing.
        let number = unsafe { session.guard(|_| ffi::Rf_asInteger(self.0)) }?;
        Ok((number != NA).then_some(number))
    }

    /// The value of a numeric vector of length one.
    pub fn number(self, session: &Session) -> Fallible<Option<f64>> {
        if !self.is_number() || self.len(session)? != 1 {
            return Ok(None);
        }
        // SAFETY: it takes any live object, and the closure owns nothing.
        unsafe { session.guard(|_| Some(ffi::Rf_asReal(self.0))) }
    }
}

/// The first item of a vector, unless it has none, and their number.
///
/// # Safety
/// `vector` must be live. If it is lazy, R may jump.
#[inline]
unsafe fn block_of(vector: SEXP) -> (*const c_void, usize) {
    // SAFETY: by this function's own terms.
    unsafe {
        match ffi::XLENGTH(vector) {
            0 => (std::ptr::null(), 0),
            length => (ffi::DATAPTR_RO(vector), length as usize),
        }
    }
}
