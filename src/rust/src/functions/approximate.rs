//! `agrep`, `agrepl` and `aregexec`. R code turns their distances and costs into eight limits.

use rsregex_engine::Stepping;
use rsregex_engine::tree::{Edits, UNBOUNDED};

use super::detect::{matcher, tally};
use super::locate::{Blank, fill_pairs, list, lone, pairs, with_lengths};
use super::positions::Layout;
use crate::failure::{Failure, Fallible};
use crate::input::{Invalid, Mode, Reading, Survey, Unit};
use crate::query::{Query, Settings, first_string};
use crate::r::{Heap, NA, Session, Value, constants};

/// `limits` are three costs, three counts, the total count and the total cost; `NA` is no limit.
fn query(
    session: &Session,
    [pattern, x, ignore_case, fixed, use_bytes, limits]: [Value; 6],
) -> Fallible<Query> {
    let Some(limits) = limits.integers(session)?.and_then(|limits| limits.first_chunk::<8>())
    else {
        return Err(Failure::internal());
    };
    let [
        insertion,
        deletion,
        substitution,
        insertions,
        deletions,
        substitutions,
        max_edits,
        max_cost,
    ] = limits.map(|limit| u32::try_from(limit).unwrap_or(UNBOUNDED));
    let edits = Edits {
        costs: [insertion, deletion, substitution],
        max_each: [insertions, deletions, substitutions],
        max_edits,
        max_cost,
    };
    // `fixed` is TRUE by default here, so it cannot contradict an `rx()` pattern.
    let fixed = fixed.is_true(session)? && !pattern.is_rx();
    let mut settings =
        Settings::new(session, pattern, [false, false, fixed], use_bytes.is_true(session)?)?;
    settings.options.ignore_case |= ignore_case.is_true(session)?;
    settings.options.edits = Some(edits);
    let (pattern, x) = (first_string(session, pattern, "pattern")?, x.strings(session, "x")?);
    let reading = Reading::for_base(
        Survey::of(session, &[&[pattern], x])?,
        Mode::Extended,
        settings.use_bytes,
    );
    // Every version of R reads a bad byte as `<ff>` here.
    let reading =
        Reading { invalid_native: Invalid::Escape, invalid_utf8: Invalid::Escape, ..reading };
    settings.query(session, pattern, reading, x)
}

pub fn agrepl(session: &Session, arguments: [Value; 6]) -> Fallible<Value> {
    let Query { regex, texts, .. } = query(session, arguments)?;
    let out = session.guard(|heap| heap.keep(heap.logicals(texts.end)))?;
    texts.run(session, regex.is_linear(), || matcher(&regex), tally(out, 0, |matched| matched))?;
    Ok(out.value)
}

pub fn aregexec(session: &Session, arguments: [Value; 6]) -> Fallible<Value> {
    let query = query(session, arguments)?;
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
