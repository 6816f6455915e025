//! `stri_detect_regex`, `stri_subset_regex` and `stri_count_regex`.

use std::cell::Cell;

use rsregex_engine::{Regex, Stepping, Want};

use super::call::{Call, Coerced, Extras, Function, Lane, Shared};
use super::options::{check_single, single_flag};
use super::utf8::as_returned;
use crate::batch::searches::matcher;
use crate::batch::{Search, sifted};
use crate::input::arguments::arguments;
use crate::input::source;
use crate::input::texts::Texts;
use crate::output::vectors::tally;
use crate::r::{Element, Failure, Fallible, Integers, Mark, NA, Piece, Session, Value, new};

arguments! {
    Detect { negate, max_count }
    Subset { negate, omit_na }
}

pub fn detect<'s>(
    session: &'s Session,
    shared: Shared,
    Detect { negate, max_count }: Detect,
) -> Fallible<Value<'s>> {
    let function = Function::enter(session, shared)?;
    check_single(session, max_count, "max_count")?;
    let max_count = max_count.integer(session)?.ok_or_else(|| {
        Failure::argument("missing values in argument `max_count` are not supported")
    })?;
    detect_up_to(
        session,
        function,
        shared.coerced(session)?,
        negate,
        usize::try_from(max_count).ok(),
    )
}

/// stringi takes each pattern in turn and counts hits in that order. It never reads a pattern that
/// it does not reach.
fn detect_up_to<'s>(
    session: &'s Session,
    function: Function,
    shared: Coerced,
    negate: Value,
    most_hits: Option<usize>,
) -> Fallible<Value<'s>> {
    let negate = i32::from(single_flag(session, negate, "negate")?);
    let hits_left = Cell::new(most_hits);
    let settled = |_, text: Option<source::Cell>| text.is_none() || hits_left.get() == Some(0);
    let call = Call::read(
        session,
        function,
        shared,
        &Extras { settled: Some(&settled), ..Extras::default() },
    )?;
    let mut out = Integers::logical(session, call.count, NA)?;
    let run = |lane: &Lane, out: &mut [i32]| {
        lane.run(session, matcher, tally(out, NA, |matched| matched ^ negate))
    };
    call.each_lane(session, |lane| {
        let Some(mut left) = hits_left.get() else { return run(lane, &mut out) };
        // Blocks that double keep the strings searched in vain to fewer than those that had to be.
        let Texts { mut first, step, end, .. } = lane.texts;
        let mut block = left;
        while first < end && left > 0 {
            let texts = Texts { first, end: end.min(first + block * step), ..lane.texts };
            run(&Lane { regex: lane.regex.clone(), texts }, &mut out)?;
            while first < texts.end && left > 0 {
                left -= usize::from(out[first] == 1);
                first += step;
            }
            block *= 2;
        }
        (first..end).step_by(step).for_each(|index| out[index] = NA);
        hits_left.set(Some(left));
        Ok(())
    })?;
    Ok(out.finish())
}

pub fn subset<'s>(
    session: &'s Session,
    shared: Shared,
    Subset { negate, omit_na }: Subset,
) -> Fallible<Value<'s>> {
    let function = Function::enter(session, shared)?;
    let omit_na = single_flag(session, omit_na, "omit_na")?;
    let shared = shared.coerced(session)?;
    let source = shared.source;
    if source.len() > 0 && shared.pattern.len(session)? > source.len() {
        return Err(Failure::argument("vector length not consistent with other arguments"));
    }
    let answers = detect_up_to(session, function, shared, negate, None)?;
    let answers = answers.integers(session)?.unwrap_or_default();
    let is_kept = |answer: i32| answer == 1 || (answer == NA && !omit_na);
    let count = answers.iter().filter(|&&answer| is_kept(answer)).count();
    let kept = answers.iter().zip(0..).filter(|&(&answer, _)| is_kept(answer));
    let strings = kept.map(|(&answer, index)| match answer {
        NA => Piece::missing(),
        _ => source.piece(index),
    });
    let selected = session.make(new::strings(count, strings))?;
    let is_ascii = |element: &Element| element.mark() == Mark::Ascii;
    if selected.strings(session, "str")?.iter().all(is_ascii) {
        Ok(selected)
    } else {
        as_returned(session, selected, function.unchanged())
    }
}

fn counter(regex: &Regex) -> impl Search {
    let mut searcher = regex.searcher();
    sifted(regex.sieve(), move |text, notes, meter| {
        let mut count = 0_i32;
        searcher.scan(text, Want::Span, meter).each(Stepping::Icu, |_, _| {
            count = count.saturating_add(1);
            Ok(())
        })?;
        notes.push([count])
    })
}

pub fn count<'s>(session: &'s Session, shared: Shared) -> Fallible<Value<'s>> {
    let function = Function::enter(session, shared)?;
    let call = Call::read(session, function, shared.coerced(session)?, &Extras::default())?;
    let mut out = Integers::new(session, call.count, NA)?;
    call.each_lane(session, |lane| lane.run(session, counter, tally(&mut out, NA, |count| count)))?;
    Ok(out.finish())
}
