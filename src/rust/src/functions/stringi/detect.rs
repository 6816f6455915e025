//! `stri_detect_regex`, `stri_subset_regex` and `stri_count_regex`.

use std::cell::Cell;

use rsregex_engine::{Regex, Stepping, Want};

use super::call::{Call, Extras, Function, Lane};
use super::options::{check_single, single_flag};
use super::utf8::as_returned;
use crate::batch::searches::matcher;
use crate::batch::{Search, search};
use crate::input::texts::Texts;
use crate::output::vectors::tally;
use crate::r::{Element, Failure, Fallible, Mark, NA, Session, Value};

pub fn detect(
    session: &Session,
    [name, shared @ .., negate, max_count]: [Value; 6],
) -> Fallible<Value> {
    let function = Function::enter(session, name, &shared[..2])?;
    check_single(session, max_count, "max_count")?;
    let max_count = max_count.integer(session)?.ok_or_else(|| {
        Failure::argument("missing values in argument `max_count` are not supported")
    })?;
    detect_up_to(session, function, shared, negate, usize::try_from(max_count).ok())
}

/// stringi takes each pattern in turn and counts hits in that order. It never reads a pattern that
/// it does not reach.
fn detect_up_to(
    session: &Session,
    function: Function,
    shared: [Value; 3],
    negate: Value,
    most_hits: Option<usize>,
) -> Fallible<Value> {
    let (negate, hits_left) =
        (i32::from(single_flag(session, negate, "negate")?), Cell::new(most_hits));
    let settled = |_, text: Element| text.is_missing() || hits_left.get() == Some(0);
    let call = Call::read(
        session,
        function,
        shared,
        &Extras { settled: Some(&settled), ..Extras::default() },
    )?;
    let out = session.guard(|heap| heap.keep(heap.logicals(call.count)))?;
    let run = |lane: &Lane| lane.run(session, matcher, tally(out, NA, |matched| matched ^ negate));
    call.each_lane(session, |lane| {
        let Some(mut left) = hits_left.get() else { return run(lane) };
        // Blocks that double keep the strings searched in vain to fewer than those that had to be.
        let (Texts { mut first, step, end, .. }, mut block) = (lane.texts, left);
        while first < end && left > 0 {
            let texts = Texts { first, end: end.min(first + block * step), ..lane.texts };
            run(&Lane { regex: lane.regex.clone(), texts })?;
            while first < texts.end && left > 0 {
                left -= usize::from(out.cells[first].get() == 1);
                first += step;
            }
            block *= 2;
        }
        (first..end).step_by(step).for_each(|index| out.cells[index].set(NA));
        hits_left.set(Some(left));
        Ok(())
    })?;
    Ok(out.value)
}

pub fn subset(
    session: &Session,
    [name, x, pattern, options, negate, omit_na]: [Value; 6],
) -> Fallible<Value> {
    let function = Function::enter(session, name, &[x, pattern])?;
    let omit_na = single_flag(session, omit_na, "omit_na")?;
    let (x, pattern) = (x.coerced(session, c"as_stri")?, pattern.coerced(session, c"as_stri")?);
    if x.len() > 0 && pattern.len() > x.len() {
        return Err(Failure::argument("vector length not consistent with other arguments"));
    }
    let found = detect_up_to(session, function, [x, pattern, options], negate, None)?
        .integers(session)?
        .unwrap_or_default();
    let (elements, kept) =
        (x.strings(session, "str")?, |answer: i32| answer == 1 || (answer == NA && !omit_na));
    let selected = session.guard(|heap| {
        let out = heap.keep(heap.strings(found.iter().filter(|&&answer| kept(answer)).count()));
        let selected = found.iter().zip(elements).filter(|&(&answer, _)| kept(answer));
        selected.enumerate().for_each(|(place, (&answer, &element))| {
            out.set(place, if answer == NA { Element::missing() } else { element })
        });
        out.value
    })?;
    let is_ascii = |element: &Element| element.mark() == Mark::Ascii;
    if selected.strings(session, "str")?.iter().all(is_ascii) {
        Ok(selected)
    } else {
        as_returned(session, selected, function.is_fixed)
    }
}

fn counter(regex: &Regex) -> impl Search {
    let mut searcher = regex.searcher();
    search(move |text, notes, meter| {
        let mut count = 0_i32;
        searcher.scan(text, Want::Span, meter).each(Stepping::Icu, |_, _| {
            count = count.saturating_add(1);
            Ok(())
        })?;
        notes.push([count])
    })
}

pub fn count(session: &Session, [name, shared @ ..]: [Value; 4]) -> Fallible<Value> {
    let function = Function::enter(session, name, &shared[..2])?;
    let call = Call::read(session, function, shared, &Extras::default())?;
    let out = session.guard(|heap| heap.keep(heap.integers(call.count)))?;
    call.each_lane(session, |lane| lane.run(session, counter, tally(out, NA, |count| count)))?;
    Ok(out.value)
}
