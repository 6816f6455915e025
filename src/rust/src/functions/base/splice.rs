//! `sub` and `gsub` with a function as the replacement: one routine cuts the matches out, R calls
//! the function, and another puts its answers in.

use rsregex_engine::{Meter, Output};

use crate::batch::Outcome;
use crate::batch::searches::Layout;
use crate::input::call::{Call, refuse_empty_fixed};
use crate::input::flags::stepping;
use crate::input::reading::{Mode, Reading, Survey, Unit};
use crate::input::texts::{IfInvalid, Texts};
use crate::output::pieces::Pieces;
use crate::output::vectors::like;
use crate::r::{Element, Failure, Fallible, Session, Value};

/// A list of three: the matches and each of their groups as one vector; for each text with a
/// match its parts, which are the text before a match, the match and its groups, again and again,
/// then the rest; and whether the call matched bytes.
pub fn cut_matches(session: &Session, [shared @ .., all]: [Value; 7]) -> Fallible<Value> {
    let call = Call::read_own(session, shared)?;
    refuse_empty_fixed(&call)?;
    let query = call.query(session)?;
    let (regex, texts) = (&*query.regex, Texts { if_invalid: IfInvalid::Fail, ..query.texts });
    let layout = Layout { stepping: stepping(session, all)?, groups: regex.groups() };
    let (cuts, mut pieces) =
        (session.guard(|heap| heap.keep(heap.list(call.x.len())))?, Pieces::default());
    texts.run(
        session,
        regex.is_linear(),
        || layout.spans(regex),
        |heap, index, outcome| match outcome {
            Outcome::Searched(found) if found.spans() > 0 => {
                let cut = heap.strings(layout.matches(found) * (layout.groups + 2) + 1);
                cuts.set(index, cut.value);
                let (mut place, mut copied) = (0, 0);
                let mut add = |bytes: Option<&[u8]>| {
                    cut.set(
                        place,
                        pieces.string(heap, bytes.unwrap_or_default(), texts.reading.output),
                    );
                    place += 1;
                };
                for (row, [start, end]) in layout.column(found.numbers, 0).enumerate() {
                    add(found.text.get(copied..start as usize));
                    (0..=layout.groups)
                        .for_each(|group| add(found.piece(row * (layout.groups + 1) + group)));
                    copied = end as usize;
                }
                add(found.text.get(copied..));
            }
            Outcome::Repeat(earlier) => cuts.set(index, cuts.get(earlier)),
            _ => {}
        },
    )?;
    let stride = layout.groups + 2;
    let all_cuts = cuts.value.list(session, "x")?;
    let rows =
        || all_cuts.iter().filter(|cut| !cut.is_null()).flat_map(|cut| cut.strings(session, "x"));
    session.guard(|heap| {
        let columns = heap.keep(heap.list(layout.groups + 1));
        for group in 0..=layout.groups {
            let column = heap.strings(rows().map(|row| row.len() / stride).sum());
            columns.set(group, column.value);
            let matches = rows().flat_map(|row| row.chunks_exact(stride));
            matches.enumerate().for_each(|(place, parts)| column.set(place, parts[group + 1]));
        }
        let in_bytes = Value::of_logical(texts.reading.unit == Unit::Bytes);
        heap.list_of(&[columns.value, cuts.value, in_bytes])
    })
}

/// `x` with the matches that [`cut_matches`] found replaced by `values`, in order.
pub fn splice(session: &Session, [x, cut, values]: [Value; 3]) -> Fallible<Value> {
    let &[columns, cuts, in_bytes] = cut.list(session, "cut")? else {
        return Err(Failure::internal());
    };
    let (elements, values, stride) =
        (x.strings(session, "x")?, values.strings(session, "replacement")?, columns.len() + 1);
    let (out, mut values, mut bytes) = (like(session, x)?, values.iter(), Vec::new());
    let survey = Survey::of(session, &[elements, values.as_slice()])?;
    let reading = Reading::for_base(survey, Mode::Perl, in_bytes.is_true(session)?);
    for (index, cut) in cuts.list(session, "cut")?.iter().enumerate() {
        if cut.is_null() {
            out.set(index, elements[index]);
            continue;
        }
        bytes.clear();
        let (mut joined, mut missing) = (Output::new(&mut bytes), false);
        for parts in cut.strings(session, "cut")?.chunks(stride) {
            let value = if parts.len() == stride { values.next().copied() } else { None };
            missing |= value.is_some_and(Element::is_missing);
            for part in [parts[0]].into_iter().chain(value) {
                let part = reading.argument(part, "a replacement")?;
                joined
                    .append(&part, &mut Meter::default())
                    .map_err(|error| Failure::search(error, index))?;
            }
        }
        session.guard(|heap| {
            out.set(
                index,
                if missing { Element::missing() } else { heap.string(&bytes, reading.output) },
            )
        })?;
    }
    Ok(out.value)
}
