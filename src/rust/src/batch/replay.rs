//! Gives the repeats of a string their outcomes again, for the results that are built row after row.
//! Benchmark: `join-repeats`.

use std::collections::TryReserveError;

use super::chunk::{Chunk, Outcome};
use super::gather::Slots;
use crate::input::texts::Texts;

/// What the search of one string noted.
#[derive(Default)]
struct Noted {
    numbers: Vec<i32>,
    bytes: Vec<u8>,
    /// The text as it was searched, if that is not the string's own.
    converted: Option<Vec<u8>>,
}

/// It follows the gatherer's table of the strings seen, so a repeat finds its string in the same slot.
pub struct Replay<'t> {
    texts: &'t Texts<'t>,
    slots: Slots,
    noted: Vec<Noted>,
    all: Chunk<'t>,
}

fn assign<T: Copy>(to: &mut Vec<T>, from: &[T]) -> Result<(), TryReserveError> {
    to.clear();
    to.try_reserve(from.len())?;
    to.extend_from_slice(from);
    Ok(())
}

impl<'t> Replay<'t> {
    pub fn new(texts: &'t Texts<'t>) -> Self {
        Self { texts, slots: Slots::for_texts(texts), noted: Vec::new(), all: Chunk::default() }
    }

    /// A chunk with no repeats, whose outcomes come in order. Strings with nothing noted may be left out.
    pub fn in_order<'c>(
        &'c mut self,
        chunk: &'c Chunk<'c>,
    ) -> Result<&'c Chunk<'c>, TryReserveError> {
        if !chunk.is_remembered {
            return Ok(chunk);
        }
        self.noted.try_reserve_exact(self.slots.count - self.noted.len())?;
        self.noted.resize_with(self.slots.count, Noted::default);
        self.all.clear();
        let mut searched = chunk.outcomes().take(chunk.len()).peekable();
        let mut repeats = chunk.repeats.iter().map(|repeat| repeat.0).peekable();
        loop {
            let outcome =
                searched.next_if(|(index, _)| repeats.peek().is_none_or(|repeat| index < repeat));
            let Some(index) = outcome.map(|(index, _)| index).or_else(|| repeats.next()) else {
                break;
            };
            let noted = &mut self.noted[self.slots.of(self.texts.identity(index).unwrap_or(0))];
            if let Some((_, outcome)) = outcome {
                noted.numbers.clear();
                noted.bytes.clear();
                if let Outcome::Searched(found) = outcome {
                    assign(&mut noted.numbers, found.numbers)?;
                    assign(&mut noted.bytes, found.bytes)?;
                    noted.converted = None;
                    if !std::ptr::eq(self.texts.bytes(index), found.text) {
                        assign(noted.converted.insert(Vec::new()), found.text)?;
                    }
                }
            }
            if !noted.numbers.is_empty() || !noted.bytes.is_empty() {
                self.all.add_searched(
                    index,
                    self.texts.bytes(index),
                    noted.converted.as_deref(),
                    &noted.numbers,
                    &noted.bytes,
                )?;
            }
        }
        Ok(&self.all)
    }
}
