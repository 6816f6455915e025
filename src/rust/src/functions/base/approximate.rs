//! `agrep`, `agrepl` and `aregexec`. No version of R checks their flags.

use rsregex_engine::tree::{Edits, UNBOUNDED};
use rsregex_engine::{Stepping, Text};

use crate::batch::searches::{Layout, matcher};
use crate::input::decode::Invalid;
use crate::input::flags::first_string;
use crate::input::reading::{Mode, Reading, Survey, Unit};
use crate::input::settings::{Query, Settings};
use crate::output::positions::{Blank, fill_pairs, list, lone, pairs, with_lengths};
use crate::output::vectors::tally;
use crate::r::{Element, Failure, Fallible, Heap, Mark, NA, Session, Value, constants};

/// The prices of the three kinds of edit, then the bounds on each, on all and on their cost. A
/// bound below 1 is a share of the pattern's length, and NaN is none.
type Allowance = [f64; 8];

fn allowance(session: &Session, distance: Value, costs: Value) -> Fallible<Allowance> {
    match distance.number(session)? {
        Some(cost) if cost >= 0.0 && costs.is_null() && !distance.is_object() => {
            Ok([1.0, 1.0, 1.0, f64::NAN, f64::NAN, f64::NAN, f64::NAN, cost])
        }
        _ => {
            let named = session
                .guard(|heap| heap.keep(heap.call(c"edit_allowance", &[distance, costs])))?;
            named
                .reals(session)?
                .and_then(|all| all.first_chunk().copied())
                .ok_or_else(Failure::internal)
        }
    }
}

fn edits(
    [prices @ .., insertions, deletions, substitutions, all, cost]: Allowance,
    length: usize,
) -> Edits {
    let limit = |bound: f64, price: f64| match bound {
        _ if bound.is_nan() => UNBOUNDED,
        ..1.0 => (bound * (length as f64 * price)).ceil() as u32,
        _ => bound.ceil().min(i32::MAX.into()) as u32,
    };
    Edits {
        costs: prices.map(|price| price.min(i32::MAX.into()) as u32),
        // Base R's bounds count edits to the text, and its prices edits to the pattern.
        max_each: [deletions, insertions, substitutions].map(|bound| limit(bound, 1.0)),
        max_edits: limit(all, 1.0),
        max_cost: limit(cost, prices.into_iter().fold(0.0, f64::max)),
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

/// The text as a character vector, and the query unless the pattern is `NA`.
fn read(
    session: &Session,
    [pattern, x, distance, costs, use_bytes]: [Value; 5],
    [ignore_case, fixed]: [bool; 2],
) -> Fallible<(Value, Option<Query>)> {
    let pattern = pattern.coerced(session, c"as_pattern")?;
    let text = if x.is_character() { x } else { x.coerced(session, c"as.character")? };
    let (allowance, use_bytes) =
        (allowance(session, distance, costs)?, use_bytes.is_true(session)?);
    // `fixed` is TRUE by default here, so it cannot contradict an `rx()` pattern.
    let mut settings =
        Settings::new(session, pattern, [false, false, fixed && !pattern.is_rx()], use_bytes)?;
    let (pattern, x) = (first_string(session, pattern, "pattern")?, text.strings(session, "x")?);
    if pattern.is_missing() {
        return Ok((text, None));
    }
    if pattern.bytes().is_empty() {
        return Err(Failure::argument("'pattern' must be a non-empty character string"));
    }
    let reading =
        Reading::for_base(Survey::of(session, &[&[pattern], x])?, Mode::Extended, use_bytes);
    // Every version of R reads a bad byte as `<ff>` here.
    let [invalid_native, invalid_utf8, invalid_latin1] = [Invalid::Escape; 3];
    let reading = Reading { invalid_native, invalid_utf8, invalid_latin1, ..reading };
    settings.options.ignore_case |= ignore_case;
    settings.options.edits =
        Some(edits(allowance, pattern_length(session, pattern, &reading, use_bytes)?));
    Ok((text, Some(settings.query(session, pattern, reading, x)?)))
}

/// The text as a character vector, and whether each string is near enough. For an `NA` pattern
/// base R gives integer `NA`s.
fn detect(
    session: &Session,
    [shared @ .., ignore_case, fixed]: [Value; 7],
) -> Fallible<(Value, Value)> {
    let flags = [ignore_case.is_true(session)?, fixed.logical(session)?.unwrap_or(true)];
    let (text, query) = read(session, shared, flags)?;
    let Some(Query { regex, texts, .. }) = query else {
        let missing = |heap: Heap| heap.keep(heap.integers(text.len())).fill(std::iter::repeat(NA));
        return Ok((text, session.guard(missing)?));
    };
    let out = session.guard(|heap| heap.keep(heap.logicals(texts.end)))?;
    texts.run(session, regex.is_linear(), || matcher(&regex), tally(out, 0, |matched| matched))?;
    Ok((text, out.value))
}

pub fn agrepl(session: &Session, arguments: [Value; 7]) -> Fallible<Value> {
    session.stand_in("agrepl", &arguments[..2])?;
    Ok(detect(session, arguments)?.1)
}

pub fn agrep(session: &Session, [shared @ .., value]: [Value; 8]) -> Fallible<Value> {
    session.stand_in("agrep", &shared[..2])?;
    let ((text, found), value) = (detect(session, shared)?, value.is_true(session)?);
    let answers = found.integers(session)?.unwrap_or_default();
    let kept = || answers.iter().enumerate().filter(|&(_, &answer)| answer != 0);
    if !value {
        let place =
            |(index, &answer): (usize, &i32)| if answer == NA { NA } else { index as i32 + 1 };
        return session.guard(|heap| heap.integers(kept().count()).fill(kept().map(place)));
    }
    let (strings, names) = (text.strings(session, "x")?, text.names());
    let names = if names.is_null() { None } else { Some(names.strings(session, "names")?) };
    session.guard(|heap| {
        let pick = |from: &[Element], missing_too: bool| {
            let out = heap.keep(heap.strings(kept().count()));
            for (place, (index, &answer)) in kept().enumerate() {
                out.set(
                    place,
                    if answer == NA && !missing_too { Element::missing() } else { from[index] },
                );
            }
            out.value
        };
        let out = pick(strings, false);
        heap.set_attribute(
            out,
            constants().names,
            names.map_or(Value::null(), |names| pick(names, true)),
        );
        out
    })
}

pub fn aregexec(
    session: &Session,
    [shared @ .., ignore_case, fixed]: [Value; 7],
) -> Fallible<Value> {
    session.stand_in("aregexec", &shared[..2])?;
    let (ignore_case, fixed) = (ignore_case.is_true(session)?, fixed.is_true(session)?);
    if ignore_case && fixed {
        session.warn("argument 'ignore.case = TRUE' will be ignored");
    }
    let (_, query) = read(session, shared, [ignore_case && !fixed, fixed])?;
    let query = query.ok_or_else(|| Failure::invalid_argument("pattern"))?;
    let layout = Layout { stepping: Stepping::First, groups: query.regex.groups() };
    let blank = |heap: Heap, kind| lone(heap, if kind == Blank::Missing { NA } else { -1 });
    list(session, &query, layout, blank, |heap, found| {
        let out = fill_pairs(with_lengths(heap, layout.groups + 1), pairs(found.numbers));
        if query.texts.reading.unit == Unit::Bytes {
            heap.set_attribute(out, constants().use_bytes, constants().yes);
        }
        out
    })
}
