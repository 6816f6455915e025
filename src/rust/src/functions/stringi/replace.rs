//! `stri_replace_*_regex`.

use std::cell::Cell;

use rsregex_engine::{Template, TemplateError};

use super::{Call, Extras, stepping};
use crate::batch::{Outcome, Texts, search};
use crate::failure::{Failure, Fallible};
use crate::functions::replace::{LOST, UNCHANGED, builder, replacer};
use crate::input::{Reading, Survey};
use crate::r::{Element, Heap, Mark, Session, Value};

/// stringi returns UTF-8 even where it changes nothing.
fn in_utf8(texts: &Texts) -> impl Fn(Heap, usize, &[u8]) -> Element {
    |heap, index, text| {
        if texts.is_output(index, text) {
            texts.element(index)
        } else {
            heap.string(text, Mark::Utf8)
        }
    }
}

/// The strings of `x` as stringi returns them, without attributes.
pub fn as_utf8(session: &Session, [x]: [Value; 1]) -> Fallible<Value> {
    let x = x.strings(session, "str")?;
    let texts = Texts::new(session, x, Reading::for_stringi(Survey::of(session, &[x])?, false)?)?;
    let out = session.guard(|heap| heap.keep(heap.strings(x.len())))?;
    texts.run(
        session,
        true,
        || search(|_, notes, _| notes.push([UNCHANGED])),
        builder(&texts, out, in_utf8(&texts)),
    )?;
    Ok(out.value)
}

pub fn replace(
    session: &Session,
    [shared @ .., replacement, which]: [Value; 5],
) -> Fallible<Value> {
    let (replacements, stepping) = (
        replacement.coerced(session, c"as_stri")?.strings(session, "replacement")?,
        stepping(session, which)?,
    );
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
        let source = lane.texts.reading.argument(session, replacement, "`replacement`")?;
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
            Some(TemplateError::NoSuchGroup) => Err(Failure::argument("`replacement` names a group that the pattern does not have (U_INDEX_OUTOFBOUNDS_ERROR)")),
            Some(TemplateError::BadName) => Err(Failure::argument(
                "in `replacement`, `$` must come before a group's number or {name}; write `\\$` for a dollar sign (U_REGEX_INVALID_CAPTURE_GROUP_NAME)",
            )),
        }
    })?;
    Ok(out.value)
}
