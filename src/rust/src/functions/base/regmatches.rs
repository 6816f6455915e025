//! `regmatches`: substrings at given positions, in the encoding of the strings they come from.

use crate::output::cutter::{Bounds, Cutter, bounds};
use crate::output::interleave::join;
use crate::output::pieces::Pieces;
use crate::output::vectors::like;
use crate::r::{
    Element, Failure, Fallible, Heap, Mark, NA, NativeLocale, Session, Value, constants,
};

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
    let (out, mut pieces) = (like(session, x)?, Pieces::default());
    let native = NativeLocale::current(session)?.encoding;
    session.guard(|heap| {
        let [starts, lengths] = positions(session, heap, starts, lengths)?;
        for (index, ((&element, &start), &length)) in
            elements.iter().zip(starts).zip(lengths).enumerate()
        {
            let mut cutter = Cutter::new(element, index, native, in_bytes);
            out.set(index, cutter.cut(heap, &mut pieces, bounds(start, length))?);
        }
        Ok(out.value)
    })?
}

/// Whether any of the match data counts bytes. Most often all share one `index.type`.
fn counts_bytes(session: &Session, all_data: &[Value]) -> Fallible<bool> {
    let mut checked = Value::null();
    for data in all_data {
        let index_type = data.attribute(constants().index_type);
        if !index_type.is_null()
            && std::mem::replace(&mut checked, index_type) != index_type
            && index_type.strings(session, "m")?.iter().any(|name| name.bytes() == b"bytes")
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A list of the matches in each element of `x`; with `invert` of what lies between them, and
/// with `invert = NA` of both in turn. `m` is a list, or one position for each element.
pub fn regmatches(session: &Session, [x, m, invert]: [Value; 3]) -> Fallible<Value> {
    let x = if x.is_character() { x } else { x.coerced(session, c"as.character")? };
    let (elements, invert, names) =
        (x.strings(session, "x")?, invert.logical(session)?, constants());
    let list = if m.is_list() { Some(m.list(session, "m")?) } else { None };
    let in_bytes = counts_bytes(session, list.unwrap_or(&[m]))?;
    let (native, mut pieces) = (NativeLocale::current(session)?.encoding, Pieces::default());
    session.guard(|heap| {
        let out = heap.keep(heap.list(elements.len()));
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
                    ([NA | -1], Some(false)) => {
                        out.set(index, heap.strings(0).value);
                        return Ok(());
                    }
                    ([NA], _) => heap.only(Element::missing()),
                    ([-1], _) if !in_bytes || element.is_missing() => heap.only(element),
                    ([-1], _) => heap.strings_of(std::iter::once_with(|| {
                        heap.string(element.bytes(), Mark::Bytes)
                    })),
                    _ => {
                        let mut cutter = Cutter::new(element, index, native, in_bytes);
                        let cut = |bounds| cutter.cut(heap, &mut pieces, bounds);
                        cut_all(heap, [starts, lengths], invert, cut)?
                    }
                };
                out.set(index, parts);
                if let Some(data) = data.filter(|_| invert == Some(false)) {
                    copy_shape(heap, parts, data);
                }
                Ok::<_, Failure>(())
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
    mut cut: impl FnMut(Bounds) -> Fallible<Element>,
) -> Fallible<Value> {
    let matched = |place: usize| bounds(starts[place], lengths[place]);
    let gap = |place: usize| {
        let before = if place == 0 { 0 } else { matched(place - 1)?.1 };
        Some((before, if place == starts.len() { i64::MAX } else { matched(place)?.0 }))
    };
    let overlaps = |place| gap(place).is_some_and(|(before, last)| before > last);
    if invert != Some(false) && (1..starts.len()).any(overlaps) {
        return Err(Failure::argument(format!(
            "need non-overlapping matches for 'invert = {}'",
            if invert.is_some() { "TRUE" } else { "NA" }
        )));
    }
    let count = invert.map_or(2 * starts.len() + 1, |invert| starts.len() + usize::from(invert));
    let out = heap.keep(heap.strings(count));
    for place in 0..count {
        let bounds = match invert {
            Some(false) => matched(place),
            Some(true) => gap(place),
            None if place % 2 == 0 => gap(place / 2),
            None => matched(place / 2),
        };
        out.set(place, cut(bounds)?);
    }
    Ok(out.value)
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

/// For `regmatches<-`: one string for each vector of the list `kept`. Its element of the list `values` goes between
/// its strings, or with `around` before, between and after them. `values` is recycled.
pub fn interleave(session: &Session, [kept, values, around]: [Value; 3]) -> Fallible<Value> {
    let (kept, values) = (kept.list(session, "m")?, values.list(session, "value")?);
    let around = around.is_true(session)?;
    let texts = session.guard(|heap| heap.keep(heap.list(values.len())))?;
    for (index, value) in values.iter().enumerate() {
        session.scope(|| {
            let text = value.coerced(session, c"as.character")?;
            if matches!(text.strings(session, "value")?, [only] if only.is_missing()) {
                return Err(Failure::argument("missing replacement values are not allowed"));
            }
            texts.set(index, text);
            Ok(())
        })?;
    }
    if values.is_empty() && !kept.is_empty() {
        return Err(Failure::argument("'value' does not provide any replacement values"));
    }
    let (out, mut bytes) = (session.guard(|heap| heap.keep(heap.strings(kept.len())))?, Vec::new());
    for (index, &parts) in kept.iter().enumerate() {
        session.scope(|| {
            let value = texts.get(index % values.len());
            let gaps = if around { parts.len() } else { parts.len().saturating_sub(1) };
            if value.len() == 0 && (around || gaps > 0) {
                let what = if around { "non-matches" } else { "matches" };
                return Err(Failure::argument(format!("must have replacements for {what}")));
            }
            let sides = if around { [value, parts] } else { [parts, value] };
            let joined = join(session, sides, gaps, &mut bytes)?;
            out.set(index, joined.map_err(|error| Failure::search(error, index))?);
            Ok(())
        })?;
    }
    Ok(out.value)
}
