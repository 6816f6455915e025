//! The DFAs of a pattern, for the two strategies that run them.

use once_cell::sync::OnceCell;

use crate::common::error::Declined;
use crate::common::meter::Budget;
use crate::engines::automata::lower::Ending;
use crate::engines::automata::{Automata, AutomataState, Run};
use crate::strategy::contract::Search;
use crate::strategy::pattern::Pattern;

/// Built when first needed. Only a pattern that can tell how a haystack ends gets more than the first.
#[derive(Debug)]
pub struct ByEnding {
    pub wide: bool,
    automata: [OnceCell<Result<Box<Automata>, Declined>>; Ending::COUNT],
}

/// One thread's share of them.
#[derive(Debug, Default)]
pub struct StateByEnding([AutomataState; Ending::COUNT]);

impl ByEnding {
    pub fn new(wide: bool) -> Self {
        Self { wide, automata: Default::default() }
    }

    #[inline]
    pub fn get(&self, pattern: &Pattern, ending: Ending) -> Result<&Automata, Declined> {
        let build =
            || Automata::new(&pattern.tree, &pattern.facts, self.wide, ending).map(Box::new);
        self.automata[ending as usize].get_or_init(build).as_deref().map_err(|reason| *reason)
    }

    /// Sets the automata for this haystack to work on it.
    #[inline(always)]
    pub fn run<'r, 'm>(
        &'r self,
        state: &'r mut StateByEnding,
        search: &'r mut Search<'_, 'm>,
        budget: Budget,
    ) -> Result<Run<'r, 'm>, Declined> {
        let ending = Ending::seen_by(&search.pattern.facts, search.haystack);
        Ok(Run {
            automata: self.get(search.pattern, ending)?,
            state: &mut state.0[ending as usize],
            haystack: search.haystack,
            budget,
            meter: search.meter,
            bytes_read: &mut search.progress.automata_bytes,
        })
    }

    pub fn memory_usage(&self) -> usize {
        let built = self.automata.iter().filter_map(|cell| cell.get()?.as_deref().ok());
        built.map(Automata::memory_usage).sum()
    }
}

impl StateByEnding {
    pub fn memory_usage(&self) -> usize {
        self.0.iter().map(AutomataState::memory_usage).sum()
    }
}
