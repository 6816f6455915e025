//! Chooses the engine. The choice may change the speed, never the match; `tests/engines_agree.rs`
//! holds each strategy to that.
//!
//! These are the strategies, in the order in which they are tried. Each file says when its own
//! applies, when it gives up, and which benchmark shows it.
//!
//! 1. [`direct`]: one engine runs the pattern alone, as for plain text or a run of one class.
//! 2. [`landmarks`]: a vector scan for literals skips to the few starts that can match.
//! 3. [`from_end`]: a DFA reads backwards, if every match touches an end of the text.
//! 4. [`word_list`]: Aho-Corasick finds the match, if the pattern is a long list of plain words.
//! 5. [`dfa`]: a DFA finds the match, or where one may start.
//! 6. [`backtrack`]: the backtracker tries the starts that are left, memoising if it must.
//! 7. [`posix`]: a tagged DFA finds the longest match and its groups, if POSIX may differ.
//!
//! No strategy calls another. Each gives a [`Verdict`], and the list here decides what comes next.
//!
//! The backtracker is cheap to build and runs everything, so a new pattern starts there. The four
//! before it have to be earned, and to keep earning their place, in a [`ledger`].

mod automata;
mod backtrack;
mod dfa;
mod direct;
mod from_end;
mod landmarks;
pub mod ledger;
pub mod pattern;
pub mod plan;
mod posix;
pub mod prices;
pub mod state;
mod word_list;

use crate::common::error::SearchError;
use crate::common::text::Span;
use plan::{General, Plan};
use state::{Search, Starts, Verdict};

impl Search<'_, '_> {
    /// The first match that starts at or after `from`, with `\G` holding at `resume`.
    #[inline(always)]
    pub fn find(&mut self, from: usize, resume: usize) -> Result<Option<Span>, SearchError> {
        match self.plan {
            Plan::Direct(engine) => direct::find(self, engine, from),
            Plan::General(plan) => self.find_in_rounds(plan, from, resume),
        }
    }

    /// The match that starts at `start`, or else the next start that could have one. Trying each in
    /// turn is linear too.
    pub fn find_at(
        &mut self,
        start: usize,
        resume: usize,
    ) -> Result<Result<Span, usize>, SearchError> {
        let Plan::General(plan) = self.plan else {
            return Ok(direct::find_at(self, start)?.ok_or(self.text.next(start)));
        };
        let only = Starts { first: start, last: start };
        loop {
            let verdict = backtrack::find(self, plan, only, resume)?;
            match posix::settle(self, plan, verdict)? {
                Verdict::Match(span) => return Ok(Ok(span)),
                Verdict::NotBefore(next) if next == start => {}
                Verdict::NotBefore(next) => return Ok(Err(next)),
                _ => return Ok(Err(usize::MAX)),
            }
        }
    }

    #[inline(always)]
    fn find_in_rounds(
        &mut self,
        plan: &General,
        mut from: usize,
        resume: usize,
    ) -> Result<Option<Span>, SearchError> {
        while from <= self.text.bytes.len() && (from == 0 || !self.pattern.facts.anchored) {
            match self.round(plan, from, resume)? {
                Verdict::Match(span) => return Ok(Some(span)),
                Verdict::NotBefore(next) => from = next,
                _ => break,
            }
        }
        Ok(None)
    }

    /// Most texts end at the first strategy. Were this inside the loop, or the others inside this,
    /// the compiler would prepare for them all before it tried one.
    #[inline(never)]
    fn round(
        &mut self,
        plan: &General,
        from: usize,
        resume: usize,
    ) -> Result<Verdict, SearchError> {
        let (end, before) = (self.text.bytes.len(), self.meter.steps());
        let verdict = landmarks::find(self, plan, Starts { first: from, last: end })?
            .or_next(|starts| self.try_engines(plan, starts, resume))?;
        let reached = match verdict {
            Verdict::Match(span) => span.end,
            Verdict::NotBefore(next) => next,
            _ => end,
        };
        let steps = self.meter.steps() - before;
        let unrecorded = &mut self.lane().unrecorded;
        let is_last = !matches!(verdict, Verdict::NotBefore(_));
        if unrecorded.add(steps, reached.saturating_sub(from), is_last) >= plan.batch_steps {
            self.lane().record(plan);
        }
        Ok(verdict)
    }

    #[inline(never)]
    fn try_engines(
        &mut self,
        plan: &General,
        starts: Starts,
        resume: usize,
    ) -> Result<Verdict, SearchError> {
        self.memory.backtracker.useful_steps = 0;
        let verdict = from_end::find(self, plan, starts)?
            .or_next(|starts| word_list::find(self, plan, starts))?
            .or_next(|starts| dfa::find(self, plan, starts))?
            .or_next(|starts| backtrack::find(self, plan, starts, resume))?;
        let verdict = posix::settle(self, plan, verdict)?;
        if matches!(verdict, Verdict::Match(_)) && dfa::leaves_to_backtracker(self, plan) {
            let needed = self.memory.backtracker.useful_steps;
            self.lane().unrecorded.excuse(needed);
        }
        Ok(verdict)
    }
}
