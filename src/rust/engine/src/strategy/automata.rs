//! The DFAs of a pattern, for the strategies that run them, and how much of a text they may read.

use super::plan::General;
use super::state::{Search, Starts, Verdict};
use crate::common::error::SearchError;
use crate::engines::automata::Run;
use crate::engines::automata::dfa::{Attempt, Budget};
use crate::engines::automata::lower::Ending;

/// How often they may read one text. Each match takes up to three passes.
const PASSES: u64 = 6;
const SPARE_BYTES: u64 = 4096;

#[inline]
pub fn are_active(search: &mut Search, plan: &General) -> bool {
    (search.lane().dfa.is_active(plan.dfa_terms) || search.uses_all()) && may_read_on(search)
}

#[inline]
pub fn may_read_on(search: &Search) -> bool {
    search.memory.progress.dfa_bytes <= PASSES * search.whole_bytes() + SPARE_BYTES
}

/// Runs `locate` on the automata for this text. If they give up, `starts` are left as they were.
#[inline(always)]
pub fn attempt(
    search: &mut Search,
    plan: &General,
    starts: Starts,
    locate: impl FnOnce(&mut Run, Ending) -> Attempt<Verdict>,
) -> Result<Verdict, SearchError> {
    let uses_all = search.uses_all();
    let Search { pattern, text, memory, meter, .. } = search;
    let (lane, bytes_read) =
        (&mut memory.lanes[usize::from(text.is_wide())], &mut memory.progress.dfa_bytes);
    let budget = match uses_all {
        true => Budget { steps: meter.work_limit(text.bytes.len()), rate: 0 },
        false => lane.dfa.budget(plan.dfa_terms),
    };
    let ending = Ending::of(*text);
    if let Some(automata) = plan.automata(pattern, ending) {
        let state = &mut lane.automata[ending as usize];
        let run = &mut Run { automata, state, text: *text, budget, meter, bytes_read };
        if let Ok(verdict) = locate(run, ending)? {
            return Ok(verdict);
        }
    }
    *bytes_read = if uses_all { u64::MAX } else { *bytes_read };
    lane.dfa.give_up();
    lane.landmarks.suspend();
    Ok(Verdict::Try(starts))
}
