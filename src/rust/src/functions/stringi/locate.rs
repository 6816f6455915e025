//! `stri_locate_*_regex`.

use rsregex_engine::Stepping;

use super::call::{Call, Extras, Function, Lane, NEVER_SETTLED};
use super::options::single_flag;
use crate::batch::Outcome;
use crate::batch::searches::Layout;
use crate::output::positions::copy_row;
use crate::r::{Fallible, Heap, Integers, NA, Session, Value, constants};

/// The two columns of a result: start, and either end or length.
#[derive(Clone, Copy)]
struct Columns {
    lengths: bool,
    dimnames: Value,
}

impl Columns {
    fn new(heap: Heap, lengths: bool) -> Self {
        let names = heap.keep(
            heap.strings_of(
                ["start", if lengths { "length" } else { "end" }]
                    .into_iter()
                    .map(|name| heap.text(name)),
            ),
        );
        Self { lengths, dimnames: heap.keep(heap.list_of(&[Value::null(), names])) }
    }

    /// The row for a noted start and length; a start of 0 is no match.
    #[inline]
    fn row(self, [start, length]: [i32; 2]) -> [i32; 2] {
        match start {
            0 if self.lengths => [-1; 2],
            0 | NA => [NA; 2],
            _ => [start, if self.lengths { length } else { start + length - 1 }],
        }
    }

    /// A matrix, kept for the caller's scope. `groups` is its `capture_groups`, or `NULL`.
    #[inline]
    fn matrix(self, heap: Heap, rows: usize, groups: Value) -> Integers {
        let matrix = heap.keep(heap.integers(2 * rows));
        heap.set_dim(matrix.value, rows, 2);
        if !groups.is_null() {
            heap.set_attribute(matrix.value, constants().capture_groups, groups);
        }
        heap.set_attribute(matrix.value, constants().dimnames, self.dimnames);
        matrix
    }

    #[inline]
    fn set(self, matrix: Integers, index: usize, noted: [i32; 2]) {
        let [start, second] = self.row(noted);
        matrix.cells[index].set(start);
        matrix.cells[matrix.cells.len() / 2 + index].set(second);
    }
}

fn read(
    session: &Session,
    function: Function,
    shared: [Value; 3],
    [groups, lengths]: [Value; 2],
) -> Fallible<(Call<'static>, bool, Columns)> {
    let (with_groups, lengths) = (
        single_flag(session, groups, "capture_groups")?,
        single_flag(session, lengths, "get_length")?,
    );
    let call = Call::read(
        session,
        function,
        shared,
        &Extras { settled: Some(NEVER_SETTLED), ..Extras::default() },
    )?;
    Ok((call, with_groups, session.guard(|heap| Columns::new(heap, lengths))?))
}

pub fn one(
    session: &Session,
    [name, x, pattern, options, flags @ ..]: [Value; 6],
) -> Fallible<Value> {
    let function @ Function { stepping, .. } = Function::enter(session, name, &[x, pattern])?;
    let (call, with_groups, columns) = read(session, function, [x, pattern, options], flags)?;
    let rows = call.count;
    let groups = if with_groups && rows > 0 { call.most_groups(session)? } else { 0 };
    let mut matrices = Vec::with_capacity(groups + 1);
    let captures = session.guard(|heap| {
        let captures = heap.keep(heap.list(groups));
        matrices.push(columns.matrix(
            heap,
            rows,
            if with_groups { captures.value } else { Value::null() },
        ));
        for group in 0..groups {
            heap.scope(|| {
                let matrix = columns.matrix(heap, rows, Value::null());
                captures.set(group, matrix.fill(std::iter::repeat(NA)));
                matrices.push(matrix);
            });
        }
        captures.value
    })?;
    call.each_lane(session, |lane| {
        if groups > 0 && call.has_one_pattern() {
            session.guard(|heap| {
                heap.set_attribute(captures, constants().names, lane.group_names(heap, 0))
            })?;
        }
        let (layout, reading) =
            (Layout { stepping, groups: lane.groups().min(groups) }, lane.texts.reading);
        lane.run(
            session,
            |regex| layout.positions(regex, &reading),
            |_, index, outcome| {
                for (group, &matrix) in matrices[..=layout.groups].iter().enumerate() {
                    match outcome {
                        Outcome::Searched(found) => columns.set(
                            matrix,
                            index,
                            layout.column(found.numbers, group).next().unwrap_or([0; 2]),
                        ),
                        Outcome::Repeat(earlier) => copy_row(matrix, rows, earlier, index),
                        Outcome::Missing | Outcome::Invalid => columns.set(matrix, index, [NA; 2]),
                    }
                }
            },
        )
    })?;
    Ok(matrices[0].value)
}

pub fn all(
    session: &Session,
    [name, x, pattern, options, omit_no_match, flags @ ..]: [Value; 7],
) -> Fallible<Value> {
    let function = Function::enter(session, name, &[x, pattern])?;
    let omit_no_match = single_flag(session, omit_no_match, "omit_no_match")?;
    let (call, with_groups, columns) = read(session, function, [x, pattern, options], flags)?;
    let out = session.guard(|heap| heap.keep(heap.list(call.count)))?;
    call.each_lane(session, |lane: &Lane| {
        let (layout, reading) = (
            Layout { stepping: Stepping::Icu, groups: if with_groups { lane.groups() } else { 0 } },
            lane.texts.reading,
        );
        // `blank` fills the one row of a text that has no matches to show.
        let build = |heap: Heap, numbers: &[i32], blank: Option<i32>| {
            let rows = if blank.is_some() { 1 } else { numbers.len() / (2 * layout.groups + 2) };
            let filled = |group: usize, groups: Value| {
                let matrix = columns.matrix(heap, rows, groups);
                let noted = layout.column(numbers, group).chain(blank.map(|code| [code; 2]));
                noted.enumerate().for_each(|(row, noted)| columns.set(matrix, row, noted));
                matrix.value
            };
            if !with_groups {
                return filled(0, Value::null());
            }
            let captures = heap.keep(heap.list(layout.groups));
            (0..layout.groups).for_each(|group| {
                heap.scope(|| captures.set(group, filled(group + 1, Value::null())))
            });
            heap.set_attribute(captures.value, constants().names, lane.group_names(heap, 0));
            filled(0, captures.value)
        };
        lane.run(
            session,
            |regex| layout.positions(regex, &reading),
            |heap, index, outcome| {
                let matrix = heap.scope(|| match outcome {
                    Outcome::Searched(found) if !found.numbers.is_empty() => {
                        build(heap, found.numbers, None)
                    }
                    Outcome::Searched(_) => build(heap, &[], (!omit_no_match).then_some(0)),
                    Outcome::Repeat(earlier) => heap.copy(out.get(earlier)),
                    Outcome::Missing | Outcome::Invalid => build(heap, &[], Some(NA)),
                });
                out.set(index, matrix);
            },
        )
    })?;
    Ok(out.value)
}
