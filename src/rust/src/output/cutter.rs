//! Cuts a string at character positions, in its own encoding, as `substring` does.

use std::cell::Cell;

use rsregex_engine::Text;

use crate::input::decode::is_utf8;
use crate::input::reading::invalid_message;
use crate::r::{Element, Failure, Fallible, Mark, NA, NativeEncoding, Piece, native_char_bytes};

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
pub struct Cutter<'s> {
    element: Element<'s>,
    bytes: &'s [u8],
    /// How many of them come before the first bad one. Like R, it minds only those that it reaches.
    valid: usize,
    mark: Mark,
    chars: Chars,
    at_byte: usize,
    at_char: usize,
}

impl<'s> Cutter<'s> {
    #[inline]
    pub fn new(element: Element<'s>, native: NativeEncoding, in_bytes: bool) -> Self {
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
        Self { element, bytes, valid, mark, chars, at_byte: 0, at_char: 0 }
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

    /// `None` if the cut reaches a byte that is not valid.
    #[inline]
    pub fn cut(&mut self, bounds: Bounds) -> Option<Piece<'s>> {
        let Some((before, last)) = bounds.filter(|_| !self.element.is_missing()) else {
            return Some(Piece::missing());
        };
        if before >= last {
            return Some(Piece::Recurring(&[], self.mark));
        }
        let start = self.offset(before)?;
        Some(Piece::Recurring(&self.bytes[start..self.offset(last)?], self.mark))
    }
}

/// The first element that could not be cut. Cuts are made while R builds the result, where nothing
/// can end the call.
#[derive(Default)]
pub struct FirstInvalid(Cell<Option<usize>>);

impl FirstInvalid {
    /// The piece that was cut from element `index`, or `NA` in its place.
    #[inline]
    pub fn or_missing<'s>(&self, cut: Option<Piece<'s>>, index: usize) -> Piece<'s> {
        cut.unwrap_or_else(|| {
            self.0.set(self.0.get().or(Some(index)));
            Piece::missing()
        })
    }

    pub fn check(&self, elements: &[Element]) -> Fallible<()> {
        let Some(index) = self.0.get() else { return Ok(()) };
        let what = format!("input string {}", index + 1);
        Err(Failure::encoding(invalid_message(&what, elements[index].mark()), Some(index)))
    }
}
