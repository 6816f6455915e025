//! Strings as stringi reads and returns them, in UTF-8.

use crate::batch::search;
use crate::batch::searches::UNCHANGED;
use crate::input::reading::{Reading, Survey};
use crate::input::texts::Texts;
use crate::output::vectors::builder;
use crate::r::{Element, Fallible, Heap, Mark, Session, Value};

/// stringi returns UTF-8 even where it changes nothing. With `keeps_mark`, as for a fixed pattern,
/// a string that is UTF-8 already stays as it is, though its mark may not say so.
pub fn in_utf8(texts: &Texts, keeps_mark: bool) -> impl Fn(Heap, usize, &[u8]) -> Element {
    move |heap, index, text| {
        let element = texts.element(index);
        match texts.is_output(index, text) || (keeps_mark && std::ptr::eq(element.bytes(), text)) {
            true => element,
            false => heap.string(text, Mark::Utf8),
        }
    }
}

/// The strings of `x` as stringi's regex functions return them, without attributes.
pub fn as_utf8(session: &Session, [x]: [Value; 1]) -> Fallible<Value> {
    as_returned(session, x, false)
}

pub fn as_returned(session: &Session, x: Value, is_fixed: bool) -> Fallible<Value> {
    let x = x.strings(session, "str")?;
    let texts = Texts::new(x, Reading::for_stringi(Survey::of(session, &[x])?, is_fixed)?);
    decoded(session, &texts, is_fixed)
}

/// Strings whose bytes are those that `texts` would search, whatever their marks say.
pub fn prepared(session: &Session, texts: &Texts) -> Fallible<Value> {
    decoded(session, texts, true)
}

fn decoded(session: &Session, texts: &Texts, keeps_mark: bool) -> Fallible<Value> {
    let out = session.guard(|heap| heap.keep(heap.strings(texts.end)))?;
    let searcher = || search(|_, notes, _| notes.push([UNCHANGED]));
    texts.run(session, true, searcher, builder(texts, out, in_utf8(texts, keeps_mark)))?;
    Ok(out.value)
}
