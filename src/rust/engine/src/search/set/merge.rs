//! Merges the matches of several patterns into one series, as if they were the branches of one.
//! The leftmost match wins, then the earlier entry, then the longest, then the earlier pattern.
//!
//! The starts that the index has named come in order. Each other pattern keeps its next match in a
//! queue. One whose matches keep being overtaken, as those of `a.*z` are beside `ba`, would read the
//! haystack again for each. It is then tried only where it could win, one start at a time, which keeps
//! the whole pass linear. So is one with `\G`, which starts afresh after every match. One with `\K`
//! cannot say where it could win, and is searched for inside a look-ahead, whose outcomes the memo keeps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use rustc_hash::FxHashMap;

use super::index::{Candidates, Start};
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text};
use crate::search::iterate::Stepping;
use crate::search::regex::{Regex, Searcher};
use crate::search::scan::Scan;
use crate::strategy::contract::Want;
use crate::strategy::rounds::AtStart;

/// How often the overtaken matches of one pattern may cover the haystack.
const WASTED_PASSES: usize = 4;
/// What queueing a match costs, in steps.
const QUEUE_STEPS: usize = 8;

/// The next match of a pattern. The leftmost comes first, then the earlier pattern.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Next {
    start: usize,
    number: usize,
    /// The end of the match; `None` if the pattern has yet to be tried here.
    end: Option<usize>,
    /// Where the search that found it began.
    began: usize,
    origin: Origin,
    /// The bytes in its earlier matches that were overtaken.
    wasted: usize,
}

/// Where a [`Next`] comes from. It fills a word, since copying the padding after a `bool` stalls the processor.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(usize)]
enum Origin {
    Search,
    /// The index has named this start, as it has the pattern's later ones.
    Index,
}

impl Next {
    const FIRST: Self =
        Self { start: 0, number: 0, end: None, began: 0, origin: Origin::Search, wasted: 0 };

    fn is_named(self) -> bool {
        self.origin == Origin::Index
    }
}

/// The latest stays out of the heap, since most often there is no other.
#[derive(Default)]
struct Queue {
    latest: Option<Next>,
    rest: BinaryHeap<Reverse<Next>>,
}

impl Queue {
    #[inline(always)]
    fn push(&mut self, next: Next) {
        if let Some(earlier) = self.latest.replace(next) {
            self.rest.push(Reverse(earlier));
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Next> {
        match (self.latest.take(), self.rest.peek_mut()) {
            (Some(next), Some(mut top)) if top.0 < next => {
                Some(std::mem::replace(&mut top.0, next))
            }
            (None, Some(top)) => Some(PeekMut::pop(top).0),
            (next, _) => next,
        }
    }
}

/// A match that has won.
#[derive(Clone, Copy)]
pub struct Winner {
    pub span: Span,
    found: Next,
}

impl Winner {
    pub fn number(&self) -> usize {
        self.found.number
    }
}

/// One thread's memory for merging.
pub struct Merger<'s> {
    regexes: &'s [Regex],
    entries: &'s [u32],
    queue: Queue,
    /// The patterns of this pass that have `\G`.
    resuming: Vec<usize>,
    /// Matches that start where the winner does.
    outdone: Vec<Next>,

    /// For the patterns that this pass searches for inside a look-ahead.
    looking_ahead: FxHashMap<usize, Searcher<'s>>,
    /// For each pattern, the number of the pass in which it last began a haystack.
    begun: Vec<u64>,
    passes: u64,
}

/// The merging of the matches in one haystack.
pub struct Pass<'p, 's, 'm> {
    merger: &'p mut Merger<'s>,
    searchers: &'p mut [Searcher<'s>],
    /// Those that have yet to come, in order of place and pattern.
    starts: &'p [Start],
    haystack: Text<'p>,
    /// Where the next match may start.
    from: usize,
    pub meter: &'p mut Meter<'m>,
}

impl<'s> Merger<'s> {
    pub fn new(regexes: &'s [Regex], entries: &'s [u32]) -> Self {
        Self {
            regexes,
            entries,
            queue: Queue::default(),
            resuming: Vec::new(),
            outdone: Vec::new(),

            looking_ahead: FxHashMap::default(),
            begun: Vec::new(),
            passes: 0,
        }
    }

