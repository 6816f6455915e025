//! Runs a search over the strings of a vector, on several threads if it is long.
//!
//! R's thread gathers a chunk of strings, any thread searches it, and R's thread builds its
//! results while the others search on. Only a few chunks exist at once, so memory does not grow
//! with the vector, and they are finished in order, so nothing depends on the number of threads.

mod chunk;
mod gather;
mod threads;

use std::cell::Cell;
use std::time::Instant;

use rsregex_engine::{Meter, Regex, SearchError, Text, limits, needs_dictionary};
use rsregex_threads::CHECK_INTERVAL;

pub use chunk::{Found, Notes, Outcome};
pub use gather::{Gatherer, Remainder};
pub use threads::helpers;

use crate::failure::{Failure, Fallible};
use crate::input::{Reading, Unit, invalid_message};
use crate::r::{Element, Heap, Mark, Session, Value, constants};
use chunk::Chunk;

/// Base R warns about this many invalid strings in one call.
const INVALID_WARNINGS: u32 = 5;

/// The searching of one text: it notes what it finds, for R's thread to build a result from.
pub trait Search: FnMut(Text, &mut Notes, &mut Meter) -> Result<(), SearchError> {}
impl<F: FnMut(Text, &mut Notes, &mut Meter) -> Result<(), SearchError>> Search for F {}

/// Gives a closure the type of a [`Search`], which the compiler cannot infer inside another.
pub fn search<F: FnMut(Text, &mut Notes, &mut Meter) -> Result<(), SearchError>>(search: F) -> F {
    search
}

/// What a string that cannot be read does to the call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IfInvalid {
    Warn,
    Fail,
}

/// The strings to search: indices `first`, `first + step` and so on below `end`, with the vector
/// recycled if it is shorter.
#[derive(Clone, Copy)]
pub struct Texts {
    pub elements: &'static [Element],
    pub reading: Reading,
    pub first: usize,
    pub step: usize,
    pub end: usize,
    pub if_invalid: IfInvalid,
    /// Whether the result already says what `NA` gives, so that those strings need no outcome.
    pub skips_missing: bool,
    /// A limit on steps that replaces the option's.
    pub work_limit: Option<u64>,
}

/// Checks for an interrupt on R's thread, and remembers one that came.
pub struct Watch<'s> {
    session: &'s Session,
    last_check: Cell<Option<Instant>>,
    interrupted: Cell<bool>,
}

impl<'s> Watch<'s> {
    pub fn new(session: &'s Session) -> Self {
        Self { session, last_check: Cell::new(None), interrupted: Cell::new(false) }
    }

    pub fn should_stop(&self) -> bool {
        if !self.interrupted.get()
            && self.last_check.get().is_none_or(|last| last.elapsed() > CHECK_INTERVAL)
        {
            self.interrupted.set(self.session.guard(|heap| heap.check_interrupt()).is_err());
            self.last_check.set(Some(Instant::now()));
        }
        self.interrupted.get()
    }

    /// Whether an interrupt has come, without looking for a new one.
    pub fn has_stopped(&self) -> bool {
        self.interrupted.get()
    }

    pub fn check(&self) -> Fallible<()> {
        if self.should_stop() { Err(Failure::Jump) } else { Ok(()) }
    }
}

/// A numeric option that must be at least 1.
fn count_option(session: &Session, name: Value, spelled: &str) -> Fallible<Option<f64>> {
    let option = session.option(name);
    match option.number(session)? {
        _ if option.is_null() => Ok(None),
        Some(count) if count >= 1.0 => Ok(Some(count)),
        _ => Err(Failure::argument(format!("options({spelled}) must be one number, 1 or more"))),
    }
}

/// The steps that a pattern with no linear-time guarantee may take on one text.
#[inline]
pub fn work_limit(session: &Session, linear: bool) -> Fallible<u64> {
    let option = if linear {
        None
    } else {
        count_option(session, constants().work_limit_option, "rsregex.work_limit")?
    };
    Ok(option.map_or(limits::DEFAULT_WORK, |limit| limit as u64))
}

/// Runs the search of a single text on R's thread.
#[inline]
pub fn metered<T>(
    session: &Session,
    linear: bool,
    search: impl FnOnce(&mut Meter) -> Result<T, SearchError>,
) -> Fallible<T> {
    let watch = Watch::new(session);
    search(&mut Meter::new(work_limit(session, linear)?, &|| watch.should_stop()))
        .map_err(|error| Failure::search(error, 0))
}

pub fn warn_of_word_breaks(session: &Session) {
    session.warn_as(
        "rsregex_word_break_warning",
        "`uword` or `(?w)` cuts Chinese, Japanese, Thai, Lao, Khmer and Burmese at nearly every character here; stringi finds their words with dictionaries that rsregex lacks",
    );
}

