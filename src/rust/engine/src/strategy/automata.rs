//! The DFAs of a pattern, for the strategies that run them, and how much of a text they may read.

use super::plan::General;
use super::state::{Search, Starts, Verdict};
use crate::common::error::SearchError;
use crate::engines::automata::Run;
use crate::engines::automata::dfa::{Attempt, Budget, GaveUp};
use crate::engines::automata::lower::Ending;

/// How often they may read one text. Each match takes up to three passes.
const PASSES: u64 = 6;
const SPARE_BYTES: u64 = 4096;

#[inline]
pub fn are_active(search: &mut Search, plan: &General) -> bool {
    search.lane().dfa.is_active(plan.dfa_terms) && may_read_on(search)
}

#[inline]
pub fn may_read_on(search: &Search) -> bool {
    search.memory.progress.dfa_bytes <= PASSES * search.whole_bytes() + SPARE_BYTES
}

/// Runs `locate` on the automata for this text.
#[inline(always)]
pub fn run<T>(
    search: &mut Search,
    plan: &General,
    budget: Budget,
    locate: impl FnOnce(&mut Run, Ending) -> Attempt<T>,
) -> Attempt<T> {
    let Search { pattern, text, memory, meter, .. } = search;
    let ending = plan.relevant(pattern, Ending::of(*text));
    let Some(automata) = plan.automata(pattern, ending) else { return Ok(Err(GaveUp)) };
    let state = &mut memory.lanes[usize::from(text.is_wide())].automata[ending as usize];
    let bytes_read = &mut memory.progress.dfa_bytes;
    locate(&mut Run { automata, state, text: *text, budget, meter, bytes_read }, ending)
}

/// The same on the ledger's credit. If the automata give up, `starts` are left as they were.
#[inline(always)]
pub fn attempt(
    search: &mut Search,
    plan: &General,
    starts: Starts,
    locate: impl FnOnce(&mut Run, Ending) -> Attempt<Verdict>,
) -> Result<Verdict, SearchError> {
    let budget = search.lane().dfa.budget(plan.dfa_terms);
    Ok(run(search, plan, budget, locate)?.unwrap_or_else(|GaveUp| {
        search.lane().dfa.give_up();
        search.lane().landmarks.suspend();
        Verdict::Try(starts)
    }))
}
