//! What the machine keeps of a path that has ended: a finished scope, a memoised state or a match.

use super::{Backtracker, Machine};
use crate::common::error::SearchError;
use crate::engines::backtrack::memo::State;
use crate::engines::backtrack::program::MemoPoint;
use crate::engines::backtrack::stack::Frame;
use crate::engines::backtrack::starts::Goal;
use crate::tree::EmptyMatch;

impl Machine<'_, '_> {
    pub(super) fn leave(&mut self, rewind: bool, at: usize) -> Result<usize, SearchError> {
        let Backtracker { stack, memo, .. } = self.state;
        let bottom = stack.barrier();
        self.steps += (stack.frames.len() - bottom) / 4;
        if !self.program.memo_points.is_empty() {
            memo.record_success(stack, bottom, at as u32, self.program.slots)?;
        }
        let resume_at = match stack.frames.get(bottom) {
            Some(Frame::Barrier { at: entered, .. }) if rewind => *entered as usize,
            _ => at,
        };
        stack.cut(bottom);
        self.settled = self.settled.min(bottom);
        Ok(resume_at)
    }

    pub(super) fn consult(
        &mut self,
        point: &MemoPoint,
        at: usize,
        next: &mut usize,
    ) -> Result<Option<usize>, SearchError> {
        let Backtracker { stack, memo, .. } = self.state;
        let empty_loops =
            point.loops.iter().filter(|&&began| stack.get(began) == at as u32).count();
        let state = State {
            row: point.row + empty_loops as u32,
            target: point.target.map_or(0, |target| stack.get(target).wrapping_sub(at as u32)),
            at: at as u32,
        };
        if memo.has_failed(state) {
            return Ok(None);
        }
        if let Some(leave) = point.leave {
            if let Some(end) = memo.replay(state, stack) {
                *next = leave as usize;
                return Ok(Some(end));
            }
        } else if self.longest.is_some() && memo.has_matched(state) {
            self.settle()?;
            return Ok(None);
        }
        stack.frames.push(Frame::Memo { row: state.row, target: state.target, at: state.at });
        Ok(Some(at))
    }

    /// Notes a match that ends at `at`, and says whether the search is over.
    #[inline(always)]
    pub(super) fn accept(&mut self, at: usize) -> Result<bool, SearchError> {
        let state = &mut *self.state;
        let start = state.stack.registers[0] as usize;
        match self.program.rules.empty {
            EmptyMatch::Never if start == at => return Ok(false),
            EmptyMatch::NotAtResume if start == at && at == self.request.resume => {
                return Ok(false);
            }
            _ => state.stack.registers[1] = at as u32,
        }
        let slots = &state.stack.registers[..self.program.slots as usize];
        if self.longest < Some(at) {
            match (&mut self.captures.slots[..], slots) {
                // Calling a routine to copy two numbers would be a tenth of a short match's time.
                ([first, last], [_, _]) => (*first, *last) = (start as u32, at as u32),
                _ => slots.clone_into(&mut self.captures.slots),
            }
            self.longest = Some(at);
        }
        if self.request.goal == Goal::First {
            return Ok(true);
        }
        if at == self.haystack.bytes.len() {
            state.memo.forget_matched();
            return Ok(true);
        }
        self.settle()?;
        Ok(false)
    }

    /// While looking for a longer match: each lazy choice on the way here has had its success.
    fn settle(&mut self) -> Result<(), SearchError> {
        let Backtracker { stack, memo, .. } = self.state;
        for frame in &mut stack.frames[self.settled..] {
            match *frame {
                Frame::Memo { row, target, at } => memo.record_match(State { row, target, at })?,
                Frame::RetryLazy { .. } | Frame::TakeMore { .. } => {}
                _ => continue,
            }
            *frame = Frame::Spent;
        }
        self.settled = stack.frames.len();
        Ok(())
    }
}
