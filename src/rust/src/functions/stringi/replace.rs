//! `stri_replace_*`.

use rsregex_engine::{Regex, Template, TemplateError};

use super::call::{Call, EMPTY_PATTERN, Extras, Function};
use super::options::single_flag;
use super::utf8::in_utf8;
use crate::batch::searches::{LOST, replacer, replacer_in_turn};
use crate::batch::{Found, Outcome};
use crate::input::sets::SetQuery;
use crate::input::texts::Texts;
use crate::output::vectors::builder;
use crate::r::{Element, Failure, Fallible, Session, Value};

/// With `vectorize` false, each pattern is applied in turn to all the strings.
pub fn replace(
    session: &Session,
    [name, x, pattern, options, replacement, vectorize]: [Value; 6],
) -> Fallible<Value> {
    let function = Function::enter(session, name, &[x, pattern, replacement])?;
    let replacements = replacement.coerced(session, c"as_stri")?.strings(session, "replacement")?;
    if single_flag(session, vectorize, "vectorize_all")? {
        return replace_each(session, function, [x, pattern, options], replacements);
    }
    let (x, pattern) = (x.coerced(session, c"as_stri")?, pattern.coerced(session, c"as_stri")?);
    if x.len() == 0 {
        return session.guard(|heap| heap.strings(0).value);
    }
    if replacements.is_empty() || pattern.len() < replacements.len() {
        return Err(Failure::argument("vector length not consistent with other arguments"));
    }
    if pattern.len() % replacements.len() != 0 {
        session.warn("longer object length is not a multiple of shorter object length");
    }
    let replace = if pattern.len() == 1 { replace_each } else { replace_in_turn };
    replace(session, function, [x, pattern, options], replacements)
}

/// `None` for `NA`. A malformed replacement is an error only once something matches.
type Parsed = Option<Result<Template, TemplateError>>;

fn parse(
    function: Function,
    texts: &Texts,
    replacement: Element,
    regex: &Regex,
) -> Fallible<Parsed> {
    let source = texts.reading.argument(replacement, "`replacement`")?;
    Ok((!replacement.is_missing()).then(|| match function.is_fixed {
        true => Template::for_base(&source, regex).map_err(|_| TemplateError::Memory),
        false => Template::for_icu(&source, regex),
    }))
}

fn malformed(error: TemplateError) -> Failure {
    match error {
        TemplateError::Memory => Failure::memory("`replacement`"),
        TemplateError::NoSuchGroup => Failure::argument(
            "`replacement` names a group that the pattern does not have (U_INDEX_OUTOFBOUNDS_ERROR)",
        ),
        TemplateError::BadName => Failure::argument(
            "in `replacement`, `$` must come before a group's number or {name}; write `\\$` for a dollar sign (U_REGEX_INVALID_CAPTURE_GROUP_NAME)",
        ),
    }
}

fn replace_each(
    session: &Session,
    function: Function,
    shared: [Value; 3],
    replacements: &[Element],
) -> Fallible<Value> {
    let lengths = [Some(replacements.len()), None];
    let extras = Extras { strings: replacements, lengths, ..Extras::default() };
    let call = Call::read(session, function, shared, &extras)?;
    let out = session.guard(|heap| heap.keep(heap.strings(call.count)))?;
    call.each_lane(session, |lane| {
        let replacement = replacements[lane.texts.first % replacements.len()];
        let parse = |regex| parse(function, &lane.texts, replacement, regex);
        let parsed = lane.regex.as_deref().map_or(Ok(None), parse)?;
        let template = parsed.as_ref().and_then(|parsed| parsed.as_ref().ok());
        let (mut is_lost, mut build) =
            (false, builder(&lane.texts, out, in_utf8(&lane.texts, function.is_fixed)));
        let searcher = |regex| replacer(regex, template, function.stepping);
        lane.run(session, searcher, |heap, index, outcome| {
            is_lost |= matches!(outcome, Outcome::Searched(found) if found.numbers[0] == LOST);
            build(heap, index, outcome);
        })?;
        parsed.and_then(Result::err).filter(|_| is_lost).map(malformed).map_or(Ok(()), Err)
    })?;
    Ok(out.value)
}

/// stringi stops at the first pattern that is `NA` or empty, and then gives nothing but `NA`.
fn replace_in_turn(
    session: &Session,
    function: Function,
    shared: [Value; 3],
    replacements: &[Element],
) -> Fallible<Value> {
    let spells_unicode = |replacement: &Element| {
        replacement.bytes().windows(2).any(|pair| matches!(pair, [b'\\', b'u' | b'U']))
    };
    let makes_unicode = replacements.iter().any(spells_unicode);
    let extras =
        Extras { strings: replacements, makes_unicode, in_turn: true, ..Extras::default() };
    let call = Call::read(session, function, shared, &extras)?;
    let usable = (0..call.patterns.len()).take_while(|&index| call.has_pattern(index)).count();
    let SetQuery { set, texts } =
        SetQuery::new(session, &call.patterns[..usable], call.options, call.texts)?;
    let (mut templates, mut errors) = (Vec::new(), Vec::new());
    for (regex, &replacement) in set.regexes().iter().zip(replacements.iter().cycle()) {
        let parsed = parse(function, &texts, replacement, regex)?;
        errors.push(parsed.as_ref().and_then(|parsed| parsed.as_ref().err().copied()));
        templates.push(parsed.and_then(Result::ok));
    }
    let (out, mut error) = (session.guard(|heap| heap.keep(heap.strings(call.count)))?, None);
    let mut build = builder(&texts, out, in_utf8(&texts, function.is_fixed));
    let searcher = || replacer_in_turn(&set, &templates, function.stepping);
    texts.run(session, set.is_linear(), searcher, |heap, index, outcome| {
        if let Outcome::Searched(Found { numbers: &[LOST, number], .. }) = outcome {
            error = error.or(errors[number as usize]);
        }
        build(heap, index, outcome);
    })?;
    error.map(malformed).map_or(Ok(()), Err)?;
    if let Some(unusable) = call.patterns.get(usable) {
        if !unusable.is_missing() {
            session.warn(EMPTY_PATTERN);
        }
        (0..call.count).for_each(|index| out.set(index, Element::missing()));
    }
    Ok(out.value)
}
