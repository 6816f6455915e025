//! `grep` and `grepl`.

use std::cell::Cell;

use rsregex_engine::Text;

use crate::batch::searches::matcher;
use crate::batch::{Outcome, metered};
use crate::input::call::{Call, Codes};
use crate::input::compiled::compile;
use crate::input::flags::flag;
use crate::input::settings::Query;
use crate::output::vectors::tally;
use crate::r::{Element, Failure, Fallible, Heap, Mark, NA, Session, Value, constants};

pub fn grepl(session: &Session, arguments: [Value; 6]) -> Fallible<Value> {
    let call = Call::read(session, "grepl", arguments)?;
    if let Some(matched) = detect_one(session, &call)? {
        return session.guard(|heap| heap.logicals(1).fill([matched.into()]));
    }
    let out = session.guard(|heap| heap.keep(heap.logicals(call.x.len())))?;
    if call.pattern.is_missing() {
        out.fill(std::iter::repeat(NA));
    } else {
        call.ascii_first(session, |Query { regex, texts, .. }, gatherer| {
            let build = tally(out, 0, |matched| matched);
            texts.run_on(gatherer, session, regex.is_linear(), || matcher(regex), build)
        })?;
    }
    let Some(codes) = call.codes else { return Ok(out.value) };
    let spread = session.guard(|heap| heap.logicals(codes.len()))?;
    codes.spread_integers(out, spread);
    Ok(spread.value)
}

/// The commonest call of all, an ASCII pattern on one ASCII string, needs no batch.
/// Benchmark: `loop-one-pattern`.
#[inline]
fn detect_one(session: &Session, call: &Call) -> Fallible<Option<bool>> {
    let is_plain = |element: Element| element.mark() == Mark::Ascii && !element.is_missing();
    let &[text] = call.x else { return Ok(None) };
    if !is_plain(text) || !is_plain(call.pattern) {
        return Ok(None);
    }
    let options = call.settings.options_for(&call.ascii_reading(session)?);
    let regex = compile(session, call.pattern.bytes(), options)?;
    let text = Text::new(text.bytes(), false);
    metered(session, regex.is_linear(), |meter| regex.searcher().is_match(text, meter)).map(Some)
}

pub fn grep(session: &Session, arguments: [Value; 8]) -> Fallible<Value> {
    select(session, "grep", arguments)
}

pub fn grepv(session: &Session, arguments: [Value; 8]) -> Fallible<Value> {
    select(session, "grepv", arguments)
}

fn select(
    session: &Session,
    name: &'static str,
    [shared @ .., value, invert]: [Value; 8],
) -> Fallible<Value> {
    let call = Call::read(session, name, shared)?;
    let (value, invert) = (flag(session, value, "value")?, flag(session, invert, "invert")?);
    let (count, x) = (call.codes.map_or(call.x.len(), Codes::len), shared[1]);
    let names = match value {
        true if x.is_character() || call.codes.is_some() => x.names(),
        true => x.coerced(session, c"text_names")?,
        false => Value::null(),
    };
    if count > i32::MAX as usize && !value {
        return Err(Failure::argument(
            "'x' has more elements than an integer index can name; use grepl()",
        ));
    }
    if call.pattern.is_missing() {
        return session.guard(|heap| match value {
            false => heap.integers(count).fill(std::iter::repeat(NA)),
            true => {
                let out =
                    heap.keep(heap.strings_of(std::iter::repeat_n(Element::missing(), count)));
                heap.set_attribute(out, constants().names, names);
                out
            }
        });
    }
    let hits = Hits::new(call.x.len())?;
    let mark = |_: Heap, index, outcome: Outcome| {
        let hit = match outcome {
            Outcome::Searched(found) => (found.numbers[0] == 1) != invert,
            Outcome::Repeat(earlier) => hits.get(earlier),
            Outcome::Missing | Outcome::Invalid => invert,
        };
        hits.set(index, hit);
    };
    call.ascii_first(session, |Query { regex, texts, .. }, gatherer| {
        texts.run_on(gatherer, session, regex.is_linear(), || matcher(regex), mark)
    })?;
    let hits = call.codes.map_or(Ok(None), |codes| hits.spread(codes).map(Some))?.unwrap_or(hits);
    if !value {
        return session.guard(|heap| {
            heap.integers(hits.count()).fill(hits.indices().map(|index| index as i32 + 1))
        });
    }
    let names = if names.is_null() { None } else { Some(names.strings(session, "names")?) };
    session.guard(|heap| {
        let pick = |element: &dyn Fn(usize) -> Element| {
            let out = heap.keep(heap.strings(hits.count()));
            hits.indices().enumerate().for_each(|(place, index)| out.set(place, element(index)));
            out.value
        };
        let out = pick(&|index| call.x[call.codes.map_or(index, |codes| codes.place(index))]);
        let names = names.map_or(Value::null(), |names| pick(&|index| names[index]));
        heap.set_attribute(out, constants().names, names);
        out
    })
}

/// One bit for each element, so that `grep` needs next to no memory beyond its result.
struct Hits(Vec<Cell<u64>>);

impl Hits {
    fn new(count: usize) -> Fallible<Self> {
        let mut words = Vec::new();
        words.try_reserve_exact(count.div_ceil(64)).map_err(|_| Failure::memory("the result"))?;
        words.resize(count.div_ceil(64), Cell::new(0));
        Ok(Self(words))
    }

    /// The hits among the elements of a factor, from these among its levels.
    fn spread(&self, codes: Codes) -> Fallible<Self> {
        let spread = Self::new(codes.len())?;
        codes.places().enumerate().for_each(|(index, place)| spread.set(index, self.get(place)));
        Ok(spread)
    }

    fn get(&self, index: usize) -> bool {
        self.0[index / 64].get() >> (index % 64) & 1 == 1
    }

    fn set(&self, index: usize, hit: bool) {
        let word = &self.0[index / 64];
        word.set(word.get() | u64::from(hit) << (index % 64));
    }

    fn count(&self) -> usize {
        self.0.iter().map(|word| word.get().count_ones() as usize).sum()
    }

    fn indices(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(number, word)| {
            let remaining =
                std::iter::successors(Some(word.get()), |bits| Some(bits & bits.wrapping_sub(1)));
            remaining
                .take_while(|&bits| bits != 0)
                .map(move |bits| 64 * number + bits.trailing_zeros() as usize)
        })
    }
}