    /// Starts merging the matches of all the `candidates`.
    #[inline]
    pub fn begin_on<'p, 'm>(
        &'p mut self,
        searchers: &'p mut [Searcher<'s>],
        candidates: &'p mut Candidates,
        haystack: Text<'p>,
        meter: &'p mut Meter<'m>,
    ) -> Result<Pass<'p, 's, 'm>, SearchError> {
        candidates.sort_starts(|start| (start.at, start.number));
        self.begin(searchers, &candidates.starts, &candidates.unplaced, haystack, meter)
    }

    /// Starts merging the matches at `starts`, and those of the patterns with the given `numbers`.
    #[inline]
    pub fn begin<'p, 'm>(
        &'p mut self,
        searchers: &'p mut [Searcher<'s>],
        starts: &'p [Start],
        numbers: &[usize],
        haystack: Text<'p>,
        meter: &'p mut Meter<'m>,
    ) -> Result<Pass<'p, 's, 'm>, SearchError> {
        self.passes += 1;

        self.queue.latest = None;
        self.queue.rest.clear();
        self.resuming.clear();
        if !self.looking_ahead.is_empty() {
            self.looking_ahead.clear();
        }
        let mut pass = Pass { merger: self, searchers, starts, haystack, from: 0, meter };
        for &number in numbers {
            let first = Next { number, ..Next::FIRST };
            if pass.resumes(first) {
                pass.merger.resuming.push(number);
            }
            pass.requeue(first, 0)?;
        }
        Ok(pass)
    }
}

impl<'m> Pass<'_, '_, 'm> {
    /// Calls `visit` with each match that wins.
    #[inline(always)]
    pub fn each(
        &mut self,
        stepping: Stepping,
        mut visit: impl FnMut(&mut Self, Winner) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        let haystack = self.haystack;
        let mut previous_end = None;
        while let Some(winner) = self.winner()? {
            // As in `gsub`, an empty match that touches the previous one does not count.
            if stepping != Stepping::Replace || previous_end < Some(winner.span.end) {
                previous_end = Some(winner.span.end);
                visit(self, winner)?;
            }
            let Some(next) = stepping.next_start(winner.span, haystack) else { break };
            // `\K` in a look-behind can report a match that ends where the search began.
            self.from = match next > self.from {
                true => next,
                false => haystack.next(self.from).min(haystack.bytes.len()),
            };
            if !winner.found.is_named() && !self.resumes(winner.found) {
                self.requeue(winner.found, self.from)?;
            }
            for place in 0..self.merger.resuming.len() {
                self.requeue(
                    Next { number: self.merger.resuming[place], ..Next::FIRST },
                    self.from,
                )?;
            }
        }
        Ok(())
    }

    /// Calls `visit` with the match at each of the starts, whether or not it lies inside another.
    pub fn each_start(
        &mut self,
        mut visit: impl FnMut(Winner) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        while let Some(found) = self.pop() {
            if let Some(span) = self.confirm(found)? {
                visit(Winner { span, found })?;
            }
        }
        Ok(())
    }

    /// Finds the winner's match once more, and gives the scan that holds its groups.
    pub fn groups_of(&mut self, Winner { found, .. }: Winner) -> Result<Scan<'_, 'm>, SearchError> {
        let from = self.from;
        let mut scan = self.scan(found.number, Want::Groups);
        if found.end.is_some() && !found.is_named() {
            scan.find(found.began)?;
        } else {
            scan.find_at(found.start, from)?;
        }
        Ok(scan)
    }

    fn scan(&mut self, number: usize, want: Want) -> Scan<'_, 'm> {
        let passes = self.merger.passes;
        self.merger.begun.resize(self.merger.regexes.len(), 0);
        match std::mem::replace(&mut self.merger.begun[number], passes) == passes {
            true => self.searchers[number].resume(self.haystack, want, self.meter),
            false => self.searchers[number].scan(self.haystack, want, self.meter),
        }
    }

    #[inline(always)]
    fn resumes(&self, next: Next) -> bool {
        !next.is_named() && self.merger.regexes[next.number].pattern.facts.has_resume
    }

