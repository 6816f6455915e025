//! Finds the lines of a text as `readLines()` does, in the code units of its own encoding.
//!
//! LF, CR and CR LF end a line, and CR CR ends two whatever follows. A zero ends a line's text, and zeros
//! before a line are no part of it.

use std::ops::Range;

use super::codec::Codec;

use crate::problem::Problem;

/// Ctrl-Z, with which DOS ends a file.
const END_MARK: u8 = 0x1A;

pub fn count_lines(bytes: &[u8]) -> u64 {
    bytecount::count(bytes, b'\n') as u64
}

/// What one pass, which the compiler vectorises, shows of some bytes. Most text needs no more.
#[derive(Clone, Copy)]
pub struct Survey {
    pub is_ascii: bool,
    /// Whether it has no CR and no zero.
    pub has_only_line_feeds: bool,
}

impl Survey {
    pub fn of(bytes: &[u8]) -> Self {
        let (lowest, highest) = bytes
            .iter()
            .fold((u8::MAX, 0), |seen, &byte| (seen.0.min(byte).min(byte ^ b'\r'), seen.1 | byte));
        Self { is_ascii: highest.is_ascii(), has_only_line_feeds: lowest != 0 }
    }
}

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
    pub const BYTES: Self = Self {
        size: 1,
        line_feed: b'\n' as u32,
        carriage_return: b'\r' as u32,
        end_mark: END_MARK as u32,
    };

    pub fn of(codec: &mut (impl Codec + ?Sized)) -> Result<Self, Problem> {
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
        let units = bytes.len() / self.size;
        let is_end = |&unit: &usize| {
            [self.line_feed, self.carriage_return]
                .map(Some)
                .contains(&self.at(bytes, unit * self.size))
        };
        let last_before = |end: usize| match (self.size, (from / self.size).saturating_sub(1)) {
            (1, first) => memchr::memrchr2(
                self.line_feed as u8,
                self.carriage_return as u8,
                bytes.get(first..end)?,
            )
            .map(|at| first + at),
            (_, first) => (first..end).rfind(is_end),
        };
        // CRs are read in pairs, and an odd one out may yet be followed by a line feed.
        let returns = (0..units)
            .rev()
            .take_while(|unit| self.at(bytes, unit * self.size) == Some(self.carriage_return))
            .count();
        let last = last_before(units - returns % 2);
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
}

/// A place among the lines of a block. It holds no bytes, so that those behind it can be written over.
pub struct Lines {
    units: Units,
    from: usize,
    /// The second of two CRs does not pair with a line feed after it.
    is_second_return: bool,
    /// Whether there were zeros before a line, or before the end.
    pub has_passed_zeros: bool,
}

impl Lines {
    pub fn new(units: Units) -> Self {
        Self { units, from: 0, is_second_return: false, has_passed_zeros: false }
    }

    #[inline]
    pub fn next(&mut self, bytes: &[u8]) -> Option<Line> {
        let units = self.units;
        while units.at(bytes, self.from)? == 0 {
            self.from += units.size;
            self.has_passed_zeros = true;
        }
        let text = self.from..units.next_stop(bytes, self.from);
        let mut stop = text.end;
        while units.at(bytes, stop) == Some(0) {
            stop = units.next_stop(bytes, stop + units.size);
        }
        let can_pair =
            !self.is_second_return && units.at(bytes, stop) == Some(units.carriage_return);
        let next = units.at(bytes, stop + units.size).filter(|_| can_pair);
        self.is_second_return = next == Some(units.carriage_return);
        let ending_units = if next == Some(units.line_feed) { 2 } else { 1 };
        self.from = bytes.len().min(stop + ending_units * units.size);
        Some(Line { has_zero: stop > text.end, text })
    }
}
