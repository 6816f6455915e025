//! Tries one start of a pattern for a few steps.
//!
//! A key of a set's index nearly always lies in a match, or a few bytes show that it does not. Settling
//! that here spares each of thousands of patterns its own engines and their memory. The steps of all
//! the patterns lie in one list, where those of a usual rule fill a line or two of the processor's cache.
//!
//! `\bACME\s+(BANK|MART)` and `tax\w*` qualify; `(ab)+` and a long run are left to the pattern's own
//! engines. Benchmarks: `many-patterns`, `table-of-words`.

mod steps;
mod writer;

use super::class::RunEnds;
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::Text;
pub use steps::{FirstStep, Glances};
use steps::{LONGEST_RUN, Step};
pub use writer::GlanceWriter;

/// It also bounds the depth of the recursion.
const MOST_CHOICES: usize = 48;
const LOWER_CASE_BITS: u64 = u64::from_le_bytes([0x20; 8]);

/// What a glance has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glance {
    /// The match that backtracking finds first ends here.
    Match(usize),
    NoMatch,
    Unsure,
}

impl Glances {
    /// For a pattern whose starts are separate.
    #[inline]
    pub fn glance(
        &self,
        FirstStep(first): FirstStep,
        haystack: Text,
        start: usize,
        meter: &mut Meter,
    ) -> Result<Glance, SearchError> {
        Glancer { glances: self, haystack, meter, choices_left: MOST_CHOICES }
            .follow(first as usize, start)
    }

    pub fn memory_usage(&self) -> usize {
        size_of_val(&self.steps[..]) + size_of_val(&self.classes[..])
    }
}

struct Glancer<'g, 'm> {
    glances: &'g Glances,
    haystack: Text<'g>,
    meter: &'g mut Meter<'m>,
    choices_left: usize,
}

impl Glancer<'_, '_> {
    #[inline(always)]
    fn has_text(&self, at: usize, wanted: u64, length: u8, is_caseless: bool) -> bool {
        let all = self.haystack.bytes;
        let Some(own) = all.get(at..at + usize::from(length)) else { return false };
        // Near the end, the eight bytes that are read start earlier.
        let from = at.min(all.len().saturating_sub(8));
        let found = match all[from..].first_chunk() {
            Some(&eight) => u64::from_le_bytes(eight) >> (8 * (at - from)),
            None => own.iter().rfold(0, |bytes, &byte| bytes << 8 | u64::from(byte)),
        };
        let found = if is_caseless { found | LOWER_CASE_BITS } else { found };
        (found ^ wanted) << (64 - 8 * length) == 0
    }

    fn follow(&mut self, mut next: usize, mut at: usize) -> Result<Glance, SearchError> {
        let Self { glances: Glances { steps, classes }, haystack, .. } = *self;
        loop {
            let step = &steps[next];
            next += 1;
            let reached = match *step {
                Step::Text { bytes, length, is_caseless } => self
                    .has_text(at, bytes, length, is_caseless)
                    .then_some(at + usize::from(length)),
                Step::One { class } => classes[class as usize].step(haystack, at),
                Step::Run { class, min, max, gives_back } => {
                    match classes[class as usize].run(haystack, at, min, max, self.meter)? {
                        RunEnds::TooSoon(_) => None,
                        RunEnds::Between { longest, .. } if longest - at > LONGEST_RUN as usize => {
                            return Ok(Glance::Unsure);
                        }
                        RunEnds::Between { shortest, longest } if gives_back => {
                            return self.give_back(next, shortest, longest);
                        }
                        RunEnds::Between { longest, .. } => Some(longest),
                    }
                }
                Step::Look(ref look) => look.holds(haystack, at, 0).then_some(at),
                Step::Peek { class, behind, negated } => {
                    (classes[class as usize].adjoins(haystack, at, behind) != negated).then_some(at)
                }
                Step::Ahead { after, negated } => {
                    let outcome = self.choose(next, at)?;
                    if outcome == Glance::Unsure {
                        return Ok(outcome);
                    }
                    next = after as usize;
                    ((outcome == Glance::NoMatch) == negated).then_some(at)
                }
                Step::Fork { other } => {
                    let outcome = self.choose(next, at)?;
                    if outcome != Glance::NoMatch {
                        return Ok(outcome);
                    }
                    next = other as usize;
                    Some(at)
                }
                Step::Jump(target) => {
                    next = target as usize;
                    Some(at)
                }
                Step::Match => return Ok(Glance::Match(at)),
                Step::NoMatch => None,
                Step::Unsure => return Ok(Glance::Unsure),
            };
            let Some(reached) = reached else { return Ok(Glance::NoMatch) };
            at = reached;
        }
    }

    /// Follows one of several ways, if there is a choice left.
    #[inline(always)]
    fn choose(&mut self, next: usize, at: usize) -> Result<Glance, SearchError> {
        // Most ways fail at once.
        if let Step::Text { bytes, length, is_caseless } = self.glances.steps[next] {
            if !self.has_text(at, bytes, length, is_caseless) {
                return Ok(Glance::NoMatch);
            }
        }
        let Some(left) = self.choices_left.checked_sub(1) else { return Ok(Glance::Unsure) };
        self.choices_left = left;
        self.follow(next, at)
    }

    /// Goes on from each end of a run, the `longest` first.
    #[inline(always)]
    fn give_back(
        &mut self,
        next: usize,
        shortest: usize,
        longest: usize,
    ) -> Result<Glance, SearchError> {
        let mut end = longest;
        loop {
            let outcome = self.choose(next, end)?;
            if outcome != Glance::NoMatch || end <= shortest {
                return Ok(outcome);
            }
            end = self.haystack.previous(end).unwrap_or(0);
        }
    }
}
