//! `agrep`, `agrepl` and `aregexec`. No version of R checks their flags.

use rsregex_engine::tree::{Edits, UNBOUNDED};
use rsregex_engine::{Stepping, Text};

use crate::batch::searches::{Layout, matcher};
use crate::input::arguments::arguments;
use crate::input::decode::Invalid;
use crate::input::flags::first_string;
use crate::input::masking::stand_in;
use crate::input::reading::{Mode, Reading, Survey, Unit};
use crate::input::settings::{Query, Settings, Switches};
use crate::input::source::Source;
use crate::output::positions::{Located, list};
use crate::output::vectors::tally;
use crate::r::new::{self, Field};
use crate::r::{
    Element, Failure, Fallible, Fresh, Integers, Mark, NA, Piece, Session, Value, constants,
};

arguments! {
    Approximate { pattern, x, max_distance, costs, ignore_case, fixed, use_bytes }
    Selection { value }
}

/// A number for each kind of edit.
#[derive(Clone, Copy)]
struct ByKind {
    insertions: f64,
    deletions: f64,
    substitutions: f64,
}

impl ByKind {
    fn same(number: f64) -> Self {
        Self { insertions: number, deletions: number, substitutions: number }
    }

    fn read(session: &Session, list: Value) -> Fallible<Self> {
        Ok(Self {
            insertions: number_in(session, list, "insertions")?,
            deletions: number_in(session, list, "deletions")?,
            substitutions: number_in(session, list, "substitutions")?,
        })
    }
}

fn number_in(session: &Session, list: Value, field: &str) -> Fallible<f64> {
    Ok(list.field(session, field)?.number(session)?.unwrap_or(f64::NAN))
}

/// The edits that a call allows. A bound below 1 is a share of the pattern's length, and NaN is none.
struct Allowance {
    prices: ByKind,
    most: ByKind,
    most_edits: f64,
    most_cost: f64,
}

impl Allowance {
    fn read(
        session: &Session,
        Approximate { max_distance, costs, .. }: Approximate,
    ) -> Fallible<Self> {
        let is_plain = costs.is_null() && !max_distance.is_object();
        if let Some(most_cost) =
            max_distance.number(session)?.filter(|&cost| cost >= 0.0 && is_plain)
        {
            let prices = ByKind::same(1.0);
            return Ok(Self {
                prices,
                most: ByKind::same(f64::NAN),
                most_edits: f64::NAN,
                most_cost,
            });
        }
        let given =
            [(c"max_distance", Field::Value(max_distance)), (c"costs", Field::Value(costs))];
        let allowance = session.make(new::call(c"edit_allowance", &given))?;
        let bounds = allowance.field(session, "bounds")?;
        Ok(Self {
            prices: ByKind::read(session, allowance.field(session, "prices")?)?,
            most: ByKind::read(session, bounds)?,
            most_edits: number_in(session, bounds, "all")?,
            most_cost: number_in(session, bounds, "cost")?,
        })
    }

    /// For a pattern of this many characters.
    fn edits(self, length: usize) -> Edits {
        let limit = |bound: f64, price: f64| match bound {
            _ if bound.is_nan() => UNBOUNDED,
            ..1.0 => (bound * (length as f64 * price)).ceil() as u32,
            _ => bound.ceil().min(i32::MAX.into()) as u32,
        };
        let Self { prices, most, most_edits, most_cost } = self;
        let prices = [prices.insertions, prices.deletions, prices.substitutions];
        // Base R's bounds count edits to the text, and its prices edits to the pattern.
        let bounds = [most.deletions, most.insertions, most.substitutions];
        Edits {
            costs: prices.map(|price| price.min(i32::MAX.into()) as u32),
            max_each: bounds.map(|bound| limit(bound, 1.0)),
            max_edits: limit(most_edits, 1.0),
            max_cost: limit(most_cost, prices.into_iter().fold(0.0, f64::max)),
        }
    }
}

/// The characters in `pattern`, which must be valid unless the call matches bytes.
fn pattern_length(
    session: &Session,
    pattern: Element,
    reading: &Reading,
    use_bytes: bool,
) -> Fallible<usize> {
    let bytes = pattern.bytes().len();
    if use_bytes || !matches!(pattern.mark(), Mark::Native | Mark::Utf8) {
        return Ok(bytes);
    }
    let alone = Reading::for_base(Survey::of(session, &[&[pattern]])?, Mode::Fixed, false);
    match alone.argument(pattern, "regular expression") {
        Ok(text) => Ok(Text::new(&text, alone.wide).count_chars(0..text.len())),
        Err(_) if reading.unit == Unit::Bytes => Ok(bytes),
        Err(invalid) => Err(invalid),
    }
}

/// The strings of a call, and what they are the strings of.
type Searched<'s> = (Source<'s>, Value<'s>);

