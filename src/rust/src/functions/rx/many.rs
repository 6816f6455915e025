//! `rx_which` and `rx_replace`: many patterns at once.

use rsregex_engine::{Regex, RegexSet, Stepping, Template};

use crate::batch::searches::{LOST, REPLACED, UNCHANGED, replacer_in_turn};
use crate::batch::{Chunk, Outcome, Search, search};
use crate::input::arguments::{Extent, Flags, arguments};
use crate::input::compiled::{for_each_pattern, template};
use crate::input::flags::strict_flag;
use crate::input::sets::SetQuery;
use crate::input::settings::Settings;
use crate::input::texts::{IfInvalid, Texts};
use crate::output::vectors::{Unchanged, replaced, tally};
use crate::r::{Element, Fallible, Integers, List, NA, Session, Strings, Value, new};

arguments! {
    Many { patterns, x }
    Replacements { replacements, in_turn }
}

/// `other` strings have a say in the encoding.
fn read<'s>(
    session: &'s Session,
    Many { patterns, x }: Many<'s>,
    flags: Flags,
    other: &[Element],
) -> Fallible<SetQuery<'s>> {
    let settings = Settings::of_flags(session, patterns, flags)?;
    let patterns = patterns.strings(session, "patterns")?;
    let x = x.strings(session, "x")?;
    let reading = settings.reading(session, &[patterns, other, x])?.strictly();
    let texts = Texts { if_invalid: IfInvalid::Fail, ..Texts::new(x, reading) };
    SetQuery::new(session, patterns, settings.options_for(&reading), texts)
}

pub fn which<'s>(
    session: &'s Session,
    many: Many<'s>,
    Extent { all }: Extent,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let all = all.is_true(session)?;
    let SetQuery { set, texts } = read(session, many, flags, &[])?;
    let searcher = || {
        let mut searcher = set.searcher();
        search(move |text, notes, meter| {
            searcher.matching(text, meter, |number| notes.push([number as i32 + 1]).map(|()| all))
        })
    };
    if !all {
        let mut out = Integers::new(session, texts.end, NA)?;
        let build = tally(&mut out, NA, |first| if first == 0 { NA } else { first });
        texts.run(session, set.is_linear(), searcher, build)?;
        return Ok(out.finish());
    }
    let mut out = List::new(session, texts.end)?;
    texts.run(session, set.is_linear(), searcher, |chunk| {
        out.take(chunk, |_, outcome| {
            let numbers = match outcome {
                Outcome::Searched(found) => found.numbers,
                Outcome::Missing | Outcome::Invalid => &[NA],
            };
            new::integers(numbers.len(), numbers.iter().copied())
        })
    })?;
    Ok(out.finish())
}

pub fn replace<'s>(
    session: &'s Session,
    many: Many<'s>,
    Replacements { replacements, in_turn }: Replacements,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let in_turn = strict_flag(session, in_turn, "in_turn")?;
    let replacements = replacements.strings(session, "replacements")?;
    let SetQuery { set, texts } = read(session, many, flags, replacements)?;
    let template = |(regex, &replacement): (&Regex, &Element)| {
        let source = texts.reading.argument(replacement, "a replacement")?;
        (!replacement.is_missing()).then(|| template(&source, regex)).transpose()
    };
    let templates = &for_each_pattern(set.regexes().iter().zip(replacements).map(template))?;
    let mut out = Strings::like(session, many.x)?;
    let build = |chunk: &Chunk| replaced(&mut out, &texts, Unchanged::AsItIs, chunk);
    if in_turn {
        let searcher = || replacer_in_turn(&set, templates, Stepping::Replace);
        texts.run(session, set.is_linear(), searcher, build)?;
    } else {
        texts.run(session, set.is_linear(), || replacer_at_once(&set, templates), build)?;
    }
    Ok(out.finish())
}

/// A text in which a pattern with no template wins is [`LOST`].
fn replacer_at_once(set: &RegexSet, templates: &[Option<Template>]) -> impl Search {
    let (mut searcher, nothing) = (set.searcher(), Template::default());
    search(move |text, notes, meter| {
        let mut state = REPLACED;
        let template_of = |number: usize| {
            templates[number].as_ref().unwrap_or_else(|| {
                state = LOST;
                &nothing
            })
        };
        let changed = searcher.replace(text, template_of, &mut notes.bytes, meter)?;
        notes.push([if changed { state } else { UNCHANGED }])
    })
}
