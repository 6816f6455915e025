//! What the strategies share: the search under way, what it has spent and learnt, and the verdict
//! that each gives on it.

use super::ledger::{Ledger, Work};
use super::pattern::Pattern;
use super::plan::{General, Plan};
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text};
use crate::engines::automata::AutomataState;
use crate::engines::backtrack::Backtracker;
use crate::engines::tagged::Tagged;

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

/// The starts that are still to be tried next, both ends included.
#[derive(Clone, Copy, Debug)]
pub struct Starts {
    pub first: usize,
    pub last: usize,
}

/// What a strategy has found out.
#[derive(Clone, Copy)]
pub(super) enum Verdict {
    Match(Span),
    NoMatch,
    /// If any match is the first, it starts at the start of this span and lies within it. Its end and
    /// its groups are for POSIX's rules to settle.
    Unsettled(Span),
    /// No match starts before these, and they are for the next strategy to try.
    Try(Starts),
    /// No match starts before this byte, and the strategies are to begin again from there.
    NotBefore(usize),
}

impl Verdict {
    #[inline(always)]
    pub(super) fn or_next(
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
    pub(super) lanes: [Lane; 2],
    pub(super) tagged: Option<Box<Tagged>>,
    pub progress: Progress,
    /// The text searched since its size was last measured.
    pub unmeasured_bytes: usize,
}

/// What one thread has built for narrow or for wide text, and how each strategy has fared.
#[derive(Debug, Default)]
pub(super) struct Lane {
    pub(super) landmarks: Ledger,
    pub(super) dfa: Ledger,
    pub(super) unrecorded: Work,
    /// For each way in which a text can end.
    pub(super) automata: [AutomataState; 3],
}

/// What the searches of one text have spent and learnt. Each engine but the memoising one has an
/// allowance in proportion to the text, which keeps finding all the matches linear.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// The bytes that `strsplit` has cut off the front.
    pub(super) dropped: usize,
    /// The starts that the last landmark allowed, and where the search for it began, all counted in
    /// the whole text.
    pub(super) landmark: Option<(usize, Starts)>,
    /// Every start before this one has the marks that a match needs after it.
    pub(super) past_marks: usize,
    pub(super) dfa_bytes: u64,
    pub(super) quick_steps: u64,
    /// Whether a search has taken so long that every other strategy was called in. If the work limit
    /// applies they then stay, whatever their ledgers say, so that the outcome has no history.
    pub(super) has_stalled: bool,
    pub(super) memoising: bool,
    /// Where the combining marks at the start of what is left end, in the whole text.
    pub(super) marks_end: usize,
    /// What the last approximate match cost.
    pub(super) least_cost: u64,
}

impl Progress {
    /// Notes that the next `bytes` of the text have been cut off.
    pub fn drop_prefix(&mut self, bytes: usize) {
        (self.dropped, self.least_cost) = (self.dropped + bytes, 0);
    }
}

impl Memory {
    pub fn usage(&self) -> usize {
        let automata =
            self.lanes.iter().flat_map(|lane| &lane.automata).map(AutomataState::memory_usage);
        automata.chain(self.tagged.as_deref().map(Tagged::memory_usage)).sum()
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
    #[inline]
    pub(super) fn lane(&mut self) -> &mut Lane {
        &mut self.memory.lanes[usize::from(self.text.is_wide())]
    }

    /// Whether the work limit is near enough for every strategy to be used; see [`Progress`].
    #[inline]
    pub(super) fn uses_all(&self) -> bool {
        self.memory.progress.has_stalled && !self.pattern.facts.linear
    }

    /// Whether groups are wanted that the tagged DFA could place.
    #[inline]
    pub(super) fn may_tag(&self) -> bool {
        self.want == Want::Groups && self.pattern.facts.regular && !self.pattern.facts.has_lazy
    }

    /// The bytes in the text, with those that have been cut off.
    #[inline]
    pub(super) fn whole_bytes(&self) -> u64 {
        (self.text.bytes.len() + self.memory.progress.dropped) as u64
    }
}

impl Lane {
    /// Enters the last rounds in the ledgers. What each strategy has to beat changes when the other
    /// comes or goes, so its measurement then starts afresh.
    #[inline(never)]
    pub(super) fn record(&mut self, plan: &General) {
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
