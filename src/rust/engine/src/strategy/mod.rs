//! Chooses the engine. The choice may change the speed, never the match; `tests/engines_agree.rs`
//! holds each strategy to that.
//!
//! These are the strategies, in the order in which they are tried. Each file says when its own
//! applies, when it gives up, and which benchmark shows it.
//!
//! 1. [`direct`]: a pattern that is approximate, plain text or a run of one class needs no other.
//! 2. [`from_end`]: a DFA reads backwards, if every match touches an end of the text.
//! 3. [`landmarks`]: a vector scan for literals skips to the few starts that can match.
//! 4. [`word_list`]: Aho-Corasick finds the match, if the pattern is a long list of plain words.
//! 5. [`dfa`]: a DFA finds the match, or where one may start.
//! 6. [`backtrack`]: the backtracker tries the starts that are left, memoising if it must.
//!
//! The last is cheap to build and runs everything, so a new pattern starts there. The four before
//! it have to be earned, and to keep earning their place, in a [`ledger`].

mod backtrack;
mod dfa;
mod direct;
mod from_end;
mod landmarks;
pub mod ledger;
mod plan;
mod word_list;

use crate::engines::automata::AutomataState;
use crate::engines::backtrack::Backtracker;
use crate::{Meter, SearchError, Span, Text};
pub use dfa::shared_dfa_terms;
use ledger::Ledger;
use plan::General;
pub use plan::{Pattern, Plan};

/// How much the caller needs to know about each match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Want {
    /// Only that there is one. Of the span that is given, the end lies in some match, and no match
    /// lies wholly before that one.
    Existence,
    /// Where it is.
    Span,
    /// Where it and its groups are.
    Groups,
}

/// A way to run a pattern, for tests that must reach each one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Whatever pays as the work mounts.
    #[default]
    Planned,
    /// The quick backtracking program, until it proves slow.
    Backtrack,
    /// The memoising program, if the pattern allows it.
    Memoised,
    /// Landmarks from the first text on.
    Landmarks,
    /// DFAs from the first text on.
    Automata,
    /// All of them, each taken up and given up within a few bytes.
    Restless,
}

/// The starts that are still to be tried next, both ends included.
#[derive(Clone, Copy, Debug)]
pub struct Starts {
    pub first: usize,
    pub last: usize,
}

/// What a strategy has found out.
#[derive(Clone, Copy)]
enum Verdict {
    Match(Span),
    NoMatch,
    /// No match starts before these, and they are for the next strategy to try.
    Try(Starts),
    /// No match starts before this byte, and the strategies are to begin again from there.
    NotBefore(usize),
}

impl Verdict {
    #[inline(always)]
    fn or_next(
        self,
        strategy: impl FnOnce(Starts) -> Result<Self, SearchError>,
    ) -> Result<Self, SearchError> {
        if let Self::Try(starts) = self { strategy(starts) } else { Ok(self) }
    }
}

/// One thread's memory for searching with one pattern.
#[derive(Debug, Default)]
pub struct Memory {
    pub backtracker: Backtracker,
    /// For narrow and for wide text.
    lanes: [Lane; 2],
    pub progress: Progress,
}

/// What one thread has built for narrow or for wide text, and how each strategy has fared.
#[derive(Debug, Default)]
struct Lane {
    landmarks: Ledger,
    dfa: Ledger,
    /// For each way in which a text can end.
    automata: [AutomataState; 3],
}

/// What the searches of one text have spent and learnt. Each engine but the memoising one has an
/// allowance in proportion to the text, which keeps finding all the matches linear.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// The bytes that `strsplit` has cut off the front.
    dropped: usize,
    /// The starts that the last landmark allowed, and where the search for it began, all counted in
    /// the whole text.
    landmark: Option<(usize, Starts)>,
    dfa_bytes: u64,
    quick_steps: u64,
    /// Whether a search has taken so long that every other strategy was called in.
    has_stalled: bool,
    memoising: bool,
    /// Where the combining marks at the start of what is left end, in the whole text.
    marks_end: usize,
    /// What the last approximate match cost.
    least_cost: u64,
}

