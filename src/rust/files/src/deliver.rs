//! Turns the hits of a source's blocks into numbered lines, with their context.

use std::collections::VecDeque;

use crate::block::Block;
use crate::{Host, Line, Notice, Problem, Request};

/// How far the delivery of one source has come.
#[derive(Default)]
pub struct Delivery {
    pub source: usize,
    /// The lines in its earlier blocks.
    lines: u64,
    selected: u64,
    /// Lines still to be delivered after the last selected one.
    owed: u64,
    /// The last lines of earlier blocks that may yet come before a selected one.
    held: VecDeque<Vec<u8>>,
    has_said_invalid: bool,
    has_said_zero: bool,
}

/// The lines of `text`, each of which a line feed ends.
fn lines_of(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').map(|line| &line[..line.len() - 1])
}

fn context(number: u64, text: &[u8]) -> Line<'_> {
    Line { number, text, selected: false, notes: &[] }
}

fn at_most(count: u64) -> usize {
    count.try_into().unwrap_or(usize::MAX)
}

impl Delivery {
    pub fn new(source: usize) -> Self {
        Self { source, ..Self::default() }
    }

    /// Whether nothing more is wanted of the source.
    pub fn is_complete(&self, request: &Request) -> bool {
        self.selected == request.max_count && self.owed == 0
    }

    /// Adds the lines that are owed from the start of `gap`, and gives the rest of it.
    fn pay<'b>(&mut self, mut gap: &'b [u8], first: u64, lines: &mut Vec<Line<'b>>) -> &'b [u8] {
        for (number, text) in (first..).zip(lines_of(gap).take(at_most(self.owed))) {
            lines.push(context(number, text));
            (gap, self.owed) = (&gap[text.len() + 1..], self.owed - 1);
        }
        gap
    }

    pub fn deliver(
        &mut self,
        block: &mut Block,
        request: &Request,
        host: &mut impl Host,
    ) -> Result<(), Problem> {
        let (text, first, reach) = (block.text(), self.lines + 1, at_most(request.context));
        let (mut held, mut lines) = (std::mem::take(&mut self.held), Vec::new());
        lines.try_reserve(block.hits.len()).map_err(|_| Problem::Memory)?;
        // Where the lines after the last hit begin, and the number of the first.
        let (mut at, mut next, mut notes) = (0, first, 0);
        for hit in block.hits.iter().take(at_most(request.max_count - self.selected)) {
            let number = first + hit.index;
            if reach > 0 {
                let gap = self.pay(&text[at..hit.range.start], next, &mut lines);
                let earlier = held.iter().rev().filter(|_| at == 0).map(Vec::as_slice);
                let (before, start) = (lines_of(gap).rev().chain(earlier).take(reach), lines.len());
                lines.extend(before.zip(1..).map(|(text, back)| context(number - back, text)));
                lines[start..].reverse();
            }
            let notes = &block.notes[std::mem::replace(&mut notes, hit.notes_end)..hit.notes_end];
            lines.push(Line { number, text: &text[hit.range.clone()], selected: true, notes });
            (at, next) = (hit.range.end + 1, number + 1);
            (self.selected, self.owed) = (self.selected + 1, request.context);
        }
        // The text of a block that failed need not be tidy.
        let is_whole = block.problem.is_none() || self.selected == request.max_count;
        let rest = self.pay(if is_whole { &text[at..] } else { &[] }, next, &mut lines);
        let last = lines.last().map(|line| line.number).filter(|_| self.is_complete(request));
        self.give_notices(block, last.unwrap_or(u64::MAX), host);
        if !host.take(self.source, block.bytes_read, &lines) {
            return Err(Problem::Stopped);
        }
        let latest: Vec<_> = lines_of(rest).rev().take(reach).map(<[u8]>::to_vec).collect();
        if at > 0 {
            held.clear();
        }
        held.extend(latest.into_iter().rev());
        held.drain(..held.len().saturating_sub(reach));
        (self.held, self.lines) = (held, self.lines + block.lines);
        match block.problem.take().filter(|_| !self.is_complete(request)) {
            Some(Problem::Search(error, index)) => Err(Problem::Search(error, first + index)),
            problem => problem.map_or(Ok(()), Err),
        }
    }

    /// What lies beyond the `last` line that is wanted is not reported, since it is read only by chance.
    fn give_notices(&mut self, block: &Block, last: u64, host: &mut impl Host) {
        let mut give = |index: Option<u64>, has_said: &mut bool, notice: fn(u64) -> Notice| {
            let number = index.map(|index| self.lines + 1 + index);
            if let Some(number) = number.filter(|&number| number <= last && !*has_said) {
                host.notice(self.source, notice(number));
                *has_said = true;
            }
        };
        give(block.first_invalid, &mut self.has_said_invalid, Notice::Invalid);
        give(block.first_zero, &mut self.has_said_zero, Notice::Zero);
        if block.needs_dictionary {
            host.notice(self.source, Notice::NeedsDictionary);
        }
    }
}
