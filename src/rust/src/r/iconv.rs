//! R's converter between encodings, which never jumps.

use std::collections::TryReserveError;
use std::ffi::{CStr, c_void};

use super::ffi;

/// Converts one encoding to UTF-8, or back. It holds a pointer, and so stays on R's thread.
pub struct Converter(*mut c_void);

impl Converter {
    /// Bytes converted at a time, which bounds the room set aside for the result.
    const PIECE: usize = 1 << 16;
    /// No byte becomes more than this many.
    const GROWTH: usize = 12;

    /// `None` if R does not know the encoding. An empty name is the native one.
    pub fn new(encoding: &CStr) -> Option<Self> {
        Self::open(encoding, c"UTF-8")
    }

    /// The same from UTF-8 to `encoding`.
    pub fn back_to(encoding: &CStr) -> Option<Self> {
        Self::open(c"UTF-8", encoding)
    }

    fn open(from: &CStr, to: &CStr) -> Option<Self> {
        // SAFETY: both names are C strings.
        let converter = unsafe { ffi::Riconv_open(to.as_ptr(), from.as_ptr()) };
        (converter as isize != -1).then(|| Self(converter))
    }

    /// Appends as much of `input` as is valid and whole, and gives the rest.
    pub fn convert<'i>(
        &mut self,
        mut input: &'i [u8],
        out: &mut Vec<u8>,
    ) -> Result<&'i [u8], TryReserveError> {
        loop {
            let offered = input.len().min(Self::PIECE);
            out.try_reserve(Self::GROWTH * offered)?;
            let mut from = input.as_ptr().cast();
            let mut unread = offered;
            let mut to = out.spare_capacity_mut().as_mut_ptr().cast();
            let mut room = out.capacity() - out.len();
            // SAFETY: it stays within the lengths given, and leaves in `room` what it did not write.
            unsafe {
                ffi::Riconv(self.0, &mut from, &mut unread, &mut to, &mut room);
                out.set_len(out.capacity() - room);
            }
            input = &input[offered - unread..];
            if unread == offered || input.is_empty() {
                return Ok(input);
            }
        }
    }

    /// Appends a letter that was held back to see whether an accent follows, as in CP1258.
    pub fn flush(&mut self, out: &mut Vec<u8>) -> Result<(), TryReserveError> {
        out.try_reserve(Self::GROWTH)?;
        let mut to = out.spare_capacity_mut().as_mut_ptr().cast();
        let mut room = out.capacity() - out.len();
        // SAFETY: as in `convert`; no input is how iconv is asked to flush.
        unsafe {
            ffi::Riconv(self.0, std::ptr::null_mut(), std::ptr::null_mut(), &mut to, &mut room);
            out.set_len(out.capacity() - room);
        }
        Ok(())
    }

    /// Whether `bytes` are the start of a character, and not a whole one or a mistake.
    pub fn needs_more(&mut self, bytes: &[u8]) -> bool {
        let is_stuck = self.convert(bytes, &mut Vec::new()).is_ok_and(|rest| !rest.is_empty());
        // SAFETY: it only reads `errno`.
        is_stuck && unsafe { ffi::rsregex_is_incomplete() } != 0
    }
}

impl Drop for Converter {
    fn drop(&mut self) {
        // SAFETY: `new` opened it, and nothing else closes it.
        unsafe { ffi::Riconv_close(self.0) };
    }
}
