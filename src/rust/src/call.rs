//! The arguments that most of base R's functions share.

use crate::batch::{Gatherer, Remainder};
use crate::failure::{Failure, Fallible};
use crate::input::Reading;
use crate::query::{Query, Settings, first_string};
use crate::r::{Element, Heap, Integers, Mark, Session, Value};

pub struct Call {
    pub settings: Settings,
    pub pattern: Element,
    /// The text as a character vector, and its strings. Of a factor these are the levels and `NA`.
    pub text: Value,
    pub x: &'static [Element],
    /// Which of those strings each element of a factor is.
    pub codes: Option<Codes>,
}

/// The codes of a factor. Only its levels are searched, and these spread the results out.
/// Benchmark: `factor-detect`.
#[derive(Clone, Copy)]
pub struct Codes {
    codes: &'static [i32],
    levels: usize,
}

impl Codes {
    pub fn len(self) -> usize {
        self.codes.len()
    }

    /// The place of an element among the levels; one past them for `NA`.
    #[inline]
    pub fn place(self, index: usize) -> usize {
        (self.codes[index].wrapping_sub(1) as u32 as usize).min(self.levels)
    }

    #[inline]
    pub fn places(self) -> impl ExactSizeIterator<Item = usize> {
        (0..self.len()).map(move |index| self.place(index))
    }

    /// Fills each column of `out` from that of `by_level`.
    pub fn spread_integers(self, by_level: Integers, out: Integers) {
        let columns = by_level.cells.chunks_exact(self.levels + 1);
        for (from, to) in columns.zip(out.cells.chunks_exact(self.len())) {
            to.iter().zip(self.places()).for_each(|(cell, place)| cell.set(from[place].get()));
        }
    }

    pub fn spread_strings(self, heap: Heap, by_level: &[Element]) -> Value {
        heap.strings_of(self.places().map(|place| by_level[place]))
    }

    /// As in base R, the elements of one level are one object.
    pub fn spread_list(self, heap: Heap, by_level: &[Value]) -> Value {
        let out = heap.list(self.len());
        self.places().enumerate().for_each(|(index, place)| out.set(index, by_level[place]));
        out.value
    }
}

impl Call {
    /// Takes `pattern`, the text, `ignore.case`, `perl`, `fixed` and `useBytes`, for a call that
    /// stands in for base R's function `name`.
    #[inline]
    pub fn read(session: &Session, name: &'static str, arguments: [Value; 6]) -> Fallible<Self> {
        session.stand_in(name, &arguments[..2])?;
        Self::read_own(session, arguments)
    }

    /// The same, for a call that stands in for none or has said so already.
    pub fn read_own(session: &Session, [pattern, x, flags @ ..]: [Value; 6]) -> Fallible<Self> {
        let pattern = pattern.coerced(session, c"as_pattern")?;
        let (text, codes) = match x.is_character() {
            true => (x, None),
            false => match *x.coerced(session, c"as_text_and_codes")?.list(session, "text")? {
                [text, codes] => (text, codes.integers(session)?),
                _ => return Err(Failure::internal()),
            },
        };
        let settings = Settings::read(session, pattern, flags)?;
        let (pattern, x) =
            (first_string(session, pattern, "pattern")?, text.strings(session, "text")?);
        let codes = codes.map(|codes| Codes { codes, levels: x.len() - 1 });
        Ok(Self { settings, pattern, text, x, codes })
    }

    /// How to read the text, the pattern and the call's `other` strings.
    pub fn reading(&self, session: &Session, other: &[Element]) -> Fallible<Reading> {
        self.settings.reading(session, &[&[self.pattern], other, self.x])
    }

    /// How the call would read its strings if all were ASCII.
    #[inline]
    pub fn ascii_reading(&self, session: &Session) -> Fallible<Reading> {
        self.settings.reading(session, &[])
    }

    /// Runs `search`, for which an ASCII string must give the same in any unit, over the whole
    /// text. Where nearly all of it is ASCII, that is searched first, and only the rest has a say
    /// in the unit. A pass over all the marks would take a quarter of the time of a quick search.
    /// Benchmark: `detect-fixed`.
    pub fn ascii_first(
        &self,
        session: &Session,
        mut search: impl FnMut(&Query, &mut Gatherer) -> Fallible<()>,
    ) -> Fallible<()> {
        let (mut remainder, reading) = (Remainder::default(), self.ascii_reading(session)?);
        // In a Turkish locale the unit decides whether `i` matches `I`.
        if self.pattern.mark() == Mark::Ascii && !reading.locale.turkish {
            match self.settings.query(session, self.pattern, reading, self.x) {
                Ok(query) => {
                    let mut gatherer = Gatherer::of_ascii(&query.texts);
                    search(&query, &mut gatherer)?;
                    let Some(left) = gatherer.into_remainder() else { return Ok(()) };
                    remainder = left;
                }
                // A pattern that ASCII text makes malformed may be right for what comes later.
                Err(Failure::Error(_)) => {}
                Err(jump) => return Err(jump),
            }
        }
        let set_aside: Vec<Element> =
            remainder.set_aside.iter().map(|&index| self.x[index]).collect();
        let reading = self
            .settings
            .reading(session, &[&[self.pattern], &set_aside, &self.x[remainder.first..]])?;
        let query = self.settings.query(session, self.pattern, reading, self.x)?;
        search(&query, &mut Gatherer::of_remainder(&query.texts, remainder))
    }

    pub fn query(&self, session: &Session) -> Fallible<Query> {
        self.settings.query(session, self.pattern, self.reading(session, &[])?, self.x)
    }

    /// A list or character vector with a result for each string, as one for each element.
    #[inline]
    pub fn spread(&self, session: &Session, results: Value) -> Fallible<Value> {
        let Some(codes) = self.codes else { return Ok(results) };
        if results.is_list() {
            let by_level = results.list(session, "x")?;
            return session.guard(|heap| codes.spread_list(heap, by_level));
        }
        let by_level = results.strings(session, "x")?;
        session.guard(|heap| codes.spread_strings(heap, by_level))
    }
}
