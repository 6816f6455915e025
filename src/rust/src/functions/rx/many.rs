//! `rx_which` and `rx_replace`: many patterns in one pass.

use std::borrow::Cow;
use std::cell::Cell;

use rsregex_engine::{Encoding, Options, Regex, RegexSet};

use crate::batch::searches::{LOST, REPLACED, UNCHANGED};
use crate::batch::{Outcome, Watch, search};
use crate::input::compiled;
use crate::input::compiled::{check_stack, refusal};
use crate::input::decode::Invalid;
use crate::input::settings::Settings;
use crate::input::texts::{IfInvalid, Texts};
use crate::output::vectors::{builder, like, tally};
use crate::r::{Element, Failure, Fallible, NA, Session, Value};

/// A larger set is not kept for the next call.
const KEPT_PATTERN_BYTES: usize = 1 << 20;

thread_local! {
    /// The set of the previous call, since these functions are often called in a loop.
    static LAST_SET: Cell<Option<RegexSet>> = const { Cell::new(None) };
}

pub fn forget_patterns() {
    LAST_SET.take();
}

/// Runs `body` with the compiled patterns and the texts. It takes them, then the three flags.
fn with_set(
    session: &Session,
    [patterns, x, flags @ ..]: [Value; 5],
    other: &[Element],
    body: impl FnOnce(&RegexSet, &Texts, bool) -> Fallible<Value>,
) -> Fallible<Value> {
    let settings = Settings::of_flags(session, patterns, flags)?;
    let (patterns, x) = (patterns.strings(session, "patterns")?, x.strings(session, "x")?);
    if let Some(index) = patterns.iter().position(|pattern| pattern.is_missing()) {
        return Err(Failure::argument(format!("pattern {} is NA", index + 1)));
    }
    let mut reading = settings.reading(session, &[patterns, other, x])?;
    (reading.invalid_native, reading.invalid_utf8) = (Invalid::Reject, Invalid::Reject);
    let options = settings.options_for(&reading);
    let sources = collect(patterns.iter().map(|&pattern| reading.argument(pattern, "a pattern")))?;
    sources.iter().try_for_each(|source| check_stack(session, source))?;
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
    let texts = Texts { if_invalid: IfInvalid::Fail, ..Texts::new(x, reading) };
    if let Some(regex) = set.regexes().iter().find(|regex| regex.segments_words()) {
        texts.check_word_breaks(session, regex);
    }
    let result = body(&set, &texts, set.regexes().iter().all(Regex::is_linear));
    if sources.iter().map(|source| source.len()).sum::<usize>() <= KEPT_PATTERN_BYTES {
        LAST_SET.set(Some(set));
    }
    result
}

/// One item for each pattern.
fn collect<T>(items: impl ExactSizeIterator<Item = Fallible<T>>) -> Fallible<Vec<T>> {
    let mut all = Vec::new();
    all.try_reserve_exact(items.len()).map_err(|_| Failure::memory("this many patterns"))?;
    for item in items {
        all.push(item?);
    }
    Ok(all)
}

fn compile(session: &Session, sources: &[Cow<[u8]>], options: Options) -> Fallible<RegexSet> {
    let watch = Watch::new(session);
    let compile = |source: &Cow<[u8]>| {
        watch.check()?;
        Regex::new(source, options).map_err(|error| refusal(source, options, &error))
    };
    Ok(RegexSet::new(collect(sources.iter().map(compile))?))
}

pub fn which(session: &Session, [shared @ .., all]: [Value; 6]) -> Fallible<Value> {
    let all = all.is_true(session)?;
    with_set(session, shared, &[], |set, texts, linear| {
        let searcher = || {
            let mut searcher = set.searcher();
            search(move |text, notes, meter| {
                searcher
                    .matching(text, meter, |number| notes.push([number as i32 + 1]).map(|()| all))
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
    })
}

pub fn replace(session: &Session, [shared @ .., replacements]: [Value; 6]) -> Fallible<Value> {
    let replacements = replacements.strings(session, "replacements")?;
    with_set(session, shared, replacements, |set, texts, linear| {
        let template = |(regex, &replacement): (&Regex, &Element)| {
            let source = texts.reading.argument(replacement, "a replacement")?;
            Ok((compiled::template(&source, regex)?, replacement.is_missing()))
        };
        let templates = &collect(set.regexes().iter().zip(replacements).map(template))?;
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
        let out = like(session, shared[1])?;
        texts.run(
            session,
            linear,
            searcher,
            builder(texts, out, |_, index, _| texts.element(index)),
        )?;
        Ok(out.value)
    })
}
