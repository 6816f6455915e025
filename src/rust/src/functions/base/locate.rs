//! `regexpr`, `gregexpr`, `regexec` and `gregexec`. Base R's four functions give their attributes
//! in orders of their own, which printing shows, so each is built here in just that order.

use rsregex_engine::{Regex, Stepping};

use crate::batch::searches::Layout;
use crate::batch::{Chunk, Outcome};
use crate::input::arguments::Common;
use crate::input::call::{Call, Codes, as_regexec_reads, present_query};
use crate::input::flags::flag;
use crate::input::masking::stand_in;
use crate::input::reading::{Mode, Unit};
use crate::input::settings::Query;
use crate::input::texts::Texts;
use crate::output::positions::{
    Located, NO_MATCH, group_names, group_names_if_any, list, repeat_rows,
};
use crate::r::new::{self, Either, Shape};
use crate::r::{Failure, Fallible, Fresh, Integers, NA, Session, Value, constants};

/// The `index.type` that says what a call's positions count, if they have one. As in base R, its
/// results share it.
#[derive(Clone, Copy)]
struct IndexType<'s>(Option<Value<'s>>);

/// Which of `index.type` and `useBytes` comes first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum First {
    IndexType,
    UseBytes,
}

fn name_of(unit: Unit) -> Option<&'static str> {
    match unit {
        Unit::Ascii => Some("chars"),
        Unit::Bytes => Some("bytes"),
        Unit::NativeBytes | Unit::Unicode => None,
    }
}

impl<'s> IndexType<'s> {
    #[inline]
    fn new(session: &'s Session, unit: Unit) -> Fallible<Self> {
        name_of(unit).map(|name| session.make(new::text(name))).transpose().map(Self)
    }

    /// This one if it `is_wanted`, and otherwise none.
    #[inline]
    fn only_if(self, is_wanted: bool) -> Self {
        Self(self.0.filter(|_| is_wanted))
    }

    /// Gives `positions` their `index.type` and `useBytes`.
    #[inline]
    fn label(self, positions: impl Fresh, first: First) -> impl Fresh {
        let names = constants();
        let index_type = (names.index_type, self.0);
        let use_bytes = (names.use_bytes, self.0.map(|_| names.yes));
        let [one, other] = match first {
            First::IndexType => [index_type, use_bytes],
            First::UseBytes => [use_bytes, index_type],
        };
        positions.with(one.0, one.1).with(other.0, other.1)
    }
}

/// The names of the `capture.*` matrices, which all results of a call share.
#[derive(Clone, Copy)]
struct Captures<'s> {
    groups: usize,
    names: Value<'s>,
    dimnames: Value<'s>,
}

impl<'s> Captures<'s> {
    #[inline]
    fn new(session: &'s Session, regex: &Regex, groups: usize) -> Fallible<Option<Self>> {
        if groups == 0 {
            return Ok(None);
        }
        let names = group_names(session, regex, 0)?;
        Ok(Some(Self { groups, names, dimnames: session.make(new::pair(Value::null(), names))? }))
    }

    /// Gives `positions` the starts and lengths of the groups, as matrices with `rows` rows.
    #[inline]
    fn attach<R: Fresh>(
        self,
        positions: impl Fresh,
        rows: usize,
        starts: R,
        lengths: R,
    ) -> impl Fresh {
        let shape = Shape { rows, columns: self.groups };
        let names = constants();
        positions
            .with(names.capture_start, starts.matrix(shape, self.dimnames))
            .with(names.capture_length, lengths.matrix(shape, self.dimnames))
            .with(names.capture_names, self.names)
    }
}

/// Starts and lengths with a row for each text: one column for the match, or one for each group.
struct Columns<'s> {
    starts: Integers<'s>,
    lengths: Integers<'s>,
    rows: usize,
}

impl<'s> Columns<'s> {
    #[inline]
    fn new(session: &'s Session, rows: usize, columns: usize) -> Fallible<Self> {
        let starts = Integers::new(session, rows * columns, NA)?;
        Ok(Self { starts, lengths: Integers::new(session, rows * columns, NA)?, rows })
    }

    /// Takes the positions of `groups` from `chunk`; 0 is the match.
    #[inline]
    fn take(&mut self, chunk: &Chunk, groups: std::ops::Range<usize>) {
        for (index, outcome) in chunk.outcomes() {
            let numbers = match outcome {
                Outcome::Searched(found) => found.numbers,
                Outcome::Invalid if groups.start == 0 => &[],
                Outcome::Invalid | Outcome::Missing => continue,
            };
            for (column, group) in groups.clone().enumerate() {
                let pair = numbers.get(2 * group..2 * group + 2).unwrap_or(&[NO_MATCH; 2]);
                self.starts[column * self.rows + index] = pair[0];
                self.lengths[column * self.rows + index] = pair[1];
            }
        }
        repeat_rows(&mut self.starts, self.rows, chunk);
        repeat_rows(&mut self.lengths, self.rows, chunk);
    }

