//! Classes and case as webR's C library has them. They follow no rule of Unicode's, so it is asked.

use std::ffi::{CStr, c_char, c_int, c_ulong};

use regex_syntax::hir::ClassUnicode;

use crate::common::charset::class_of_chars;

// SAFETY: these are the C library's signatures, and each that is marked safe takes any number.
unsafe extern "C" {
    fn wctype(name: *const c_char) -> c_ulong;
    safe fn iswctype(c: u32, class: c_ulong) -> c_int;
    safe fn towupper(c: u32) -> u32;
    safe fn towlower(c: u32) -> u32;
}

/// The members of the POSIX class with this `name`.
pub fn class(name: &CStr) -> ClassUnicode {
    // SAFETY: the name is a C string.
    let class = unsafe { wctype(name.as_ptr()) };
    class_of_chars(('\0'..=char::MAX).filter(|&c| iswctype(c.into(), class) != 0))
}

pub fn to_upper(c: char) -> char {
    char::from_u32(towupper(c.into())).unwrap_or(c)
}

pub fn to_lower(c: char) -> char {
    char::from_u32(towlower(c.into())).unwrap_or(c)
}
