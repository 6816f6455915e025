//! `sub` and `gsub` with a replacement text.

use rsregex_engine::{Dialect, Regex, Stepping, Template};

use super::pieces::Pieces;
use crate::batch::{IfInvalid, Outcome, Search, Texts, search};
use crate::call::Call;
use crate::failure::{Failure, Fallible};
use crate::query::first_string;
use crate::r::{Element, Heap, Session, Strings, Value};

/// Noted for a text with no match, for one whose new text follows, and for one that becomes `NA`.
pub const UNCHANGED: i32 = 0;
pub const REPLACED: i32 = 1;
pub const LOST: i32 = 2;

/// The search that replaces matches by `template`; with none, a text that matches is [`LOST`].
pub fn replacer<'r>(
    regex: &'r Regex,
    template: Option<&'r Template>,
    stepping: Stepping,
) -> impl Search {
    let mut searcher = regex.searcher();
    search(move |text, notes, meter| {
        let state = match template {
            Some(template)
                if searcher.replace(text, template, stepping, &mut notes.bytes, meter)? =>
            {
                REPLACED
            }
            None if searcher.is_match(text, meter)? => LOST,
            _ => UNCHANGED,
        };
        notes.push([state])
    })
}

/// Builds the result of a replacing search into `out`; a text with no match is `unchanged`.
#[inline]
pub fn builder<'a>(
    texts: &'a Texts,
    out: Strings,
    unchanged: impl Fn(Heap, usize, &[u8]) -> Element + 'a,
) -> impl FnMut(Heap, usize, Outcome) + 'a {
    let mut pieces = Pieces::default();
    move |heap, index, outcome| {
        let element = match outcome {
            Outcome::Searched(found) if found.numbers[0] == UNCHANGED => {
                unchanged(heap, index, found.text)
            }
            // Replacing a match by itself is common, and the string is then already there.
            Outcome::Searched(found)
                if found.numbers[0] == REPLACED
                    && found.bytes == found.text
                    && texts.is_output(index, found.text) =>
            {
                texts.element(index)
            }
            Outcome::Searched(found) if found.numbers[0] == REPLACED => {
                pieces.string(heap, found.bytes, texts.reading.output_for(texts.element(index)))
            }
            Outcome::Repeat(earlier) => out.get(earlier),
            _ => Element::missing(),
        };
        out.set(index, element);
    }
}

/// A character vector to fill, with the attributes of `x`.
pub fn like(session: &Session, x: Value) -> Fallible<Strings> {
    session.guard(|heap| {
        let out = heap.keep(heap.strings(x.len()));
        heap.copy_attributes(out.value, x);
        out
    })
}

/// A replacement as base R reads it.
pub fn template(source: &[u8], regex: &Regex) -> Fallible<Template> {
    Template::for_base(source, regex).map_err(|_| Failure::memory("the replacement"))
}

pub fn refuse_empty_fixed(call: &Call) -> Fallible<()> {
    let empty = call.settings.options.dialect == Dialect::Fixed && call.pattern.bytes().is_empty();
    if empty { Err(Failure::argument("zero-length pattern")) } else { Ok(()) }
}

pub fn stepping(session: &Session, all: Value) -> Fallible<Stepping> {
    Ok(if all.is_true(session)? { Stepping::Replace } else { Stepping::First })
}

pub fn sub(session: &Session, [shared @ .., replacement, all]: [Value; 8]) -> Fallible<Value> {
    let stepping = stepping(session, all)?;
    let name = if stepping == Stepping::First { "sub" } else { "gsub" };
    session.stand_in(name, &[shared[0], shared[1], replacement])?;
    let call = Call::read_own(session, shared)?;
    let replacement =
        first_string(session, replacement.coerced(session, c"as.character")?, "replacement")?;
    if call.pattern.is_missing() {
        let out = like(session, call.text)?;
        (0..call.x.len()).for_each(|index| out.set(index, Element::missing()));
        return call.spread(session, out.value);
    }
    refuse_empty_fixed(&call)?;
    let query = call.settings.query(
        session,
        call.pattern,
        call.reading(session, &[replacement])?,
        call.x,
    )?;
    let (regex, texts) = (&*query.regex, Texts { if_invalid: IfInvalid::Fail, ..query.texts });
    let source = texts.reading.argument(replacement, "'replacement'")?;
    let template = (!replacement.is_missing()).then(|| template(&source, regex)).transpose()?;
    let out = like(session, call.text)?;
    let build = builder(&texts, out, |_, index, _| texts.element(index));
    texts.run(
        session,
        regex.is_linear(),
        || replacer(regex, template.as_ref(), stepping),
        build,
    )?;
    call.spread(session, out.value)
}