impl Texts {
    pub fn new(elements: &'static [Element], reading: Reading) -> Self {
        let (end, if_invalid) = (elements.len(), IfInvalid::Warn);
        Self {
            elements,
            reading,
            first: 0,
            step: 1,
            end,
            if_invalid,
            skips_missing: false,
            work_limit: None,
        }
    }

    /// Warns if `regex` would find other words in these strings than ICU does.
    #[inline]
    pub fn check_word_breaks(&self, session: &Session, regex: &Regex) {
        if regex.segments_words() && self.reading.unit == Unit::Unicode && self.needs_dictionary() {
            warn_of_word_breaks(session);
        }
    }

    fn needs_dictionary(&self) -> bool {
        let has_run = |index| {
            let text = self.reading.argument(self.element(index), "a string");
            text.is_ok_and(|bytes| needs_dictionary(Text::new(&bytes, true)))
        };
        self.indices().filter(|&index| self.element(index).mark() != Mark::Ascii).any(has_run)
    }

    pub fn indices(&self) -> impl Iterator<Item = usize> + use<> {
        (self.first..self.end).step_by(self.step)
    }

    #[inline]
    pub fn element(&self, index: usize) -> Element {
        self.elements[if index < self.elements.len() { index } else { index % self.elements.len() }]
    }

    /// Whether the string at `index` is just what a new string made from its searched `text` would be.
    #[inline]
    pub fn is_output(&self, index: usize, text: &[u8]) -> bool {
        let element = self.element(index);
        std::ptr::eq(element.bytes(), text)
            && [Mark::Ascii, self.reading.output_for(element)].contains(&element.mark())
    }

    /// Searches each string with a [`Search`] that `searcher` makes for each thread, and passes
    /// each index and its outcome to `build`. `linear` says that no work limit is needed.
    #[inline]
    pub fn run<S: Search>(
        &self,
        session: &Session,
        linear: bool,
        searcher: impl Fn() -> S + Sync,
        build: impl FnMut(Heap, usize, Outcome),
    ) -> Fallible<()> {
        self.run_on(&mut Gatherer::new(self), session, linear, searcher, build)
    }

    /// The same for the strings that `gatherer` picks.
    #[inline]
    pub fn run_on<S: Search>(
        &self,
        gatherer: &mut Gatherer,
        session: &Session,
        linear: bool,
        searcher: impl Fn() -> S + Sync,
        mut build: impl FnMut(Heap, usize, Outcome),
    ) -> Fallible<()> {
        let limit = self.work_limit.map_or_else(|| work_limit(session, linear), Ok)?;
        let watch = Watch::new(session);
        let should_stop = || watch.should_stop();
        let (mut search, mut meter) = (searcher(), Meter::new(limit, &should_stop));
        let (mut chunk, mut warned) = (Chunk::spare(), 0);
        let mut finish = |chunk: &Chunk| {
            if watch.has_stopped() {
                return Err(Failure::Jump);
            }
            self.report(session, chunk, &mut warned)?;
            session.guard(|heap| chunk.each_outcome(|index, outcome| build(heap, index, outcome)))
        };
        gatherer.fill(&mut chunk);
        let helpers = if gatherer.has_much_left(&chunk) { helpers(session)? } else { 0 };
        if helpers > 0 {
            let reading = self.reading;
            let mut lead = threads::Lead {
                first: Some(chunk),
                gatherer,
                watch: &watch,
                search: &mut |chunk| chunk.search(&reading, &mut search, &mut meter),
                finish: &mut finish,
            };
            rsregex_threads::run(&mut lead, helpers, &|jobs| {
                let closed = || jobs.are_closed();
                let (mut search, mut meter) = (searcher(), Meter::new(limit, &closed));
                jobs.serve(|chunk| chunk.search(&reading, &mut search, &mut meter));
            })?;
        } else {
            loop {
                chunk.search(&self.reading, &mut search, &mut meter);
                finish(&chunk)?;
                if !gatherer.fill(&mut chunk) {
                    break chunk.retire();
                }
                watch.check()?;
            }
        }
        Ok(())
    }

    /// Raises the warnings and the error that searching `chunk` met.
    #[inline]
    fn report(&self, session: &Session, chunk: &Chunk, warned: &mut u32) -> Fallible<()> {
        for &index in &chunk.invalid {
            let message =
                || invalid_message(&format!("input string {}", index + 1), self.element(index));
            if self.if_invalid == IfInvalid::Fail {
                return Err(Failure::encoding(message(), Some(index)));
            }
            if *warned < INVALID_WARNINGS {
                session.warn(message());
                *warned += 1;
            }
        }
        chunk.error.map_or(Ok(()), |(index, error)| Err(Failure::search(error, index)))
    }
}
