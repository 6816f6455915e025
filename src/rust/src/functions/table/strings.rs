//! `rx_extract` and `strcapture`.

use rsregex_engine::Regex;

use super::growing::Numbers;
use super::{Shape, Table, build};
use crate::batch::{Gatherer, Outcome, Texts, search};
use crate::call::Call;
use crate::failure::{Failure, Fallible};
use crate::functions::locate::{as_regexec_reads, present_query};
use crate::input::Unit;
use crate::query::{Query, Settings, strict_flag};
use crate::r::{Mark, Session, Value};

/// What becomes of the table when a string that matches has been converted to UTF-8.
#[derive(Clone, Copy, PartialEq, Eq)]
enum IfConverted {
    Fill,
    /// R cuts the pieces from the strings as they were, so the table is left unfinished.
    Abandon,
}

fn fill(
    session: &Session,
    regex: &Regex,
    texts: Texts,
    mut table: Table,
    if_converted: IfConverted,
) -> Fallible<Value> {
    if texts.end > i32::MAX as usize {
        return Err(Failure::argument("a data frame can have at most 2^31 - 1 rows"));
    }
    let (shape, mut elements, mut has_match) = (table.shape, Numbers::default(), false);
    let mut is_abandoned = false;
    let texts = Texts { skips_missing: true, ..texts };
    let searcher = || {
        let mut searcher = regex.searcher();
        search(move |text, notes, meter| shape.note(&mut searcher, text, meter, &mut notes.numbers))
    };
    let gatherer = &mut Gatherer::in_order(&texts);
    texts.run_on(gatherer, session, regex.is_linear(), searcher, |heap, index, outcome| {
        let Outcome::Searched(found) = outcome else { return };
        if found.numbers.is_empty() || is_abandoned {
            return;
        }
        table.pad(heap, if shape.all { 0 } else { index });
        let element = texts.element(index);
        let is_converted = !std::ptr::eq(element.bytes(), found.text);
        let mark = match texts.reading.unit {
            Unit::Bytes => Mark::Bytes,
            _ if is_converted => Mark::Utf8,
            _ => element.mark(),
        };
        let rows = table.push(heap, found.text, found.numbers, |_| mark);
        (0..if shape.all { rows } else { 0 }).for_each(|_| elements.push(index as i32 + 1));
        (has_match, is_abandoned) = (true, is_converted && if_converted == IfConverted::Abandon);
    })?;
    build(session, |heap| {
        table.pad(heap, if shape.all || is_abandoned { 0 } else { texts.end });
        Some(heap.record(&[
            ("table", heap.keep(table.finish(heap)?)),
            ("element", heap.keep(elements.to_integers(heap)?)),
            ("has_match", Value::of_logical(has_match)),
            ("is_abandoned", Value::of_logical(is_abandoned)),
        ]))
    })
}

pub fn extract(
    session: &Session,
    [pattern, x, kinds, all, flags @ ..]: [Value; 7],
) -> Fallible<Value> {
    let settings = Settings::of_flags(session, pattern, flags)?;
    let (pattern, x) = (pattern.strings(session, "pattern")?[0], x.strings(session, "x")?);
    let reading = settings.reading(session, &[&[pattern], x])?;
    let Query { regex, texts, .. } = settings.query(session, pattern, reading, x)?;
    let shape = Shape::named(&regex, strict_flag(session, all, "all")?);
    let table = Table::new(session, &shape, &shape.kinds(session, kinds)?)?;
    fill(session, &regex, texts, table, IfConverted::Fill)
}

/// `kinds` is by position, and R checks that there is one for each group.
pub fn strcapture(
    session: &Session,
    [pattern, x, perl, use_bytes, kinds]: [Value; 5],
) -> Fallible<Value> {
    let no = Value::of_logical(false);
    let call = Call::read_own(session, [pattern, x, no, perl, no, use_bytes])?;
    let Query { regex, texts, mode } = present_query(session, &call)?;
    let shape = Shape::numbered(&regex, false);
    let mut kinds: Vec<_> =
        kinds.strings(session, "proto")?.iter().map(|kind| kind.bytes()).collect();
    kinds.resize(regex.groups(), b"");
    let table = Table { unset: Some(b""), ..Table::new(session, &shape, &kinds)? };
    fill(session, &regex, as_regexec_reads(texts, mode), table, IfConverted::Abandon)
}
