//! Replaces the matches of all the patterns of a set in one pass.
//!
//! Each pattern, or list of words, keeps its next match in a queue. One whose matches keep being
//! overtaken, as those of `a.*z` are beside `ba`, would read the text again for each. It is then
//! tried only where it could win, one start at a time, which keeps the whole pass linear. So is one
//! with `\G`, which starts afresh after every match.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::shortlist::{Index, Shortlist};
use super::words::{self, Words, starts_where_tried};
use super::{RegexSet, SetSearcher};
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text};
use crate::search::iterate::Stepping;
use crate::search::regex::Searcher;
use crate::search::replace::{Output, Template};
use crate::search::scan::Scan;
use crate::strategy::state::Want;

/// How often the overtaken matches of one pattern may cover the text.
const WASTED_PASSES: usize = 4;

/// One thread's memory for replacing.
pub struct Replacing<'s> {
    lists: &'s [Words],
    list_searchers: Vec<Searcher<'s>>,
    shortlist: Shortlist<'s>,
    /// The patterns with `\G`.
    resuming: Vec<usize>,
    queue: Queue,
    /// For each pattern, the number of the text that its searcher last began.
    begun: Vec<u64>,
    texts: u64,
}

/// The leftmost comes first, then the earlier pattern.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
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

impl Entry {
    const NEW: Self = Self { start: 0, number: 0, end: None, began: 0, list: None, wasted: 0 };
}

/// The latest entry stays out of the heap, since most often there is no other.
#[derive(Default)]
struct Queue {
    latest: Option<Entry>,
    rest: BinaryHeap<Reverse<Entry>>,
}

impl Queue {
    #[inline(always)]
    fn push(&mut self, entry: Entry) {
        if let Some(earlier) = self.latest.replace(entry) {
            self.rest.push(Reverse(earlier));
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Entry> {
        match (self.latest.take(), self.rest.peek_mut()) {
            (Some(entry), Some(mut top)) if top.0 < entry => {
                Some(std::mem::replace(&mut top.0, entry))
            }
            (None, Some(top)) => Some(PeekMut::pop(top).0),
            (entry, _) => entry,
        }
    }
}

struct Pass<'p, 's, 'm> {
    text: Text<'p>,
    searchers: &'p mut [Searcher<'s>],
    lists: &'s [Words],
    list_searchers: &'p mut [Searcher<'s>],
    queue: &'p mut Queue,
    begun: &'p mut [u64],
    serial: u64,
    meter: &'p mut Meter<'m>,
}

impl<'s> Replacing<'s> {
    fn new(set: &'s RegexSet) -> Self {
        let (lists, index) = set.words.get_or_init(|| {
            let (lists, others) = words::join(&set.regexes);
            (lists, Index::new(&set.regexes, others))
        });
        Self {
            lists,
            list_searchers: lists.iter().map(|list| list.joined.searcher()).collect(),
            shortlist: Shortlist::new(&set.regexes, index),
            resuming: (0..set.regexes.len())
                .filter(|&number| set.regexes[number].pattern.facts.has_resume)
                .collect(),
            queue: Queue::default(),
            begun: vec![0; set.regexes.len()],
            texts: 0,
        }
    }
}

impl<'m> Pass<'_, '_, 'm> {
    fn scan(&mut self, number: usize, want: Want) -> Scan<'_, 'm> {
        match std::mem::replace(&mut self.begun[number], self.serial) == self.serial {
            true => self.searchers[number].resume(self.text, want, self.meter),
            false => self.searchers[number].scan(self.text, want, self.meter),
        }
    }

    #[inline(always)]
    fn resumes(&self, entry: Entry) -> bool {
        entry.list.is_none() && self.searchers[entry.number].regex.pattern.facts.has_resume
    }

    /// Queues what comes after `entry`, from `from` on.
    #[inline(always)]
    fn requeue(&mut self, entry: Entry, from: usize) -> Result<(), SearchError> {
        self.meter.charge(4)?;
        let mut next = Entry { start: from, end: None, began: from, ..entry };
        let is_wasteful = entry.wasted > WASTED_PASSES * self.text.bytes.len();
        let found = match entry.list {
            Some(list) if is_wasteful => {
                let words = self.lists[list].numbers.iter();
                words.for_each(|&number| self.queue.push(Entry { number, list: None, ..next }));
                return Ok(());
            }
            Some(list) => {
                let mut scan = self.list_searchers[list].resume(self.text, Want::Span, self.meter);
                let found = scan.find(from)?;
                next.number = scan.0.memory.backtracker.label as usize;
                found
            }
            None if self.resumes(entry)
                || (is_wasteful && starts_where_tried(self.searchers[entry.number].regex)) =>
            {
                self.queue.push(next);
                return Ok(());
            }
            None => self.scan(entry.number, Want::Span).find(from)?,
        };
        if let Some(Span { start, end }) = found {
            self.queue.push(Entry { start, end: Some(end), ..next });
        }
        Ok(())
    }

