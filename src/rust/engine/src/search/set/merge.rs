//! Merges the matches of several patterns into one series, as if they were the branches of one.
//! The leftmost match wins, then the earlier entry, then the longest, then the earlier pattern.
//!
//! Each pattern, or list of words, keeps its next match in a queue. One whose matches keep being
//! overtaken, as those of `a.*z` are beside `ba`, would read the haystack again for each. It is then
//! tried only where it could win, one start at a time, which keeps the whole pass linear. So is one
//! with `\G`, which starts afresh after every match. One with `\K` cannot say where it could win, and
//! is searched for inside a look-ahead, whose outcomes the memo keeps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use rustc_hash::FxHashMap;

use super::words::Words;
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

/// The next match of a pattern or a list. The leftmost comes first, then the earlier pattern.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Next {
    start: usize,
    number: usize,
    /// The end of the match; `None` if the pattern has yet to be tried here.
    end: Option<usize>,
    /// Where the search that found it began.
    began: usize,
    /// The list of words that found it.
    list: Option<usize>,
    /// The bytes in its earlier matches that were overtaken.
    wasted: usize,
}

impl Next {
    const FIRST: Self = Self { start: 0, number: 0, end: None, began: 0, list: None, wasted: 0 };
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
    list_searchers: Vec<Searcher<'s>>,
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
    lists: &'s [Words],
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
            list_searchers: Vec::new(),
            looking_ahead: FxHashMap::default(),
            begun: Vec::new(),
            passes: 0,
        }
    }

    /// Starts merging the matches of `lists`, and of the patterns with the given `numbers`.
    #[inline]
    pub fn begin<'p, 'm>(
        &'p mut self,
        searchers: &'p mut [Searcher<'s>],
        lists: &'s [Words],
        numbers: &[usize],
        haystack: Text<'p>,
        meter: &'p mut Meter<'m>,
    ) -> Result<Pass<'p, 's, 'm>, SearchError> {
        self.passes += 1;
        self.begun.resize(self.regexes.len(), 0);
        self.queue.latest = None;
        self.queue.rest.clear();
        self.resuming.clear();
        self.looking_ahead.clear();
        if self.list_searchers.len() < lists.len() {
            self.list_searchers = lists.iter().map(|list| list.joined.searcher()).collect();
        }
        let mut pass = Pass { merger: self, searchers, lists, haystack, from: 0, meter };
        for list in 0..lists.len() {
            pass.merger.list_searchers[list].scan(haystack, Want::Span, pass.meter);
            pass.requeue(Next { list: Some(list), ..Next::FIRST }, 0)?;
        }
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
            if !self.resumes(winner.found) {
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

    /// Finds the winner's match once more, and gives the scan that holds its groups.
    pub fn groups_of(&mut self, Winner { found, .. }: Winner) -> Result<Scan<'_, 'm>, SearchError> {
        let from = self.from;
        let mut scan = self.scan(found.number, Want::Groups);
        if found.end.is_some() && found.list.is_none() {
            scan.find(found.began)?;
        } else {
            scan.find_at(found.start, from)?;
        }
        Ok(scan)
    }

    fn scan(&mut self, number: usize, want: Want) -> Scan<'_, 'm> {
        let passes = self.merger.passes;
        match std::mem::replace(&mut self.merger.begun[number], passes) == passes {
            true => self.searchers[number].resume(self.haystack, want, self.meter),
            false => self.searchers[number].scan(self.haystack, want, self.meter),
        }
    }

    #[inline(always)]
    fn resumes(&self, next: Next) -> bool {
        next.list.is_none() && self.merger.regexes[next.number].pattern.facts.has_resume
    }

    /// Queues what comes after `last`, from `from` on.
    #[inline(always)]
    fn requeue(&mut self, last: Next, from: usize) -> Result<(), SearchError> {
        self.meter.charge(QUEUE_STEPS)?;
        let untried = Next { start: from, end: None, began: from, ..last };
        let is_wasteful = last.wasted > WASTED_PASSES * self.haystack.bytes.len();
        let mut number = last.number;
        let found = match last.list {
            Some(list) if is_wasteful => {
                for &number in &self.lists[list].numbers {
                    self.merger.queue.push(Next { number, list: None, ..untried });
                }
                return Ok(());
            }
            Some(list) => {
                let searcher = &mut self.merger.list_searchers[list];
                let mut scan = searcher.resume(self.haystack, Want::Span, self.meter);
                let found = scan.find(from)?;
                number = scan.label() as usize;
                found
            }
            None if self.resumes(last)
                || (is_wasteful && self.merger.regexes[number].starts_where_tried()) =>
            {
                self.merger.queue.push(untried);
                return Ok(());
            }
            None if is_wasteful => self.look_ahead(number, from)?,
            None => self.scan(number, Want::Span).find(from)?,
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
        let Some(tried) = scan.find(from)? else { return Ok(None) };
        let start = scan.group(1).unwrap_or(tried).start;
        let end = scan.group(2).unwrap_or(tried).end;
        if start > end { Err(SearchError::ReversedMatch) } else { Ok(Some(Span { start, end })) }
    }

    #[inline(always)]
    fn winner(&mut self) -> Result<Option<Winner>, SearchError> {
        while let Some(found) = self.merger.queue.pop() {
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
        while let Some(found) = self.merger.queue.pop() {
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
        if began < from && self.resumes(found) {
            return Ok(None);
        }
        if start < from && began < from {
            let wasted = found.wasted + end.unwrap_or(start) - start;
            return self.requeue(Next { wasted, ..found }, from).map(|()| None);
        }
        // A list has the first match of its word, which may not be the one that POSIX wants.
        let may_be_longer =
            found.list.is_some() && self.merger.regexes[number].pattern.seeks_longest();
        if let Some(end) = end.filter(|_| !may_be_longer) {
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
