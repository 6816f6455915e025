//! Some whole lines of one source, and what searching them found.

use std::collections::TryReserveError;
use std::ops::Range;

use rsregex_engine::SearchError;

use crate::problem::Problem;

/// Searched in the place of each byte that is not valid: ASCII's own "substitute".
const SUBSTITUTE: u8 = 0x1A;

/// The most bytes that a string of R's can hold.
pub const LONGEST_TEXT: usize = i32::MAX as usize;

/// Why a line or a record is handed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Selected,
    /// It may be context. All that could be are there, so those next to a selected one are.
    Near,
    /// These lines come before the block's first record, and belong to the one that is open.
    Continuation,
    /// These lines start a record that may go on in the next block.
    Opening,
}

/// A line or a record, without its last line feed.
pub struct Hit {
    pub role: Role,
    /// The number of lines before it in the block.
    pub index: u64,
    pub range: Range<usize>,
    /// Where its share of the block's notes ends.
    pub notes_end: usize,
}

#[derive(Default)]
pub struct Block {
    pub source: usize,
    /// The text is the first `length` bytes.
    pub buffer: Vec<u8>,
    pub length: usize,
    /// Whether its source has no more.
    pub is_last: bool,
    /// Whether only line feeds end its lines, whatever else they hold.
    pub is_cut: bool,
    /// Whether a record starts in it.
    pub starts_record: bool,
    /// The text with its invalid bytes, if it has any.
    original: Vec<u8>,
    pub lines: u64,
    pub hits: Vec<Hit>,
    pub notes: Vec<i32>,
    /// The indices of the first lines with an invalid byte, after zero bytes, and with one inside.
    pub first_invalid: Option<u64>,
    pub first_after_zeros: Option<u64>,
    pub first_zero: Option<u64>,
    pub needs_dictionary: bool,
    /// What comes after the hits. A line in it is counted from the block's start.
    pub problem: Option<Problem>,
}

pub fn count_lines(bytes: &[u8]) -> u64 {
    bytecount::count(bytes, b'\n') as u64
}

impl Block {
    /// An empty block that keeps this one's memory.
    pub fn reused(mut self) -> Self {
        self.hits.clear();
        self.notes.clear();
        Self { buffer: self.buffer, hits: self.hits, notes: self.notes, ..Self::default() }
    }

    /// The end of a source that cannot be opened.
    pub fn failed(source: usize, problem: Problem) -> Self {
        Self { source, is_last: true, problem: Some(problem), ..Self::default() }
    }

    /// Moves what was found to a block that holds only the text of the hits.
    pub fn extract(&mut self) -> Result<Self, TryReserveError> {
        let mut buffer = Vec::new();
        let mut hits = std::mem::take(&mut self.hits);
        buffer.try_reserve_exact(hits.iter().map(|hit| hit.range.len()).sum())?;
        for hit in &mut hits {
            buffer.extend_from_slice(&self.text()[hit.range.clone()]);
            hit.range = buffer.len() - hit.range.len()..buffer.len();
        }
        let length = buffer.len();
        let notes = std::mem::take(&mut self.notes);
        let problem = self.problem.take();
        Ok(Self { buffer, length, original: Vec::new(), hits, notes, problem, ..*self })
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<Self>() + self.length + size_of_val(&self.hits[..]) + size_of_val(&self.notes[..])
    }

    /// The lines as the user is to get them.
    pub fn text(&self) -> &[u8] {
        if self.original.is_empty() { &self.buffer[..self.length] } else { &self.original }
    }

    /// Makes the text valid UTF-8 in which a line feed ends every line, and says whether it is ASCII.
    pub fn tidy(&mut self) -> Result<bool, SearchError> {
        // One pass that the compiler vectorises rules out all that follows for most text.
        let (lowest, highest) = self.buffer[..self.length]
            .iter()
            .fold((u8::MAX, 0), |seen, &byte| (seen.0.min(byte).min(byte ^ b'\r'), seen.1 | byte));
        if lowest == 0 && !self.is_cut {
            self.unify_line_ends();
        }
        if !matches!(self.buffer[..self.length].last(), None | Some(b'\n')) {
            self.buffer[self.length] = b'\n';
            self.length += 1;
        }
        if !highest.is_ascii() && simdutf8::basic::from_utf8(self.text()).is_err() {
            self.substitute_invalid()?;
        }
        Ok(highest.is_ascii())
    }

    /// As in `readLines()`, CR and CR LF end a line, CR CR ends two whatever follows, and a zero
    /// byte ends a line's text. Zeros before a line are dropped.
    fn unify_line_ends(&mut self) {
        let bytes = &mut self.buffer[..self.length];
        let mut read = 0;
        let mut written = 0;
        while let Some(run) = memchr::memchr2(b'\r', 0, &bytes[read..]) {
            bytes.copy_within(read..read + run, written);
            (read, written) = (read + run, written + run);
            let (skipped, line_feeds) = match bytes[read..] {
                [0, ..] if bytes[..written].last().is_none_or(|&last| last == b'\n') => {
                    self.first_after_zeros.get_or_insert_with(|| count_lines(&bytes[..written]));
                    (bytes[read..].iter().take_while(|&&byte| byte == 0).count(), 0)
                }
                [0, ..] => {
                    self.first_zero.get_or_insert_with(|| count_lines(&bytes[..written]));
                    (memchr::memchr2(b'\n', b'\r', &bytes[read..]).unwrap_or(bytes.len() - read), 0)
                }
                [_, b'\n', ..] => (2, 1),
                [_, b'\r', ..] => (2, 2),
                _ => (1, 1),
            };
            bytes[written..written + line_feeds].fill(b'\n');
            (read, written) = (read + skipped, written + line_feeds);
        }
        bytes.copy_within(read.., written);
        self.length -= read - written;
    }

    fn substitute_invalid(&mut self) -> Result<(), SearchError> {
        self.original.try_reserve_exact(self.length)?;
        self.original.extend_from_slice(&self.buffer[..self.length]);
        let mut at = 0;
        for chunk in self.original.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()) {
            at += chunk.valid().len();
            self.first_invalid.get_or_insert_with(|| count_lines(&self.original[..at]));
            self.buffer[at..at + chunk.invalid().len()].fill(SUBSTITUTE);
            at += chunk.invalid().len();
        }
        Ok(())
    }
}
