//! `rx_which` and `rx_join`: which of many entries match each string.

use rsregex_engine::RegexSet;

use crate::batch::{Outcome, Search, sifted};
use crate::input::arguments::{Extent, Flags, Many, arguments};
use crate::input::entries::{Entries, Origin, Precedence};
use crate::input::sets::SetQuery;
use crate::input::source::Source;
use crate::output::growing::{Grown, Numbers, check_rows};
use crate::output::vectors::tally;
use crate::r::new::{self, Field};
use crate::r::{Fallible, Integers, List, NA, Session, Value};

arguments! {
    Join { all_x, first }
}

fn read<'s>(
    session: &'s Session,
    Many { patterns, x }: Many<'s>,
    flags: Flags,
    origin: Origin,
) -> Fallible<SetQuery<'s>> {
    let entries = Entries::read(session, patterns, flags, origin)?;
    entries.query(session, Source::of(session, x, "x")?, &[], Precedence::EarlierEntry)
}

/// Notes the number, from 1, of the first entry that matches, or of `all` that do.
fn matcher(set: &RegexSet, all: bool) -> impl Search {
    let mut searcher = set.searcher();
    let mut search = sifted(set.sieve(), move |text, notes, meter| {
        searcher.matching(text, meter, |entry| notes.push([entry as i32 + 1]).map(|()| all))
    });
    let only_entry = set.entries().first().filter(|&first| set.entries().last() == Some(first));
    search.note_of_any_match = only_entry.map(|&entry| entry as i32 + 1);
    search
}

pub fn which<'s>(
    session: &'s Session,
    many: Many<'s>,
    Extent { all }: Extent,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let all = all.is_true(session)?;
    let SetQuery { set, texts } = read(session, many, flags, Origin::Argument)?;
    let searcher = || matcher(&set, all);
    if !all {
        let mut out = Integers::new(session, texts.end, NA)?;
        let build = tally(&mut out, NA, |first| if first == 0 { NA } else { first });
        texts.run(session, set.is_linear(), searcher, build)?;
        return Ok(out.finish());
    }
    let mut out = List::new(session, texts.end)?;
    texts.run(session, set.is_linear(), searcher, |chunk| {
        out.take(chunk, |_, outcome| {
            let numbers = match outcome {
                Outcome::Searched(found) => found.numbers,
                Outcome::Invalid => &[],
                Outcome::Missing => &[NA],
            };
            new::integers(numbers.len(), numbers.iter().copied())
        })
    })?;
    Ok(out.finish())
}

/// The rows of `x` and of `y` that go together, each counted from 1.
#[derive(Default)]
struct Pairs {
    x: Numbers<i32>,
    y: Numbers<i32>,
}

impl Pairs {
    fn push(&mut self, x: i32, y: i32) -> Grown {
        self.x.push(x)?;
        self.y.push(y)
    }

    /// Gives `NA` to each row of `x` after the last that has a pair, up to and with `row`.
    fn pad(&mut self, row: usize) -> Grown {
        let last = self.x.0.last().map_or(0, |&last| last as usize);
        (last + 1..=row).try_for_each(|unmatched| self.push(unmatched as i32, NA))
    }
}

/// A list of the rows of `x` and those of `y`, whose patterns they match.
pub fn join<'s>(
    session: &'s Session,
    many: Many<'s>,
    Join { all_x, first }: Join,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let all_x = all_x.is_true(session)?;
    let first = first.is_true(session)?;
    let SetQuery { set, texts } = read(session, many, flags, Origin::Rows)?;
    check_rows(texts.end)?;

    let mut pairs = Pairs::default();

    let searcher = || matcher(&set, !first);
    texts.run_in_order(session, set.is_linear(), searcher, |chunk| {
        for (index, outcome) in chunk.outcomes() {
            let Outcome::Searched(found) = outcome else { continue };
            if all_x {
                pairs.pad(index)?;
            }
            found.numbers.iter().try_for_each(|&row| pairs.push(index as i32 + 1, row))?;
        }
        check_rows(pairs.x.0.len())
    })?;
    if all_x {
        pairs.pad(texts.end)?;
    }
    session.make(new::record(&[
        ("x", Field::Value(pairs.x.to_integers(session)?)),
        ("y", Field::Value(pairs.y.to_integers(session)?)),
    ]))
}
