//! `stri_trim_*` with their default class, Unicode's white space. Benchmark: `trim`.

use rsregex_engine::Span;

use super::call::Function;
use super::utf8::in_utf8;
use crate::batch::{Outcome, search};
use crate::input::reading::{Reading, Survey};
use crate::input::texts::{IfInvalid, Texts};
use crate::r::{Element, Fallible, Session, Value};

pub fn trim(session: &Session, [name, x, left, right]: [Value; 4]) -> Fallible<Value> {
    Function::enter(session, name, &[x])?;
    let (left, right) = (left.is_true(session)?, right.is_true(session)?);
    let x = x.coerced(session, c"as_stri")?.strings(session, "str")?;
    let reading = Reading::for_stringi(Survey::of(session, &[x])?, true)?.strictly();
    let texts = Texts { if_invalid: IfInvalid::Fail, ..Texts::new(x, reading) };
    let searcher = || {
        search(move |text, notes, _| {
            let space = |found: Option<(char, usize)>| found.filter(|(c, _)| c.is_whitespace());
            let (mut start, mut end) = (0, text.bytes.len());
            while let Some((_, width)) = space(text.char_at(start)).filter(|_| left) {
                start += width;
            }
            while let Some((_, width)) =
                space(text.char_before(end)).filter(|_| right && end > start)
            {
                end -= width;
            }
            notes.push_span(Some(Span { start, end }))
        })
    };
    let (out, string) =
        (session.guard(|heap| heap.keep(heap.strings(x.len())))?, in_utf8(&texts, false));
    texts.run(session, true, searcher, |heap, index, outcome| {
        let element = match outcome {
            Outcome::Searched(found) => string(heap, index, found.piece(0).unwrap_or_default()),
            Outcome::Repeat(earlier) => out.get(earlier),
            Outcome::Missing | Outcome::Invalid => Element::missing(),
        };
        out.set(index, element);
    })?;
    Ok(out.value)
}
