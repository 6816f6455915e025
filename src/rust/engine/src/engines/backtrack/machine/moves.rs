//! The instructions that move over a stretch of text, and their second thoughts on backtracking.

use super::{LongRun, Machine};
use crate::common::error::SearchError;
use crate::common::meter::BYTES_PER_STEP;
use crate::common::text::{Text, is_continuation};
use crate::engines::backtrack::program::Inst;
use crate::engines::backtrack::stack::Frame;
use crate::engines::captures::UNSET;
use crate::engines::class::RunEnds;
use crate::tree::{BackRef, Greed, UNBOUNDED};
use crate::unicode::case::Folding;

/// A shorter run is read again in less time than remembering it takes.
const LONG_RUN_BYTES: usize = 256;

impl Machine<'_, '_> {
    #[inline]
    pub(super) fn expect(&mut self, wanted: &[u8], at: usize) -> Option<usize> {
        let found = self.haystack.bytes.get(at..at + wanted.len())?;
        if wanted.len() <= 16 {
            return wanted.iter().zip(found).all(|(a, b)| a == b).then_some(at + wanted.len());
        }
        let blocks = wanted.chunks(BYTES_PER_STEP).zip(found.chunks(BYTES_PER_STEP));
        let equal = wanted[..8] == found[..8]
            && blocks.inspect(|_| self.steps += 1).all(|(wanted, found)| wanted == found);
        equal.then_some(at + wanted.len())
    }

    #[inline(always)]
    pub(super) fn back_reference(&mut self, reference: &BackRef, at: usize) -> Option<usize> {
        let stack = &self.state.stack;
        let haystack = self.haystack;
        // Group 0, which only extended patterns can name, is the match so far.
        let end_of = |group: u32| if group == 0 { at as u32 } else { stack.get(2 * group + 1) };
        let Some(&group) = reference.groups.iter().find(|&&group| end_of(group) != UNSET) else {
            return reference.unset_is_empty.then_some(at);
        };
        let wanted = self
            .request
            .haystack
            .bytes
            .get(stack.get(2 * group) as usize..end_of(group) as usize)?;
        match reference.folding {
            None => self.expect(wanted, at),
            Some(folding) => self.expect_folded(folding, Text::new(wanted, haystack.is_wide()), at),
        }
    }

    pub(super) fn expect_folded(
        &mut self,
        folding: Folding,
        wanted: Text,
        at: usize,
    ) -> Option<usize> {
        let compared = folding.match_at(wanted, self.haystack, at);
        self.steps += (compared.reached - at) / 2;
        compared.is_same.then_some(compared.reached)
    }

    #[inline(always)]
    pub(super) fn run(
        &mut self,
        pc: usize,
        at: usize,
        class: u32,
        (min, max): (u32, u32),
        greed: Greed,
    ) -> Result<Option<usize>, SearchError> {
        let most = if greed == Greed::Lazy { min } else { max };
        let matcher = &self.program.classes[class as usize];
        let known_end = self.end_of_long_run(class, at).filter(|_| most == UNBOUNDED);
        let read = if known_end.is_some() { min } else { most };
        let (shortest, longest) = match matcher.run(self.haystack, at, min, read, self.meter)? {
            RunEnds::Between { shortest, longest } => (shortest, longest),
            RunEnds::TooSoon(stop) => {
                self.steps += (stop - at) / BYTES_PER_STEP;
                return Ok(None);
            }
        };
        self.steps += 1 + matcher.bytes_read(longest - at) / BYTES_PER_STEP;
        if longest - at >= LONG_RUN_BYTES
            && read == UNBOUNDED
            && self.program.haystack_end.is_none()
        {
            let length = self.haystack.bytes.len();
            self.state.long_run =
                Some(LongRun { class, after_start: length - at, after_end: length - longest });
        }
        let longest = known_end.unwrap_or(longest);
        if at == self.start && most == UNBOUNDED && self.program.skippable == Some(class) {
            self.skippable_end = Some(longest);
        }
        let pc = pc as u32;
        let at = longest as u32;
        match greed {
            Greed::Greedy if shortest < longest => {
                self.push(Frame::GiveBack { pc, at, floor: shortest as u32 })
            }
            Greed::Lazy => self.push(Frame::TakeMore {
                pc,
                at,
                left: if max == UNBOUNDED { max } else { max - min },
            }),
            _ => {}
        }
        Ok(Some(longest))
    }

