//! The numbers that steer the strategies, and the trace of what becomes of each. Neither changes a
//! match. A pattern with no [`Tuning`] of its own pays nothing for either: the trace is written only
//! when a strategy comes or goes.

use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex, PoisonError};

/// When a strategy is taken up, in place of its own terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Admission {
    /// It is switched off.
    Never,
    /// From the first search on, whatever it costs.
    Always,
    /// Once searches have taken this many steps, however quick they were.
    AtPrice(u64),
}

/// How a pattern's strategies are chosen.
#[derive(Clone, Debug)]
pub struct Tuning {
    /// By the names that the trace gives. The backtracker always stays.
    pub admissions: Vec<(String, Admission)>,
    /// The starts that the backtracker tries before the other strategies may have been earned.
    pub round_bytes: usize,
    /// The most steps on one haystack before the backtracker memoises, however long that is.
    pub most_quick_steps: u64,
    /// The most steps in one round before the backtracker has stalled, however many starts that has.
    pub most_round_steps: u64,
    /// From this many elements on, as for a word list, the backtracker finds where a match starts at
    /// less cost than building the states to read backwards. Benchmark: `word-list`.
    pub large_pattern: u64,
    /// Where to note what happens.
    pub trace: Option<Arc<Trace>>,
    /// Where a debug build counts the verdicts of each strategy, in the order of the list.
    pub verdicts: Option<Arc<[AtomicU64]>>,
}

/// What holds for users.
pub(crate) static STANDARD: Tuning = Tuning {
    admissions: Vec::new(),
    round_bytes: 8 << 10,
    most_quick_steps: u64::MAX,
    most_round_steps: u64::MAX,
    large_pattern: 1000,
    trace: None,
    verdicts: None,
};

impl Default for Tuning {
    fn default() -> Self {
        STANDARD.clone()
    }
}

/// What has happened to a strategy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// It cannot run the pattern.
    Declined,
    /// It is now in use.
    TakenUp,
    /// Another has come or gone, so it has to earn its place again.
    SetAside,
    /// It did not pay.
    GivenUp,
}

/// One line of a [`Trace`].
#[derive(Clone, Debug)]
pub struct Event {
    /// The pattern, or nothing for a set of them.
    pub pattern: String,
    /// The strategy's name.
    pub strategy: &'static str,
    /// What happened.
    pub change: Change,
    /// Why.
    pub reason: &'static str,
    /// The steps that searches have taken since its last change.
    pub steps: u64,
    /// The bytes that they covered.
    pub bytes: u64,
}

/// Each strategy that was taken up, declined or given up, in order.
#[derive(Debug, Default)]
pub struct Trace(Mutex<Vec<Event>>);

impl Trace {
    /// The events so far.
    pub fn events(&self) -> Vec<Event> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// A tuning, and the pattern of which it is told.
#[derive(Clone, Copy)]
pub(crate) struct Observer<'a> {
    pub tuning: &'a Tuning,
    pub pattern: &'a [u8],
}

impl Observer<'_> {
    #[inline]
    pub fn admission(self, strategy: &str) -> Option<Admission> {
        let mut admissions = self.tuning.admissions.iter();
        admissions.find(|(name, _)| name == strategy).map(|&(_, admission)| admission)
    }

    #[inline]
    pub fn note(self, strategy: &'static str, change: Change, reason: &'static str) {
        self.note_work(strategy, change, reason, 0, 0);
    }

    #[inline]
    pub fn note_work(
        self,
        strategy: &'static str,
        change: Change,
        reason: &'static str,
        steps: u64,
        bytes: u64,
    ) {
        if let Some(trace) = &self.tuning.trace {
            let pattern = String::from_utf8_lossy(self.pattern).into_owned();
            let event = Event { pattern, strategy, change, reason, steps, bytes };
            trace.0.lock().unwrap_or_else(PoisonError::into_inner).push(event);
        }
    }
}
