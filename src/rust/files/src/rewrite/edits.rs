//! What rewriting one block has come to.

use std::collections::TryReserveError;
use std::ops::Range;

use super::rules::{Pieces, Place};
use crate::drive::task::{Found, Part};
use crate::problem::Oddities;

/// What is wanted of each block.
#[derive(Clone, PartialEq, Eq)]
pub enum Goal {
    /// Its new bytes.
    Write,
    /// The lines that would change.
    Preview,
    /// The matches of those of these rules that have no template.
    Ask(Range<usize>),
}

/// A line, or a run of lines, that would change.
#[derive(Clone, Copy)]
pub struct Change<'e> {
    /// The number of the first, from 1.
    pub line: u64,
    /// Its text in UTF-8, but for any bytes that are not valid.
    pub before: &'e [u8],
    /// What that would become.
    pub after: &'e [u8],
}

/// A match for which the caller is to give a replacement.
#[derive(Clone, Copy)]
pub struct Question<'e> {
    /// The rule that it is of.
    pub rule: usize,
    /// Its line.
    pub place: Place,
    texts: &'e Pieces,
    first: usize,
    count: usize,
}

impl<'e> Question<'e> {
    /// The text of a group, of which 0 is the match. It is empty if the group took no part.
    pub fn group(self, number: usize) -> &'e [u8] {
        self.texts.get(self.first + number).filter(|_| number < self.count).unwrap_or_default()
    }
}

/// Lines count from 0 at the block's start.
#[derive(Default)]
pub struct Edits {
    pub lines: u64,
    pub changed: u64,
    pub oddities: Oddities,
    /// The block's new bytes, if any line has changed and they are wanted.
    pub rewritten: Vec<u8>,
    /// The line of each change, whose two texts follow each other.
    changes: Vec<u64>,
    /// The rule and the place of each question, and which texts are its.
    questions: Vec<(usize, Place, Range<usize>)>,
    texts: Pieces,
}

impl Edits {
    pub fn note_change(
        &mut self,
        line: u64,
        before: &[u8],
        after: &[u8],
    ) -> Result<(), TryReserveError> {
        self.changes.try_reserve(1)?;
        self.changes.push(line);
        self.texts.push(before)?;
        self.texts.push(after)
    }

    pub fn note_question<'g>(
        &mut self,
        rule: usize,
        place: Place,
        mut groups: impl Iterator<Item = &'g [u8]>,
    ) -> Result<(), TryReserveError> {
        let first = self.texts.len();
        groups.try_for_each(|group| self.texts.push(group))?;
        self.questions.try_reserve(1)?;
        self.questions.push((rule, place, first..self.texts.len()));
        Ok(())
    }

    pub fn changes(&self, first_line: u64) -> impl Iterator<Item = Change<'_>> {
        let text = |index| self.texts.get(index).unwrap_or_default();
        let change = move |(place, line)| Change {
            line: first_line + line,
            before: text(2 * place),
            after: text(2 * place + 1),
        };
        self.changes.iter().enumerate().map(change)
    }

    pub fn questions(&self) -> impl Iterator<Item = Question<'_>> {
        self.questions.iter().map(|(rule, place, texts)| Question {
            rule: *rule,
            place: *place,
            texts: &self.texts,
            first: texts.start,
            count: texts.len(),
        })
    }
}

impl Found for Edits {
    fn clear(&mut self) {
        let mut rewritten = std::mem::take(&mut self.rewritten);
        rewritten.clear();
        *self = Self { rewritten, ..Self::default() };
    }

    /// The old bytes are needed only where they are the new ones too.
    fn extract(Part { block, found }: &mut Part<Self>) -> Result<Part<Self>, TryReserveError> {
        let buffer = std::mem::take(&mut block.buffer);
        let needed = &buffer[..if found.changed == 0 { block.length } else { 0 }];
        let reduced = block.reduced_to([needed].into_iter());
        block.buffer = buffer;
        Ok(Part { block: reduced?, found: std::mem::take(found) })
    }

    fn memory_usage(&self) -> usize {
        self.rewritten.capacity() + self.texts.memory_usage() + size_of_val(&self.questions[..])
    }
}
