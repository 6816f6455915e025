//! `regmatches`: substrings at given positions, in the encoding of the strings they come from.

use rsregex_engine::Text;

use super::pieces::Pieces;
use crate::failure::{Failure, Fallible};
use crate::input::{invalid_message, is_utf8};
use crate::r::{
    Element, Heap, Mark, NA, NativeEncoding, Session, Value, constants, native_encoding,
};

/// Cuts one string by character positions, walking on from the previous cut.
struct Cutter {
    bytes: &'static [u8],
    mark: Mark,
    wide: bool,
    at_byte: usize,
    at_char: usize,
}

impl Cutter {
    /// `None` for `NA`.
    #[inline]
    fn new(heap: Heap, element: Element, index: usize, in_bytes: bool) -> Fallible<Option<Self>> {
        let (mark, wide, source) = match element.mark() {
            _ if element.is_missing() => return Ok(None),
            Mark::Ascii => (Mark::Ascii, false, element),
            _ if in_bytes => (Mark::Bytes, false, element),
            Mark::Native => match native_encoding() {
                NativeEncoding::Other => (Mark::Utf8, true, heap.keep(heap.to_utf8(element))),
                native => (Mark::Native, native == NativeEncoding::Utf8, element),
            },
            mark => (mark, mark == Mark::Utf8, element),
        };
        if wide && !is_utf8(source.bytes()) {
            return Err(Failure::encoding(
                invalid_message(&format!("input string {}", index + 1), element),
                Some(index),
            ));
        }
        Ok(Some(Self { bytes: source.bytes(), mark, wide, at_byte: 0, at_char: 0 }))
    }

    /// The number of bytes in the first `chars` characters.
    #[inline]
    fn offset(&mut self, chars: i64) -> usize {
        let chars = usize::try_from(chars.max(0)).unwrap_or(usize::MAX);
        if !self.wide {
            return chars.min(self.bytes.len());
        }
        let text = Text { bytes: self.bytes, wide: true };
        while self.at_char < chars && self.at_byte < self.bytes.len() {
            (self.at_byte, self.at_char) = (text.next(self.at_byte), self.at_char + 1);
        }
        while self.at_char > chars {
            (self.at_byte, self.at_char) =
                (text.previous(self.at_byte).unwrap_or(0), self.at_char - 1);
        }
        self.at_byte
    }

    /// The characters after the first `before`, up to and including number `last`.
    #[inline]
    fn cut(&mut self, heap: Heap, pieces: &mut Pieces, bounds: Option<(i64, i64)>) -> Element {
        let Some((before, last)) = bounds else { return Element::missing() };
        let (start, end) = (self.offset(before), self.offset(last));
        pieces.string(heap, self.bytes.get(start..end).unwrap_or_default(), self.mark)
    }
}

/// The characters before a match and the number of its last; `None` if either is `NA`.
#[inline]
fn bounds(start: i32, length: i32) -> Option<(i64, i64)> {
    (start != NA && length != NA)
        .then(|| (i64::from(start) - 1, i64::from(start) + i64::from(length) - 1))
}

/// The starts and lengths of match data, as integers. Call it inside a scope.
#[inline]
fn positions(
    session: &Session,
    heap: Heap,
    starts: Value,
    lengths: Value,
) -> Fallible<[&'static [i32]; 2]> {
    let read = |value: Value| match value.integers(session)? {
        None if value.is_number() => heap.keep(heap.to_integers(value)).integers(session),
        integers => Ok(integers),
    };
    match (read(starts)?, read(lengths)?) {
        (Some(starts), Some(lengths)) if starts.len() == lengths.len() => Ok([starts, lengths]),
        _ => {
            Err(Failure::argument("'m' must hold match positions, each with its \"match.length\""))
        }
    }
}

/// One substring of each element of `x`, with the attributes of `x`.
pub fn substrings(
    session: &Session,
    [x, starts, lengths, in_bytes]: [Value; 4],
) -> Fallible<Value> {
    let (elements, in_bytes) = (x.strings(session, "x")?, in_bytes.is_true(session)?);
    let (out, mut pieces) = (super::replace::like(session, x)?, Pieces::default());
    session.guard(|heap| {
        let [starts, lengths] = positions(session, heap, starts, lengths)?;
        for (index, ((&element, &start), &length)) in
            elements.iter().zip(starts).zip(lengths).enumerate()
        {
            heap.scope(|| {
                let bounds = bounds(start, length);
                let cutter = if bounds.is_some() {
                    Cutter::new(heap, element, index, in_bytes)?
                } else {
                    None
                };
                out.set(
                    index,
                    cutter.map_or(Element::missing(), |mut cutter| {
                        cutter.cut(heap, &mut pieces, bounds)
                    }),
                );
                Ok(())
            })?;
        }
        Ok(out.value)
    })?
}

