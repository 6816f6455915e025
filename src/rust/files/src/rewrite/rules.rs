//! What a rewrite is asked to replace.

use rsregex_engine::{RegexSet, Template};

/// What to replace, and how.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    /// Patterns that read UTF-8.
    pub patterns: &'a RegexSet,
    /// One for each pattern, or none if the caller is to be asked what replaces each match.
    pub templates: &'a [Option<Template>],
    /// The number of the rule that each pattern belongs to.
    pub rule_of: &'a [usize],
    /// For each rule, the text that its templates were made from.
    pub replacements: &'a [&'a str],
    /// For each rule with no template, what the caller has answered, if it has.
    pub answers: &'a [Option<Answers>],
    /// Whether each entry is applied to the result of the one before.
    pub in_turn: bool,
    /// Whether each file is one text, and not lines.
    pub whole: bool,
}

/// Where a line is: the index of its source, and the bytes before it there.
pub type Place = (usize, u64);

/// What replaces each match of one rule, in the order of the matches.
#[derive(Default)]
pub struct Answers {
    /// The line of each match.
    pub places: Vec<Place>,
    /// Its replacement.
    pub texts: Pieces,
}

/// Byte strings, one after another.
#[derive(Default)]
pub struct Pieces {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Pieces {
    /// Adds one.
    pub fn push(&mut self, piece: &[u8]) -> Result<(), std::collections::TryReserveError> {
        self.bytes.try_reserve(piece.len())?;
        self.ends.try_reserve(1)?;
        self.bytes.extend_from_slice(piece);
        self.ends.push(self.bytes.len());
        Ok(())
    }

    /// The one at `index`.
    pub fn get(&self, index: usize) -> Option<&[u8]> {
        let end = *self.ends.get(index)?;
        Some(&self.bytes[index.checked_sub(1).map_or(0, |previous| self.ends[previous])..end])
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.bytes.len() + size_of_val(&self.ends[..])
    }
}
