//! Finds the lines of text that has not been decoded. They are those that `block.rs` makes.

use std::ops::Range;

use super::codec::Codec;
use crate::cut::END_MARK;
use crate::problem::Problem;

/// The code units that shape lines in one encoding.
#[derive(Clone, Copy)]
pub struct Units {
    /// The bytes in each.
    pub size: usize,
    line_feed: u32,
    carriage_return: u32,
    end_mark: u32,
}

/// A line, by its place in a block.
pub struct Line {
    /// What is searched. Zeros before it, and a zero with all that follows, are no part of it.
    pub text: Range<usize>,
    pub has_zero: bool,
}

fn value_of(unit: &[u8]) -> u32 {
    unit.iter().fold(0, |value, &byte| value << 8 | u32::from(byte))
}

impl Units {
    pub fn of(codec: &mut dyn Codec) -> Result<Self, Problem> {
        let size = codec.unit_bytes();
        let mut encode = |byte: u8| {
            let mut unit = Vec::new();
            if !codec.encode(char::from(byte).encode_utf8(&mut [0; 4]), &mut unit)?
                || unit.len() != size
            {
                let reason = "in an encoding whose lines cannot be written one by one; for UTF-16 or UTF-32 name the byte order, as in \"UTF-16LE\"";
                return Err(Problem::NotRewritable(reason));
            }
            Ok(value_of(&unit))
        };
        Ok(Self {
            size,
            line_feed: encode(b'\n')?,
            carriage_return: encode(b'\r')?,
            end_mark: encode(END_MARK)?,
        })
    }

    #[inline]
    fn at(self, bytes: &[u8], at: usize) -> Option<u32> {
        match self.size {
            1 => bytes.get(at).map(|&byte| byte.into()),
            size => bytes.get(at..at + size).map(value_of),
        }
    }

    /// Where the first line end or zero from `from` on is, or else the end.
    #[inline]
    fn next_stop(self, bytes: &[u8], from: usize) -> usize {
        let rest = &bytes[from..];
        let distance = if self.size == 1 {
            memchr::memchr3(self.line_feed as u8, self.carriage_return as u8, 0, rest)
        } else {
            let is_stop =
                |unit| [self.line_feed, self.carriage_return, 0].contains(&value_of(unit));
            rest.chunks_exact(self.size).position(is_stop).map(|units| units * self.size)
        };
        from + distance.unwrap_or(rest.len())
    }

    /// How many of `bytes`, which start a line, can be a block whatever follows them. There is no such
    /// place before `from`.
    pub fn whole_lines(self, bytes: &[u8], from: usize) -> Option<usize> {
        let ends_line = |&unit: &usize| {
            let next = self.at(bytes, (unit + 1) * self.size);
            let is_alone =
                next.is_some_and(|next| next != self.line_feed && next != self.carriage_return);
            let this = self.at(bytes, unit * self.size);
            this == Some(self.line_feed) || (this == Some(self.carriage_return) && is_alone)
        };
        let units = bytes.len() / self.size;
        let last = ((from / self.size).saturating_sub(1)..units).rfind(ends_line);
        // Rotating a log in place can leave gigabytes of zeros before a line.
        let are_zeros = || units > 0 && bytes.iter().all(|&byte| byte == 0);
        last.map(|unit| unit + 1)
            .or_else(|| are_zeros().then_some(units))
            .map(|units| units * self.size)
    }

    /// How many of the last `bytes` of a file belong to lines: not a part of a unit, or a final Ctrl-Z.
    pub fn text_bytes(self, bytes: &[u8]) -> usize {
        let whole = bytes.len() - bytes.len() % self.size;
        let last = whole
            .checked_sub(self.size)
            .filter(|&last| self.at(bytes, last) == Some(self.end_mark));
        last.unwrap_or(whole)
    }

    /// The lines of a block.
    pub fn lines(self, bytes: &[u8]) -> impl Iterator<Item = Line> {
        let mut from = 0;
        // As in `readLines()`, the second of two CRs does not pair with a line feed after it.
        let mut is_second_return = false;
        std::iter::from_fn(move || {
            while self.at(bytes, from)? == 0 {
                from += self.size;
            }
            let text = from..self.next_stop(bytes, from);
            let mut stop = text.end;
            while self.at(bytes, stop) == Some(0) {
                stop = self.next_stop(bytes, stop + self.size);
            }
            let can_pair = !is_second_return && self.at(bytes, stop) == Some(self.carriage_return);
            let next = self.at(bytes, stop + self.size).filter(|_| can_pair);
            is_second_return = next == Some(self.carriage_return);
            let ending_units = if next == Some(self.line_feed) { 2 } else { 1 };
            from = bytes.len().min(stop + ending_units * self.size);
            Some(Line { has_zero: stop > text.end, text })
        })
    }
}