/// The text as a character vector, and the query unless the pattern is `NA`. Of the `switches` it
/// takes `ignore_case` and `fixed`, which each function reads in its own way.
fn read<'s>(
    session: &'s Session,
    arguments: Approximate<'s>,
    Switches { ignore_case, fixed, .. }: Switches,
) -> Fallible<(Searched<'s>, Option<Query<'s>>)> {
    let pattern = arguments.pattern.coerced(session, c"as_pattern")?;
    let text = match arguments.x {
        x if x.is_character() => (Source::of(session, x, "x")?, x),
        x => Source::coerced(session, x, c"as.character")?,
    };
    let allowance = Allowance::read(session, arguments)?;
    let use_bytes = arguments.use_bytes.is_true(session)?;
    // `fixed` is TRUE by default here, so it cannot contradict an `rx()` pattern.
    let fixed = fixed && !pattern.is_rx(session)?;
    let switches = Switches { fixed, use_bytes, ..Switches::default() };
    let mut settings = Settings::new(session, pattern, switches)?;
    let pattern = first_string(session, pattern, "pattern")?;
    let x = text.0;
    if pattern.is_missing() {
        return Ok((text, None));
    }
    if pattern.bytes().is_empty() {
        return Err(Failure::argument("'pattern' must be a non-empty character string"));
    }
    let reading =
        Reading::for_base(Survey::of_call(session, x, &[&[pattern]])?, Mode::Extended, use_bytes);
    // Every version of R reads a bad byte as `<ff>` here.
    let [invalid_native, invalid_utf8, invalid_latin1] = [Invalid::Escape; 3];
    let reading = Reading { invalid_native, invalid_utf8, invalid_latin1, ..reading };
    settings.options.ignore_case |= ignore_case;
    settings.options.edits =
        Some(allowance.edits(pattern_length(session, pattern, &reading, use_bytes)?));
    Ok((text, Some(settings.query(session, pattern, reading, x)?)))
}

/// The text as a character vector, and whether each string is near enough. For an `NA` pattern
/// base R gives integer `NA`s.
fn detect<'s>(
    session: &'s Session,
    arguments: Approximate<'s>,
) -> Fallible<(Searched<'s>, Value<'s>)> {
    let switches = Switches {
        ignore_case: arguments.ignore_case.is_true(session)?,
        fixed: arguments.fixed.logical(session)?.unwrap_or(true),
        ..Switches::default()
    };
    let (text, query) = read(session, arguments, switches)?;
    let Some(Query { regex, texts, .. }) = query else {
        return Ok((text, Integers::new(session, text.0.len(), NA)?.finish()));
    };
    let mut out = Integers::logical(session, texts.end, 0)?;
    let build = tally(&mut out, 0, |matched| matched);
    texts.run(session, regex.is_linear(), || matcher(&regex), build)?;
    Ok((text, out.finish()))
}

pub fn agrepl<'s>(session: &'s Session, arguments: Approximate<'s>) -> Fallible<Value<'s>> {
    stand_in(session, "agrepl", &[arguments.pattern, arguments.x])?;
    Ok(detect(session, arguments)?.1)
}

pub fn agrep<'s>(
    session: &'s Session,
    arguments: Approximate<'s>,
    Selection { value }: Selection,
) -> Fallible<Value<'s>> {
    stand_in(session, "agrep", &[arguments.pattern, arguments.x])?;
    let (text, found) = detect(session, arguments)?;
    let answers = found.integers(session)?.unwrap_or_default();
    let kept = || (0..answers.len()).filter(|&index| answers[index] != 0);
    let count = kept().count();
    if !value.is_true(session)? {
        let place = |index: usize| if answers[index] == NA { NA } else { index as i32 + 1 };
        return session.make(new::integers(count, kept().map(place)));
    }
    let (source, text) = text;
    let string = |index: usize| match answers[index] {
        NA => Piece::missing(),
        _ => source.piece(index),
    };
    let names = if text.is_character() { text.names(session)? } else { Value::null() };
    let names = if names.is_null() { None } else { Some(names.strings(session, "names")?) };
    let names = names.map(|names| new::strings(count, kept().map(|at| Piece::Existing(names[at]))));
    session.make(new::strings(count, kept().map(string)).with(constants().names, names))
}

pub fn aregexec<'s>(session: &'s Session, arguments: Approximate<'s>) -> Fallible<Value<'s>> {
    stand_in(session, "aregexec", &[arguments.pattern, arguments.x])?;
    let ignore_case = arguments.ignore_case.is_true(session)?;
    let fixed = arguments.fixed.is_true(session)?;
    if ignore_case && fixed {
        session.warn("argument 'ignore.case = TRUE' will be ignored");
    }
    let switches = Switches { ignore_case: ignore_case && !fixed, fixed, ..Switches::default() };
    let (_, query) = read(session, arguments, switches)?;
    let query = query.ok_or_else(|| Failure::invalid_argument("pattern"))?;
    let layout = Layout { stepping: Stepping::First, groups: query.regex.groups() };
    let in_bytes = query.texts.reading.unit == Unit::Bytes;
    list(session, &query, layout, |out, chunk| {
        out.take(chunk, |_, outcome| {
            let located = Located::of(outcome, &query, layout);
            let use_bytes = (in_bytes && located.is_matched()).then_some(constants().yes);
            located.with_lengths().with(constants().use_bytes, use_bytes)
        })
    })
}
