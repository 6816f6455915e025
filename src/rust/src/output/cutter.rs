//! Cuts a string at character positions, in its own encoding, as `substring` does.

use rsregex_engine::Text;

use super::pieces::Pieces;
use crate::input::decode::is_utf8;
use crate::input::reading::invalid_message;
use crate::r::{Element, Failure, Fallible, Heap, Mark, NA, NativeEncoding, native_char_bytes};

/// The characters before a stretch and the number of its last; `None` if either is `NA`.
pub type Bounds = Option<(i64, i64)>;

#[inline]
pub fn bounds(start: i32, length: i32) -> Bounds {
    (start != NA && length != NA)
        .then(|| (i64::from(start) - 1, i64::from(start) + i64::from(length) - 1))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Chars {
    Bytes,
    Utf8,
    MultiByte,
}

/// It walks on from the previous cut, so cutting out all the matches of a string is one pass.
pub struct Cutter {
    element: Element,
    index: usize,
    bytes: &'static [u8],
    /// How many of them come before the first bad one. Like R, it minds only those that it reaches.
    valid: usize,
    mark: Mark,
    chars: Chars,
    at_byte: usize,
    at_char: usize,
}

impl Cutter {
    #[inline]
    pub fn new(element: Element, index: usize, native: NativeEncoding, in_bytes: bool) -> Self {
        let (mark, chars) = match (element.mark(), native) {
            (Mark::Ascii, _) => (Mark::Ascii, Chars::Bytes),
            _ if in_bytes => (Mark::Bytes, Chars::Bytes),
            (mark @ Mark::Utf8, _) | (mark @ Mark::Native, NativeEncoding::Utf8) => {
                (mark, Chars::Utf8)
            }
            (Mark::Native, NativeEncoding::MultiByte) => (Mark::Native, Chars::MultiByte),
            (mark, _) => (mark, Chars::Bytes),
        };
        let bytes = element.bytes();
        let valid = match mark {
            _ if chars != Chars::Utf8 || is_utf8(bytes) => bytes.len(),
            Mark::Utf8 => 0,
            _ => bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len()),
        };
        Self { element, index, bytes, valid, mark, chars, at_byte: 0, at_char: 0 }
    }

    /// The number of bytes in the first `chars` characters, unless one of those is invalid.
    #[inline]
    fn offset(&mut self, chars: i64) -> Option<usize> {
        let chars = usize::try_from(chars.max(0)).unwrap_or(usize::MAX);
        let text = Text::new(&self.bytes[..self.valid], true);
        match self.chars {
            Chars::Bytes => return Some(chars.min(self.bytes.len())),
            Chars::Utf8 => {
                while self.at_char > chars {
                    (self.at_byte, self.at_char) = (text.previous(self.at_byte)?, self.at_char - 1);
                }
            }
            // These encodings cannot be read backwards.
            Chars::MultiByte if self.at_char > chars => (self.at_byte, self.at_char) = (0, 0),
            Chars::MultiByte => {}
        }
        while self.at_char < chars && self.at_byte < self.bytes.len() {
            self.at_byte = match self.chars {
                Chars::MultiByte => self.at_byte + native_char_bytes(&self.bytes[self.at_byte..])?,
                _ => (self.at_byte < self.valid).then(|| text.next(self.at_byte))?,
            };
            self.at_char += 1;
        }
        Some(self.at_byte)
    }

    #[inline]
    pub fn cut(&mut self, heap: Heap, pieces: &mut Pieces, bounds: Bounds) -> Fallible<Element> {
        let Some((before, last)) = bounds.filter(|_| !self.element.is_missing()) else {
            return Ok(Element::missing());
        };
        if before >= last {
            return Ok(pieces.string(heap, &[], self.mark));
        }
        let Some((start, end)) = self.offset(before).zip(self.offset(last)) else {
            let what = format!("input string {}", self.index + 1);
            return Err(Failure::encoding(invalid_message(&what, self.element), Some(self.index)));
        };
        Ok(pieces.string(heap, &self.bytes[start..end], self.mark))
    }
}
