//! Turns the hits of a source's blocks into numbered lines, with their context, and joins the
//! records that lie across blocks.

use std::collections::VecDeque;

use super::hits::{Hit, Hits, Role};
use super::query::{Line, Query, Take};
use super::sift::Sifter;
use crate::drive::request::Host;
use crate::drive::task::Part;
use crate::problem::{Oddities, Problem};
use crate::text::cut::{Cuts, LONGEST_TEXT};
use crate::text::units::count_lines;

/// Lines handed over at a time, few enough to stay in the processor's nearest cache.
const BATCH_LINES: usize = 1 << 8;

/// How far the delivery of one source has come.
#[derive(Default)]
pub struct Delivery {
    pub source: usize,
    /// The lines in its earlier blocks.
    lines: u64,
    selected: u64,
    /// Lines still to be delivered after the last selected one.
    owed: u64,
    /// The number of the last line that has been delivered.
    reached: u64,
    held: Held,
    /// The record that has yet to end, and the number of its first line.
    open: Option<(u64, Part<Hits>)>,
    told: Oddities,
}

/// The last lines of earlier blocks, which may yet come before a selected one.
#[derive(Default)]
struct Held {
    bytes: VecDeque<u8>,
    /// The number and the length of each.
    lines: VecDeque<(u64, usize)>,
}

impl Held {
    fn push(&mut self, number: u64, text: &[u8]) -> Result<(), Problem> {
        self.bytes.try_reserve(text.len())?;
        self.lines.try_reserve(1)?;
        self.bytes.extend(text);
        self.lines.push_back((number, text.len()));
        Ok(())
    }

    fn keep_last(&mut self, count: usize) {
        let dropped = self.lines.drain(..self.lines.len().saturating_sub(count));
        self.bytes.drain(..dropped.map(|(_, length)| length).sum::<usize>());
    }

    fn iter(&mut self) -> impl Iterator<Item = Line<'_>> {
        self.lines.iter().scan(&*self.bytes.make_contiguous(), |rest, &(number, length)| {
            let text;
            (text, *rest) = rest.split_at(length);
            Some(Line { number, text, selected: false, notes: &[] })
        })
    }
}

/// Lines on their way to the caller.
struct Batch<'b, 't> {
    source: usize,
    lines: Vec<Line<'b>>,
    take: Take<'t>,
}

impl<'b> Batch<'b, '_> {
    #[inline(always)]
    fn push(&mut self, line: Line<'b>) -> Result<(), Problem> {
        self.lines.push(line);
        if self.lines.len() < BATCH_LINES { Ok(()) } else { self.send() }
    }

    fn send(&mut self) -> Result<(), Problem> {
        let goes_on = self.lines.is_empty() || (self.take)(self.source, &self.lines);
        self.lines.clear();
        if goes_on { Ok(()) } else { Err(Problem::Stopped) }
    }
}

impl Delivery {
    pub fn new(source: usize) -> Self {
        Self { source, ..Self::default() }
    }

    /// Whether nothing more is wanted of the source.
    pub fn is_complete(&self, query: &Query) -> bool {
        self.selected == query.max_count && self.owed == 0
    }

    /// A problem that lies beyond what is wanted is not reported, since it is met only by chance.
    pub fn deliver(
        &mut self,
        part: &mut Part<Hits>,
        query: &Query,
        sifter: &mut Sifter,
        host: &dyn Host,
        take: Take,
    ) -> Result<(), Problem> {
        let first = self.lines + 1;
        let mut hits = &part.found.hits[..];
        if let [continuation @ Hit { role: Role::Continuation, .. }, rest @ ..] = hits {
            self.extend_record(first, &part.text()[continuation.range.clone()])?;
            hits = rest;
        }
        let ends_record = part.found.starts_record || part.block.is_last;
        if let Some((number, mut record)) = self.open.take_if(|_| ends_record) {
            sifter.sift_record(&mut record);
            self.hand_over(&record, &record.found.hits, number, query, take)?;
            self.conclude(record.block.problem, number, query)?;
        }
        if let [rest @ .., opening @ Hit { role: Role::Opening, .. }] = hits {
            self.extend_record(first + opening.index, &part.text()[opening.range.clone()])?;
            hits = rest;
        }
        self.hand_over(part, hits, first, query, take)?;
        let last = if self.is_complete(query) { self.reached } else { u64::MAX };
        part.found
            .oddities
            .untold(&mut self.told, self.lines, last)
            .for_each(|notice| host.notice(self.source, notice));
        self.lines += part.found.lines;
        self.conclude(part.block.problem.take(), first, query)
    }

