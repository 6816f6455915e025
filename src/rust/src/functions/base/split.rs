//! `strsplit`.

use rsregex_engine::{Regex, Span, Want};

use crate::batch::{Outcome, Search, search};
use crate::input::decode::Invalid;
use crate::input::flags::flag;
use crate::input::reading::Mode;
use crate::input::settings::Settings;
use crate::input::texts::Texts;
use crate::output::pieces::Pieces;
use crate::r::{Element, Failure, Fallible, List, Session, Value, constants};

fn splitter(regex: &Regex) -> impl Search {
    let mut searcher = regex.searcher();
    search(move |text, notes, meter| {
        searcher.scan(text, Want::Span, meter).split(|span| notes.push_span(Some(span)))
    })
}

fn into_characters() -> impl Search {
    search(|text, notes, meter| {
        let mut start = 0;
        while start < text.bytes.len() {
            let end = text.next(start);
            notes.push_span(Some(Span { start, end }))?;
            meter.pass(1)?;
            start = end;
        }
        Ok(())
    })
}

fn run<S: Search>(
    session: &Session,
    texts: &Texts,
    linear: bool,
    searcher: impl Fn() -> S + Sync,
    out: List,
    pieces: &mut Pieces,
) -> Fallible<()> {
    texts.run(session, linear, searcher, |heap, index, outcome| {
        let parts = match outcome {
            // A string that nothing splits is its own piece, and need not be looked up again.
            Outcome::Searched(found)
                if found.numbers == [0, found.text.len() as i32]
                    && texts.is_output(index, found.text) =>
            {
                heap.only(texts.element(index))
            }
            Outcome::Searched(found) => {
                pieces.all(heap, found, texts.reading.output_for(texts.element(index)))
            }
            Outcome::Repeat(earlier) => return out.repeat(heap, index, earlier),
            Outcome::Missing | Outcome::Invalid => heap.only(Element::missing()),
        };
        out.set(index, parts);
    })
}

pub fn strsplit(
    session: &Session,
    [x, split, perl, fixed, use_bytes]: [Value; 5],
) -> Fallible<Value> {
    session.stand_in("strsplit", &[x, split])?;
    let split = split.coerced(session, c"as_pattern")?;
    let flags = [false, flag(session, perl, "perl")?, flag(session, fixed, "fixed")?];
    let settings = Settings::new(session, split, flags, flag(session, use_bytes, "useBytes")?)?;
    if !x.is_character() {
        return Err(Failure::argument("non-character argument"));
    }
    let elements = x.strings(session, "x")?;
    let splits = split.strings(session, "split")?;
    let reading = settings.reading(session, &[splits, elements])?;
    let out = session.guard(|heap| {
        let out = heap.keep(heap.list(elements.len()));
        heap.set_attribute(out.value, constants().names, x.names());
        out
    })?;
    let (all, mut pieces) = (Texts::new(elements, reading), Pieces::default());
    for first in 0..splits.len().max(1) {
        let mut texts = Texts { first, step: splits.len().max(1), ..all };
        match splits.get(first).filter(|split| !split.bytes().is_empty()) {
            None => {
                if settings.mode() == Mode::Extended {
                    texts.reading.invalid_utf8 = Invalid::Reject;
                }
                run(session, &texts, true, into_characters, out, &mut pieces)?;
            }
            Some(split) if split.is_missing() => {
                session.guard(|heap| {
                    texts.indices().for_each(|index| out.set(index, heap.only(elements[index])))
                })?;
            }
            Some(&split) => {
                let regex = settings.compile(session, split, &mut texts.reading)?;
                texts.check_word_breaks(session, &regex);
                run(session, &texts, regex.is_linear(), || splitter(&regex), out, &mut pieces)?;
            }
        }
    }
    Ok(out.value)
}
