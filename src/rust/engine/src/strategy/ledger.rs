//! Decides when a strategy that is dear to build is taken up, and when it is given up.
//!
//! It is taken up once the searches without it have cost what building it does, if they were slow
//! enough for it to gain anything. From then on each byte earns it what a byte cost before, and it
//! is given up when it has spent more than that and a first credit. Each time that happens it
//! waits four times as long and gets twice the credit. So one that never pays wastes a dwindling
//! share of the time, and one that is only slow to warm up gets there in the end.

use crate::engines::automata::dfa::Budget;

/// Rates are steps for this many bytes.
pub const RATE_BYTES: u64 = 256;
/// The wait stops growing after this many failures.
const MOST_FAILURES: u32 = 8;
/// Savings stop mounting at this many times the first credit, so that a change of text is noticed.
const MOST_SAVINGS: u64 = 16;
/// What any search costs beside its bytes, as a number of them. It keeps short texts comparable.
const SEARCH_BYTES: u64 = 8;

#[derive(Clone, Copy, Debug)]
pub struct Terms {
    /// What building it costs, in steps.
    pub price: u64,
    /// It gains nothing on searches that are quicker than this.
    pub least_rate: u64,
}

impl Terms {
    /// For a strategy that does not apply.
    pub const NEVER: Self = Self { price: u64::MAX >> 24, least_rate: u64::MAX };
    /// For one that tests hold in use.
    pub const ALWAYS: Self = Self { price: 0, least_rate: 0 };
}

/// What some searches have cost and covered.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    steps: u64,
    /// Those of the steps that no choice of strategy would have saved.
    excused: u64,
    bytes: u64,
}

impl Work {
    pub fn new(steps: u64, bytes: usize) -> Self {
        let mut work = Self::default();
        work.add(steps, bytes, true);
        work
    }

    /// Adds one round, which may be the last of a search, and gives the steps of all.
    #[inline]
    pub fn add(&mut self, steps: u64, bytes: usize, is_last: bool) -> u64 {
        self.bytes += bytes as u64 + if is_last { SEARCH_BYTES } else { 0 };
        self.steps += steps;
        self.steps
    }

    #[inline]
    pub fn excuse(&mut self, steps: u64) {
        self.excused += steps;
    }
}

#[derive(Debug, Default)]
pub struct Ledger {
    active: bool,
    /// While it is not in use, what searches have cost and covered.
    steps: u64,
    bytes: u64,
    /// While it is, the rate that it has to beat and what it may still spend, times [`RATE_BYTES`].
    rate: u64,
    credit: u64,
    failures: u32,
}

impl Ledger {
    #[inline]
    pub fn is_active(&self, terms: Terms) -> bool {
        self.active || terms.price == 0
    }

    #[inline]
    pub fn budget(&self, terms: Terms) -> Budget {
        let steps = if terms.price == 0 { u64::MAX } else { self.credit / RATE_BYTES };
        Budget { steps, rate: self.rate }
    }

    /// True if this `work` has the strategy taken up.
    #[inline]
    pub fn record(&mut self, work: Work, terms: Terms) -> bool {
        let (steps, bytes) = (work.steps.saturating_sub(work.excused), work.bytes);
        if self.active {
            let most = (terms.price * RATE_BYTES * MOST_SAVINGS) << self.failures;
            match (self.credit + bytes * self.rate).checked_sub(steps * RATE_BYTES) {
                Some(credit) if credit < most => self.credit = credit,
                Some(_) => (self.credit, self.failures) = (most, 0),
                None => self.give_up(),
            }
            return false;
        }
        (self.steps, self.bytes) = (self.steps + steps, self.bytes + bytes);
        self.steps > terms.price << (2 * self.failures) && self.review(terms)
    }

    #[cold]
    fn review(&mut self, terms: Terms) -> bool {
        /// More than any search takes, and little enough that no product overflows.
        const MOST_RATE: u64 = 1 << 24;
        self.rate = MOST_RATE.min(self.steps * RATE_BYTES / self.bytes.max(1));
        self.credit = (terms.price * RATE_BYTES) << self.failures;
        self.active = self.rate > terms.least_rate && terms.price > 0;
        self.measure_afresh();
        self.active
    }

    /// Takes the strategy up whatever its record, as the last hope of a search that has stalled.
    pub fn insist(&mut self, steps: u64, terms: Terms) {
        if !self.active {
            (self.steps, self.bytes) = (steps, 1);
            self.review(terms);
        }
    }

    /// A `rival` in use may have been slowing the searches, so what it had to beat counts too.
    pub fn must_also_beat(&mut self, rival: &Self) {
        if rival.active {
            self.rate = self.rate.min(rival.rate);
        }
    }

    pub fn give_up(&mut self) {
        self.failures = MOST_FAILURES.min(self.failures + u32::from(self.active));
        self.suspend();
    }

    /// Sets it aside through no fault of its own, to be earned again.
    pub fn suspend(&mut self) {
        self.active = false;
        self.measure_afresh();
    }

    pub fn measure_afresh(&mut self) {
        (self.steps, self.bytes) = (0, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TERMS: Terms = Terms { price: 1000, least_rate: RATE_BYTES / 2 };

    /// The share of 100,000 searches of 100 bytes in which a strategy is in use.
    fn share_in_use(steps_without: u64, steps_with: u64) -> f64 {
        let mut ledger = Ledger::default();
        let used = (0..100_000).filter(|_| {
            let active = ledger.is_active(TERMS);
            ledger.record(Work::new(if active { steps_with } else { steps_without }, 100), TERMS);
            active
        });
        used.count() as f64 / 1e5
    }

    #[test]
    fn a_strategy_is_used_only_while_it_pays() {
        assert!(share_in_use(200, 50) > 0.99);
        assert!(share_in_use(200, 2000) < 0.01);
        assert_eq!(share_in_use(20, 10), 0.0);
    }
}
