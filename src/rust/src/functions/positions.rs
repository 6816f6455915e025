//! Matches as R counts them, from 1 and with a length, and the names of their groups.

use rsregex_engine::{CharOffsets, Regex, Span, Stepping, Text, Want};

use crate::batch::{Found, Search, search};
use crate::input::{Reading, Unit};
use crate::r::{Heap, Integers, Value};

/// Which matches of each text are noted, and how much of each.
#[derive(Clone, Copy)]
pub struct Layout {
    pub stepping: Stepping,
    /// The groups noted after each match.
    pub groups: usize,
}

impl Layout {
    fn want(self) -> Want {
        if self.groups > 0 { Want::Groups } else { Want::Span }
    }

    /// The search that notes the start and length of each match and group; 0 twice for a group
    /// that took no part.
    pub fn positions<'r>(self, regex: &'r Regex, reading: &Reading) -> impl Search + use<'r> {
        let (mut searcher, counts_chars) = (regex.searcher(), reading.unit == Unit::Unicode);
        search(move |text, notes, meter| {
            let mut offsets =
                CharOffsets::new(Text::new(text.bytes, text.is_wide() && counts_chars));
            searcher.scan(text, self.want(), meter).each(self.stepping, |scan, span| {
                if self.groups == 0 {
                    let before = offsets.chars_before(span.start) as i32;
                    return notes
                        .push([before + 1, offsets.chars_before(span.end) as i32 - before]);
                }
                // Counting is quickest in the order of the text, so the match's end comes last.
                let (whole, groups) = notes.row(2 * (self.groups + 1))?.split_at_mut(2);
                let first = offsets.chars_before(span.start) as i32;
                for (group, pair) in (1..).zip(groups.chunks_exact_mut(2)) {
                    if let Some(Span { start, end }) = scan.group(group) {
                        let before = offsets.chars_before(start) as i32;
                        pair[0] = before + 1;
                        pair[1] = offsets.chars_before(end) as i32 - before;
                    }
                }
                (whole[0], whole[1]) = (first + 1, offsets.chars_before(span.end) as i32 - first);
                Ok(())
            })
        })
    }

    /// The search that notes the span of each match and group.
    pub fn spans(self, regex: &Regex) -> impl Search + use<'_> {
        let mut searcher = regex.searcher();
        search(move |text, notes, meter| {
            searcher.scan(text, self.want(), meter).each(self.stepping, |scan, span| {
                notes.push_span(Some(span))?;
                (1..=self.groups).try_for_each(|group| notes.push_span(scan.group(group)))
            })
        })
    }

    /// The number of matches in `found`.
    #[inline]
    pub fn matches(self, found: Found) -> usize {
        if self.groups == 0 { found.spans() } else { found.spans() / (self.groups + 1) }
    }

    /// The two numbers noted for `group` in each match; group 0 is the match.
    #[inline]
    pub fn column<'c>(
        self,
        numbers: &'c [i32],
        group: usize,
    ) -> impl Iterator<Item = [i32; 2]> + use<'c> {
        numbers
            .chunks_exact(2 * (self.groups + 1))
            .map(move |row| [row[2 * group], row[2 * group + 1]])
    }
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
