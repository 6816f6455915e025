//! Runs a search over the strings of a vector, on several threads if it is long.
//!
//! R's thread gathers a chunk of strings, any thread searches it, and R's thread builds its
//! results while the others search on. Only a few chunks exist at once, so memory does not grow
//! with the vector, and they are finished in order, so nothing depends on the number of threads.

mod ascii_first;
mod chunk;
pub mod files;
mod gather;
mod replay;
pub mod rows;
mod search;
pub mod searches;
mod threads;
mod watch;

use rsregex_engine::Meter;

use crate::input::reading::invalid_message;
use crate::input::texts::{IfInvalid, Texts};
use crate::r::{Failure, Fallible, Session};
use gather::CHUNK_INDICES;
use replay::Replay;
use threads::helpers;
use watch::work_limit;

pub use chunk::{Chunk, Found, Outcome};
pub use gather::Gatherer;
pub use search::{Search, search, sifted};
pub use watch::{Watch, metered};

/// Base R warns about this many invalid strings in one call.
const INVALID_WARNINGS: u32 = 5;

impl Texts<'_> {
    /// Searches each string with a [`Search`] that `searcher` makes for each thread, and passes
    /// each searched chunk to `build`, in order. `linear` says that no work limit is needed.
    #[inline]
    pub fn run<S: Search>(
        &self,
        session: &Session,
        linear: bool,
        searcher: impl Fn() -> S + Sync,
        build: impl FnMut(&Chunk) -> Fallible<()>,
    ) -> Fallible<()> {
        self.run_on(&mut Gatherer::new(self), session, linear, searcher, build)
    }

    /// The same for a result that is built row after row. A chunk has no repeats and no `NA`, and its
    /// outcomes come in order. A string of which nothing was noted may have none.
    #[inline]
    pub fn run_in_order<S: Search>(
        &self,
        session: &Session,
        linear: bool,
        searcher: impl Fn() -> S + Sync,
        mut build: impl FnMut(&Chunk) -> Fallible<()>,
    ) -> Fallible<()> {
        let texts = Texts { skips_missing: true, ..*self };
        let mut replay = Replay::new(&texts);
        texts.run(session, linear, searcher, |chunk| build(replay.in_order(chunk)?))
    }

    /// The same for the strings that `gatherer` picks.
    #[inline]
    pub fn run_on<S: Search>(
        &self,
        gatherer: &mut Gatherer,
        session: &Session,
        linear: bool,
        searcher: impl Fn() -> S + Sync,
        mut build: impl FnMut(&Chunk) -> Fallible<()>,
    ) -> Fallible<()> {
        let limit = self.work_limit.map_or_else(|| work_limit(session, linear), Ok)?;
        let watch = Watch::new(session);
        let should_stop = || watch.should_stop();
        let mut search = searcher();
        let mut meter = Meter::new(limit, &should_stop);
        let mut chunk = Chunk::spare();
        let mut warned = 0;
        let mut finish = |chunk: &Chunk| {
            if session.has_jumped() {
                return Err(Failure::Jump);
            }
            self.report(session, chunk, &mut warned)?;
            build(chunk)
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
                let mut search = searcher();
                let mut meter = Meter::new(limit, &closed);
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

    /// Passes chunks to `build` in which every string counts as missing, and none is searched.
    pub fn pass_over(&self, mut build: impl FnMut(&Chunk) -> Fallible<()>) -> Fallible<()> {
        let mut chunk = Chunk::default();
        let mut indices = self.indices().peekable();
        while indices.peek().is_some() {
            chunk.clear();
            chunk.missing.extend(indices.by_ref().take(CHUNK_INDICES));
            build(&chunk)?;
        }
        Ok(())
    }

    /// Raises the warnings and the error that searching `chunk` met.
    #[inline]
    fn report(&self, session: &Session, chunk: &Chunk, warned: &mut u32) -> Fallible<()> {
        for &index in &chunk.invalid {
            let message =
                || invalid_message(&format!("input string {}", index + 1), self.mark(index));
            match (self.if_invalid, *warned) {
                (IfInvalid::Fail, _) => return Err(Failure::encoding(message(), Some(index))),
                (IfInvalid::Warn, ..INVALID_WARNINGS) => session.warn(message()),
                (IfInvalid::MatchNothing, 0) => {
                    session.warn_as(
                        "rsregex_encoding_warning",
                        message() + ". It matches nothing, as any other such string does",
                    );
                }
                _ => continue,
            }
            *warned += 1;
        }
        chunk.error.map_or(Ok(()), |(index, error)| Err(Failure::search(error, index)))
    }
}