    /// With a row for each element of a factor, if the texts are its levels.
    #[inline]
    fn spread(self, session: &'s Session, codes: Option<Codes>) -> Fallible<Self> {
        let Some(codes) = codes else { return Ok(self) };
        Ok(Self {
            starts: codes.spread_integers(session, &self.starts)?,
            lengths: codes.spread_integers(session, &self.lengths)?,
            rows: codes.len(),
        })
    }
}

/// Only Perl mode reports groups in `regexpr` and `gregexpr`.
fn captured_groups(query: &Query) -> usize {
    if query.mode == Mode::Perl { query.regex.groups() } else { 0 }
}

pub fn regexpr<'s>(session: &'s Session, arguments: Common<'s>) -> Fallible<Value<'s>> {
    let call = Call::read(session, "regexpr", arguments)?;
    let query = present_query(session, &call)?;
    let layout = Layout { stepping: Stepping::First, groups: captured_groups(&query) };
    let mut whole = Columns::new(session, call.x.len(), 1)?;
    let mut groups = match Captures::new(session, &query.regex, layout.groups)? {
        Some(captures) => Some((captures, Columns::new(session, call.x.len(), layout.groups)?)),
        None => None,
    };
    // Benchmark: `mostly-missing`.
    let texts = Texts { skips_missing: true, ..query.texts };
    let searcher = || layout.positions(&query.regex, &texts.reading);
    texts.run(session, query.regex.is_linear(), searcher, |chunk| {
        whole.take(chunk, 0..1);
        if let Some((_, columns)) = &mut groups {
            columns.take(chunk, 1..layout.groups + 1);
        }
        Ok(())
    })?;

    let names = constants();
    let index_type = name_of(texts.reading.unit);
    let whole = whole.spread(session, call.codes)?;
    let out = whole
        .starts
        .with(names.match_length, whole.lengths)
        .with(names.index_type, index_type.map(new::text))
        .with(names.use_bytes, index_type.map(|_| names.yes));
    let Some((captures, groups)) = groups else { return session.make(out) };
    let Columns { starts, lengths, rows } = groups.spread(session, call.codes)?;
    session.make(captures.attach(out, rows, starts, lengths))
}

/// The matches of one text as a table, with a row for each and two numbers for each group. A text
/// with none has one row, which says why.
#[derive(Clone, Copy)]
struct Matches<'c> {
    numbers: &'c [i32],
    rows: usize,
    width: usize,
}

impl<'c> Matches<'c> {
    #[inline]
    fn new(located: Located<'c>, layout: Layout) -> Self {
        let numbers = located.numbers();
        match located.is_matched() && layout.groups > 0 {
            true => {
                let width = 2 * (layout.groups + 1);
                Self { numbers, rows: numbers.len() / width, width }
            }
            false => Self { numbers, rows: numbers.len() / 2, width: 2 },
        }
    }

    /// The starts of the whole matches, with their `match.length`.
    #[inline]
    fn with_lengths(self) -> impl Fresh {
        let side = |side: usize| {
            let numbers = (0..self.rows).map(move |row| self.numbers[row * self.width + side]);
            new::integers(self.rows, numbers)
        };
        side(0).with(constants().match_length, side(1))
    }

    /// Group by group, the starts for `side` 0 and the lengths for 1.
    #[inline]
    fn of_groups(self, groups: usize, side: usize) -> impl Fresh {
        new::changed_integers(self.rows * groups, NO_MATCH, move |matrix| {
            // Going by columns would read a long table once for each group. Benchmark: `many-groups`.
            for (row, numbers) in self.numbers.chunks_exact(self.width).enumerate() {
                for (group, pair) in numbers[2..].chunks_exact(2).enumerate() {
                    matrix[group * self.rows + row] = pair[side];
                }
            }
        })
    }
}

