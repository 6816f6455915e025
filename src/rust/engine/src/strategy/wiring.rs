//! Turns the list of strategies into plain structs and calls, so that going through it costs a test
//! of one bit for each strategy that is not in use.

use std::sync::atomic::Ordering;

use super::contract::{Search, Starts, Strategy, Verdict};
use super::roster::Roster;
use crate::common::error::{Declined, SearchError};

/// Lets the strategy at `place` in the list look at `starts`. If it halts they stay as they were.
#[inline(always)]
pub fn take_turn<S: Strategy, const COUNT: usize>(
    strategy: &Result<S, Declined>,
    state: &mut S::State,
    place: usize,
    roster: &mut Roster<COUNT>,
    search: &mut Search,
    starts: Starts,
) -> Result<Verdict, SearchError> {
    let Ok(strategy) = strategy else { return Ok(Verdict::Try(starts)) };
    match strategy.find(state, search, starts, roster.budget(place, search)) {
        Ok(verdict) => {
            if cfg!(debug_assertions) && verdict != Verdict::Try(starts) {
                if let Some(counts) = &search.pattern.tuning().verdicts {
                    counts[place].fetch_add(1, Ordering::Relaxed);
                }
            }
            Ok(verdict)
        }
        Err(halt) => roster.halt(place, halt, search.pattern).map(|()| Verdict::Try(starts)),
    }
}

macro_rules! strategies {
    ($($name:ident: $strategy:ident,)*) => {
        $(mod $name;)*

        use $crate::common::error::{Declined, SearchError};
        use $crate::strategy::contract::{Search, Starts, Strategy, Verdict};
        use $crate::strategy::explain::Step;
        use $crate::strategy::ledger::Ledger;
        use $crate::strategy::pattern::Pattern;
        use $crate::strategy::roster::{Places, Roster};
        use $crate::strategy::wiring::take_turn;

        /// The names of the strategies, as the trace and a [`Tuning`](crate::Tuning) have them.
        pub const STRATEGIES: &[&str] = &[$(stringify!($name)),*];
        pub const COUNT: usize = STRATEGIES.len();

        /// Where each strategy stands in the list.
        pub enum Place {
            $($strategy),*
        }

        /// What all threads share of each strategy, or why it declined.
        #[derive(Debug)]
        pub struct List {
            $(pub $name: Result<$name::$strategy, Declined>),*
        }

        /// One thread's state for each strategy.
        #[derive(Debug, Default)]
        pub struct States {
            $($name: <$name::$strategy as Strategy>::State),*
        }

        impl List {
            pub fn new(pattern: &Pattern, wide: bool) -> Self {
                Self { $($name: $name::$strategy::new(pattern, wide)),* }
            }

            pub(super) fn roster(&self, pattern: &Pattern) -> Roster<COUNT> {
                Roster::new([$({
                    let strategy = self.$name.as_ref().map_err(|declined| *declined);
                    let terms = strategy.map(|strategy| strategy.terms(pattern));
                    Ledger::new(stringify!($name), terms, pattern.observer())
                }),*])
            }

            /// Goes through the strategies at `places` until one has more to say than what to try.
            #[inline(always)]
            pub(super) fn find(
                &self,
                places: Places,
                states: &mut States,
                roster: &mut Roster<COUNT>,
                search: &mut Search,
                mut starts: Starts,
            ) -> Result<Verdict, SearchError> {
                $(
                    let place = Place::$strategy as usize;
                    if places.contains(place) {
                        let state = &mut states.$name;
                        match take_turn(&self.$name, state, place, roster, search, starts)? {
                            Verdict::Try(left) => starts = left,
                            verdict => return Ok(verdict),
                        }
                    }
                )*
                Ok(Verdict::Try(starts))
            }

            pub fn explain(&self, pattern: &Pattern) -> Vec<Step> {
                vec![$({
                    let strategy = self.$name.as_ref().map_err(|declined| *declined);
                    let outcome = strategy.and_then(|strategy| strategy.describe(pattern));
                    Step { title: $name::$strategy::TITLE, outcome }
                }),*]
            }

            pub fn memory_usage(&self) -> usize {
                [$(self.$name.as_ref().map_or(0, Strategy::memory_usage)),*].iter().sum()
            }
        }

        impl States {
            #[inline(always)]
            pub fn begin_haystack(&mut self) {
                $($name::$strategy::begin_haystack(&mut self.$name);)*
            }

            pub fn trim(&mut self) -> usize {
                [$($name::$strategy::trim(&mut self.$name)),*].iter().sum()
            }
        }
    };
}

pub(super) use strategies;
