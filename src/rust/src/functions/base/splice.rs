//! `sub` and `gsub` with a function as the replacement: one routine cuts the matches out, R calls
//! the function, and another puts its answers in.

use rsregex_engine::{Meter, Output};

use crate::batch::searches::Layout;
use crate::batch::{Found, Outcome};
use crate::input::arguments::{Common, Extent, arguments};
use crate::input::call::{Call, refuse_empty_fixed};
use crate::input::flags::stepping;
use crate::input::reading::{Mode, Reading, Survey, Unit};
use crate::input::source::Source;
use crate::input::texts::{IfInvalid, Texts};
use crate::output::cut::columns_of;
use crate::output::text::TextColumn;
use crate::r::new::{self, Field};
use crate::r::{Element, Failure, Fallible, List, Mark, Piece, Recipe, Session, Value};

arguments! {
    Splice { x, cut, values }
}

/// A list of `columns`, the matches and each of their groups as one vector; `parts`, which
/// [`parts_of`] makes for each text with a match; and whether the call matched `in_bytes`.
pub fn cut_matches<'s>(
    session: &'s Session,
    arguments: Common<'s>,
    Extent { all }: Extent,
) -> Fallible<Value<'s>> {
    let call = Call::read_own(session, arguments)?;
    refuse_empty_fixed(&call)?;
    let query = call.query(session)?;
    let regex = &*query.regex;
    let texts = Texts { if_invalid: IfInvalid::Fail, ..query.texts };
    let layout = Layout { stepping: stepping(session, all)?, groups: regex.groups() };
    let mut parts = List::new(session, call.x.len())?;
    let searcher = || layout.spans(regex);
    texts.run(session, regex.is_linear(), searcher, |chunk| {
        parts.take(chunk, |_, outcome| match outcome {
            Outcome::Searched(found) if found.spans() > 0 => {
                Some(parts_of(found, layout, texts.reading.output))
            }
            _ => None,
        })
    })?;
    let parts = parts.finish();
    session.make(new::record(&[
        ("columns", Field::Value(columns_of(session, parts, layout.groups)?)),
        ("parts", Field::Value(parts)),
        ("in_bytes", Field::Flag(texts.reading.unit == Unit::Bytes)),
    ]))
}

/// The text before a match, the match and its groups, again and again, and then the rest.
fn parts_of(found: Found, layout: Layout, mark: Mark) -> impl Recipe {
    let spans = layout.groups + 1;
    let matches = layout.matches(found);
    let end_of = move |row: usize| found.numbers[2 * row * spans + 1] as usize;
    let before = move |row: usize| {
        let start = row.checked_sub(1).map_or(0, end_of);
        let end = found.numbers.get(2 * row * spans).map_or(found.text.len(), |&at| at as usize);
        found.text.get(start..end)
    };
    let part = move |place: usize| {
        let row = place / (spans + 1);
        match place % (spans + 1) {
            0 => before(row),
            after => found.piece(row * spans + after - 1),
        }
    };
    let pieces = (0..).map(move |place| Piece::Recurring(part(place).unwrap_or_default(), mark));
    new::strings(matches * (spans + 1) + 1, pieces)
}

/// `x` with the matches that [`cut_matches`] found replaced by `values`, in order.
pub fn splice<'s>(session: &'s Session, arguments: Splice<'s>) -> Fallible<Value<'s>> {
    let Splice { x, cut, values } = arguments;
    let source = Source::of(session, x, "x")?;
    let mut values = values.strings(session, "replacement")?.iter();
    let stride = cut.field(session, "columns")?.len(session)? + 1;
    let in_bytes = cut.field(session, "in_bytes")?.is_true(session)?;
    let survey = Survey::of_call(session, source, &[values.as_slice()])?;
    let reading = Reading::for_base(survey, Mode::Perl, in_bytes);
    let mut out = TextColumn::like(session, x, source.len())?;
    let mut bytes = Vec::new();
    for (index, parts) in cut.field(session, "parts")?.list(session, "cut")?.iter().enumerate() {
        if parts.is_null() {
            out.set_each([(index, source.piece(index))].into_iter())?;
            continue;
        }
        bytes.clear();
        let mut joined = Output::new(&mut bytes);
        let mut is_missing = false;
        for parts in parts.strings(session, "cut")?.chunks(stride) {
            let value = if parts.len() == stride { values.next().copied() } else { None };
            is_missing |= value.is_some_and(Element::is_missing);
            for part in [parts[0]].into_iter().chain(value) {
                let part = reading.argument(part, "a replacement")?;
                joined
                    .append(&part, &mut Meter::default())
                    .map_err(|error| Failure::search(error, index))?;
            }
        }
        let piece = if is_missing { Piece::missing() } else { Piece::Text(&bytes, reading.output) };
        out.set_each([(index, piece)].into_iter())?;
    }
    out.finish(session)
}
