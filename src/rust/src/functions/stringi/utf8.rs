//! Strings as stringi reads and returns them, in UTF-8.

use crate::batch::search;
use crate::batch::searches::UNCHANGED;
use crate::input::reading::{Reading, Survey};
use crate::input::texts::Texts;
use crate::output::vectors::builder;
use crate::r::{Element, Fallible, Heap, Mark, Session, Value};

/// stringi returns UTF-8 even where it changes nothing.
pub fn in_utf8(texts: &Texts) -> impl Fn(Heap, usize, &[u8]) -> Element {
    |heap, index, text| {
        if texts.is_output(index, text) {
            texts.element(index)
        } else {
            heap.string(text, Mark::Utf8)
        }
    }
}

/// The strings of `x` as stringi returns them, without attributes.
pub fn as_utf8(session: &Session, [x]: [Value; 1]) -> Fallible<Value> {
    let x = x.strings(session, "str")?;
    let texts = Texts::new(x, Reading::for_stringi(Survey::of(session, &[x])?, false)?);
    decoded(session, &texts, in_utf8(&texts))
}

/// Strings whose bytes are those that `texts` would search, whatever their marks say.
pub fn prepared(session: &Session, texts: &Texts) -> Fallible<Value> {
    decoded(session, texts, |heap, index, text| match texts.element(index) {
        same if std::ptr::eq(same.bytes(), text) => same,
        _ => heap.string(text, Mark::Utf8),
    })
}

fn decoded(
    session: &Session,
    texts: &Texts,
    string: impl Fn(Heap, usize, &[u8]) -> Element,
) -> Fallible<Value> {
    let out = session.guard(|heap| heap.keep(heap.strings(texts.end)))?;
    let searcher = || search(|_, notes, _| notes.push([UNCHANGED]));
    texts.run(session, true, searcher, builder(texts, out, string))?;
    Ok(out.value)
}
