//! Which strategies are in use on one thread. It keeps their ledgers, and no strategy sees those.
//!
//! Every ledger is told what the searches cost as a whole. That changes when a strategy comes or
//! goes, so the others are then measured anew:
//!
//! - When any is taken up, those that are waiting start their wait again.
//! - When a filter is taken up, those before it are set aside, since it may leave them nothing to gain.
//! - When a finder is taken up or given up, the others are set aside, to be earned beside it or
//!   without it.
//! - While a finder is in use, those after it in the list earn nothing.

use super::contract::Search;
use super::ledger::{Ledger, Role, Terms, Work};
use super::pattern::Pattern;
use super::tuning::Observer;
use crate::common::error::{Halt, SearchError};
use crate::common::meter::Budget;

/// Entering a round takes as long as a quick one, and no ledger needs to be more exact than this.
const BATCHES_PER_PRICE: u64 = 4;
/// A stalled search calls in the strategies that cost up to this many times what it has.
const STALL_PRICES: u64 = 16;

/// The backtracker is seldom quicker than this.
const FORESEEN_BYTES_PER_STEP: u64 = 4;
/// What it may take on a first haystack before any dearer filter is built.
const TRIAL_STEPS: u64 = 2_000;

/// A set of places in the list.
#[derive(Clone, Copy, Debug, Default)]
pub struct Places(u32);

impl Places {
    pub fn only(place: usize) -> Self {
        Self(1 << place)
    }

    #[inline(always)]
    pub fn contains(self, place: usize) -> bool {
        self.0 >> place & 1 == 1
    }
}

#[derive(Debug)]
pub struct Roster<const COUNT: usize> {
    ledgers: [Ledger; COUNT],
    in_use: Places,
    /// Once a search under the work limit has stalled, every strategy is used for the rest of its
    /// haystack, whatever the ledgers say. Reaching the limit then does not depend on what came before.
    called_in: Option<Places>,
    unrecorded: Work,
    batch_steps: u64,
    /// During the first round on the first haystack, what searching all of that is likely to cost.
    trial: Option<Work>,
}

impl<const COUNT: usize> Roster<COUNT> {
    #[inline]
    pub fn new(ledgers: [Ledger; COUNT]) -> Self {
        Self {
            batch_steps: batch_steps(&ledgers),
            trial: None,
            in_use: places_where(&ledgers, Ledger::is_in_use),
            called_in: None,
            unrecorded: Work::default(),
            ledgers,
        }
    }

    #[inline(always)]
    pub fn begin_haystack(&mut self) {
        self.called_in = None;
    }

    /// The strategies that the next round goes through.
    #[inline(always)]
    pub fn places(&self) -> Places {
        self.called_in.unwrap_or(self.in_use)
    }

    #[inline(always)]
    pub fn budget(&self, place: usize, search: &Search) -> Budget {
        match self.called_in {
            None => self.ledgers[place].budget(),
            Some(_) => Budget { steps: search.meter.work_limit(search.whole_bytes()), rate: 0 },
        }
    }

    /// Gives the backtracker, which comes last, one short round on a first haystack of so many `bytes`. That
    /// settles an early match, or an anchor that fails, with nothing built that costs more than the round.
    #[inline]
    pub fn begin_trial(&mut self, bytes: usize, pattern: &Pattern) {
        let whole = Work::of_search(bytes as u64 / FORESEEN_BYTES_PER_STEP, bytes);
        self.trial = Some(whole);
        self.batch_steps = 0;
        self.ledgers[COUNT - 1].limit_to(TRIAL_STEPS);
        if whole.steps > TRIAL_STEPS && !pattern.facts.anchored {
            self.foresee_filters(whole, TRIAL_STEPS, pattern);
        }
    }

    /// Takes up the filters that the `whole` haystack is likely to pay for, after a round of so many `steps`.
    /// An anchored pattern that has not used them up reads a few bytes, however many there are.
    fn end_trial(&mut self, whole: Work, steps: u64, pattern: &Pattern) {
        self.ledgers[COUNT - 1].limit_to(Budget::UNLIMITED.steps);
        let is_over = pattern.facts.anchored && steps < TRIAL_STEPS;
        let steps = if is_over { steps } else { steps.max(whole.steps) };
        self.foresee_filters(Work { steps, ..whole }, u64::MAX, pattern);
    }

    /// Takes up those of no more than `most_price` that a search of this much `work` would pay for.
    fn foresee_filters(&mut self, work: Work, most_price: u64, pattern: &Pattern) {
        for ledger in &mut self.ledgers {
            let Some(terms) = ledger.terms() else { continue };
            if terms.role == Role::Filter && terms.next_price() <= most_price {
                ledger.foresee(work, pattern.observer());
            }
        }
        self.follow_ledgers();
    }

    /// Notes the work of one round.
    #[inline(always)]
    pub fn record(&mut self, work: Work, pattern: &Pattern) {
        self.unrecorded.add(work);
        if self.unrecorded.steps >= self.batch_steps {
            self.enter_batch(pattern);
        }
    }

    /// Takes a strategy out of use. Only a failure ends the search.
    #[cold]
    pub fn halt(&mut self, place: usize, halt: Halt, pattern: &Pattern) -> Result<(), SearchError> {
        let observer = pattern.observer();
        match halt {
            Halt::Failed(error) => return Err(error),
            Halt::Declined(reason) => self.ledgers[place].decline(reason, observer),
            Halt::OverBudget => {
                self.ledgers[place].overspend(observer);
                self.after_leaving(place, observer);
            }
        }
        if let Some(Places(bits)) = &mut self.called_in {
            *bits &= !(1 << place);
        }
        self.follow_ledgers();
        Ok(())
    }

