//! Fills a table from the strings of a vector.

use super::Table;
use crate::batch::{Gatherer, Outcome, search};
use crate::input::reading::Unit;
use crate::input::sets::SetQuery;
use crate::input::texts::Texts;
use crate::output::growing::Numbers;
use crate::r::{Failure, Fallible, Mark, Session, Value};

/// What becomes of the table when a string that matches has been converted to UTF-8.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IfConverted {
    Fill,
    /// R cuts the pieces from the strings as they were, so the table is left unfinished.
    Abandon,
}

pub fn fill(
    session: &Session,
    SetQuery { set, texts }: SetQuery,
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
        let mut searcher = set.searcher();
        search(move |text, notes, meter| shape.note(&mut searcher, text, meter, &mut notes.numbers))
    };
    let gatherer = &mut Gatherer::in_order(&texts);
    texts.try_run_on(gatherer, session, set.is_linear(), searcher, |heap, index, outcome| {
        let Outcome::Searched(found) = outcome else { return Ok(()) };
        if found.numbers.is_empty() || is_abandoned {
            return Ok(());
        }
        table.pad(heap, if shape.all { 0 } else { index })?;
        let element = texts.element(index);
        let is_converted = !std::ptr::eq(element.bytes(), found.text);
        let mark = match texts.reading.unit {
            Unit::Bytes => Mark::Bytes,
            _ if is_converted => Mark::Utf8,
            _ => element.mark(),
        };
        let rows = table.push(heap, found.text, found.numbers, |_| mark)?;
        (0..if shape.all { rows } else { 0 }).try_for_each(|_| elements.push(index as i32 + 1))?;
        (has_match, is_abandoned) = (true, is_converted && if_converted == IfConverted::Abandon);
        Ok(())
    })?;
    session.guard(|heap| {
        table.pad(heap, if shape.all || is_abandoned { 0 } else { texts.end })?;
        Ok(heap.record(&[
            ("table", heap.keep(table.finish(heap))),
            ("element", heap.keep(elements.to_integers(heap))),
            ("has_match", Value::of_logical(has_match)),
            ("is_abandoned", Value::of_logical(is_abandoned)),
        ]))
    })?
}
