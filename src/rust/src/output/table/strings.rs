//! Fills a table from the strings of a vector.

use super::Table;
use crate::batch::{Outcome, sifted};
use crate::input::sets::SetQuery;

use crate::output::growing::{Numbers, check_rows};
use crate::r::new::{self, Field};
use crate::r::{Fallible, Session, Value};

/// What becomes of the table when a string that matches has been converted to UTF-8.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IfConverted {
    Fill,
    /// R cuts the pieces from the strings as they were, so the table is left unfinished.
    Abandon,
}

pub fn fill<'s>(
    session: &'s Session,
    SetQuery { set, texts }: SetQuery,
    mut table: Table<'s, '_>,
    if_converted: IfConverted,
) -> Fallible<Value<'s>> {
    check_rows(texts.end)?;
    let shape = table.shape;
    let mut elements = Numbers::default();
    let mut has_match = false;
    let mut is_abandoned = false;

    let searcher = || {
        let mut searcher = set.searcher();
        sifted(set.sieve(), move |text, notes, meter| {
            shape.note(&mut searcher, text, meter, &mut notes.numbers)
        })
    };

    texts.run_in_order(session, set.is_linear(), searcher, |chunk| {
        table.add_rows(|rows| {
            for (index, outcome) in chunk.outcomes() {
                let Outcome::Searched(found) = outcome else { continue };
                if found.numbers.is_empty() || is_abandoned {
                    continue;
                }
                let is_converted = !texts.is_own(index, found.text);
                let mark = texts.mark_of_piece(index, found.text);
                if !shape.all {
                    rows.pad(index)?;
                }
                let added = rows.push(found.text, found.numbers, Some(mark))?;
                if shape.all {
                    (0..added).try_for_each(|_| elements.push(index as i32 + 1))?;
                }
                has_match = true;
                is_abandoned = is_converted && if_converted == IfConverted::Abandon;
            }
            Ok(())
        })
    })?;
    if !shape.all && !is_abandoned {
        table.add_rows(|rows| rows.pad(texts.end))?;
    }
    session.make(new::record(&[
        ("table", Field::Value(table.finish()?)),
        ("element", Field::Value(elements.to_integers(session)?)),
        ("has_match", Field::Flag(has_match)),
        ("is_abandoned", Field::Flag(is_abandoned)),
    ]))
}
