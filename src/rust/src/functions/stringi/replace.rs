//! `stri_replace_*`.

use rsregex_engine::{Regex, Template, TemplateError};

use super::call::{Call, Coerced, EMPTY_PATTERN, Extras, Function, Shared};
use super::options::single_flag;
use crate::batch::searches::{LOST, replacer, replacer_in_turn};
use crate::batch::{Found, Outcome};
use crate::input::arguments::arguments;
use crate::input::sets::SetQuery;
use crate::input::texts::Texts;
use crate::output::text::TextColumn;
use crate::output::vectors::replaced;
use crate::r::{Element, Failure, Fallible, Piece, Session, Value, new};

arguments! {
    Replacement { replacement }
    Vectorised { vectorise_all }
}

fn read<'s>(
    session: &'s Session,
    shared: Shared,
    Replacement { replacement }: Replacement<'s>,
) -> Fallible<(Function, &'s [Element<'s>])> {
    let with_methods = [shared.str, shared.pattern, replacement];
    let function = Function::enter_with(session, shared.name, &with_methods)?;
    Ok((function, replacement.coerced(session, c"as_stri")?.strings(session, "replacement")?))
}

/// Replaces the first or the last match.
pub fn one<'s>(
    session: &'s Session,
    shared: Shared,
    replacement: Replacement,
) -> Fallible<Value<'s>> {
    let (function, replacements) = read(session, shared, replacement)?;
    replace_each(session, function, shared.coerced(session)?, replacements)
}

/// With `vectorise_all` false, each pattern is applied in turn to all the strings.
pub fn all<'s>(
    session: &'s Session,
    shared: Shared,
    replacement: Replacement,
    Vectorised { vectorise_all }: Vectorised,
) -> Fallible<Value<'s>> {
    let (function, replacements) = read(session, shared, replacement)?;
    if single_flag(session, vectorise_all, "vectorize_all")? {
        return replace_each(session, function, shared.coerced(session)?, replacements);
    }
    let shared = shared.coerced(session)?;
    if shared.source.len() == 0 {
        return TextColumn::new(session, 0)?.finish(session);
    }
    let patterns = shared.pattern.len(session)?;
    if replacements.is_empty() || patterns < replacements.len() {
        return Err(Failure::argument("vector length not consistent with other arguments"));
    }
    if patterns % replacements.len() != 0 {
        session.warn("longer object length is not a multiple of shorter object length");
    }
    let replace = if patterns == 1 { replace_each } else { replace_in_turn };
    replace(session, function, shared, replacements)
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
    Ok((!replacement.is_missing()).then(|| match function.is_regex {
        true => Template::for_icu(&source, regex),
        false => Template::plain(&source).map_err(|_| TemplateError::Memory),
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

fn replace_each<'s>(
    session: &'s Session,
    function: Function,
    shared: Coerced,
    replacements: &[Element],
) -> Fallible<Value<'s>> {
    let lengths = [Some(replacements.len()), None];
    let extras = Extras { strings: replacements, lengths, ..Extras::default() };
    let call = Call::read(session, function, shared, &extras)?;
    let mut out = TextColumn::new(session, call.count)?;
    call.each_lane(session, |lane| {
        let replacement = replacements[lane.texts.first % replacements.len()];
        let parse = |regex| parse(function, &lane.texts, replacement, regex);
        let parsed = lane.regex.as_deref().map_or(Ok(None), parse)?;
        let template = parsed.as_ref().and_then(|parsed| parsed.as_ref().ok());
        let error = parsed.as_ref().and_then(|parsed| parsed.as_ref().err().copied());
        let is_lost =
            |outcome: Outcome| matches!(outcome, Outcome::Searched(Found { numbers: [LOST], .. }));
        let searcher = |regex| replacer(regex, template, function.stepping);
        lane.run(session, searcher, |chunk| match error {
            Some(error) if chunk.outcomes().any(|(_, outcome)| is_lost(outcome)) => {
                Err(malformed(error))
            }
            _ => replaced(&mut out, &lane.texts, function.unchanged(), chunk),
        })
    })?;
    out.finish(session)
}

/// stringi stops at the first pattern that is `NA` or empty, and then gives nothing but `NA`.
fn replace_in_turn<'s>(
    session: &'s Session,
    function: Function,
    shared: Coerced,
    replacements: &[Element],
) -> Fallible<Value<'s>> {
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
    let mut templates = Vec::new();
    let mut errors = Vec::new();
    for (regex, &replacement) in set.regexes().iter().zip(replacements.iter().cycle()) {
        let parsed = parse(function, &texts, replacement, regex)?;
        errors.push(parsed.as_ref().and_then(|parsed| parsed.as_ref().err().copied()));
        templates.push(parsed.and_then(Result::ok));
    }
    let error_of = |outcome: Outcome| match outcome {
        Outcome::Searched(Found { numbers: &[LOST, number], .. }) => errors[number as usize],
        _ => None,
    };
    let mut out = TextColumn::new(session, call.count)?;
    let searcher = || replacer_in_turn(&set, &templates, function.stepping);
    texts.run(session, set.is_linear(), searcher, |chunk| {
        match chunk.outcomes().find_map(|(_, outcome)| error_of(outcome)) {
            Some(error) => Err(malformed(error)),
            None => replaced(&mut out, &texts, function.unchanged(), chunk),
        }
    })?;
    if let Some(unusable) = call.patterns.get(usable) {
        if !unusable.is_missing() {
            session.warn(EMPTY_PATTERN);
        }
        return session.make(new::strings(call.count, std::iter::repeat(Piece::missing())));
    }
    out.finish(session)
}
