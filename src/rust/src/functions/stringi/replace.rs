//! `stri_replace_*_regex`.

use std::cell::Cell;

use rsregex_engine::{Stepping, Template, TemplateError};

use super::call::{Call, Extras, stand_in};
use super::options::single_flag;
use super::utf8::in_utf8;
use crate::batch::Outcome;
use crate::batch::searches::{LOST, replacer};
use crate::output::vectors::builder;
use crate::r::{Element, Failure, Fallible, Session, Value, constants};

/// With `vectorize` false, each pattern is applied in turn to all the strings.
pub fn replace(
    session: &Session,
    [name, x, pattern, options, replacement, vectorize]: [Value; 6],
) -> Fallible<Value> {
    let stepping = stand_in(session, name, &[x, pattern, replacement])?;
    let replacements = replacement.coerced(session, c"as_stri")?.strings(session, "replacement")?;
    if single_flag(session, vectorize, "vectorize_all")? {
        return replace_each(session, [x, pattern, options], replacements, stepping);
    }
    let (x, pattern) = (x.coerced(session, c"as_stri")?, pattern.coerced(session, c"as_stri")?);
    let patterns = pattern.strings(session, "pattern")?;
    if x.len() == 0 {
        return session.guard(|heap| heap.strings(0).value);
    }
    if replacements.is_empty() || patterns.len() < replacements.len() {
        return Err(Failure::argument("vector length not consistent with other arguments"));
    }
    if patterns.len() % replacements.len() != 0 {
        session.warn("longer object length is not a multiple of shorter object length");
    }
    let (latest, current) = session.guard(|heap| {
        let (latest, current) = (heap.keep(heap.list(1)), heap.keep(heap.strings(1)));
        if pattern.is_rx() {
            heap.copy_attributes(current.value, pattern);
            heap.set_attribute(current.value, constants().names, Value::null());
        }
        (latest, current)
    })?;
    latest.set(0, x);
    for (&pattern, replacement) in patterns.iter().zip(replacements.chunks(1).cycle()) {
        current.set(0, pattern);
        let shared = [latest.get(0), current.value, options];
        latest.set(0, session.scope(|| replace_each(session, shared, replacement, stepping))?);
    }
    Ok(latest.get(0))
}

fn replace_each(
    session: &Session,
    shared: [Value; 3],
    replacements: &[Element],
    stepping: Stepping,
) -> Fallible<Value> {
    let call = Call::read(
        session,
        shared,
        &Extras {
            strings: replacements,
            lengths: [Some(replacements.len()), None],
            ..Extras::default()
        },
    )?;
    let out = session.guard(|heap| heap.keep(heap.strings(call.count)))?;
    call.each_lane(session, |lane| {
        let replacement = replacements[lane.texts.first % replacements.len()];
        let source = lane.texts.reading.argument(replacement, "`replacement`")?;
        let parsed = lane.regex.as_ref().filter(|_| !replacement.is_missing()).map(|regex| Template::for_icu(&source, regex));
        let template = parsed.as_ref().and_then(|parsed| parsed.as_ref().ok());
        // A malformed replacement is an error only once something matches.
        let (matched, mut build) = (Cell::new(false), builder(&lane.texts, out, in_utf8(&lane.texts)));
        lane.run(session, |regex| replacer(regex, template, stepping), |heap, index, outcome| {
            matched.set(matched.get() || matches!(outcome, Outcome::Searched(found) if found.numbers[0] == LOST));
            build(heap, index, outcome);
        })?;
        match parsed.and_then(Result::err).filter(|_| matched.get()) {
            None => Ok(()),
            Some(TemplateError::Memory) => Err(Failure::memory("`replacement`")),
            Some(TemplateError::NoSuchGroup) => Err(Failure::argument("`replacement` names a group that the pattern does not have (U_INDEX_OUTOFBOUNDS_ERROR)")),
            Some(TemplateError::BadName) => Err(Failure::argument(
                "in `replacement`, `$` must come before a group's number or {name}; write `\\$` for a dollar sign (U_REGEX_INVALID_CAPTURE_GROUP_NAME)",
            )),
        }
    })?;
    Ok(out.value)
}
