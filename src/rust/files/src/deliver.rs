//! Turns the hits of a source's blocks into numbered lines, with their context, and joins the
//! records that lie across blocks.

use std::collections::VecDeque;

use crate::block::{Block, Hit, LONGEST_TEXT, Role, count_lines};
use crate::problem::{Notice, Problem};
use crate::request::{Host, Line, Request};
use crate::sift::Sifter;

/// Lines handed to the host at a time, few enough to stay in the processor's nearest cache.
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
    open: Option<(u64, Block)>,
    has_said: [bool; 3],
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

/// Lines on their way to the host.
struct Batch<'b, 'h, H> {
    source: usize,
    lines: Vec<Line<'b>>,
    host: &'h mut H,
}

impl<'b, H: Host> Batch<'b, '_, H> {
    #[inline(always)]
    fn push(&mut self, line: Line<'b>) -> Result<(), Problem> {
        self.lines.push(line);
        if self.lines.len() < BATCH_LINES { Ok(()) } else { self.send() }
    }

    fn send(&mut self) -> Result<(), Problem> {
        let goes_on = self.lines.is_empty() || self.host.take(self.source, &self.lines);
        self.lines.clear();
        if goes_on { Ok(()) } else { Err(Problem::Stopped) }
    }
}

impl Delivery {
    pub fn new(source: usize) -> Self {
        Self { source, ..Self::default() }
    }

    /// Whether nothing more is wanted of the source.
    pub fn is_complete(&self, request: &Request) -> bool {
        self.selected == request.max_count && self.owed == 0
    }

    /// A problem that lies beyond what is wanted is not reported, since it is met only by chance.
    pub fn deliver(
        &mut self,
        block: &mut Block,
        request: &Request,
        sifter: &mut Sifter,
        host: &mut impl Host,
    ) -> Result<(), Problem> {
        let first = self.lines + 1;
        let mut hits = &block.hits[..];
        if let [continuation @ Hit { role: Role::Continuation, .. }, rest @ ..] = hits {
            self.extend_record(first, &block.text()[continuation.range.clone()])?;
            hits = rest;
        }
        let ends_record = block.starts_record || block.is_last;
        if let Some((number, mut record)) = self.open.take_if(|_| ends_record) {
            sifter.sift_record(&mut record);
            self.hand_over(&record, &record.hits, number, request, host)?;
            self.conclude(record.problem, number, request)?;
        }
        if let [rest @ .., opening @ Hit { role: Role::Opening, .. }] = hits {
            self.extend_record(first + opening.index, &block.text()[opening.range.clone()])?;
            hits = rest;
        }
        self.hand_over(block, hits, first, request, host)?;
        self.give_notices(block, request, host);
        self.lines += block.lines;
        self.conclude(block.problem.take(), first, request)
    }

    fn conclude(
        &self,
        problem: Option<Problem>,
        first: u64,
        request: &Request,
    ) -> Result<(), Problem> {
        match problem.filter(|_| !self.is_complete(request)) {
            Some(Problem::Search(error, index)) => Err(Problem::Search(error, first + index)),
            problem => problem.map_or(Ok(()), Err),
        }
    }

    /// Adds `lines` to the open record, or opens one whose first line has this `number`.
    fn extend_record(&mut self, number: u64, lines: &[u8]) -> Result<(), Problem> {
        let (_, record) = self.open.get_or_insert_with(|| (number, Block::default()));
        if record.length + lines.len() > LONGEST_TEXT {
            return Err(Problem::TooLong);
        }
        record.buffer.try_reserve(lines.len() + 1)?;
        record.buffer.extend_from_slice(lines);
        record.buffer.push(b'\n');
        (record.length, record.is_cut) = (record.buffer.len(), true);
        Ok(())
    }

    /// Delivers some `hits` of a block whose first line has the number `first`.
    fn hand_over(
        &mut self,
        block: &Block,
        hits: &[Hit],
        first: u64,
        request: &Request,
        host: &mut impl Host,
    ) -> Result<(), Problem> {
        let text = block.text();
        let reach = request.context.try_into().unwrap_or(usize::MAX);
        let line = |hit: &Hit, selected, notes| Line {
            number: first + hit.index,
            text: &text[hit.range.clone()],
            selected,
            notes,
        };
        let lines = Vec::with_capacity(hits.len().min(BATCH_LINES));
        let mut batch = Batch { source: self.source, lines, host };
        // The hits from `waiting` on have not been delivered.
        let mut waiting = 0;
        let mut noted = 0;
        for (place, hit) in hits.iter().enumerate() {
            let notes = &block.notes[std::mem::replace(&mut noted, hit.notes_end)..hit.notes_end];
            if hit.role == Role::Selected && self.selected < request.max_count {
                if reach > 0 {
                    let before = &hits[waiting.max(place.saturating_sub(reach))..place];
                    self.release_held(reach - before.len(), batch.host)?;
                    before.iter().try_for_each(|hit| batch.push(line(hit, false, &[])))?;
                }
                batch.push(line(hit, true, notes))?;
                (self.selected, self.owed) = (self.selected + 1, request.context);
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
    fn release_held(&mut self, count: usize, host: &mut impl Host) -> Result<(), Problem> {
        let mut held = std::mem::take(&mut self.held);
        held.keep_last(count);
        let mut batch = Batch { source: self.source, lines: Vec::new(), host };
        held.iter().try_for_each(|line| batch.push(line))?;
        batch.send()
    }

    fn give_notices(&mut self, block: &Block, request: &Request, host: &mut impl Host) {
        let last = if self.is_complete(request) { self.reached } else { u64::MAX };
        let firsts = [block.first_invalid, block.first_after_zeros, block.first_zero];
        let notices: [fn(u64) -> Notice; 3] = [Notice::Invalid, Notice::LeadingZeros, Notice::Zero];
        for ((index, notice), has_said) in firsts.into_iter().zip(notices).zip(&mut self.has_said) {
            let number = index.map(|index| self.lines + 1 + index);
            if let Some(number) = number.filter(|&number| number <= last && !*has_said) {
                host.notice(self.source, notice(number));
                *has_said = true;
            }
        }
        if block.needs_dictionary {
            host.notice(self.source, Notice::NeedsDictionary);
        }
    }
}
