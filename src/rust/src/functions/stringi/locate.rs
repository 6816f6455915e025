//! `stri_locate_*_regex`.

use rsregex_engine::Stepping;

use super::call::{Call, Extras, Function, NEVER_SETTLED, Shared};
use super::options::single_flag;
use crate::batch::Outcome;
use crate::batch::searches::Layout;
use crate::input::arguments::arguments;
use crate::output::positions::repeat_rows;
use crate::r::new::{self, Shape};
use crate::r::{Fallible, Fresh, Integers, List, NA, Recipe, Session, Value, constants};

arguments! {
    Locate { capture_groups, get_length }
    Omission { omit_no_match }
}

/// The two columns of a result: start, and either end or length.
#[derive(Clone, Copy)]
struct Columns<'s> {
    lengths: bool,
    dimnames: Value<'s>,
}

impl<'s> Columns<'s> {
    fn new(session: &'s Session, lengths: bool) -> Fallible<Self> {
        let names = ["start", if lengths { "length" } else { "end" }];
        let dimnames = session.make(new::pair(Value::null(), new::texts(names.iter().copied())))?;
        Ok(Self { lengths, dimnames })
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

    /// `cells` as a matrix. `groups` is its `capture_groups`, or `NULL`.
    #[inline]
    fn matrix(self, cells: impl Fresh, rows: usize, groups: impl Recipe) -> impl Fresh {
        let names = constants();
        cells
            .with(names.dim, Shape { rows, columns: 2 })
            .with(names.capture_groups, groups)
            .with(names.dimnames, self.dimnames)
    }
}

/// The call, whether it wants groups, and its columns.
fn read<'s>(
    session: &'s Session,
    function: Function,
    shared: Shared<'s>,
    Locate { capture_groups, get_length }: Locate,
) -> Fallible<(Call<'s>, bool, Columns<'s>)> {
    let with_groups = single_flag(session, capture_groups, "capture_groups")?;
    let lengths = single_flag(session, get_length, "get_length")?;
    let extras = Extras { settled: Some(NEVER_SETTLED), ..Extras::default() };
    let call = Call::read(session, function, shared.coerced(session)?, &extras)?;
    Ok((call, with_groups, Columns::new(session, lengths)?))
}

pub fn one<'s>(session: &'s Session, shared: Shared, locate: Locate) -> Fallible<Value<'s>> {
    let function = Function::enter(session, shared)?;
    let (call, with_groups, columns) = read(session, function, shared, locate)?;
    let rows = call.count;
    let groups = if with_groups && rows > 0 { call.most_groups(session)? } else { 0 };
    let matrices = (0..=groups).map(|_| Integers::new(session, 2 * rows, NA));
    let mut matrices = matrices.collect::<Fallible<Vec<_>>>()?;
    call.each_lane(session, |lane| {
        let layout = Layout { stepping: function.stepping, groups: lane.groups().min(groups) };
        let reading = lane.texts.reading;
        let searcher = |regex| layout.positions(regex, &reading);
        lane.run(session, searcher, |chunk| {
            for (group, matrix) in matrices[..=layout.groups].iter_mut().enumerate() {
                for (index, outcome) in chunk.outcomes() {
                    let Outcome::Searched(found) = outcome else { continue };
                    let noted = layout.column(found.numbers, group).next().unwrap_or([0; 2]);
                    [matrix[index], matrix[rows + index]] = columns.row(noted);
                }
                repeat_rows(matrix, rows, chunk);
            }
            Ok(())
        })
    })?;
    let names = if groups > 0 { call.group_names(session, 0)? } else { None };
    let mut matrices = matrices.into_iter();
    let whole = matrices.next().expect("the match has a matrix");
    let of_groups = matrices.by_ref().map(|cells| columns.matrix(cells, rows, Value::null()));
    let captures = new::list(groups, of_groups).with(constants().names, names);
    session.make(columns.matrix(whole, rows, with_groups.then_some(captures)))
}

/// The matches of one text.
#[derive(Clone, Copy)]
struct Matches<'c> {
    numbers: &'c [i32],
    /// The numbers noted for each match.
    width: usize,
    rows: usize,
    /// What fills the one row of a text that has no matches to show.
    blank: i32,
}

impl<'c> Matches<'c> {
    #[inline]
    fn new(outcome: Outcome<'c>, layout: Layout, omit_no_match: bool) -> Self {
        let width = 2 * (layout.groups + 1);
        let Outcome::Searched(found) = outcome else {
            return Self { numbers: &[], width, rows: 1, blank: NA };
        };
        let rows = layout.matches(found).max(usize::from(!omit_no_match));
        Self { numbers: found.numbers, width, rows, blank: 0 }
    }

    /// The two columns for `group`; 0 is the match.
    #[inline]
    fn cells(self, columns: Columns, group: usize) -> impl Fresh {
        let noted = move |row: usize| match self.numbers.get(row * self.width + 2 * group..) {
            Some(&[start, length, ..]) => [start, length],
            _ => [self.blank; 2],
        };
        let cell = move |place: usize| match place.checked_sub(self.rows) {
            None => columns.row(noted(place))[0],
            Some(row) => columns.row(noted(row))[1],
        };
        new::integers(2 * self.rows, (0..).map(cell))
    }
}

pub fn all<'s>(
    session: &'s Session,
    shared: Shared,
    Omission { omit_no_match }: Omission,
    locate: Locate,
) -> Fallible<Value<'s>> {
    let function = Function::enter(session, shared)?;
    let omit_no_match = single_flag(session, omit_no_match, "omit_no_match")?;
    let (call, with_groups, columns) = read(session, function, shared, locate)?;
    let mut out = List::new(session, call.count)?;
    call.each_lane(session, |lane| {
        let groups = if with_groups { lane.groups() } else { 0 };
        let layout = Layout { stepping: Stepping::Icu, groups };
        let names = if with_groups { lane.group_names(session, 0)? } else { None };
        let reading = lane.texts.reading;
        let searcher = |regex| layout.positions(regex, &reading);
        lane.run(session, searcher, |chunk| {
            out.take(chunk, |_, outcome| {
                let matches = Matches::new(outcome, layout, omit_no_match);
                let of_group = move |group| {
                    columns.matrix(matches.cells(columns, group), matches.rows, Value::null())
                };
                let captures = with_groups.then(|| {
                    new::list(groups, (1..).map(of_group))
                        .with(constants().names, names.map(new::copy))
                });
                columns.matrix(matches.cells(columns, 0), matches.rows, captures)
            })
        })
    })?;
    Ok(out.finish())
}