    /// Queues what comes after `last`, from `from` on.
    #[inline(always)]
    fn requeue(&mut self, last: Next, from: usize) -> Result<(), SearchError> {
        self.meter.charge(QUEUE_STEPS)?;
        let untried = Next { start: from, end: None, began: from, ..last };
        let is_wasteful = last.wasted > WASTED_PASSES * self.haystack.bytes.len();
        let number = last.number;
        if self.resumes(last) || (is_wasteful && self.merger.regexes[number].starts_where_tried()) {
            self.merger.queue.push(untried);
            return Ok(());
        }
        let found = match is_wasteful {
            true => self.look_ahead(number, from)?,
            false => self.scan(number, Want::Span).find(from)?,
        };
        if let Some(Span { start, end }) = found {
            self.merger.queue.push(Next { start, number, end: Some(end), ..untried });
        }
        Ok(())
    }

    #[cold]
    fn look_ahead(&mut self, number: usize, from: usize) -> Result<Option<Span>, SearchError> {
        let Some(regex) = self.merger.regexes[number].in_look_ahead() else {
            return self.scan(number, Want::Span).find(from);
        };
        let searcher = self.merger.looking_ahead.entry(number).or_insert_with(|| {
            let mut searcher = regex.searcher();
            searcher.scan(self.haystack, Want::Groups, self.meter);
            searcher
        });
        let mut scan = searcher.resume(self.haystack, Want::Groups, self.meter);
        Ok(scan.find_ahead(from)?.map(|(_, span)| span))
    }

    /// The leftmost of all that is still to come.
    #[inline(always)]
    fn pop(&mut self) -> Option<Next> {
        let queued = self.merger.queue.pop();
        let Some((&Start { at, number, end, .. }, later)) = self.starts.split_first() else {
            return queued;
        };
        let named =
            Next { start: at, number: number as usize, end, origin: Origin::Index, ..Next::FIRST };
        match queued {
            Some(queued) if queued < named => return Some(queued),
            Some(queued) => self.merger.queue.push(queued),
            None => {}
        }
        self.starts = later;
        Some(named)
    }

    #[inline(always)]
    fn winner(&mut self) -> Result<Option<Winner>, SearchError> {
        while let Some(found) = self.pop() {
            let Some(span) = self.confirm(found)? else { continue };
            let first = Winner { span, found };
            let entries = self.merger.entries;
            let has_rivals = entries.get(found.number + 1) == Some(&entries[found.number]);
            return Ok(Some(if has_rivals { self.longest_of_entry(first)? } else { first }));
        }
        Ok(None)
    }

    /// The longest of the matches that start with `first` and belong to its entry.
    fn longest_of_entry(&mut self, first: Winner) -> Result<Winner, SearchError> {
        let entry = self.merger.entries[first.number()];
        let mut best = first;
        while let Some(found) = self.pop() {
            if found.start != first.found.start || self.merger.entries[found.number] != entry {
                self.merger.queue.push(found);
                break;
            }
            let Some(span) = self.confirm(found)? else { continue };
            let mut loser = Winner { span, found };
            if span.end > best.span.end {
                std::mem::swap(&mut loser, &mut best);
            }
            self.merger.outdone.push(loser.found);
        }
        let Merger { outdone, queue, .. } = &mut *self.merger;
        outdone.drain(..).for_each(|found| queue.push(found));
        Ok(best)
    }

    /// The match that `found` stands for. If it has none there, what comes after it is queued.
    #[inline(always)]
    fn confirm(&mut self, found: Next) -> Result<Option<Span>, SearchError> {
        let Next { start, number, end, began, .. } = found;
        let from = self.from;
        if found.is_named() {
            return match end {
                _ if start < from => Ok(None),
                Some(end) => Ok(Some(Span { start, end })),
                None => Ok(match self.scan(number, Want::Span).find_at(start, from)? {
                    AtStart::Match(span) => Some(span),
                    AtStart::NoMatch | AtStart::NotBefore(_) => None,
                }),
            };
        }
        if began < from && self.resumes(found) {
            return Ok(None);
        }
        if start < from && began < from {
            let wasted = found.wasted + end.unwrap_or(start) - start;
            return self.requeue(Next { wasted, ..found }, from).map(|()| None);
        }
        if let Some(end) = end {
            return Ok(Some(Span { start, end }));
        }
        match self.scan(number, Want::Span).find_at(start, from)? {
            AtStart::Match(span) => return Ok(Some(span)),
            AtStart::NoMatch => {}
            AtStart::NotBefore(next) if next > self.haystack.bytes.len() => {}
            AtStart::NotBefore(start) if self.resumes(found) => {
                self.merger.queue.push(Next { start, ..found })
            }
            AtStart::NotBefore(next) => self.requeue(found, next)?,
        }
        Ok(None)
    }
}
