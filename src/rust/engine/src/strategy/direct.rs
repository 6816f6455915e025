//! Patterns that one engine runs from the first call, with nothing to earn.
//!
//! Applies to approximate patterns, to plain text, to a run of one class, to the plain words of a
//! table of replacements, and to a pattern with one start and no choice. Never gives up.
//! Benchmarks: `approximate-names`, `detect-fixed`, `locate-all-words`, `table-of-letters`,
//! `groups-nth-field`.

use super::plan::{Direct, Plan};
use super::state::{Search, Want};
use crate::common::error::SearchError;
use crate::common::text::Span;
use crate::engines::approximate::Approximate;

#[inline(always)]
pub fn find(
    search: &mut Search,
    engine: &Direct,
    from: usize,
) -> Result<Option<Span>, SearchError> {
    match engine {
        Direct::Literal(literal) => literal.find(search.text, from, search.meter),
        Direct::ClassRun(run) => run.find(search.text, from, search.meter),
        Direct::Table(words) => {
            Ok(words.find(search.text, from, search.meter)?.map(|(span, label)| {
                search.memory.backtracker.label = label;
                span
            }))
        }
        Direct::Anchored(_) if from > 0 => Ok(None),
        Direct::Anchored(one_pass) => {
            one_pass.find_at_start(search.text, &mut search.memory.backtracker.slots, search.meter)
        }
        Direct::Approximate(approximate) => find_approximate(search, approximate, from),
    }
}

/// Only a run can be long enough for reading it again and again to matter.
pub fn find_at(search: &mut Search, start: usize) -> Result<Option<Span>, SearchError> {
    match search.plan {
        Plan::Direct(Direct::ClassRun(run)) => run.find_at(search.text, start, search.meter),
        _ => Ok(search.find(start, start)?.filter(|span| span.start == start)),
    }
}

fn find_approximate(
    search: &mut Search,
    approximate: &Approximate,
    from: usize,
) -> Result<Option<Span>, SearchError> {
    let Search { text, want, memory, meter, .. } = search;
    if *want == Want::Existence {
        return Ok(approximate.is_match(*text, meter)?.then_some(Span { start: from, end: from }));
    }
    let found = approximate.find(*text, from, &mut memory.progress.least_cost, meter)?;
    memory.backtracker.slots = found.unwrap_or_default();
    Ok(memory.backtracker.group(0))
}