    /// Where the long run of `class` ends, if a character of it starts at `at`.
    #[inline(always)]
    fn end_of_long_run(&self, class: u32, at: usize) -> Option<usize> {
        let run = self.state.long_run.filter(|run| run.class == class)?;
        let bytes = self.haystack.bytes;
        let is_inside = (run.after_end + 1..=run.after_start).contains(&(bytes.len() - at));
        (is_inside && !is_continuation(bytes[at])).then(|| bytes.len() - run.after_end)
    }

    /// The latest end of a greedy run before `at` from which the next instruction can go on.
    #[inline]
    pub(super) fn give_back(&mut self, pc: u32, at: u32, floor: u32) -> Option<usize> {
        let haystack = self.haystack;
        let mut end = at as usize;
        loop {
            let found = self.program.guards[pc as usize + 1]
                .find_last(&haystack.bytes[..end], floor as usize);
            self.steps += (end - found.unwrap_or(floor as usize)) / BYTES_PER_STEP;
            end = found?;
            if !haystack.is_wide() || !is_continuation(haystack.bytes[end]) || end == floor as usize
            {
                break;
            }
        }
        if end > floor as usize {
            self.push(Frame::GiveBack { pc, at: end as u32, floor });
        }
        Some(end)
    }

    /// The earliest end of a lazy run after `at` from which the next instruction can go on.
    pub(super) fn take_more(
        &mut self,
        pc: u32,
        at: u32,
        mut left: u32,
    ) -> Result<Option<usize>, SearchError> {
        let Inst::Run { class, .. } = self.program.insts[pc as usize] else { return Ok(None) };
        let class = &self.program.classes[class as usize];
        let haystack = self.haystack;
        let mut at = at as usize;
        let stops = self.program.guards[pc as usize + 1] | !class.certain();
        while left > 0 {
            let Some(next) = class.step(haystack, at) else { break };
            at = if left == UNBOUNDED { stops.find(haystack.bytes, next) } else { next };
            left -= u32::from(left != UNBOUNDED);
            self.steps += 1 + (at - next) / BYTES_PER_STEP;
            if haystack.is_wide() && is_continuation(self.byte_at(at)) {
                at = haystack.next(at);
            }
            if self.viable(pc as usize + 1, at) {
                self.push(Frame::TakeMore { pc, at: at as u32, left });
                return Ok(Some(at));
            }
            self.tick()?;
        }
        Ok(None)
    }

    /// The first start of a look-behind whose lengths run from `first` to `last`.
    pub(super) fn step_back(
        &mut self,
        pc: usize,
        mut at: usize,
        first: u32,
        last: u32,
    ) -> Option<usize> {
        let haystack = self.haystack;
        let mut count = first.min(last);
        at = haystack.rewind(at, count as usize)?;
        while let Some(earlier) = haystack.previous(at).filter(|_| count < first) {
            at = earlier;
            count += 1;
        }
        self.steps += count as usize / 2;
        if count != last {
            self.push(Frame::StepBack { pc: pc as u32, at: at as u32, count });
        }
        Some(at)
    }

    /// The next start of that look-behind.
    pub(super) fn step_again(&mut self, pc: u32, at: u32, count: u32) -> Option<usize> {
        let Inst::StepBack { last, .. } = self.program.insts[pc as usize] else { return None };
        let haystack = self.haystack;
        let (at, count) = if count < last {
            (haystack.previous(at as usize)?, count + 1)
        } else {
            (haystack.next(at as usize), count - 1)
        };
        if count != last {
            self.push(Frame::StepBack { pc, at: at as u32, count });
        }
        Some(at)
    }
}
