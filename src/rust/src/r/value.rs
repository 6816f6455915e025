//! R objects, and what their headers say. Nothing here can make R jump.

use std::marker::PhantomData;

use super::ffi::{self, SEXP, SEXPTYPE, cetype_t};

/// An R object that is safe from collection for `'a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Value<'a>(pub(super) SEXP, PhantomData<&'a ()>);

/// One string of a character vector that is safe from collection for `'a`. R interns them, so
/// equal strings with one mark are equal here.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Element<'a>(pub(super) SEXP, PhantomData<&'a [u8]>);

/// The name of an attribute or an option. R never collects one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Symbol(pub(super) SEXP);

/// A string's encoding mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Native = 0,
    Utf8 = 1,
    Latin1 = 2,
    Bytes = 3,
    /// Only read, never given: R finds out for itself.
    Ascii = 4,
}

/// R's missing integer and logical.
pub const NA: i32 = i32::MIN;

/// How many strings ahead of the one in use to prefetch.
pub const PREFETCH_AHEAD: usize = 16;

/// Hints that the memory at `address` is about to be read.
#[inline]
pub fn prefetch(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: as above. Stable Rust has no function for this instruction.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{0}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

/// Hints that the memory at `address` is about to be written.
#[inline]
pub fn prefetch_to_write(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: as above, and a processor that lacks the instruction passes over it. Rust's own function
    // asks only for reading, unless the whole crate is built for newer processors.
    unsafe {
        std::arch::asm!("prefetchw [{0}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(target_arch = "x86_64"))]
    prefetch(address);
}

impl<'a> Element<'a> {
    /// # Safety
    /// `string` must be a `CHARSXP` that is safe from collection for `'a`.
    #[inline]
    pub(super) unsafe fn new(string: SEXP) -> Self {
        Self(string, PhantomData)
    }

    #[inline]
    pub fn missing() -> Self {
        // SAFETY: R sets it before any package loads, and keeps it for good.
        unsafe { Self::new(ffi::R_NaString) }
    }

    #[inline]
    pub fn is_missing(self) -> bool {
        self == Self::missing()
    }

    /// Starts loading the string's header, which is seldom in the processor's cache.
    #[inline]
    pub fn prefetch(self) {
        prefetch(self.0.cast::<u8>());
        prefetch(self.0.cast::<u8>().wrapping_add(40));
    }

    #[inline]
    pub fn address(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn bytes(self) -> &'a [u8] {
        // SAFETY: the string lives for `'a`, and its bytes neither move nor change.
        unsafe {
            std::slice::from_raw_parts(ffi::R_CHAR(self.0).cast(), ffi::LENGTH(self.0) as usize)
        }
    }

    /// The mark; `NA` counts as ASCII.
    #[inline]
    pub fn mark(self) -> Mark {
        if self.is_missing() {
            return Mark::Ascii;
        }
        // SAFETY: these only read the header of a live string.
        unsafe {
            #[cfg(r_4_5)]
            let ascii = bool::from(ffi::Rf_charIsASCII(self.0));
            // Before R 4.5 the flag that says so has no accessor of its own.
            #[cfg(not(r_4_5))]
            let ascii = ffi::LEVELS(self.0) & 64 != 0;
            if ascii {
                return Mark::Ascii;
            }
            match ffi::Rf_getCharCE(self.0) {
                cetype_t::CE_UTF8 => Mark::Utf8,
                cetype_t::CE_LATIN1 => Mark::Latin1,
                cetype_t::CE_BYTES => Mark::Bytes,
                _ => Mark::Native,
            }
        }
    }
}

impl Value<'_> {
    /// # Safety
    /// `object` must be safe from collection for the lifetime given, and no `CHARSXP`.
    #[inline]
    pub(super) unsafe fn new(object: SEXP) -> Self {
        Self(object, PhantomData)
    }

    #[inline]
    pub fn null() -> Self {
        // SAFETY: R sets it before any package loads, and keeps it for good.
        unsafe { Self::new(ffi::R_NilValue) }
    }

    /// `TRUE` or `FALSE`, of which R keeps one each. It must never be a user's result.
    #[inline]
    pub fn of_logical(value: bool) -> Self {
        // SAFETY: it returns a permanent object without allocating.
        unsafe { Self::new(ffi::Rf_ScalarLogical(value.into())) }
    }

    pub fn is_null(self) -> bool {
        self == Self::null()
    }

    #[inline]
    pub(super) fn kind(self) -> SEXPTYPE {
        // SAFETY: it reads the header of a live object.
        unsafe { ffi::TYPEOF(self.0) }
    }

    /// Whether its length and contents come from methods, which can run any code.
    #[inline]
    pub(super) fn is_lazy(self) -> bool {
        // SAFETY: it reads the header of a live object.
        unsafe { ffi::ALTREP(self.0) != 0 }
    }

    pub fn is_list(self) -> bool {
        self.kind() == SEXPTYPE::VECSXP
    }

    pub fn is_number(self) -> bool {
        matches!(self.kind(), SEXPTYPE::INTSXP | SEXPTYPE::REALSXP)
    }

    #[inline]
    pub fn is_character(self) -> bool {
        self.kind() == SEXPTYPE::STRSXP
    }

    pub fn is_logical(self) -> bool {
        self.kind() == SEXPTYPE::LGLSXP
    }

    pub fn is_raw(self) -> bool {
        self.kind() == SEXPTYPE::RAWSXP
    }

    /// Whether it has a class.
    #[inline]
    pub fn is_object(self) -> bool {
        // SAFETY: it reads the header of a live object.
        unsafe { ffi::Rf_isObject(self.0).into() }
    }

    /// Whether it is a character or raw vector with no class.
    #[inline]
    pub fn is_plain_text(self) -> bool {
        matches!(self.kind(), SEXPTYPE::STRSXP | SEXPTYPE::RAWSXP) && !self.is_object()
    }

    /// An attribute, or `NULL`. R may compute names, so only [`Self::names`] gives those.
    #[inline]
    pub fn attribute(self, name: Symbol) -> Self {
        // SAFETY: R makes no object but for names and row names, and the second has no `Symbol`.
        // A stored attribute lives as long as its owner.
        unsafe {
            assert!(name.0 != ffi::R_NamesSymbol, "names are read with Value::names");
            Self::new(ffi::Rf_getAttrib(self.0, name.0))
        }
    }
}
