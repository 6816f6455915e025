//! `regmatches`: substrings at given positions, in the encoding of the strings they come from.

use crate::input::arguments::arguments;
use crate::output::cutter::{Bounds, Cutter, FirstInvalid, bounds};
use crate::output::interleave::Interleaving;
use crate::r::new::{self, Either};
use crate::r::{
    Element, Failure, Fallible, Fresh, List, Mark, NA, NativeLocale, Piece, Session, Strings,
    Value, constants,
};

arguments! {
    Substrings { x, starts, lengths, in_bytes }
    Regmatches { x, m, invert }
    Interleave { kept, values, around }
}

/// Elements whose match data is read before their strings are made.
const ELEMENTS_AT_ONCE: usize = 256;

/// The starts and lengths of some matches. There are as many of one as of the other.
#[derive(Clone, Copy, Default)]
struct Positions<'s> {
    starts: &'s [i32],
    lengths: &'s [i32],
}

impl<'s> Positions<'s> {
    #[inline]
    fn read(session: &'s Session, starts: Value<'s>, lengths: Value<'s>) -> Fallible<Self> {
        let read = |value: Value<'s>| match value.integers(session)? {
            None if value.is_number() => session.make(new::as_integers(value))?.integers(session),
            integers => Ok(integers),
        };
        match (read(starts)?, read(lengths)?) {
            (Some(starts), Some(lengths)) if starts.len() == lengths.len() => {
                Ok(Self { starts, lengths })
            }
            _ => Err(Failure::argument(
                "'m' must hold match positions, each with its \"match.length\"",
            )),
        }
    }

    /// Those of match data, which needs no lengths if it says that there is no match.
    #[inline]
    fn of(session: &'s Session, data: Value<'s>) -> Fallible<Self> {
        match data.integers(session)? {
            Some(starts @ [NA | -1]) => Ok(Self { starts, lengths: starts }),
            _ => Self::read(session, data, data.attribute(constants().match_length)),
        }
    }

    fn only(self, index: usize) -> Self {
        let only = |numbers: &'s [i32]| numbers.get(index..=index).unwrap_or_default();
        Self { starts: only(self.starts), lengths: only(self.lengths) }
    }

    #[inline]
    fn matched(self, place: usize) -> Bounds {
        bounds(self.starts[place], self.lengths[place])
    }

    /// What lies before the match in `place`, or after the last.
    #[inline]
    fn gap(self, place: usize) -> Bounds {
        let before = if place == 0 { 0 } else { self.matched(place - 1)?.1 };
        Some((before, if place == self.starts.len() { i64::MAX } else { self.matched(place)?.0 }))
    }

    fn overlap(self) -> bool {
        (1..self.starts.len()).any(|at| self.gap(at).is_some_and(|(before, last)| before > last))
    }
}

/// What `invert` asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Matches,
    Gaps,
    Both,
}

impl Wanted {
    #[inline]
    fn count(self, positions: Positions) -> usize {
        let matches = positions.starts.len();
        match self {
            Self::Matches => matches,
            Self::Gaps => matches + 1,
            Self::Both => 2 * matches + 1,
        }
    }

    #[inline]
    fn bounds(self, positions: Positions, place: usize) -> Bounds {
        match self {
            Self::Matches => positions.matched(place),
            Self::Gaps => positions.gap(place),
            Self::Both if place % 2 == 0 => positions.gap(place / 2),
            Self::Both => positions.matched(place / 2),
        }
    }
}

/// The attributes that matches take from their match data.
#[derive(Clone, Copy)]
struct Labels<'s> {
    dim: Value<'s>,
    dimnames: Value<'s>,
    names: Value<'s>,
}

impl<'s> Labels<'s> {
    #[inline]
    fn none() -> Self {
        Self { dim: Value::null(), dimnames: Value::null(), names: Value::null() }
    }

    #[inline]
    fn of(session: &'s Session, data: Value<'s>) -> Fallible<Self> {
        let dim = data.attribute(constants().dim);
        let dimnames = if dim.is_null() { dim } else { data.attribute(constants().dimnames) };
        Ok(Self { dim, dimnames, names: data.names(session)? })
    }
}

/// What one element gives.
#[derive(Clone, Copy)]
enum Parts<'s> {
    /// No string or one, with nothing to cut.
    Uncut(Option<Piece<'s>>),
    Cut(Positions<'s>, Labels<'s>),
}

/// One substring of each element of `x`, with the attributes of `x`.
pub fn substrings<'s>(session: &'s Session, arguments: Substrings<'s>) -> Fallible<Value<'s>> {
    let elements = arguments.x.strings(session, "x")?;
    let in_bytes = arguments.in_bytes.is_true(session)?;
    let native = NativeLocale::current(session)?.encoding;
    let positions = Positions::read(session, arguments.starts, arguments.lengths)?;
    let invalid = FirstInvalid::default();
    let mut out = Strings::like(session, arguments.x)?;
    out.set_each((0..positions.starts.len()).zip(elements).map(|(index, &element)| {
        let cut = Cutter::new(element, native, in_bytes).cut(positions.matched(index));
        (index, invalid.or_missing(cut, index))
    }))?;
    invalid.check(elements)?;
    Ok(out.finish())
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

/// The match data of a call, which is a list or one position for each element.
struct MatchData<'s> {
    list: &'s [Value<'s>],
    flat: Positions<'s>,
    wanted: Wanted,
    in_bytes: bool,
}

