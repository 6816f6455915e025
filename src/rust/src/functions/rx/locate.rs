//! `rx_locate`: every match of every entry, with the text around it.

use rsregex_engine::{CharOffsets, RegexSet, SetMatch, Text, words_away};

use crate::batch::{Chunk, Outcome, Search, sifted};
use crate::input::arguments::{Flags, Many, arguments};
use crate::input::entries::{Entries, Origin, Precedence};
use crate::input::reading::Unit;
use crate::input::sets::SetQuery;
use crate::input::source::Source;
use crate::input::texts::Texts;
use crate::output::growing::{Numbers, StringList, check_rows};
use crate::r::new::{self, Field};
use crate::r::{Failure, Fallible, Piece, Session, Value};

arguments! {
    Locate { overlap, context, longest, in_words }
}

/// A search notes for each match its pattern, its first and last character, and the four bytes at
/// which the text before it starts, it starts, it ends, and the text after it ends.
const NOTED: usize = 7;

#[derive(Clone, Copy)]
struct Request {
    overlap: bool,
    /// In characters, or in words.
    context: usize,
    in_words: bool,
    unit: Unit,
}

pub fn locate<'s>(
    session: &'s Session,
    Many { patterns, x }: Many<'s>,
    Locate { overlap, context, longest, in_words }: Locate,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let Some(&[context @ 0..=i32::MAX]) = context.integers(session)? else {
        return Err(Failure::invalid_argument("context"));
    };
    let entries = Entries::read(session, patterns, flags, Origin::Argument)?;
    let SetQuery { set, texts } = entries.query(
        session,
        Source::of(session, x, "x")?,
        &[],
        Precedence::of(session, longest)?,
    )?;
    check_rows(texts.end)?;

    let request = Request {
        overlap: overlap.is_true(session)?,
        context: context as usize,
        in_words: in_words.is_true(session)?,
        unit: texts.reading.unit,
    };
    let mut rows = Rows::new(session, context > 0);

    let searcher = || locator(&set, request);
    texts.run_in_order(session, set.is_linear(), searcher, |chunk| {
        rows.add(&entries, &texts, chunk)
    })?;
    rows.finish(session)
}

fn locator(set: &RegexSet, request: Request) -> impl Search {
    let mut searcher = set.searcher();
    let mut matches = Vec::new();
    sifted(set.sieve(), move |text, notes, meter| {
        searcher.locate(text, request.overlap, &mut matches, meter)?;
        // A pattern that starts with `(*UTF)` reads characters where the call counts bytes.
        let text = Text::new(text.bytes, text.is_wide() && request.unit == Unit::Unicode);
        let mut offsets = CharOffsets::new(text);
        for &SetMatch { number, span } in &matches {
            let end = span.end.max(span.start);
            let (before, after) = match request {
                Request { in_words: true, context, .. } => (
                    words_away(text, span.start, context, true),
                    words_away(text, end, context, false),
                ),
                Request { context, .. } => {
                    (chars_back(text, span.start, context), chars_on(text, end, context))
                }
            };
            meter.pass(1 + (after - before) / 16)?;
            let first = offsets.chars_before(span.start) + 1;
            let last = offsets.chars_before(end);
            let noted = [number, first, last, before, span.start, end, after];
            notes.push(noted.map(|number| number as i32))?;
        }
        Ok(())
    })
}

fn starts_char(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

/// The byte that is `count` characters before `from`, or the start.
fn chars_back(text: Text, from: usize, count: usize) -> usize {
    if !text.is_wide() || count == 0 {
        return from.saturating_sub(count);
    }
    (0..from).rev().filter(|&at| starts_char(text.bytes[at])).nth(count - 1).unwrap_or(0)
}

/// The byte that is `count` characters after `from`, or the end.
fn chars_on(text: Text, from: usize, count: usize) -> usize {
    let end = text.bytes.len();
    if !text.is_wide() || count == 0 {
        return end.min(from + count);
    }
    (from..end).filter(|&at| starts_char(text.bytes[at])).nth(count).unwrap_or(end)
}

struct Rows<'s> {
    element: Numbers<i32>,
    entry: Numbers<i32>,
    first: Numbers<i32>,
    last: Numbers<i32>,
    before: StringList<'s>,
    matched: StringList<'s>,
    after: StringList<'s>,
    has_context: bool,
}

impl<'s> Rows<'s> {
    fn new(session: &'s Session, has_context: bool) -> Self {
        Self {
            element: Numbers::default(),
            entry: Numbers::default(),
            first: Numbers::default(),
            last: Numbers::default(),
            before: StringList::new(session),
            matched: StringList::new(session),
            after: StringList::new(session),
            has_context,
        }
    }

    fn add(&mut self, entries: &Entries, texts: &Texts, chunk: &Chunk) -> Fallible<()> {
        // R makes each column's strings for the whole chunk at once, behind one guard.
        let mut pieces = Vec::new();
        for (index, outcome) in chunk.outcomes() {
            let Outcome::Searched(found) = outcome else { continue };
            pieces.try_reserve(found.numbers.len() / NOTED)?;
            let mut rest = found.numbers;
            while let Some((noted, others)) = rest.split_first_chunk::<NOTED>() {
                rest = others;
                let [number, first, last, before, start, end, after] = *noted;
                self.element.push(index as i32 + 1)?;
                self.entry.push(entries.entry_of(number as usize) as i32 + 1)?;
                self.first.push(first)?;
                self.last.push(last)?;
                let bounds = [before, start, end, after].map(|at| at as usize);
                pieces.push((found.text, bounds, texts.mark_of_piece(index, found.text)));
            }
        }
        check_rows(self.element.0.len())?;
        let column = |part: usize| {
            pieces.iter().map(move |&(text, bounds, mark)| {
                Piece::Recurring(&text[bounds[part]..bounds[part + 1]], mark)
            })
        };
        if self.has_context {
            self.before.extend(column(0))?;
            self.after.extend(column(2))?;
        }
        self.matched.extend(column(1))
    }

    fn finish(&self, session: &'s Session) -> Fallible<Value<'s>> {
        let context = |strings: &StringList<'s>| match self.has_context {
            true => strings.to_vector().map(Field::Value),
            false => Ok(Field::null()),
        };
        session.make(new::record(&[
            (".element", Field::Value(self.element.to_integers(session)?)),
            (".pattern", Field::Value(self.entry.to_integers(session)?)),
            (".start", Field::Value(self.first.to_integers(session)?)),
            (".end", Field::Value(self.last.to_integers(session)?)),
            ("before", context(&self.before)?),
            ("match", Field::Value(self.matched.to_vector()?)),
            ("after", context(&self.after)?),
        ]))
    }
}
