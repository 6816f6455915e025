//! Results with one number or one string for each text.

use super::pieces::Pieces;
use crate::batch::Outcome;
use crate::batch::searches::{REPLACED, UNCHANGED};
use crate::input::texts::Texts;
use crate::r::{Element, Fallible, Heap, Integers, Session, Strings, Value};

/// Builds a vector of the one number that a search notes, as `answer` reads it. No note, or a
/// string that cannot be read, counts as 0, and `NA` gives `missing`.
#[inline]
pub fn tally(
    out: Integers,
    missing: i32,
    answer: impl Fn(i32) -> i32,
) -> impl FnMut(Heap, usize, Outcome) {
    move |_, index, outcome| {
        out.cells[index].set(match outcome {
            Outcome::Searched(found) => answer(found.numbers.first().copied().unwrap_or(0)),
            Outcome::Invalid => answer(0),
            Outcome::Repeat(earlier) => out.cells[earlier].get(),
            Outcome::Missing => missing,
        });
    }
}

/// Builds the result of a replacing search into `out`; a text with no match is `unchanged`.
#[inline]
pub fn builder<'a>(
    texts: &'a Texts,
    out: Strings,
    unchanged: impl Fn(Heap, usize, &[u8]) -> Element + 'a,
) -> impl FnMut(Heap, usize, Outcome) + 'a {
    let mut pieces = Pieces::default();
    move |heap, index, outcome| {
        let element = match outcome {
            Outcome::Searched(found) if found.numbers[0] == UNCHANGED => {
                unchanged(heap, index, found.text)
            }
            // Replacing a match by itself is common, and the string is then already there.
            Outcome::Searched(found)
                if found.numbers[0] == REPLACED
                    && found.bytes == found.text
                    && texts.is_output(index, found.text) =>
            {
                texts.element(index)
            }
            Outcome::Searched(found) if found.numbers[0] == REPLACED => {
                pieces.string(heap, found.bytes, texts.reading.output_for(texts.element(index)))
            }
            Outcome::Repeat(earlier) => out.get(earlier),
            _ => Element::missing(),
        };
        out.set(index, element);
    }
}

/// A character vector to fill, with the attributes of `x`.
pub fn like(session: &Session, x: Value) -> Fallible<Strings> {
    session.guard(|heap| {
        let out = heap.keep(heap.strings(x.len()));
        heap.copy_attributes(out.value, x);
        out
    })
}
