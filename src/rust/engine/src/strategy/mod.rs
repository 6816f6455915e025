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
//! 7. [`posix`]: its match is made the longest and the groups are placed, if POSIX may differ.
//!
//! The backtracker is cheap to build and runs everything, so a new pattern starts there. The four
//! before it have to be earned, and to keep earning their place, in a [`ledger`].

mod backtrack;
mod dfa;
mod direct;
mod from_end;
mod landmarks;
pub mod ledger;
mod plan;
mod posix;
mod word_list;

use crate::engines::automata::AutomataState;
use crate::engines::backtrack::Backtracker;
use crate::{Meter, SearchError, Span, Text};
pub use dfa::shared_dfa_terms;
use ledger::{Ledger, Work};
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
    unrecorded: Work,
    /// What the backtracker has spent on matches whose every path it had to try.
    explored_steps: u64,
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
    /// Whether a DFA has failed to say where the longest match ends.
    tries_all_paths: bool,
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
        &mut self.memory.lanes[usize::from(self.text.is_wide())]
    }

    /// The bytes in the text, with those that have been cut off.
    #[inline]
    fn whole_bytes(&self) -> u64 {
        (self.text.bytes.len() + self.memory.progress.dropped) as u64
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
        if unrecorded.add(steps, reached.saturating_sub(from)) >= plan.batch_steps {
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
        let verdict = from_end::find(self, plan, starts, resume)?
            .or_next(|starts| word_list::find(self, plan, starts))?
            .or_next(|starts| dfa::find(self, plan, starts))?
            .or_next(|starts| backtrack::find(self, plan, starts, resume))?;
        if matches!(verdict, Verdict::Match(_)) && dfa::leaves_to_backtracker(self, plan) {
            let needed = self.memory.backtracker.useful_steps;
            self.lane().unrecorded.excuse(needed);
        }
        Ok(verdict)
    }
}

impl Lane {
    /// Enters the last rounds in the ledgers. What each strategy has to beat changes when the other
    /// comes or goes, so its measurement then starts afresh.
    #[inline(never)]
    fn record(&mut self, plan: &General) {
        let (work, had_dfa) =
            (std::mem::take(&mut self.unrecorded), self.dfa.is_active(plan.dfa_terms));
        if self.landmarks.record(work, plan.landmark_terms) {
            self.dfa.measure_afresh();
        } else if self.dfa.record(work, plan.dfa_terms) {
            self.dfa.must_also_beat(&self.landmarks);
            self.landmarks.suspend();
        } else if had_dfa && !self.dfa.is_active(plan.dfa_terms) {
            self.landmarks.suspend();
        }
    }
}
