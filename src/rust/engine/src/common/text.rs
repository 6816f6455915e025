//! The text being searched, and the only code that steps through it by characters.

use std::ops::Range;

/// Bytes to search, and how they make characters. At most `i32::MAX` bytes, as in R.
#[derive(Clone, Copy, Debug)]
pub struct Text<'t> {
    /// The contents.
    pub bytes: &'t [u8],
    /// A whole word, since copying a `bool` with its padding stalls the load, once for each text.
    wideness: usize,
}

/// A stretch of text, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Span {
    /// The span as a range, for slicing.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// Whether the span covers nothing.
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// Four bytes with the bits set in which the two cases of most letters differ, in ASCII and in UTF-8. It
/// also makes some other bytes alike, so it serves only to rule text out.
#[inline(always)]
pub(crate) fn blur_case(bytes: u32, wide: bool) -> u32 {
    let starts_of_wide_chars = if wide { bytes & bytes << 1 & 0x8080_8080 } else { 0 };
    bytes | 0x2020_2020 | starts_of_wide_chars >> 7
}

impl<'t> Text<'t> {
    /// See [`Self::is_wide`].
    #[inline(always)]
    pub fn new(bytes: &'t [u8], is_wide: bool) -> Self {
        Self { bytes, wideness: is_wide.into() }
    }

    /// True for UTF-8; false where each byte is a character, as in ASCII or when matching bytes.
    #[inline(always)]
    pub fn is_wide(self) -> bool {
        self.wideness != 0
    }

    /// UTF-8 text, marked narrow when it is all ASCII.
    pub fn from_utf8(text: &'t str) -> Self {
        Self::new(text.as_bytes(), !text.is_ascii())
    }

    /// The part of the text in `range`, as a text of its own.
    pub fn slice(self, range: Range<usize>) -> Self {
        Self { bytes: &self.bytes[range], ..self }
    }

    /// The character at byte `at` and its width. `\C` can leave a search inside a character, so
    /// a stray byte reads as U+FFFD and is one byte wide.
    #[inline(always)]
    pub fn char_at(self, at: usize) -> Option<(char, usize)> {
        let first = *self.bytes.get(at)?;
        if first < 0x80 || !self.is_wide() {
            return Some((char::from(first), 1));
        }
        let low = |byte: u8| u32::from(byte & 0x3F);
        let (code, width) = match self.bytes[at..] {
            [0xC0..=0xDF, b, ..] => (u32::from(first & 0x1F) << 6 | low(b), 2),
            [0xE0..=0xEF, b, c, ..] => (u32::from(first & 0x0F) << 12 | low(b) << 6 | low(c), 3),
            [0xF0..=0xF7, b, c, d, ..] => {
                (u32::from(first & 7) << 18 | low(b) << 12 | low(c) << 6 | low(d), 4)
            }
            _ => (0xFFFD, 1),
        };
        Some((char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER), width))
    }

    /// The character that ends at byte `at`, and its width.
    #[inline]
    pub fn char_before(self, at: usize) -> Option<(char, usize)> {
        let start = self.previous(at)?;
        self.char_at(start).map(|(c, _)| (c, at - start))
    }

    /// Where the character after the one at `at` starts; past the end when `at` is the end.
    #[inline(always)]
    pub fn next(self, at: usize) -> usize {
        let mut next = at + 1;
        while self.is_wide() && self.bytes.get(next).is_some_and(|&byte| is_continuation(byte)) {
            next += 1;
        }
        next
    }

    /// Where the character before byte `at` starts.
    #[inline(always)]
    pub fn previous(self, at: usize) -> Option<usize> {
        let mut start = at.checked_sub(1)?;
        while self.is_wide() && start > 0 && is_continuation(self.bytes[start]) {
            start -= 1;
        }
        Some(start)
    }

    /// Where the character `count` places before byte `at` starts.
    #[inline]
    pub(crate) fn rewind(self, at: usize, count: usize) -> Option<usize> {
        if self.is_wide() {
            (0..count).try_fold(at, |at, _| self.previous(at))
        } else {
            at.checked_sub(count)
        }
    }

    /// The number of characters that start in `range`.
    #[inline(always)]
    pub fn count_chars(self, range: Range<usize>) -> usize {
        if !self.is_wide() {
            return range.len();
        }
        /// Below this many bytes, choosing a vector routine costs more than it saves.
        const SHORT: usize = 64;
        const HIGH_BITS: u64 = u64::from_le_bytes([0x80; 8]);
        let mut bytes = &self.bytes[range.start..];
        let mut count = range.len();
        if count >= SHORT {
            return bytecount::num_chars(&bytes[..count]);
        }
        // Eight bytes at a time, reading on past the range where the text does.
        let mut left = count;
        while let Some((word, rest)) = bytes.split_first_chunk().filter(|_| left > 0) {
            let word = u64::from_le_bytes(*word);
            let taken = left.min(8);
            let continuations = word & !(word << 1) & HIGH_BITS >> (64 - 8 * taken);
            count -= ((continuations >> 7).wrapping_mul(HIGH_BITS >> 7) >> 56) as usize;
            bytes = rest;
            left -= taken;
        }
        count - bytes[..left].iter().filter(|&&byte| is_continuation(byte)).count()
    }

    /// The characters in order.
    pub fn chars(self) -> impl Iterator<Item = char> {
        let mut at = 0;
        std::iter::from_fn(move || {
            let (c, width) = self.char_at(at)?;
            at += width;
            Some(c)
        })
    }
}

/// Appends `c` as a wide or narrow text spells it. False if a narrow text cannot hold it.
pub(crate) fn encode(c: char, wide: bool, out: &mut Vec<u8>) -> bool {
    match u8::try_from(c) {
        Ok(byte) if byte < 0x80 || !wide => out.push(byte),
        _ if wide => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        _ => return false,
    }
    true
}

/// Turns byte offsets into character offsets. Each costs only its distance from the one before,
/// so converting all the matches of a text is one pass.
pub struct CharOffsets<'t> {
    text: Text<'t>,
    at_byte: usize,
    at_char: usize,
}

impl<'t> CharOffsets<'t> {
    /// A converter for `text`.
    pub fn new(text: Text<'t>) -> Self {
        Self { text, at_byte: 0, at_char: 0 }
    }

    /// The number of characters before `byte`.
    #[inline(always)]
    pub fn chars_before(&mut self, byte: usize) -> usize {
        if self.text.is_wide() { self.move_to(byte) } else { byte }
    }

    fn move_to(&mut self, byte: usize) -> usize {
        if byte >= self.at_byte {
            self.at_char += self.text.count_chars(self.at_byte..byte);
        } else {
            self.at_char -= self.text.count_chars(byte..self.at_byte);
        }
        self.at_byte = byte;
        self.at_char
    }
}
