//! `rx_which` and `rx_replace`: many patterns in one pass.

use std::borrow::Cow;
use std::cell::Cell;

use rsregex_engine::{Encoding, Options, Regex, RegexSet, Template};

use super::detect::tally;
use super::replace::{LOST, REPLACED, UNCHANGED, builder, like};
use crate::batch::{IfInvalid, Outcome, Texts, Watch, search};
use crate::failure::{Failure, Fallible};
use crate::input::Invalid;
use crate::query::{Settings, refusal};
use crate::r::{Element, NA, Session, Value};

/// A larger set is not kept for the next call.
const KEPT_PATTERN_BYTES: usize = 1 << 20;

thread_local! {
    /// The set of the previous call, since these functions are often called in a loop.
    static LAST_SET: Cell<Option<RegexSet>> = const { Cell::new(None) };
}

/// Runs `body` with the compiled `patterns` and the texts of `x`.
fn with_set(
    session: &Session,
    patterns: Value,
    x: Value,
    other: &[Element],
    body: impl FnOnce(&RegexSet, &Texts, bool) -> Fallible<Value>,
) -> Fallible<Value> {
    let settings = Settings::of_rx(session, patterns)?.unwrap_or_default();
    let (patterns, x) = (patterns.strings(session, "patterns")?, x.strings(session, "x")?);
    if let Some(index) = patterns.iter().position(|pattern| pattern.is_missing()) {
        return Err(Failure::argument(format!("pattern {} is NA", index + 1)));
    }
    let mut reading = settings.reading(session, &[patterns, other, x])?;
    (reading.invalid_native, reading.invalid_utf8) = (Invalid::Reject, Invalid::Reject);
    let options = settings.options_for(&reading);
    let sources = patterns
        .iter()
        .map(|&pattern| reading.argument(session, pattern, "a pattern"))
        .collect::<Fallible<Vec<_>>>()?;
    let same = |set: &RegexSet| {
        set.regexes().len() == sources.len()
            && set
                .regexes()
                .iter()
                .zip(&sources)
                .all(|(regex, source)| regex.is_compiled_from(source, options))
    };
    let set = match LAST_SET.take().filter(same) {
        Some(set) => set,
        None => compile(session, &sources, options)?,
    };
    let reading_utf8 = set.regexes().iter().filter(|regex| regex.reads_utf8()).count();
    if reading_utf8 > 0
        && !reading.wide
        && options.encoding == Encoding::Bytes
        && reading_utf8 < sources.len()
    {
        return Err(Failure::argument(
            "when matching bytes, either all the patterns or none must start with (*UTF)",
        ));
    }
    if reading_utf8 > 0 {
        reading.require_utf8();
    }
    let texts = Texts { if_invalid: IfInvalid::Fail, ..Texts::new(session, x, reading)? };
    let result = body(&set, &texts, set.regexes().iter().all(Regex::is_linear));
    if sources.iter().map(|source| source.len()).sum::<usize>() <= KEPT_PATTERN_BYTES {
        LAST_SET.set(Some(set));
    }
    result
}

fn compile(session: &Session, sources: &[Cow<[u8]>], options: Options) -> Fallible<RegexSet> {
    let watch = Watch::new(session);
    let compile = |source: &Cow<[u8]>| {
        watch.check()?;
        Regex::new(source, options).map_err(|error| refusal(source, options, &error))
    };
    Ok(RegexSet::new(sources.iter().map(compile).collect::<Fallible<_>>()?))
}

pub fn which(session: &Session, [patterns, x, all]: [Value; 3]) -> Fallible<Value> {
    let all = all.is_true(session)?;
    with_set(session, patterns, x, &[], |set, texts, linear| {
        let searcher = || {
            let mut searcher = set.searcher();
            search(move |text, notes, meter| {
                searcher
                    .matching(text, meter, |number| notes.push([number as i32 + 1]).map(|()| all))
            })
        };
        if all {
            let (out, none) = session.guard(|heap| {
                (heap.keep(heap.list(texts.end)), heap.keep(heap.integers(0)).value)
            })?;
            texts.run(session, linear, searcher, |heap, index, outcome| {
                let numbers = match outcome {
                    Outcome::Searched(found) if found.numbers.is_empty() => none,
                    Outcome::Searched(found) => {
                        heap.integers(found.numbers.len()).fill(found.numbers.iter().copied())
                    }
                    Outcome::Repeat(earlier) => out.get(earlier),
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
    })
}

pub fn replace(session: &Session, [patterns, x, replacements]: [Value; 3]) -> Fallible<Value> {
    let replacements = replacements.strings(session, "replacements")?;
    with_set(session, patterns, x, replacements, |set, texts, linear| {
        let template = |(regex, &replacement): (&Regex, &Element)| {
            let source = texts.reading.argument(session, replacement, "a replacement")?;
            Ok((Template::for_base(&source, regex), replacement.is_missing()))
        };
        let templates =
            &set.regexes().iter().zip(replacements).map(template).collect::<Fallible<Vec<_>>>()?;
        let searcher = || {
            let mut searcher = set.searcher();
            search(move |text, notes, meter| {
                let mut state = REPLACED;
                let template_of = |number: usize| {
                    let (template, missing) = &templates[number];
                    state = if *missing { LOST } else { state };
                    template
                };
                let changed = searcher.replace(text, template_of, &mut notes.bytes, meter)?;
                notes.push([if changed { state } else { UNCHANGED }])
            })
        };
        let out = like(session, x)?;
        texts.run(
            session,
            linear,
            searcher,
            builder(texts, out, |_, index, _| texts.element(index)),
        )?;
        Ok(out.value)
    })
}
