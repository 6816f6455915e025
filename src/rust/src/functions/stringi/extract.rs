//! `stri_match_*_regex`, and `stri_extract_*_regex`, which is the same without groups or a matrix.
//! `unmatched` is the text for a group that took no part, or `NULL` to extract.

use rsregex_engine::Stepping;

use super::call::{Call, EMPTY_PATTERN, Extras, Function, Lane, NEVER_SETTLED};
use super::options::single_flag;
use super::simplify::simplified;
use crate::batch::Outcome;
use crate::batch::searches::Layout;
use crate::output::pieces::Pieces;
use crate::r::{Element, Failure, Fallible, Heap, Mark, Session, Value, constants};

fn read(
    session: &Session,
    function: Function,
    shared: [Value; 3],
    unmatched: Value,
) -> Fallible<(Call<'static>, Option<Element>)> {
    let unmatched = match unmatched.is_null() {
        true => None,
        false => Some(*unmatched.strings(session, "cg_missing")?.first().ok_or_else(|| {
            Failure::argument("argument `cg_missing` should be a non-empty vector")
        })?),
    };
    Ok((
        Call::read(
            session,
            function,
            shared,
            &Extras {
                drops_bom: true,
                settled: unmatched.map(|_| NEVER_SETTLED),
                ..Extras::default()
            },
        )?,
        unmatched,
    ))
}

/// Makes a kept vector a matrix with `names` for its columns, or none if that is `NULL`.
#[inline]
fn shape(heap: Heap, matrix: Value, [rows, columns]: [usize; 2], names: Value) {
    heap.set_dim(matrix, rows, columns);
    if !names.is_null() {
        heap.set_attribute(matrix, constants().dimnames, heap.list_of(&[Value::null(), names]));
    }
}

pub fn one(session: &Session, [name, shared @ .., unmatched]: [Value; 5]) -> Fallible<Value> {
    let function @ Function { stepping, .. } = Function::enter(session, name, &shared[..2])?;
    let (call, unmatched) = read(session, function, shared, unmatched)?;
    let (rows, groups) =
        (call.count, if unmatched.is_some() { call.most_groups(session)? } else { 0 });
    if rows == 0 && unmatched.is_some() && call.has_empty_pattern() {
        session.warn(EMPTY_PATTERN);
    }
    let named = Lane {
        regex: if unmatched.is_some() && call.has_one_pattern() {
            call.regex(session, 0)?
        } else {
            None
        },
        texts: call.texts,
    };
    let out = session.guard(|heap| {
        let out = heap.keep(heap.strings(rows * (groups + 1)));
        if unmatched.is_some() {
            shape(heap, out.value, [rows, groups + 1], heap.keep(named.group_names(heap, 1)));
        }
        out
    })?;
    let mut pieces = Pieces::default();
    call.each_lane(session, |lane| {
        let layout = Layout { stepping, groups: lane.groups().min(groups) };
        lane.run(
            session,
            |regex| layout.spans(regex),
            |heap, index, outcome| {
                for group in 0..=groups {
                    let element = match outcome {
                        Outcome::Searched(found) if group <= layout.groups => {
                            match (group < found.spans()).then(|| found.piece(group)).flatten() {
                                Some(piece) => Some(pieces.string(heap, piece, Mark::Utf8)),
                                None => unmatched,
                            }
                        }
                        Outcome::Repeat(earlier) => Some(out.get(group * rows + earlier)),
                        _ => None,
                    };
                    out.set(group * rows + index, element.unwrap_or(Element::missing()));
                }
            },
        )
    })?;
    Ok(out.value)
}

pub fn extract_all(
    session: &Session,
    [name, shared @ .., omit_no_match, simplify]: [Value; 6],
) -> Fallible<Value> {
    let function = Function::enter(session, name, &shared[..2])?;
    simplified(session, all(session, function, shared, omit_no_match, Value::null())?, simplify, 0)
}

pub fn match_all(
    session: &Session,
    [name, shared @ .., omit_no_match, unmatched]: [Value; 6],
) -> Fallible<Value> {
    let function = Function::enter(session, name, &shared[..2])?;
    all(session, function, shared, omit_no_match, unmatched)
}

fn all(
    session: &Session,
    function: Function,
    shared: [Value; 3],
    omit_no_match: Value,
    unmatched: Value,
) -> Fallible<Value> {
    let omit_no_match = single_flag(session, omit_no_match, "omit_no_match")?;
    let (call, unmatched) = read(session, function, shared, unmatched)?;
    let (out, names) =
        session.guard(|heap| (heap.keep(heap.list(call.count)), heap.keep(heap.list(1))))?;
    let mut pieces = Pieces::default();
    call.each_lane(session, |lane| {
        let layout = Layout {
            stepping: Stepping::Icu,
            groups: if unmatched.is_some() { lane.groups() } else { 0 },
        };
        if unmatched.is_some() {
            session.guard(|heap| names.set(0, lane.group_names(heap, 1)))?;
        }
        let names = names.get(0);
        let columns = layout.groups + 1;
        let finish = |heap: Heap, strings: Value, rows: usize| {
            if unmatched.is_some() {
                heap.scope(|| shape(heap, heap.keep(strings), [rows, columns], names));
            }
            strings
        };
        let blank = |heap: Heap, rows: usize| {
            finish(
                heap,
                heap.strings_of(std::iter::repeat_n(Element::missing(), rows * columns)),
                rows,
            )
        };
        lane.run(
            session,
            |regex| layout.spans(regex),
            |heap, index, outcome| {
                let strings = match outcome {
                    Outcome::Searched(found) if found.spans() == 0 => {
                        blank(heap, usize::from(!omit_no_match))
                    }
                    Outcome::Searched(found) if columns == 1 => {
                        finish(heap, pieces.all(heap, found, Mark::Utf8), found.spans())
                    }
                    Outcome::Searched(found) => {
                        let rows = layout.matches(found);
                        let cell = |place: usize| match found
                            .piece(place % rows * columns + place / rows)
                        {
                            Some(piece) => pieces.string(heap, piece, Mark::Utf8),
                            None => unmatched.unwrap_or(Element::missing()),
                        };
                        finish(heap, heap.strings_of((0..rows * columns).map(cell)), rows)
                    }
                    Outcome::Repeat(earlier) => return out.repeat(heap, index, earlier),
                    Outcome::Missing | Outcome::Invalid => blank(heap, 1),
                };
                out.set(index, strings);
            },
        )
    })?;
    Ok(out.value)
}