    /// Calls in the strategies that may settle at once what has taken the backtracker this `work`.
    #[cold]
    pub fn call_in(&mut self, work: Work, pattern: &Pattern) {
        for ledger in &mut self.ledgers {
            let Some(&terms) = ledger.terms() else { continue };
            if ledger.is_waiting() && terms.price / STALL_PRICES <= work.steps {
                ledger.insist(work, pattern.observer());
            }
            if ledger.is_in_use() && terms.role == Role::Finder {
                break;
            }
        }
        self.unrecorded = Work::default();
        self.follow_ledgers();
        if !pattern.facts.linear {
            self.called_in = Some(places_where(&self.ledgers, |ledger| !ledger.has_declined()));
        }
    }

    #[inline(never)]
    fn enter_batch(&mut self, pattern: &Pattern) {
        let work = std::mem::take(&mut self.unrecorded);
        if let Some(whole) = self.trial.take() {
            return self.end_trial(whole, work.steps, pattern);
        }
        let observer = pattern.observer();
        for place in 0..COUNT {
            let ledger = &mut self.ledgers[place];
            let Some(role) = ledger.terms().map(|terms| terms.role) else { continue };
            let was_in_use = ledger.is_in_use();
            ledger.record(work, observer);
            match (was_in_use, ledger.is_in_use()) {
                (true, true) if role == Role::Finder => return,
                (true, true) | (false, false) => continue,
                (false, true) => self.after_joining(place, observer),
                (true, false) => self.after_leaving(place, observer),
            }
            self.follow_ledgers();
            return;
        }
    }

    fn follow_ledgers(&mut self) {
        self.in_use = places_where(&self.ledgers, Ledger::is_in_use);
        self.batch_steps = if self.trial.is_some() { 0 } else { batch_steps(&self.ledgers) };
    }

    fn is_finder(&self, place: usize) -> bool {
        self.ledgers[place].terms().is_some_and(|terms| terms.role == Role::Finder)
    }

    fn after_joining(&mut self, place: usize, observer: Observer) {
        let is_finder = self.is_finder(place);
        let (before, rest) = self.ledgers.split_at_mut(place);
        let Some((joined, after)) = rest.split_first_mut() else { return };
        before.iter_mut().for_each(Ledger::measure_afresh);
        if !is_finder {
            for other in before {
                other.set_aside("another strategy has been taken up", observer);
            }
            return after.iter_mut().for_each(Ledger::measure_afresh);
        }
        // Those after it keep their wait, in case building it shows that it cannot run the pattern.
        for other in before.iter_mut().chain(after) {
            joined.must_also_beat(other);
            other.set_aside("another strategy has been taken up", observer);
        }
    }

    fn after_leaving(&mut self, place: usize, observer: Observer) {
        if self.is_finder(place) {
            for other in &mut self.ledgers {
                other.set_aside("another strategy has been given up", observer);
                other.measure_afresh();
            }
        }
    }
}

fn batch_steps(ledgers: &[Ledger]) -> u64 {
    let prices = ledgers.iter().filter_map(Ledger::terms).map(Terms::next_price);
    prices.min().unwrap_or(u64::MAX) / BATCHES_PER_PRICE
}

fn places_where(ledgers: &[Ledger], holds: impl Fn(&Ledger) -> bool) -> Places {
    Places(ledgers.iter().rfold(0, |bits, ledger| bits << 1 | u32::from(holds(ledger))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strategy::ledger::Entry;
    use crate::strategy::testing::perl;

    /// A filter and two finders, at the given prices.
    fn roster(prices: [u64; 3], pattern: &Pattern) -> Roster<3> {
        Roster::new(std::array::from_fn(|place| {
            let role = if place == 0 { Role::Filter } else { Role::Finder };
            let terms = Terms { role, entry: Entry::Earned, price: prices[place], least_rate: 0 };
            Ledger::new("", Ok(terms), pattern.observer())
        }))
    }

    fn after_searches(roster: &mut Roster<3>, count: usize, pattern: &Pattern) -> [bool; 3] {
        (0..count).for_each(|_| roster.record(Work { steps: 100, bytes: 100 }, pattern));
        std::array::from_fn(|place| roster.places().contains(place))
    }

    #[test]
    fn a_finder_sets_the_filter_aside_and_keeps_a_later_finder_waiting() {
        let pattern = perl("a");
        let mut roster = roster([250, 450, 450], &pattern);
        assert_eq!(after_searches(&mut roster, 3, &pattern), [true, false, false]);
        assert_eq!(after_searches(&mut roster, 5, &pattern), [false, true, false]);
        assert_eq!(after_searches(&mut roster, 50, &pattern), [true, true, false]);
    }

    #[test]
    fn a_stall_calls_in_what_it_could_soon_pay_for() {
        let pattern = perl("a");
        let mut roster = roster([1000, 1_000_000, 1000], &pattern);
        roster.call_in(Work { steps: 500, bytes: 10 }, &pattern);
        assert_eq!(after_searches(&mut roster, 1, &pattern), [true, false, true]);
    }
}
