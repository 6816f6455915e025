//! Decides when a strategy that is dear to build is taken up, and when it is given up.
//!
//! It is taken up once the searches without it have cost what building it does, if they were slow
//! enough for it to gain anything. From then on each byte earns it what a byte cost before, and it
//! is given up when it has spent more than that and a first credit. Each time that happens it
//! waits four times as long and gets twice the credit. So one that never pays wastes a dwindling
//! share of the time, and one that is only slow to warm up gets there in the end.

use super::tuning::{Admission, Change, Observer};
use crate::common::error::Declined;
use crate::common::meter::{Budget, RATE_BYTES};

/// The wait stops growing after this many failures.
const MOST_FAILURES: u32 = 8;
/// Savings stop mounting at this many times the first credit, so that a change of text is noticed.
const MOST_SAVINGS: u64 = 16;
/// More than any search takes, and little enough that no product overflows.
const MOST_RATE: u64 = 1 << 24;
/// What any search costs beside its bytes, as a number of them. It keeps short ones comparable.
const SEARCH_BYTES: u64 = 8;

pub const SWITCHED_OFF: Declined = Declined("it is switched off");

/// What a strategy does for the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It rules starts out, and can help any that come after it.
    Filter,
    /// It finds the match or its start, so that those after it have nothing left to gain.
    Finder,
}

/// How a strategy first gets its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// By waiting until searches have cost its price.
    Earned,
    /// The same, but the first time for only so many steps. This suits one that is built in less time
    /// than it takes to see whether it pays.
    Early(u64),
    /// It is always used.
    Permanent,
}

#[derive(Clone, Copy, Debug)]
pub struct Terms {
    pub role: Role,
    pub entry: Entry,
    /// What building it costs, in steps.
    pub price: u64,
    /// It gains nothing on searches that take fewer steps than this for [`RATE_BYTES`].
    pub least_rate: u64,
}

impl Terms {
    pub const PERMANENT: Self =
        Self { role: Role::Filter, entry: Entry::Permanent, price: 0, least_rate: 0 };

    /// The price at which it is next taken up.
    #[inline]
    pub fn next_price(&self) -> u64 {
        if let Entry::Early(price) = self.entry { price } else { self.price }
    }
}

/// What some searches have cost and covered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    pub steps: u64,
    pub bytes: u64,
}

impl Work {
    /// The work of a search that is over.
    #[inline]
    pub fn of_search(steps: u64, bytes: usize) -> Self {
        Self { steps, bytes: bytes as u64 + SEARCH_BYTES }
    }

    #[inline]
    pub fn add(&mut self, more: Self) {
        self.steps += more.steps;
        self.bytes += more.bytes;
    }

