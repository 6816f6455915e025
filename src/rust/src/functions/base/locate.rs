//! `regexpr`, `gregexpr`, `regexec` and `gregexec`. Base R's four functions give their attributes
//! in orders of their own, which printing shows, so each is built here in just that order.

use rsregex_engine::{Regex, Stepping};

use crate::batch::Outcome;
use crate::batch::searches::Layout;
use crate::input::call::{Call, as_regexec_reads, present_query};
use crate::input::flags::flag;
use crate::input::reading::{Mode, Unit};
use crate::input::settings::Query;
use crate::input::texts::Texts;
use crate::output::positions::{
    Blank, copy_row, fill_pairs, group_names, group_names_if_any, list, lone, pairs, with_lengths,
};
use crate::r::{Failure, Fallible, Heap, Integers, NA, Session, Value, constants};

const NO_MATCH: i32 = -1;

/// The `index.type` that says what a call's positions count, if they have one. As in base R, its
/// results share it.
#[derive(Clone, Copy)]
struct IndexType(Option<Value>);

impl IndexType {
    #[inline]
    fn new(heap: Heap, unit: Unit) -> Self {
        let name = match unit {
            Unit::Ascii => Some("chars"),
            Unit::Bytes => Some("bytes"),
            Unit::NativeBytes | Unit::Unicode => None,
        };
        Self(name.map(|name| heap.keep(heap.string_vector(name))))
    }

    /// Sets `index.type` and then `useBytes`, or the other way round.
    #[inline]
    fn attach(self, heap: Heap, object: Value, type_first: bool) {
        let (names, Some(index_type)) = (constants(), self.0) else { return };
        let mut attributes = [(names.index_type, index_type), (names.use_bytes, names.yes)];
        if !type_first {
            attributes.reverse();
        }
        attributes.into_iter().for_each(|(name, value)| heap.set_attribute(object, name, value));
    }
}

/// The names of the `capture.*` matrices, which all results of a call share.
#[derive(Clone, Copy)]
struct Captures {
    groups: usize,
    names: Value,
    dimnames: Value,
}

impl Captures {
    fn new(heap: Heap, regex: &Regex, groups: usize) -> Option<Self> {
        let names = (groups > 0).then(|| heap.keep(group_names(heap, regex, 0)))?;
        Some(Self { groups, names, dimnames: heap.keep(heap.list_of(&[Value::null(), names])) })
    }

    /// Gives `object` its three attributes, and returns the matrices of starts and lengths.
    fn attach(self, heap: Heap, object: Value, rows: usize) -> [Integers; 2] {
        let names = constants();
        let matrices = [names.capture_start, names.capture_length].map(|name| {
            let matrix = heap.integers(rows * self.groups);
            heap.set_attribute(object, name, matrix.value);
            heap.set_dim(matrix.value, rows, self.groups);
            heap.set_attribute(matrix.value, names.dimnames, self.dimnames);
            matrix
        });
        heap.set_attribute(object, names.capture_names, self.names);
        matrices
    }
}

pub fn regexpr(session: &Session, arguments: [Value; 6]) -> Fallible<Value> {
    let call = Call::read(session, "regexpr", arguments)?;
    let Query { regex, texts, mode } = present_query(session, &call)?;
    let layout = Layout {
        stepping: Stepping::First,
        groups: if mode == Mode::Perl { regex.groups() } else { 0 },
    };
    let rows = call.x.len();
    let allocate = |rows: usize| {
        session.guard(|heap| {
            let whole = with_lengths(heap, rows);
            IndexType::new(heap, texts.reading.unit).attach(heap, whole[0].value, true);
            let captures = Captures::new(heap, &regex, layout.groups);
            (whole, captures.map(|captures| captures.attach(heap, whole[0].value, rows)))
        })
    };
    let (whole, matrices) = allocate(rows)?;
    // Benchmark: `mostly-missing`.
    let texts = Texts {
        skips_missing: call.x.iter().take(64).any(|element| element.is_missing()),
        ..texts
    };
    for column in whole.iter().chain(matrices.iter().flatten()).filter(|_| texts.skips_missing) {
        column.fill(std::iter::repeat(NA));
    }
    texts.run(
        session,
        regex.is_linear(),
        || layout.positions(&regex, &texts.reading),
        |_, index, outcome| {
            let (numbers, of_match, of_group): (&[i32], _, _) = match outcome {
                Outcome::Searched(found) => (found.numbers, NO_MATCH, NO_MATCH),
                Outcome::Missing => (&[], NA, NA),
                Outcome::Invalid => (&[], NO_MATCH, NA),
                Outcome::Repeat(earlier) => {
                    return whole
                        .iter()
                        .chain(matrices.iter().flatten())
                        .for_each(|&matrix| copy_row(matrix, rows, earlier, index));
                }
            };
            let mut noted = pairs(numbers);
            let set =
                |[starts, lengths]: [Integers; 2], place: usize, [start, length]: [i32; 2]| {
                    starts.cells[place].set(start);
                    lengths.cells[place].set(length);
                };
            set(whole, index, noted.next().unwrap_or([of_match; 2]));
            if let Some(matrices) = matrices {
                (0..layout.groups).for_each(|group| {
                    set(matrices, group * rows + index, noted.next().unwrap_or([of_group; 2]))
                });
            }
        },
    )?;
    let Some(codes) = call.codes else { return Ok(whole[0].value) };
    let (out, out_matrices) = allocate(codes.len())?;
    let columns = whole.iter().chain(matrices.iter().flatten());
    let targets = out.iter().chain(out_matrices.iter().flatten());
    columns.zip(targets).for_each(|(&from, &to)| codes.spread_integers(from, to));
    Ok(out[0].value)
}

