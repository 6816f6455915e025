//! R objects, and what their headers say.

use super::ffi;

/// An R object that lives at least until the current call returns: an argument, a part of one, or
/// something the call has kept. What is borrowed from it says `'static` and means that long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Value(pub(super) ffi::Sexp);

/// One string of a character vector. R interns them, so equal strings with one mark are equal here.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Element(pub(super) ffi::Sexp);

/// A string's encoding mark, numbered as R's `cetype_t`.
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

impl Element {
    #[inline]
    pub fn missing() -> Self {
        // SAFETY: R sets it before any package loads, and never again.
        Self(unsafe { ffi::R_NaString })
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
    pub fn bytes(self) -> &'static [u8] {
        // SAFETY: a live string's bytes neither move nor change.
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
            let ascii = ffi::Rf_charIsASCII(self.0) != 0;
            // Before R 4.5 the flag that says so has no accessor of its own.
            #[cfg(not(r_4_5))]
            let ascii = ffi::LEVELS(self.0) & 64 != 0;
            if ascii {
                return Mark::Ascii;
            }
            match ffi::Rf_getCharCE(self.0) {
                1 => Mark::Utf8,
                2 => Mark::Latin1,
                3 => Mark::Bytes,
                _ => Mark::Native,
            }
        }
    }
}

impl Value {
    #[inline]
    pub fn null() -> Self {
        // SAFETY: R sets it before any package loads, and never again.
        Self(unsafe { ffi::R_NilValue })
    }

    /// `TRUE` or `FALSE`, of which R keeps one each. It must never be a user's result.
    #[inline]
    pub fn of_logical(value: bool) -> Self {
        // SAFETY: it returns a permanent object without allocating.
        Self(unsafe { ffi::Rf_ScalarLogical(value.into()) })
    }

    pub fn is_null(self) -> bool {
        self == Self::null()
    }

    #[inline]
    pub(super) fn kind(self) -> u32 {
        // SAFETY: it reads the header of a live object.
        unsafe { ffi::TYPEOF(self.0) as u32 }
    }

    pub fn is_list(self) -> bool {
        self.kind() == ffi::VECSXP
    }

    pub fn is_number(self) -> bool {
        matches!(self.kind(), ffi::INTSXP | ffi::REALSXP)
    }

    #[inline]
    pub fn is_character(self) -> bool {
        self.kind() == ffi::STRSXP
    }

    pub fn is_logical(self) -> bool {
        self.kind() == ffi::LGLSXP
    }

    pub fn is_raw(self) -> bool {
        self.kind() == ffi::RAWSXP
    }

    /// Whether it has a class.
    #[inline]
    pub fn is_object(self) -> bool {
        // SAFETY: it reads the header of a live object.
        unsafe { ffi::Rf_isObject(self.0) != 0 }
    }

    /// Whether it is a character or raw vector with no class.
    #[inline]
    pub fn is_plain_text(self) -> bool {
        matches!(self.kind(), ffi::STRSXP | ffi::RAWSXP) && !self.is_object()
    }

    pub fn is_rx(self) -> bool {
        // SAFETY: it compares the class attribute of a live object with a C string.
        self.is_object() && unsafe { ffi::Rf_inherits(self.0, c"rx".as_ptr()) != 0 }
    }

    #[inline]
    pub fn len(self) -> usize {
        // SAFETY: every live object has a length.
        unsafe { ffi::Rf_xlength(self.0) as usize }
    }

    /// An attribute of a vector, or `NULL`.
    #[inline]
    pub fn attribute(self, name: Value) -> Value {
        // SAFETY: both are live, and for a vector R returns a stored object without allocating.
        Value(unsafe { ffi::Rf_getAttrib(self.0, name.0) })
    }

    pub fn names(self) -> Value {
        // SAFETY: R sets the symbol before any package loads, and never again.
        self.attribute(Value(unsafe { ffi::R_NamesSymbol }))
    }

    /// The element of a list of one.
    pub(super) fn only_element(self) -> Value {
        assert!(self.is_list() && self.len() == 1);
        // SAFETY: it is a list with that element.
        Value(unsafe { ffi::VECTOR_ELT(self.0, 0) })
    }
}