    fn rate(self) -> u64 {
        MOST_RATE.min(self.steps.saturating_mul(RATE_BYTES) / self.bytes.max(1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Standing {
    Declined,
    Waiting,
    InUse,
    Permanent,
}

/// How one strategy has fared on one thread.
#[derive(Debug)]
pub struct Ledger {
    name: &'static str,
    terms: Terms,
    standing: Standing,
    failures: u32,
    /// The searches since its standing changed, or since it was last reviewed.
    measured: Work,
    /// While it is in use, the rate that it has to beat and what it may still spend.
    budget: Budget,
    /// The part of a step that it has earned on top, in units of one in [`RATE_BYTES`].
    change: u64,
}

impl Ledger {
    #[inline]
    pub fn new(name: &'static str, terms: Result<Terms, Declined>, observer: Observer) -> Self {
        let terms = terms.and_then(|terms| match observer.admission(name) {
            _ if terms.price == 0 => Ok(terms),
            None => Ok(terms),
            Some(Admission::Never) => Err(SWITCHED_OFF),
            Some(Admission::Always) => Ok(Terms { entry: Entry::Permanent, ..terms }),
            Some(Admission::AtPrice(price)) => {
                Ok(Terms { entry: Entry::Earned, price, least_rate: 0, ..terms })
            }
        });
        let mut ledger = Self {
            name,
            terms: terms.unwrap_or(Terms::PERMANENT),
            standing: Standing::Waiting,
            failures: 0,
            measured: Work::default(),
            budget: Budget::UNLIMITED,
            change: 0,
        };
        match terms.map(|terms| terms.entry) {
            Err(reason) => ledger.decline(reason, observer),
            Ok(Entry::Earned | Entry::Early(_)) => {}
            Ok(Entry::Permanent) => {
                ledger.stand(Standing::Permanent, "it is always used", observer)
            }
        }
        ledger
    }

    #[inline]
    pub fn is_in_use(&self) -> bool {
        matches!(self.standing, Standing::InUse | Standing::Permanent)
    }

    pub fn is_waiting(&self) -> bool {
        self.standing == Standing::Waiting
    }

    pub fn has_declined(&self) -> bool {
        self.standing == Standing::Declined
    }

    /// Whether it has been given up, and has not paid well since.
    pub fn has_failed(&self) -> bool {
        self.failures > 0
    }

    /// Its terms, if it has a place to earn or to lose.
    #[inline]
    pub fn terms(&self) -> Option<&Terms> {
        matches!(self.standing, Standing::Waiting | Standing::InUse).then_some(&self.terms)
    }

    #[inline]
    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// Sets what a permanent strategy may spend in a round.
    pub fn limit_to(&mut self, steps: u64) {
        self.budget.steps = steps;
    }

    /// Enters some searches, which may have it taken up or given up.
    #[inline]
    pub fn record(&mut self, work: Work, observer: Observer) {
        self.measured.add(work);
        match self.standing {
            Standing::InUse => self.pay(work, observer),
            Standing::Waiting if self.measured.steps > self.wait() => self.review(observer),
            _ => {}
        }
    }

    /// Takes it up ahead of one search that would by itself cost the wait.
    #[inline]
    pub fn foresee(&mut self, work: Work, observer: Observer) {
        if work.steps > self.wait() && self.is_waiting() && work.rate() > self.terms.least_rate {
            self.measured = work;
            self.take_up(work.rate(), 0, "one search would cost what building it does", observer);
        }
    }

    /// Takes it up whatever its record, as the last hope of a search that has done this `work`.
    pub fn insist(&mut self, work: Work, observer: Observer) {
        self.measured = work;
        self.take_up(work.rate(), work.steps, "the backtracker has stalled", observer);
    }

    /// A `rival` in use may have been slowing the searches, so what it had to beat counts too.
    pub fn must_also_beat(&mut self, rival: &Self) {
        if rival.standing == Standing::InUse {
            self.budget.rate = self.budget.rate.min(rival.budget.rate);
        }
    }

    #[inline]
    pub fn decline(&mut self, Declined(reason): Declined, observer: Observer) {
        self.stand(Standing::Declined, reason, observer);
    }

    /// Gives it up in the middle of a search, whose work has not been entered.
    pub fn overspend(&mut self, observer: Observer) {
        self.measured.steps = self.measured.steps.saturating_add(self.budget.steps);
        self.give_up("it has spent its credit in one search", observer);
    }

    fn give_up(&mut self, reason: &'static str, observer: Observer) {
        if self.standing == Standing::InUse {
            self.failures = MOST_FAILURES.min(self.failures + 1);
            self.note(Change::GivenUp, reason, observer);
            self.standing = Standing::Waiting;
        }
    }

    /// Has it start again through no fault of its own.
    pub fn set_aside(&mut self, reason: &'static str, observer: Observer) {
        if self.standing == Standing::InUse {
            self.stand(Standing::Waiting, reason, observer);
        }
    }

    pub fn measure_afresh(&mut self) {
        if self.is_waiting() {
            self.measured = Work::default();
        }
    }

    #[inline]
    fn wait(&self) -> u64 {
        self.terms.next_price() << (2 * self.failures)
    }

    fn first_credit(&self) -> u64 {
        self.terms.price << self.failures
    }

    #[inline]
    fn pay(&mut self, work: Work, observer: Observer) {
        let earned = self.change + work.bytes * self.budget.rate;
        self.change = earned % RATE_BYTES;
        let most = self.first_credit() * MOST_SAVINGS;
        match (self.budget.steps + earned / RATE_BYTES).checked_sub(work.steps) {
            Some(credit) if credit < most => self.budget.steps = credit,
            Some(_) => {
                self.budget.steps = most;
                self.failures = 0;
            }

            None => self.give_up("searches cost more with it than they did without", observer),
        }
    }

    #[cold]
    fn review(&mut self, observer: Observer) {
        match self.measured.rate() {
            rate if rate > self.terms.least_rate => {
                self.take_up(rate, 0, "searches have cost what building it does", observer);
            }
            _ => self.measure_afresh(),
        }
    }

    #[inline]
    fn take_up(&mut self, rate: u64, least_credit: u64, reason: &'static str, observer: Observer) {
        self.terms.entry = Entry::Earned;
        self.budget = Budget { steps: self.first_credit().max(least_credit), rate };
        self.stand(Standing::InUse, reason, observer);
    }

    #[inline]
    fn stand(&mut self, standing: Standing, reason: &'static str, observer: Observer) {
        let change = match standing {
            Standing::Declined => Change::Declined,
            Standing::Waiting => Change::SetAside,
            Standing::InUse | Standing::Permanent => Change::TakenUp,
        };
        self.note(change, reason, observer);
        self.standing = standing;
    }

    #[inline]
    fn note(&mut self, change: Change, reason: &'static str, observer: Observer) {
        let Work { steps, bytes } = std::mem::take(&mut self.measured);
        observer.note_work(self.name, change, reason, steps, bytes);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strategy::tuning::STANDARD;

    const TERMS: Terms =
        Terms { role: Role::Filter, entry: Entry::Earned, price: 1000, least_rate: RATE_BYTES / 2 };

    /// The share of 100,000 searches of 100 bytes in which a strategy is in use.
    fn share_in_use(entry: Entry, steps_without: u64, steps_with: u64) -> f64 {
        let observer = Observer { tuning: &STANDARD, pattern: b"" };
        let mut ledger = Ledger::new("", Ok(Terms { entry, ..TERMS }), observer);
        let used = (0..100_000).filter(|_| {
            let is_in_use = ledger.is_in_use();
            let steps = if is_in_use { steps_with } else { steps_without };
            ledger.record(Work::of_search(steps, 100), observer);
            is_in_use
        });
        used.count() as f64 / 1e5
    }

    #[test]
    fn an_early_entry_is_for_the_first_time_only() {
        let observer = Observer { tuning: &STANDARD, pattern: b"" };
        let mut ledger = Ledger::new("", Ok(Terms { entry: Entry::Early(100), ..TERMS }), observer);
        for is_first in [true, false] {
            ledger.record(Work::of_search(200, 100), observer);
            assert_eq!(ledger.is_in_use(), is_first);
            ledger.set_aside("", observer);
        }
    }

    #[test]
    fn a_strategy_is_used_only_while_it_pays() {
        assert!(share_in_use(Entry::Earned, 200, 50) > 0.99);
        assert!(share_in_use(Entry::Earned, 200, 2000) < 0.01);
        assert_eq!(share_in_use(Entry::Earned, 20, 10), 0.0);
    }
}
