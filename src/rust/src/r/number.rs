//! R's own reading of numbers, whose last digit can differ from Rust's.

use std::collections::TryReserveError;

use extendr_api::CanBeNA;

use super::ffi;

pub fn missing_real() -> f64 {
    f64::na()
}

/// The number at the start of `text`, and the bytes that it takes. `copy` is scratch space.
#[inline]
pub fn read_real(text: &[u8], copy: &mut Vec<u8>) -> Result<(f64, usize), TryReserveError> {
    copy.clear();
    copy.try_reserve(text.len() + 1)?;
    copy.extend_from_slice(text);
    copy.push(0);
    let mut end = std::ptr::null_mut();
    // SAFETY: the copy ends in a zero byte, and `end` is set to a place within it. It is plain
    // arithmetic, which neither warns nor touches R's state.
    let number = unsafe { ffi::R_strtod(copy.as_ptr().cast(), &mut end) };
    Ok((number, end.addr() - copy.as_ptr().addr()))
}