impl<'s> MatchData<'s> {
    fn read(session: &'s Session, m: Value<'s>, invert: Value) -> Fallible<Self> {
        let wanted = match invert.logical(session)? {
            Some(false) => Wanted::Matches,
            Some(true) => Wanted::Gaps,
            None => Wanted::Both,
        };
        if m.is_list() {
            let list = m.list(session, "m")?;
            let in_bytes = counts_bytes(session, list)?;
            return Ok(Self { list, flat: Positions::default(), wanted, in_bytes });
        }
        let in_bytes = counts_bytes(session, &[m])?;
        let flat = Positions::read(session, m, m.attribute(constants().match_length))?;
        Ok(Self { list: &[], flat, wanted, in_bytes })
    }

    #[inline]
    fn parts(&self, session: &'s Session, index: usize, text: Element<'s>) -> Fallible<Parts<'s>> {
        let data = self.list.get(index).copied();
        let positions = match data {
            Some(data) => Positions::of(session, data)?,
            None => self.flat.only(index),
        };
        let only = |piece| Ok(Parts::Uncut(Some(piece)));
        match (positions.starts, self.wanted, data) {
            ([NA | -1], Wanted::Matches, _) => Ok(Parts::Uncut(None)),
            ([NA], ..) => only(Piece::missing()),
            ([-1], ..) if !self.in_bytes || text.is_missing() => only(Piece::Existing(text)),
            ([-1], ..) => only(Piece::Text(text.bytes(), Mark::Bytes)),
            (_, Wanted::Matches, Some(data)) => {
                Ok(Parts::Cut(positions, Labels::of(session, data)?))
            }
            (_, Wanted::Gaps | Wanted::Both, _) if positions.overlap() => {
                let invert = if self.wanted == Wanted::Gaps { "TRUE" } else { "NA" };
                Err(Failure::argument(format!(
                    "need non-overlapping matches for 'invert = {invert}'"
                )))
            }
            _ => Ok(Parts::Cut(positions, Labels::none())),
        }
    }
}

/// A list of the matches in each element of `x`; with `invert` of what lies between them, and
/// with `invert = NA` of both in turn. `m` is a list, or one position for each element.
pub fn regmatches<'s>(session: &'s Session, arguments: Regmatches<'s>) -> Fallible<Value<'s>> {
    let Regmatches { x, m, invert } = arguments;
    let elements = x.strings(session, "x")?;
    let data = MatchData::read(session, m, invert)?;
    let MatchData { wanted, in_bytes, .. } = data;
    let native = NativeLocale::current(session)?.encoding;
    let invalid = &FirstInvalid::default();
    let recipe = |index: usize, parts| match parts {
        Parts::Uncut(piece) => Either::Left(new::strings(piece.iter().len(), piece.into_iter())),
        Parts::Cut(positions, labels) => {
            let mut cutter = Cutter::new(elements[index], native, in_bytes);
            let cut = move |at| invalid.or_missing(cutter.cut(wanted.bounds(positions, at)), index);
            let names = constants();
            let strings = new::strings(wanted.count(positions), (0..).map(cut))
                .with(names.dim, labels.dim)
                .with(names.dimnames, labels.dimnames)
                .with(names.names, labels.names);
            Either::Right(strings)
        }
    };
    let mut out = List::new(session, elements.len())?;
    let mut block = Vec::with_capacity(elements.len().min(ELEMENTS_AT_ONCE));
    for (index, &element) in elements.iter().enumerate() {
        block.push((index, data.parts(session, index, element)?));
        if block.len() == ELEMENTS_AT_ONCE || index + 1 == elements.len() {
            out.set_each(block.iter().map(|&(index, parts)| (index, recipe(index, parts))))?;
            invalid.check(elements)?;
            block.clear();
        }
    }
    Ok(out.finish())
}

/// For `regmatches<-`: one string for each vector of the list `kept`. Its element of the list
/// `values` goes between its strings, or with `around` before, between and after them. `values` is
/// recycled.
pub fn interleave<'s>(session: &'s Session, arguments: Interleave<'s>) -> Fallible<Value<'s>> {
    let kept = arguments.kept.list(session, "m")?;
    let around = arguments.around.is_true(session)?;
    let values = as_texts(session, arguments.values.list(session, "value")?)?;
    if values.is_empty() && !kept.is_empty() {
        return Err(Failure::argument("'value' does not provide any replacement values"));
    }
    let mut out = Strings::new(session, kept.len())?;
    let mut bytes = Vec::new();
    for (index, (&parts, &value)) in kept.iter().zip(values.iter().cycle()).enumerate() {
        let count = parts.len(session)?;
        let interleaving = match around {
            true => Interleaving { outer: value, inner: parts, gaps: count },
            false => Interleaving { outer: parts, inner: value, gaps: count.saturating_sub(1) },
        };
        if value.len(session)? == 0 && (around || interleaving.gaps > 0) {
            let what = if around { "non-matches" } else { "matches" };
            return Err(Failure::argument(format!("must have replacements for {what}")));
        }
        out.put(index, interleaving.join(session, index, &mut bytes)?)?;
    }
    Ok(out.finish())
}

/// Each of `values` as a character vector.
fn as_texts<'s>(session: &'s Session, values: &[Value<'s>]) -> Fallible<Vec<Value<'s>>> {
    let mut texts = Vec::new();
    texts.try_reserve_exact(values.len())?;
    for value in values {
        let text = value.coerced(session, c"as.character")?;
        if matches!(text.strings(session, "value")?, [only] if only.is_missing()) {
            return Err(Failure::argument("missing replacement values are not allowed"));
        }
        texts.push(text);
    }
    Ok(texts)
}
