//! `stri_detect_regex`, `stri_subset_regex` and `stri_count_regex`.

use rsregex_engine::{Regex, Stepping, Want};

use super::replace::as_utf8;
use super::{Call, Extras, single_flag};
use crate::batch::{Search, search};
use crate::failure::{Failure, Fallible};
use crate::functions::detect::{matcher, tally};
use crate::r::{Element, Mark, NA, Session, Value};

pub fn detect(session: &Session, [shared @ .., negate]: [Value; 4]) -> Fallible<Value> {
    let negate = i32::from(single_flag(session, negate, "negate")?);
    let call = Call::read(session, shared, &Extras::default())?;
    let out = session.guard(|heap| heap.keep(heap.logicals(call.count)))?;
    call.each_lane(session, |lane| {
        lane.run(session, matcher, tally(out, NA, |matched| matched ^ negate))
    })?;
    Ok(out.value)
}

pub fn subset(
    session: &Session,
    [x, pattern, options, negate, omit_na]: [Value; 5],
) -> Fallible<Value> {
    let omit_na = single_flag(session, omit_na, "omit_na")?;
    let (x, pattern) = (x.coerced(session, c"as_stri")?, pattern.coerced(session, c"as_stri")?);
    if x.len() > 0 && pattern.len() > x.len() {
        return Err(Failure::argument("vector length not consistent with other arguments"));
    }
    let found =
        detect(session, [x, pattern, options, negate])?.integers(session)?.unwrap_or_default();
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
        as_utf8(session, [selected])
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

pub fn count(session: &Session, shared: [Value; 3]) -> Fallible<Value> {
    let call = Call::read(session, shared, &Extras::default())?;
    let out = session.guard(|heap| heap.keep(heap.integers(call.count)))?;
    call.each_lane(session, |lane| lane.run(session, counter, tally(out, NA, |count| count)))?;
    Ok(out.value)
}