fn counts_bytes(session: &Session, data: Value) -> Fallible<bool> {
    let index_type = data.attribute(constants().index_type);
    Ok(!index_type.is_null()
        && index_type != constants().chars
        && index_type.strings(session, "m")?.iter().any(|name| name.bytes() == b"bytes"))
}

/// A list of the matches in each element of `x`; with `invert` of what lies between them, and
/// with `invert = NA` of both in turn. `m` is a list, or one position for each element.
pub fn regmatches(session: &Session, [x, m, invert]: [Value; 3]) -> Fallible<Value> {
    let (elements, invert, names) =
        (x.strings(session, "x")?, invert.logical(session)?, constants());
    let list = if m.is_list() { Some(m.list(session, "m")?) } else { None };
    let in_bytes = list
        .unwrap_or(&[m])
        .iter()
        .try_fold(false, |any, &data| Ok::<_, Failure>(any || counts_bytes(session, data)?))?;
    let mut pieces = Pieces::default();
    session.guard(|heap| {
        let (out, nothing) =
            (heap.keep(heap.list(elements.len())), heap.keep(heap.strings(0)).value);
        let flat = if list.is_none() {
            positions(session, heap, m, m.attribute(names.match_length))?
        } else {
            [&[][..]; 2]
        };
        for (index, &element) in elements.iter().enumerate() {
            heap.tick();
            heap.scope(|| {
                let data = list.and_then(|list| list.get(index)).copied();
                let [starts, lengths] = match data {
                    Some(data) if matches!(data.integers(session)?, Some([NA | -1])) => {
                        [data.integers(session)?.unwrap_or_default(); 2]
                    }
                    Some(data) => {
                        positions(session, heap, data, data.attribute(names.match_length))?
                    }
                    None => flat.map(|numbers| numbers.get(index..=index).unwrap_or_default()),
                };
                let parts = match (starts, invert) {
                    ([NA | -1], Some(false)) => nothing,
                    ([NA], _) => heap.strings_of(std::iter::once(Element::missing())),
                    ([-1], _) if !in_bytes || element.is_missing() => {
                        heap.strings_of(std::iter::once(element))
                    }
                    ([-1], _) => heap.strings_of(std::iter::once_with(|| {
                        heap.string(element.bytes(), Mark::Bytes)
                    })),
                    _ => {
                        let mut cutter = Cutter::new(heap, element, index, in_bytes)?;
                        let cut = |bounds| {
                            cutter.as_mut().map_or(Element::missing(), |cutter| {
                                cutter.cut(heap, &mut pieces, bounds)
                            })
                        };
                        cut_all(heap, [starts, lengths], invert, cut)?
                    }
                };
                out.set(index, parts);
                if let Some(data) = data.filter(|_| invert == Some(false) && parts != nothing) {
                    copy_shape(heap, parts, data);
                }
                Ok(())
            })?;
        }
        Ok(out.value)
    })?
}

#[inline]
fn cut_all(
    heap: Heap,
    [starts, lengths]: [&[i32]; 2],
    invert: Option<bool>,
    cut: impl FnMut(Option<(i64, i64)>) -> Element,
) -> Fallible<Value> {
    let matched = |place: usize| bounds(starts[place], lengths[place]);
    if invert == Some(false) {
        return Ok(heap.strings_of((0..starts.len()).map(matched).map(cut)));
    }
    let gap = |place: usize| {
        let before = if place == 0 { 0 } else { matched(place - 1)?.1 };
        Some((before, if place == starts.len() { i64::MAX } else { matched(place)?.0 }))
    };
    if (1..starts.len()).any(|place| gap(place).is_some_and(|(before, last)| before > last)) {
        return Err(Failure::argument(format!(
            "need non-overlapping matches for 'invert = {}'",
            if invert.is_some() { "TRUE" } else { "NA" }
        )));
    }
    Ok(match invert {
        Some(_) => heap.strings_of((0..starts.len() + 1).map(gap).map(cut)),
        None => heap.strings_of(
            (0..2 * starts.len() + 1)
                .map(|place| if place % 2 == 0 { gap(place / 2) } else { matched(place / 2) })
                .map(cut),
        ),
    })
}

#[inline]
fn copy_shape(heap: Heap, parts: Value, data: Value) {
    let names = constants();
    let dim = data.attribute(names.dim);
    if !dim.is_null() {
        heap.set_attribute(parts, names.dim, dim);
        heap.set_attribute(parts, names.dimnames, data.attribute(names.dimnames));
    }
    let labels = data.names();
    if !labels.is_null() {
        heap.set_attribute(parts, names.names, labels);
    }
}
