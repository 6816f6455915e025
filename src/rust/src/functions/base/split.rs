//! `strsplit`.

use rsregex_engine::{Regex, Span, Want};

use crate::batch::{Outcome, Search, search};
use crate::input::arguments::arguments;
use crate::input::decode::Invalid;
use crate::input::flags::flag;
use crate::input::masking::stand_in;
use crate::input::reading::Mode;
use crate::input::settings::{Settings, Switches};
use crate::input::source::Source;
use crate::input::texts::Texts;
use crate::output::vectors::{named, piece_of};
use crate::r::new::{self, Either};
use crate::r::{Failure, Fallible, List, Piece, Recipe, Session, Value};

arguments! {
    Strsplit { x, split, fixed, perl, use_bytes }
}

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

fn only(piece: Piece) -> impl Recipe {
    new::strings(1, std::iter::once(piece))
}

fn run<S: Search>(
    session: &Session,
    texts: &Texts,
    linear: bool,
    searcher: impl Fn() -> S + Sync,
    out: &mut List,
) -> Fallible<()> {
    texts.run(session, linear, searcher, |chunk| {
        out.take(chunk, |index, outcome| {
            let Outcome::Searched(found) = outcome else {
                return Either::Left(only(Piece::missing()));
            };
            // A string that nothing splits is its own piece, and need not be looked up again.
            if found.numbers == [0, found.text.len() as i32] && texts.is_output(index, found.text) {
                return Either::Left(only(texts.piece(index)));
            }
            let mark = texts.output_for(index);
            let pieces = (0..).map(move |place| piece_of(found, place, mark));
            Either::Right(new::strings(found.spans(), pieces))
        })
    })
}

pub fn strsplit<'s>(session: &'s Session, arguments: Strsplit<'s>) -> Fallible<Value<'s>> {
    let Strsplit { x, split, fixed, perl, use_bytes } = arguments;
    stand_in(session, "strsplit", &[x, split])?;
    let split = split.coerced(session, c"as_pattern")?;
    let switches = Switches {
        ignore_case: false,
        perl: flag(session, perl, "perl")?,
        fixed: flag(session, fixed, "fixed")?,
        use_bytes: flag(session, use_bytes, "useBytes")?,
    };
    let settings = Settings::new(session, split, switches)?;
    let source = match Source::in_arrow(session, x)? {
        Some(column) => column,
        None if x.is_character() => Source::Strings(x.strings(session, "x")?),
        None => return Err(Failure::argument("non-character argument")),
    };
    let splits = split.strings(session, "split")?;
    let all = Texts::new(source, settings.reading(session, source, &[splits])?);
    let mut out = List::new(session, source.len())?;
    for first in 0..splits.len().max(1) {
        let mut texts = Texts { first, step: splits.len().max(1), ..all };
        match splits.get(first).filter(|split| !split.bytes().is_empty()) {
            None => {
                if settings.mode() == Mode::Extended {
                    texts.reading.invalid_utf8 = Invalid::Reject;
                }
                run(session, &texts, true, into_characters, &mut out)?;
            }
            Some(split) if split.is_missing() => {
                out.set_each(texts.indices().map(|index| (index, only(source.piece(index)))))?;
            }
            Some(&split) => {
                let regex = settings.compile(session, split, &mut texts.reading)?;
                texts.check_word_breaks(session, &regex);
                run(session, &texts, regex.is_linear(), || splitter(&regex), &mut out)?;
            }
        }
    }
    match if x.is_character() { x.names(session)? } else { Value::null() } {
        names if names.is_null() => Ok(out.finish()),
        names => named(session, out, names),
    }
}
