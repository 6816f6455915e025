//! `grep` and `grepl`.

use rsregex_engine::Text;

use crate::batch::searches::matcher;
use crate::batch::{Chunk, Outcome, metered};
use crate::input::arguments::{Common, arguments};
use crate::input::call::{Call, Codes};
use crate::input::compiled::compile;
use crate::input::flags::flag;
use crate::input::settings::Query;
use crate::input::source::Source;
use crate::output::vectors::{named, tally};
use crate::r::{
    Element, Failure, Fallible, Fresh, Integers, Mark, NA, Piece, Session, Value, constants, new,
};

arguments! {
    Selection { value, invert }
}

pub fn grepl<'s>(session: &'s Session, arguments: Common<'s>) -> Fallible<Value<'s>> {
    let call = Call::read(session, "grepl", arguments)?;
    if let Some(matched) = detect_one(session, &call)? {
        return session.make(new::logicals(1, [matched.into()]));
    }
    let mut out = Integers::logical(session, call.x.len(), 0)?;
    if call.pattern.is_missing() {
        out.fill(NA);
    } else {
        call.ascii_first(session, &[], |Query { regex, texts, .. }, gatherer| {
            let build = tally(&mut out, 0, |matched| matched);
            texts.run_on(gatherer, session, regex.is_linear(), || matcher(regex), build)
        })?;
    }
    match call.codes {
        Some(codes) => session.make(new::logicals(codes.len(), codes.places().map(|at| out[at]))),
        None => Ok(out.finish()),
    }
}

/// The commonest call of all, an ASCII pattern on one ASCII string, needs no batch.
/// Benchmark: `loop-one-pattern`.
#[inline]
fn detect_one(session: &Session, call: &Call) -> Fallible<Option<bool>> {
    let is_plain = |element: Element| element.mark() == Mark::Ascii && !element.is_missing();
    let Source::Strings(&[text]) = call.x else { return Ok(None) };
    if !is_plain(text) || !is_plain(call.pattern) {
        return Ok(None);
    }
    let options = call.settings.options_for(&call.ascii_reading(session)?);
    let regex = compile(session, call.pattern.bytes(), options)?;
    let text = Text::new(text.bytes(), false);
    metered(session, regex.is_linear(), |meter| regex.searcher().is_match(text, meter)).map(Some)
}

pub fn grep<'s>(
    session: &'s Session,
    arguments: Common<'s>,
    selection: Selection,
) -> Fallible<Value<'s>> {
    select(session, "grep", arguments, selection)
}

pub fn grepv<'s>(
    session: &'s Session,
    arguments: Common<'s>,
    selection: Selection,
) -> Fallible<Value<'s>> {
    select(session, "grepv", arguments, selection)
}

fn select<'s>(
    session: &'s Session,
    name: &str,
    arguments: Common<'s>,
    selection: Selection,
) -> Fallible<Value<'s>> {
    let call = Call::read(session, name, arguments)?;
    let value = flag(session, selection.value, "value")?;
    let invert = flag(session, selection.invert, "invert")?;
    let count = call.codes.map_or(call.x.len(), Codes::len);
    let names = match value {
        true if arguments.x.is_character() || call.codes.is_some() => arguments.x.names(session)?,
        true if matches!(call.x, Source::Arrow(_)) => Value::null(),
        true => arguments.x.coerced(session, c"text_names")?,
        false => Value::null(),
    };
    if count > i32::MAX as usize && !value {
        return Err(Failure::argument(
            "'x' has more elements than an integer index can name; use grepl()",
        ));
    }
    if call.pattern.is_missing() {
        return match value {
            true => named(session, new::strings(count, std::iter::repeat(Piece::missing())), names),
            false => session.make(new::integers(count, std::iter::repeat(NA))),
        };
    }
    let mut hits = Hits::new(call.x.len())?;
    call.ascii_first(session, &[], |Query { regex, texts, .. }, gatherer| {
        let searcher = || matcher(regex);
        texts.run_on(gatherer, session, regex.is_linear(), searcher, |chunk| {
            hits.take(chunk, invert);
            Ok(())
        })
    })?;
    if let Some(codes) = call.codes {
        hits = hits.spread(codes)?;
    }
    let count = hits.count();
    if !value {
        return session.make(new::integers(count, hits.indices().map(|index| index as i32 + 1)));
    }
    let names = if names.is_null() { None } else { Some(names.strings(session, "names")?) };
    let names =
        names.map(|names| new::strings(count, hits.indices().map(|at| Piece::Existing(names[at]))));
    let place = |index| call.codes.map_or(index, |codes| codes.place(index));
    let strings = hits.indices().map(|index| call.x.piece(place(index)));
    session.make(new::strings(count, strings).with(constants().names, names))
}

/// One bit for each element, so that `grep` needs next to no memory beyond its result.
struct Hits(Vec<u64>);

impl Hits {
    fn new(count: usize) -> Fallible<Self> {
        let mut words = Vec::new();
        words.try_reserve_exact(count.div_ceil(64)).map_err(|_| Failure::memory("the result"))?;
        words.resize(count.div_ceil(64), 0);
        Ok(Self(words))
    }

    #[inline]
    fn take(&mut self, chunk: &Chunk, invert: bool) {
        for (index, outcome) in chunk.outcomes() {
            let matches = matches!(outcome, Outcome::Searched(found) if found.numbers == [1]);
            self.set(index, matches != invert);
        }
        chunk.repeats.iter().for_each(|&(index, earlier)| self.set(index, self.get(earlier)));
    }

    /// The hits among the elements of a factor, from these among its levels.
    fn spread(&self, codes: Codes) -> Fallible<Self> {
        let mut spread = Self::new(codes.len())?;
        codes.places().enumerate().for_each(|(index, place)| spread.set(index, self.get(place)));
        Ok(spread)
    }

    fn get(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    fn set(&mut self, index: usize, hit: bool) {
        self.0[index / 64] |= u64::from(hit) << (index % 64);
    }

    fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    fn indices(&self) -> impl Iterator<Item = usize> {
        let mut words = self.0.iter().enumerate();
        let mut first = 0;
        let mut bits = 0_u64;
        std::iter::from_fn(move || {
            while bits == 0 {
                let (number, &word) = words.next()?;
                first = 64 * number;
                bits = word;
            }
            let index = first + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(index)
        })
    }
}