    fn conclude(&self, problem: Option<Problem>, first: u64, query: &Query) -> Result<(), Problem> {
        problem
            .filter(|_| !self.is_complete(query))
            .map_or(Ok(()), |problem| Err(problem.after_lines(first - 1)))
    }

    /// Adds `lines` to the open record, or opens one whose first line has this `number`.
    fn extend_record(&mut self, number: u64, lines: &[u8]) -> Result<(), Problem> {
        let record = &mut self.open.get_or_insert_with(|| (number, Part::default())).1.block;
        if record.length + lines.len() > LONGEST_TEXT {
            return Err(Problem::TooLong);
        }
        record.buffer.try_reserve(lines.len() + 1)?;
        record.buffer.extend_from_slice(lines);
        record.buffer.push(b'\n');
        record.length = record.buffer.len();
        record.form.cuts = Cuts::LineFeeds;
        Ok(())
    }

    /// Delivers some `hits` of a block whose first line has the number `first`.
    fn hand_over(
        &mut self,
        part: &Part<Hits>,
        hits: &[Hit],
        first: u64,
        query: &Query,
        take: Take,
    ) -> Result<(), Problem> {
        let text = part.text();
        let reach = query.context.try_into().unwrap_or(usize::MAX);
        let line = |hit: &Hit, selected, notes| Line {
            number: first + hit.index,
            text: &text[hit.range.clone()],
            selected,
            notes,
        };
        let lines = Vec::with_capacity(hits.len().min(BATCH_LINES));
        let mut batch = Batch { source: self.source, lines, take };
        // The hits from `waiting` on have not been delivered.
        let mut waiting = 0;
        let mut noted = 0;
        for (place, hit) in hits.iter().enumerate() {
            let notes =
                &part.found.notes[std::mem::replace(&mut noted, hit.notes_end)..hit.notes_end];
            if hit.role == Role::Selected && self.selected < query.max_count {
                if reach > 0 {
                    let before = &hits[waiting.max(place.saturating_sub(reach))..place];
                    self.release_held(reach - before.len(), batch.take)?;
                    before.iter().try_for_each(|hit| batch.push(line(hit, false, &[])))?;
                }
                batch.push(line(hit, true, notes))?;
                (self.selected, self.owed) = (self.selected + 1, query.context);
            } else if self.owed > 0 {
                batch.push(line(hit, false, &[]))?;
                self.owed -= 1;
            } else {
                continue;
            }
            waiting = place + 1;
        }
        if let Some(last) = hits[..waiting].last() {
            self.reached = first + last.index + count_lines(&text[last.range.clone()]);
        }
        for hit in &hits[waiting.max(hits.len().saturating_sub(reach))..] {
            self.held.push(first + hit.index, &text[hit.range.clone()])?;
        }
        self.held.keep_last(reach);
        batch.send()
    }

    /// Delivers the last `count` of the lines that are held, and forgets the rest.
    fn release_held(&mut self, count: usize, take: Take) -> Result<(), Problem> {
        let mut held = std::mem::take(&mut self.held);
        held.keep_last(count);
        let mut batch = Batch { source: self.source, lines: Vec::new(), take };
        held.iter().try_for_each(|line| batch.push(line))?;
        batch.send()
    }
}
