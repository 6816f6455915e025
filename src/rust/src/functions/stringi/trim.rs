//! `stri_trim_*` with their default class, Unicode's white space. Benchmark: `trim`.

use rsregex_engine::Span;

use super::call::Function;
use crate::batch::{Outcome, search};
use crate::input::arguments::arguments;
use crate::input::reading::{Reading, Survey};
use crate::input::source::Source;
use crate::input::texts::{IfInvalid, Texts};
use crate::output::text::TextColumn;
use crate::output::vectors::Unchanged;
use crate::r::{Fallible, Piece, Session, Value};

arguments! {
    Trim { name, str, left, right }
}

pub fn trim<'s>(session: &'s Session, arguments: Trim) -> Fallible<Value<'s>> {
    let Trim { name, str: x, left, right } = arguments;
    Function::enter_with(session, name, &[x])?;
    let left = left.is_true(session)?;
    let right = right.is_true(session)?;
    let (x, _) = Source::coerced(session, x, c"as_stri")?;
    let reading = Reading::for_stringi(Survey::of_call(session, x, &[])?, true)?.strictly();
    let texts = Texts { if_invalid: IfInvalid::Fail, ..Texts::new(x, reading) };
    let searcher = || {
        search(move |text, notes, _| {
            let space = |found: Option<(char, usize)>| found.filter(|(c, _)| c.is_whitespace());
            let mut start = 0;
            let mut end = text.bytes.len();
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
    let mut out = TextColumn::new(session, x.len())?;
    texts.run(session, true, searcher, |chunk| {
        out.take(chunk, 0, |index, outcome| match outcome {
            Outcome::Searched(found) => {
                Unchanged::MarkedUtf8.piece(&texts, index, found.piece(0).unwrap_or_default())
            }
            Outcome::Missing | Outcome::Invalid => Piece::missing(),
        })
    })?;
    out.finish(session)
}
