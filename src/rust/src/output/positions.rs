//! Matches as R counts them, from 1 and with a length, and the names of their groups.

use rsregex_engine::{Regex, Stepping};

use crate::batch::searches::Layout;
use crate::batch::{Found, Outcome};
use crate::input::reading::Mode;
use crate::input::settings::Query;
use crate::r::{Fallible, Heap, Integers, Session, Value, constants};

/// A vector of starts, kept for the caller's scope, with its `match.length`.
#[inline]
pub fn with_lengths(heap: Heap, count: usize) -> [Integers; 2] {
    let (starts, lengths) = (heap.keep(heap.integers(count)), heap.integers(count));
    heap.set_attribute(starts.value, constants().match_length, lengths.value);
    [starts, lengths]
}

#[inline]
pub fn fill_pairs(
    [starts, lengths]: [Integers; 2],
    pairs: impl Iterator<Item = [i32; 2]>,
) -> Value {
    for ((start, length), pair) in starts.cells.iter().zip(lengths.cells).zip(pairs) {
        start.set(pair[0]);
        length.set(pair[1]);
    }
    starts.value
}

#[inline]
pub fn pairs(numbers: &[i32]) -> impl Iterator<Item = [i32; 2]> {
    numbers.chunks_exact(2).map(|pair| [pair[0], pair[1]])
}

/// One start and length that are both `code`.
pub fn lone(heap: Heap, code: i32) -> Value {
    fill_pairs(with_lengths(heap, 1), std::iter::once([code; 2]))
}

/// The results for strings without positions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blank {
    Missing,
    Invalid,
    Unmatched,
}

/// A list with one element for each text: `matched` makes it from the positions, `blank` otherwise.
/// What they keep is released after each element.
#[inline]
pub fn list(
    session: &Session,
    query: &Query,
    layout: Layout,
    blank: impl Fn(Heap, Blank) -> Value,
    mut matched: impl FnMut(Heap, Found) -> Value,
) -> Fallible<Value> {
    let Query { regex, texts, mode } = query;
    let out = session.guard(|heap| heap.keep(heap.list(texts.elements.len())))?;
    // Extended mode never looks for all the matches of an empty text.
    let reading = texts.reading;
    let skips_empty = *mode == Mode::Extended && layout.stepping == Stepping::Locate;
    texts.run(
        session,
        regex.is_linear(),
        || layout.positions(regex, &reading),
        |heap, index, outcome| {
            let kind = match outcome {
                Outcome::Searched(found)
                    if found.numbers.is_empty() || (skips_empty && found.text.is_empty()) =>
                {
                    Blank::Unmatched
                }
                Outcome::Searched(found) => {
                    return heap.scope(|| out.set(index, matched(heap, found)));
                }
                Outcome::Repeat(earlier) => return out.repeat(heap, index, earlier),
                Outcome::Missing => Blank::Missing,
                Outcome::Invalid => Blank::Invalid,
            };
            heap.scope(|| out.set(index, blank(heap, kind)));
        },
    )?;
    Ok(out.value)
}

/// Copies row `from` of a matrix with `rows` rows to row `to`.
#[inline]
pub fn copy_row(matrix: Integers, rows: usize, from: usize, to: usize) {
    matrix.cells.chunks_exact(rows).for_each(|column| column[to].set(column[from].get()));
}

/// The name of each group, `""` where it has none, after `leading` empty names.
pub fn group_names(heap: Heap, regex: &Regex, leading: usize) -> Value {
    heap.scope(|| {
        let names = heap.keep(heap.strings(leading + regex.groups()));
        for (name, group) in regex.names() {
            names.set(leading + *group as usize - 1, heap.text(name));
        }
        names.value
    })
}

/// [`group_names`], or `NULL` if no group has a name.
pub fn group_names_if_any(heap: Heap, regex: &Regex, leading: usize) -> Value {
    if regex.names().is_empty() { Value::null() } else { group_names(heap, regex, leading) }
}
