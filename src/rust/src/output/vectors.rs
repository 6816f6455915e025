//! Results with one number, string or list element for each text.

use super::text::TextColumn;
use crate::batch::searches::{REPLACED, UNCHANGED};
use crate::batch::{Chunk, Found, Outcome};
use crate::input::texts::Texts;
use crate::r::{Fallible, Fresh, List, Mark, Piece, Recipe, Session, Value, constants};

/// Builds a vector of the one number that a search notes, as `answer` reads it. No note, or a
/// string that cannot be read, counts as 0, and `NA` gives `missing`.
#[inline]
pub fn tally(
    out: &mut [i32],
    missing: i32,
    answer: impl Fn(i32) -> i32,
) -> impl FnMut(&Chunk) -> Fallible<()> {
    move |chunk| {
        for (index, outcome) in chunk.outcomes() {
            out[index] = match outcome {
                Outcome::Searched(found) => answer(found.numbers.first().copied().unwrap_or(0)),
                Outcome::Invalid => answer(0),
                Outcome::Missing => missing,
            };
        }
        chunk.repeats.iter().for_each(|&(index, earlier)| out[index] = out[earlier]);
        Ok(())
    }
}

impl List<'_> {
    /// Sets the element for each text of `chunk` to what `recipe` makes of its outcome.
    #[inline]
    pub fn take<'c, R: Recipe>(
        &mut self,
        chunk: &'c Chunk,
        mut recipe: impl FnMut(usize, Outcome<'c>) -> R,
    ) -> Fallible<()> {
        self.set_each(chunk.outcomes().map(|(index, outcome)| (index, recipe(index, outcome))))?;
        self.repeat_each(&chunk.repeats)
    }
}

/// What a function returns for a text that it does not change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unchanged {
    AsItIs,
    /// In UTF-8 and marked so, as from stringi's regex functions.
    MarkedUtf8,
    /// In UTF-8, though its mark may not say so, as from stringi's fixed functions.
    InUtf8,
}

impl Unchanged {
    /// The result for the string at `index`, which was searched as `text`.
    #[inline]
    pub fn piece<'c>(self, texts: &Texts<'c>, index: usize, text: &'c [u8]) -> Piece<'c> {
        let will_do = match self {
            Self::AsItIs => true,
            Self::MarkedUtf8 => texts.is_output(index, text),
            Self::InUtf8 => texts.is_own(index, text),
        };
        if will_do { texts.piece(index) } else { Piece::Text(text, Mark::Utf8) }
    }
}

/// Builds the result of a replacing search into `out`.
#[inline]
pub fn replaced(
    out: &mut TextColumn,
    texts: &Texts,
    unchanged: Unchanged,
    chunk: &Chunk,
) -> Fallible<()> {
    out.take(
        chunk,
        0,
        #[inline(always)]
        |index, outcome| match outcome {
            Outcome::Searched(Found { text, numbers: [] | [UNCHANGED], .. }) => {
                unchanged.piece(texts, index, text)
            }
            Outcome::Searched(Found { text, numbers: [REPLACED], bytes }) => {
                // Replacing a match by itself is common, and the string is then already there.
                match bytes == text && texts.is_output(index, text) {
                    true => texts.piece(index),
                    false => Piece::Recurring(bytes, texts.output_for(index)),
                }
            }
            Outcome::Invalid => texts.piece(index),
            _ => Piece::missing(),
        },
    )
}

/// The span noted in place `index`, or `""` if it is not set.
#[inline]
pub fn piece_of(found: Found<'_>, index: usize, mark: Mark) -> Piece<'_> {
    Piece::Recurring(found.piece(index).unwrap_or_default(), mark)
}

/// A vector with `names`, which may be `NULL`.
#[inline]
pub fn named<'s>(session: &'s Session, vector: impl Fresh, names: Value) -> Fallible<Value<'s>> {
    session.make(vector.with(constants().names, names))
}
