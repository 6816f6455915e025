//! Strings as stringi reads and returns them, in UTF-8.

use crate::batch::search;
use crate::batch::searches::UNCHANGED;
use crate::input::arguments::arguments;
use crate::input::reading::{Reading, Survey};
use crate::input::source::Source;
use crate::input::texts::Texts;
use crate::output::text::TextColumn;
use crate::output::vectors::{Unchanged, replaced};
use crate::r::{Fallible, Session, Strings, Value};

arguments! {
    Text { str }
}

/// The strings as stringi's regex functions return them, without attributes.
pub fn as_utf8<'s>(session: &'s Session, text: Text) -> Fallible<Value<'s>> {
    as_returned(session, text.str, Unchanged::MarkedUtf8)
}

pub fn as_returned<'s>(
    session: &'s Session,
    x: Value,
    unchanged: Unchanged,
) -> Fallible<Value<'s>> {
    let x = x.strings(session, "str")?;
    // The functions that keep marks, which are the fixed ones, drop a byte order mark.
    let drops_bom = unchanged == Unchanged::InUtf8;
    let texts = Texts::new(
        Source::Strings(x),
        Reading::for_stringi(Survey::of(session, &[x])?, drops_bom)?,
    );
    decoded(session, &texts, unchanged)
}

/// Strings whose bytes are those that `texts` would search, whatever their marks say.
pub fn prepared<'s>(session: &'s Session, texts: &Texts) -> Fallible<Value<'s>> {
    decoded(session, texts, Unchanged::InUtf8)
}

fn decoded<'s>(session: &'s Session, texts: &Texts, unchanged: Unchanged) -> Fallible<Value<'s>> {
    let mut out = TextColumn::R(Strings::new(session, texts.end)?);
    let searcher = || search(|_, notes, _| notes.push([UNCHANGED]));
    texts.run(session, true, searcher, |chunk| replaced(&mut out, texts, unchanged, chunk))?;
    out.finish(session)
}
