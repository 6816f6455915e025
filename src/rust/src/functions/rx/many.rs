//! `rx_which` and `rx_replace`: many patterns at once.

use rsregex_engine::{Regex, RegexSet, Stepping, Template};

use crate::batch::searches::{LOST, REPLACED, UNCHANGED, replacer_in_turn};
use crate::batch::{Outcome, Search, search};
use crate::input::compiled::{for_each_pattern, template};
use crate::input::flags::strict_flag;
use crate::input::sets::SetQuery;
use crate::input::settings::Settings;
use crate::input::texts::{IfInvalid, Texts};
use crate::output::vectors::{builder, like, tally};
use crate::r::{Element, Fallible, NA, Session, Value};

/// Takes the patterns, the text and the three flags. `other` strings have a say in the encoding.
fn read(
    session: &Session,
    [patterns, x, flags @ ..]: [Value; 5],
    other: &[Element],
) -> Fallible<SetQuery> {
    let settings = Settings::of_flags(session, patterns, flags)?;
    let (patterns, x) = (patterns.strings(session, "patterns")?, x.strings(session, "x")?);
    let reading = settings.reading(session, &[patterns, other, x])?.strictly();
    let texts = Texts { if_invalid: IfInvalid::Fail, ..Texts::new(x, reading) };
    SetQuery::new(session, patterns, settings.options_for(&reading), texts)
}

pub fn which(session: &Session, [shared @ .., all]: [Value; 6]) -> Fallible<Value> {
    let all = all.is_true(session)?;
    let SetQuery { set, texts } = read(session, shared, &[])?;
    let linear = set.is_linear();
    let searcher = || {
        let mut searcher = set.searcher();
        search(move |text, notes, meter| {
            searcher.matching(text, meter, |number| notes.push([number as i32 + 1]).map(|()| all))
        })
    };
    if all {
        let out = session.guard(|heap| heap.keep(heap.list(texts.end)))?;
        texts.run(session, linear, searcher, |heap, index, outcome| {
            let numbers = match outcome {
                Outcome::Searched(found) => {
                    heap.integers(found.numbers.len()).fill(found.numbers.iter().copied())
                }
                Outcome::Repeat(earlier) => return out.repeat(heap, index, earlier),
                Outcome::Missing | Outcome::Invalid => heap.integers(1).fill([NA]),
            };
            out.set(index, numbers);
        })?;
        return Ok(out.value);
    }
    let out = session.guard(|heap| heap.keep(heap.integers(texts.end)))?;
    texts.run(
        session,
        linear,
        searcher,
        tally(out, NA, |first| if first == 0 { NA } else { first }),
    )?;
    Ok(out.value)
}

pub fn replace(
    session: &Session,
    [shared @ .., replacements, in_turn]: [Value; 7],
) -> Fallible<Value> {
    let in_turn = strict_flag(session, in_turn, "in_turn")?;
    let replacements = replacements.strings(session, "replacements")?;
    let SetQuery { set, texts } = read(session, shared, replacements)?;
    let template = |(regex, &replacement): (&Regex, &Element)| {
        let source = texts.reading.argument(replacement, "a replacement")?;
        (!replacement.is_missing()).then(|| template(&source, regex)).transpose()
    };
    let templates = &for_each_pattern(set.regexes().iter().zip(replacements).map(template))?;
    let out = like(session, shared[1])?;
    let build = builder(&texts, out, |_, index, _| texts.element(index));
    if in_turn {
        let searcher = || replacer_in_turn(&set, templates, Stepping::Replace);
        texts.run(session, set.is_linear(), searcher, build)?;
    } else {
        texts.run(session, set.is_linear(), || replacer_at_once(&set, templates), build)?;
    }
    Ok(out.value)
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
