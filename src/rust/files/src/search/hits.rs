//! What searching one block has found.

use std::collections::TryReserveError;
use std::ops::Range;

use crate::drive::task::{Found, Part};
use crate::problem::Oddities;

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
pub struct Hits {
    pub hits: Vec<Hit>,
    pub notes: Vec<i32>,
    /// The text with its invalid bytes, if it has any.
    pub original: Vec<u8>,
    pub lines: u64,
    /// Whether a record starts in the block.
    pub starts_record: bool,
    pub oddities: Oddities,
}

impl Part<Hits> {
    /// The lines as the user is to get them.
    pub fn text(&self) -> &[u8] {
        if self.found.original.is_empty() { self.block.text() } else { &self.found.original }
    }
}

impl Found for Hits {
    fn clear(&mut self) {
        let Self { mut hits, mut notes, .. } = std::mem::take(self);
        hits.clear();
        notes.clear();
        *self = Self { hits, notes, ..Self::default() };
    }

    fn extract(Part { block, found }: &mut Part<Self>) -> Result<Part<Self>, TryReserveError> {
        let mut found = std::mem::take(found);
        let buffer = std::mem::take(&mut block.buffer);
        let original = std::mem::take(&mut found.original);
        let text = if original.is_empty() { &buffer } else { &original };
        let reduced = block.reduced_to(found.hits.iter().map(|hit| &text[hit.range.clone()]));
        block.buffer = buffer;
        let mut start = 0;
        for hit in &mut found.hits {
            hit.range = start..start + hit.range.len();
            start = hit.range.end;
        }
        Ok(Part { block: reduced?, found })
    }

    fn memory_usage(&self) -> usize {
        size_of_val(&self.hits[..]) + size_of_val(&self.notes[..]) + self.original.len()
    }

    fn selected(&self) -> u64 {
        self.hits.iter().filter(|hit| hit.role == Role::Selected).count() as u64
    }
}