impl Progress {
    /// Notes that the next `bytes` of the text have been cut off.
    pub fn drop_prefix(&mut self, bytes: usize) {
        (self.dropped, self.least_cost) = (self.dropped + bytes, 0);
    }
}

impl Memory {
    pub fn usage(&self) -> usize {
        self.lanes.iter().flat_map(|lane| &lane.automata).map(AutomataState::memory_usage).sum()
    }
}

/// The searching of one text with one pattern.
pub struct Search<'a, 'm> {
    pub pattern: &'a Pattern,
    pub plan: &'a Plan,
    pub text: Text<'a>,
    pub want: Want,
    pub memory: &'a mut Memory,
    pub meter: &'a mut Meter<'m>,
}

impl Search<'_, '_> {
    /// The first match that starts at or after `from`, with `\G` holding at `resume`.
    #[inline(always)]
    pub fn find(&mut self, from: usize, resume: usize) -> Result<Option<Span>, SearchError> {
        match self.plan {
            Plan::Direct(engine) => direct::find(self, engine, from),
            Plan::General(plan) => self.find_in_rounds(plan, from, resume),
        }
    }

    /// The match that starts at `start`, if one does. Trying each start in turn is linear too.
    pub fn find_at(&mut self, start: usize) -> Result<Option<Span>, SearchError> {
        let Plan::General(plan) = self.plan else { return direct::find_at(self, start) };
        loop {
            match backtrack::find(self, plan, Starts { first: start, last: start }, start)? {
                Verdict::Match(span) => return Ok(Some(span)),
                Verdict::NotBefore(next) if next == start => {}
                _ => return Ok(None),
            }
        }
    }

    #[inline]
    fn lane(&mut self) -> &mut Lane {
        &mut self.memory.lanes[usize::from(self.text.wide)]
    }

    /// The bytes in the text, with those that have been cut off.
    #[inline]
    fn whole_bytes(&self) -> u64 {
        (self.text.bytes.len() + self.memory.progress.dropped) as u64
    }

    fn find_in_rounds(
        &mut self,
        plan: &General,
        mut from: usize,
        resume: usize,
    ) -> Result<Option<Span>, SearchError> {
        let end = self.text.bytes.len();
        while from <= end && (from == 0 || !self.pattern.facts.anchored) {
            let before = self.meter.steps();
            self.memory.backtracker.useful_steps = 0;
            let verdict = from_end::find(self, plan, Starts { first: from, last: end }, resume)?
                .or_next(|starts| landmarks::find(self, plan, starts))?
                .or_next(|starts| word_list::find(self, plan, starts))?
                .or_next(|starts| dfa::find(self, plan, starts))?
                .or_next(|starts| backtrack::find(self, plan, starts, resume))?;
            let reached = match verdict {
                Verdict::Match(span) => span.end,
                Verdict::NotBefore(next) => next,
                _ => end,
            };
            self.record(plan, self.meter.steps() - before, reached.saturating_sub(from));
            match verdict {
                Verdict::Match(span) => return Ok(Some(span)),
                Verdict::NotBefore(next) => from = next,
                _ => break,
            }
        }
        Ok(None)
    }

    /// Enters one round in the ledgers. What each strategy has to beat changes when the other is
    /// taken up, so the other's measurement then starts afresh.
    #[inline(always)]
    fn record(&mut self, plan: &General, steps: u64, bytes: usize) {
        let needed = if dfa::leaves_to_backtracker(self, plan) {
            self.memory.backtracker.useful_steps
        } else {
            0
        };
        let (lane, steps) = (self.lane(), steps - needed);
        if lane.landmarks.record(steps, bytes, plan.landmark_terms) {
            lane.dfa.measure_afresh();
        } else if lane.dfa.record(steps, bytes, plan.dfa_terms) {
            lane.landmarks.suspend();
        }
    }
}