pub fn gregexpr<'s>(session: &'s Session, arguments: Common<'s>) -> Fallible<Value<'s>> {
    let call = Call::read(session, "gregexpr", arguments)?;
    let query = present_query(session, &call)?;
    let layout = Layout { stepping: Stepping::Locate, groups: captured_groups(&query) };
    let index_type = IndexType::new(session, query.texts.reading.unit)?;
    let captures = Captures::new(session, &query.regex, layout.groups)?;
    let out = list(session, &query, layout, |out, chunk| {
        let whole = |located| {
            let positions = Matches::new(located, layout).with_lengths();
            index_type.only_if(located.was_searched()).label(positions, First::IndexType)
        };
        let Some(captures) = captures else {
            return out.take(chunk, |_, outcome| whole(Located::of(outcome, &query, layout)));
        };
        out.take(chunk, |_, outcome| {
            let located = Located::of(outcome, &query, layout);
            if !located.was_searched() {
                return Either::Left(whole(located));
            }
            let matches = Matches::new(located, layout);
            let starts = matches.of_groups(captures.groups, 0);
            let lengths = matches.of_groups(captures.groups, 1);
            Either::Right(captures.attach(whole(located), matches.rows, starts, lengths))
        })
    })?;
    call.spread(session, out)
}

/// `regexec` and `gregexec` test `perl` in R code, where it cannot be `NA`.
fn read_with_strict_perl<'s>(session: &'s Session, arguments: Common<'s>) -> Fallible<Call<'s>> {
    if arguments.perl.logical(session)?.is_none() && !flag(session, arguments.fixed, "fixed")? {
        return Err(Failure::argument("invalid 'perl' argument: it must be TRUE or FALSE"));
    }
    Call::read_own(session, arguments)
}

pub fn regexec<'s>(session: &'s Session, mut arguments: Common<'s>) -> Fallible<Value<'s>> {
    stand_in(session, "regexec", &[arguments.pattern, arguments.x])?;
    // Outside Perl mode no version of R checks these flags.
    if !arguments.perl.is_true(session)? {
        for flag in [&mut arguments.ignore_case, &mut arguments.fixed, &mut arguments.use_bytes] {
            *flag = Value::of_logical(flag.is_true(session)?);
        }
    }
    let call = read_with_strict_perl(session, arguments)?;
    let mut query = present_query(session, &call)?;
    query.texts = as_regexec_reads(query.texts, query.mode);
    let is_perl = query.mode == Mode::Perl;
    let first = if is_perl { First::UseBytes } else { First::IndexType };
    let index_type = IndexType::new(session, query.texts.reading.unit)?;
    let layout = Layout { stepping: Stepping::First, groups: query.regex.groups() };
    let names = group_names_if_any(session, &query.regex, 1)?;
    let out = list(session, &query, layout, |out, chunk| {
        out.take(chunk, |_, outcome| {
            let located = Located::of(outcome, &query, layout);
            let names = names.filter(|_| located.is_matched()).map(new::copy);
            let positions = located.with_lengths().with(constants().names, names);
            index_type.only_if(is_perl || located != Located::Missing).label(positions, first)
        })
    })?;
    call.spread(session, out)
}

pub fn gregexec<'s>(session: &'s Session, arguments: Common<'s>) -> Fallible<Value<'s>> {
    stand_in(session, "gregexec", &[arguments.pattern, arguments.x])?;
    let call = read_with_strict_perl(session, arguments)?;
    let query = present_query(session, &call)?;
    let is_perl = query.mode == Mode::Perl;
    let first = if is_perl { First::IndexType } else { First::UseBytes };
    let index_type = IndexType::new(session, query.texts.reading.unit)?;
    let layout = Layout { stepping: Stepping::Locate, groups: query.regex.groups() };
    let dimnames = match group_names_if_any(session, &query.regex, 1)? {
        Some(names) => session.make(new::pair(names, Value::null()))?,
        None => Value::null(),
    };
    let rows = layout.groups + 1;
    let out = list(session, &query, layout, |out, chunk| {
        out.take(chunk, |_, outcome| {
            let located = Located::of(outcome, &query, layout);
            let Located::Matched(numbers) = located else {
                let index_type = index_type.only_if(located.was_searched());
                return Either::Left(index_type.label(located.with_lengths(), First::IndexType));
            };
            let count = numbers.len() / 2;
            let shape = Shape { rows, columns: count / rows };
            // Outside Perl mode a group that took no part starts just before its match.
            let starts = (0..).map(move |place: usize| match numbers[2 * place] {
                0 if !is_perl => numbers[2 * (place - place % rows)] - 1,
                start => start,
            });
            let lengths = new::integers(count, numbers.chunks_exact(2).map(|pair| pair[1]));
            let positions = new::integers(count, starts)
                .shaped(is_perl.then_some(shape), dimnames)
                .with(constants().match_length, lengths.matrix(shape, dimnames));
            let labelled = index_type.label(positions, first);
            Either::Right(labelled.shaped((!is_perl).then_some(shape), dimnames))
        })
    })?;
    call.spread(session, out)
}