/// What `gregexpr` and `gregexec` give a string without positions.
fn blank_for_all(heap: Heap, kind: Blank, unit: IndexType) -> Value {
    let blank = lone(heap, if kind == Blank::Missing { NA } else { NO_MATCH });
    if kind == Blank::Unmatched {
        unit.attach(heap, blank, true);
    }
    blank
}

pub fn gregexpr(session: &Session, arguments: [Value; 6]) -> Fallible<Value> {
    let call = Call::read(session, "gregexpr", arguments)?;
    let query = present_query(session, &call)?;
    let layout = Layout {
        stepping: Stepping::Locate,
        groups: if query.mode == Mode::Perl { query.regex.groups() } else { 0 },
    };
    let (captures, unit) = session.guard(|heap| {
        let unit = IndexType::new(heap, query.texts.reading.unit);
        (Captures::new(heap, &query.regex, layout.groups), unit)
    })?;
    let blank = |heap: Heap, kind| {
        let blank = blank_for_all(heap, kind, unit);
        if let Some(captures) = captures.filter(|_| kind == Blank::Unmatched) {
            fill_pairs(captures.attach(heap, blank, 1), std::iter::repeat([NO_MATCH; 2]));
        }
        blank
    };
    let out = list(session, &query, layout, blank, |heap, found| {
        let rows = layout.matches(found);
        let out = fill_pairs(with_lengths(heap, rows), layout.column(found.numbers, 0));
        unit.attach(heap, out, true);
        if let Some(captures) = captures {
            fill_pairs(
                captures.attach(heap, out, rows),
                (1..=layout.groups).flat_map(|group| layout.column(found.numbers, group)),
            );
        }
        out
    })?;
    call.spread(session, out)
}

/// `regexec` and `gregexec` test `perl` in R code, where it cannot be `NA`.
fn read_with_strict_perl(session: &Session, arguments: [Value; 6]) -> Fallible<Call> {
    let [_, _, _, perl, fixed, _] = arguments;
    if perl.logical(session)?.is_none() && !flag(session, fixed, "fixed")? {
        return Err(Failure::argument("invalid 'perl' argument: it must be TRUE or FALSE"));
    }
    Call::read_own(session, arguments)
}

pub fn regexec(session: &Session, mut arguments: [Value; 6]) -> Fallible<Value> {
    session.stand_in("regexec", &arguments[..2])?;
    // Outside Perl mode no version of R checks these flags.
    let [_, _, ignore_case, perl, fixed, use_bytes] = &mut arguments;
    if !perl.is_true(session)? {
        for flag in [ignore_case, fixed, use_bytes] {
            *flag = Value::of_logical(flag.is_true(session)?);
        }
    }
    let call = read_with_strict_perl(session, arguments)?;
    let mut query = present_query(session, &call)?;
    query.texts = as_regexec_reads(query.texts, query.mode);
    let perl = query.mode == Mode::Perl;
    let unit = session.guard(|heap| IndexType::new(heap, query.texts.reading.unit))?;
    let layout = Layout { stepping: Stepping::First, groups: query.regex.groups() };
    let names = session.guard(|heap| heap.keep(group_names_if_any(heap, &query.regex, 1)))?;
    let blank = |heap: Heap, kind| {
        let blank = lone(heap, if kind == Blank::Missing { NA } else { NO_MATCH });
        if perl || kind != Blank::Missing {
            unit.attach(heap, blank, !perl);
        }
        blank
    };
    let out = list(session, &query, layout, blank, |heap, found| {
        let out = fill_pairs(with_lengths(heap, layout.groups + 1), pairs(found.numbers));
        if !names.is_null() {
            heap.set_attribute(out, constants().names, heap.copy(names));
        }
        unit.attach(heap, out, !perl);
        out
    })?;
    call.spread(session, out)
}

pub fn gregexec(session: &Session, arguments: [Value; 6]) -> Fallible<Value> {
    session.stand_in("gregexec", &arguments[..2])?;
    let call = read_with_strict_perl(session, arguments)?;
    let query = present_query(session, &call)?;
    let perl = query.mode == Mode::Perl;
    let unit = session.guard(|heap| IndexType::new(heap, query.texts.reading.unit))?;
    let layout = Layout { stepping: Stepping::Locate, groups: query.regex.groups() };
    let dimnames = session.guard(|heap| {
        let names = heap.keep(group_names_if_any(heap, &query.regex, 1));
        if names.is_null() { names } else { heap.keep(heap.list_of(&[names, Value::null()])) }
    })?;
    let out = list(
        session,
        &query,
        layout,
        |heap, kind| blank_for_all(heap, kind, unit),
        |heap, found| {
            let (rows, columns) = (layout.groups + 1, layout.matches(found));
            let shape = |matrix: Integers| {
                heap.set_dim(matrix.value, rows, columns);
                heap.set_attribute(matrix.value, constants().dimnames, dimnames);
            };
            let [starts, lengths] = [(); 2].map(|()| heap.keep(heap.integers(rows * columns)));
            shape(lengths);
            if perl {
                shape(starts);
            }
            heap.set_attribute(starts.value, constants().match_length, lengths.value);
            unit.attach(heap, starts.value, perl);
            if !perl {
                shape(starts);
            }
            // Outside Perl mode a group that took no part starts just before its match.
            let placed = found.numbers.chunks_exact(2 * rows).flat_map(|row| {
                pairs(row)
                    .map(move |pair| if pair[0] == 0 && !perl { [row[0] - 1, 0] } else { pair })
            });
            fill_pairs([starts, lengths], placed)
        },
    )?;
    call.spread(session, out)
}
