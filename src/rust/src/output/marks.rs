//! The marks of strings that are made from the lines of files.

use crate::input::decode::is_utf8;
use crate::r::Mark;

/// Bytes that are not UTF-8 stay as `readLines()` gives them.
#[inline]
pub fn mark_of(text: &[u8]) -> Mark {
    if text.is_ascii() || is_utf8(text) { Mark::Utf8 } else { Mark::Native }
}
