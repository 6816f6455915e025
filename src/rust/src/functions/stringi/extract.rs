//! `stri_match_*_regex`, and `stri_extract_*_regex`, which is the same without groups or a matrix.

use rsregex_engine::Stepping;

use super::call::{Call, EMPTY_PATTERN, Extras, Function, NEVER_SETTLED, Shared};
use super::options::single_flag;
use super::simplify::simplified;
use crate::batch::Outcome;
use crate::batch::searches::Layout;
use crate::input::arguments::arguments;
use crate::output::text::TextColumn;
use crate::output::vectors::piece_of;
use crate::r::new::{self, Either, Shape};
use crate::r::{Failure, Fallible, Fresh, List, Mark, Piece, Recipe, Session, Value};

arguments! {
    /// The text for a group that took no part.
    Unmatched { cg_missing }
    Omission { omit_no_match }
    Simplify { simplify }
}

fn read_to_extract<'s>(
    session: &'s Session,
    function: Function,
    shared: Shared<'s>,
) -> Fallible<Call<'s>> {
    Call::read(
        session,
        function,
        shared.coerced(session)?,
        &Extras { drops_bom: true, ..Extras::default() },
    )
}

/// The call, and what a group that took no part gives.
fn read_to_match<'s>(
    session: &'s Session,
    function: Function,
    shared: Shared<'s>,
    Unmatched { cg_missing }: Unmatched<'s>,
) -> Fallible<(Call<'s>, Piece<'s>)> {
    let Some(&unmatched) = cg_missing.strings(session, "cg_missing")?.first() else {
        return Err(Failure::argument("argument `cg_missing` should be a non-empty vector"));
    };
    let extras = Extras { drops_bom: true, settled: Some(NEVER_SETTLED), ..Extras::default() };
    Ok((
        Call::read(session, function, shared.coerced(session)?, &extras)?,
        Piece::Existing(unmatched),
    ))
}

/// The `dimnames` of a matrix with these names for its columns.
fn column_names(names: Option<Value>) -> impl Recipe {
    names.map(|names| new::pair(Value::null(), names))
}

/// The first or last match of each text, and then each of its `groups` as a column.
#[inline]
fn columns<'s>(
    session: &'s Session,
    call: &Call,
    stepping: Stepping,
    groups: usize,
    unmatched: Piece,
) -> Fallible<TextColumn<'s>> {
    let rows = call.count;
    let mut out = TextColumn::new(session, rows * (groups + 1))?;
    call.each_lane(session, |lane| {
        let layout = Layout { stepping, groups: lane.groups().min(groups) };
        let searcher = |regex| layout.spans(regex);
        lane.run(session, searcher, |chunk| {
            for group in 0..=groups {
                let piece = |_, outcome| match outcome {
                    Outcome::Searched(found) if group <= layout.groups => {
                        let piece = (group < found.spans()).then(|| found.piece(group)).flatten();
                        piece.map_or(unmatched, |piece| Piece::Recurring(piece, Mark::Utf8))
                    }
                    _ => Piece::missing(),
                };
                out.take(chunk, group * rows, piece)?;
            }
            Ok(())
        })
    })?;
    Ok(out)
}

pub fn extract_one<'s>(session: &'s Session, shared: Shared) -> Fallible<Value<'s>> {
    let function = Function::enter(session, shared)?;
    let call = read_to_extract(session, function, shared)?;
    columns(session, &call, function.stepping, 0, Piece::missing())?.finish(session)
}

pub fn match_one<'s>(
    session: &'s Session,
    shared: Shared,
    unmatched: Unmatched,
) -> Fallible<Value<'s>> {
    let function = Function::enter(session, shared)?;
    let (call, unmatched) = read_to_match(session, function, shared, unmatched)?;
    let groups = call.most_groups(session)?;
    if call.count == 0 && call.has_empty_pattern() {
        session.warn(EMPTY_PATTERN);
    }
    let names = call.group_names(session, 1)?;
    let TextColumn::R(out) = columns(session, &call, function.stepping, groups, unmatched)? else {
        return Err(Failure::internal("a query cannot hold a matrix"));
    };
    session.make(out.matrix(Shape { rows: call.count, columns: groups + 1 }, column_names(names)))
}

/// The rows of `NA` for a text that has no matches to show.
#[inline]
fn blank_rows(outcome: Outcome, omit_no_match: bool) -> usize {
    match outcome {
        Outcome::Searched(_) if omit_no_match => 0,
        _ => 1,
    }
}

fn missing(count: usize) -> impl Fresh {
    new::strings(count, std::iter::repeat(Piece::missing()))
}

pub fn extract_all<'s>(
    session: &'s Session,
    shared: Shared,
    Omission { omit_no_match }: Omission,
    Simplify { simplify }: Simplify,
) -> Fallible<Value<'s>> {
    let function = Function::enter(session, shared)?;
    let omit_no_match = single_flag(session, omit_no_match, "omit_no_match")?;
    let call = read_to_extract(session, function, shared)?;
    let layout = Layout { stepping: Stepping::Icu, groups: 0 };
    let mut out = List::new(session, call.count)?;
    call.each_lane(session, |lane| {
        let searcher = |regex| layout.spans(regex);
        lane.run(session, searcher, |chunk| {
            out.take(chunk, |_, outcome| match outcome {
                Outcome::Searched(found) if found.spans() > 0 => {
                    let pieces = (0..).map(move |place| piece_of(found, place, Mark::Utf8));
                    Either::Left(new::strings(found.spans(), pieces))
                }
                _ => Either::Right(missing(blank_rows(outcome, omit_no_match))),
            })
        })
    })?;
    simplified(session, out.finish(), simplify, 0)
}

pub fn match_all<'s>(
    session: &'s Session,
    shared: Shared,
    Omission { omit_no_match }: Omission,
    unmatched: Unmatched,
) -> Fallible<Value<'s>> {
    let function = Function::enter(session, shared)?;
    let omit_no_match = single_flag(session, omit_no_match, "omit_no_match")?;
    let (call, unmatched) = read_to_match(session, function, shared, unmatched)?;
    let mut out = List::new(session, call.count)?;
    call.each_lane(session, |lane| {
        let layout = Layout { stepping: Stepping::Icu, groups: lane.groups() };
        let columns = layout.groups + 1;
        let names = lane.group_names(session, 1)?;
        let searcher = |regex| layout.spans(regex);
        lane.run(session, searcher, |chunk| {
            out.take(chunk, |_, outcome| match outcome {
                Outcome::Searched(found) if found.spans() > 0 => {
                    let rows = layout.matches(found);
                    let cell = move |at: usize| match found.piece(at % rows * columns + at / rows) {
                        Some(piece) => Piece::Recurring(piece, Mark::Utf8),
                        None => unmatched,
                    };
                    let cells = new::strings(rows * columns, (0..).map(cell));
                    Either::Left(cells.matrix(Shape { rows, columns }, column_names(names)))
                }
                _ => {
                    let rows = blank_rows(outcome, omit_no_match);
                    let cells = missing(rows * columns);
                    Either::Right(cells.matrix(Shape { rows, columns }, column_names(names)))
                }
            })
        })
    })?;
    Ok(out.finish())
}
