//! Finds POSIX's match and groups where the backtracker's first may not be them.
//!
//! Applies to an extended pattern with no proof in `analysis/priority.rs`, when its groups are
//! wanted. The backtracker tries the other paths for a while, which settles most texts. Then a DFA
//! says where the longest match ends, and the groups are placed within that. If the DFA cannot say,
//! it gives up on the text and every path is tried. Benchmark: `groups-overlapping`.

use super::automata;
use super::ledger::RATE_BYTES;
use super::plan::General;
use super::state::{Search, Verdict};
use crate::common::error::SearchError;
use crate::common::text::Span;
use crate::engines::automata::dfa::Budget;

/// Completes the `best` match that the backtracker has found among the paths that it tried.
#[inline(never)]
pub fn settle(search: &mut Search, plan: &General, mut best: Span) -> Result<Verdict, SearchError> {
    search.lane().explored_steps += search.memory.backtracker.useful_steps;
    if search.memory.backtracker.may_be_longer {
        let Some(end) = longest_end(search, plan, best)? else {
            search.memory.progress.tries_all_paths = true;
            return Ok(Verdict::NotBefore(best.start));
        };
        best.end = end;
    }
    if search.memory.backtracker.ambiguous {
        let Search { pattern, text, memory, meter, .. } = search;
        let (backtracker, before) = (&mut memory.backtracker, meter.steps());
        (1..=pattern.tree.groups as usize).for_each(|number| backtracker.set_group(number, None));
        let place = &mut |number, span| backtracker.set_group(number, Some(span));
        plan.posix_groups(pattern)?.resolve(*text, best, meter, place)?;
        backtracker.useful_steps += meter.steps() - before;
    }
    Ok(Verdict::Match(best))
}

/// A DFA that matches more than the pattern can still confirm that nothing is longer than `best`.
fn longest_end(
    search: &mut Search,
    plan: &General,
    best: Span,
) -> Result<Option<usize>, SearchError> {
    /// For building states, and for each 256 bytes.
    const BUDGET: Budget = Budget { steps: 100_000, rate: 16 * RATE_BYTES };
    if !automata::may_read_on(search) {
        return Ok(None);
    }
    let found = automata::run(search, plan, BUDGET, |run, _| {
        let is_exact = run.automata.fidelity.exact;
        Ok(run.longest_end(best.start)?.map(|end| end.filter(|&end| is_exact || end == best.end)))
    })?;
    Ok(found.unwrap_or(None))
}