    /// The entry of the match that wins from `from` on, and that match.
    #[inline(always)]
    fn winner(&mut self, from: usize) -> Result<Option<(Entry, Span)>, SearchError> {
        while let Some(entry) = self.queue.pop() {
            let Entry { start, number, end, began, .. } = entry;
            if began < from && self.resumes(entry) {
                continue;
            } else if start < from && began < from {
                self.requeue(
                    Entry { wasted: entry.wasted + end.unwrap_or(start) - start, ..entry },
                    from,
                )?;
                continue;
            }
            let span = match end {
                Some(end)
                    if entry.list.is_none()
                        || !self.searchers[number].regex.pattern.seeks_longest() =>
                {
                    Ok(Span { start, end })
                }
                _ => self.scan(number, Want::Span).0.find_at(start, from)?,
            };
            match span {
                Ok(span) => return Ok(Some((entry, span))),
                Err(next) if next > self.text.bytes.len() => {}
                Err(start) if self.resumes(entry) => self.queue.push(Entry { start, ..entry }),
                Err(next) => self.requeue(entry, next)?,
            }
        }
        Ok(None)
    }

    fn run<'t>(
        &mut self,
        resuming: &[usize],
        mut template_of: impl FnMut(usize) -> &'t Template,
        out: &mut Output,
    ) -> Result<bool, SearchError> {
        let (text, mut copied, mut from) = (self.text, None, 0);
        while let Some((entry, span)) = self.winner(from)? {
            // As in `gsub`, an empty match that touches the previous one inserts nothing.
            if copied < Some(span.end) {
                out.append(
                    text.bytes.get(copied.unwrap_or(0)..span.start).unwrap_or_default(),
                    self.meter,
                )?;
                copied = Some(span.end);
                let template = template_of(entry.number);
                if let Some(literal) = template.literal_only() {
                    out.append(literal, self.meter)?;
                } else {
                    let mut scan = self.scan(entry.number, Want::Groups);
                    match entry.end.filter(|_| entry.list.is_none()) {
                        Some(_) => _ = scan.find(entry.began)?,
                        None => _ = scan.0.find_at(entry.start, from)?,
                    }
                    template.expand(&mut scan, span, out)?;
                }
            }
            let Some(next) = Stepping::Replace.next_start(span, text) else { break };
            from = next.max(text.next(from).min(text.bytes.len()));
            if !self.resumes(entry) {
                self.requeue(entry, from)?;
            }
            for &number in resuming {
                self.requeue(Entry { number, ..Entry::NEW }, from)?;
            }
        }
        copied.map_or(Ok(false), |copied| {
            out.append(&text.bytes[copied..], self.meter).map(|()| true)
        })
    }
}

impl SetSearcher<'_> {
    /// Appends `text` with the matches of all patterns replaced in one pass: the leftmost wins,
    /// then the earlier pattern. `template_of` gets each winner's number and gives its template.
    /// With no match it appends nothing and gives false.
    pub fn replace<'t>(
        &mut self,
        text: Text,
        template_of: impl FnMut(usize) -> &'t Template,
        bytes: &mut Vec<u8>,
        meter: &mut Meter,
    ) -> Result<bool, SearchError> {
        let Replacing { lists, list_searchers, shortlist, resuming, queue, begun, texts } =
            self.replacing.get_or_insert_with(|| Replacing::new(self.set));
        *texts += 1;
        queue.latest = None;
        queue.rest.clear();
        list_searchers.iter_mut().for_each(|searcher| _ = searcher.scan(text, Want::Span, meter));
        let (searchers, serial) = (&mut self.searchers[..], *texts);
        shortlist.with_candidates(text, meter, |candidates, meter| {
            let mut pass =
                Pass { text, searchers, lists, list_searchers, queue, begun, serial, meter };
            (0..lists.len())
                .try_for_each(|list| pass.requeue(Entry { list: Some(list), ..Entry::NEW }, 0))?;
            candidates
                .iter()
                .try_for_each(|&number| pass.requeue(Entry { number, ..Entry::NEW }, 0))?;
            pass.run(resuming, template_of, &mut Output::new(bytes))
        })
    }
}
