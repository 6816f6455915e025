//! Finds POSIX's match and groups where the backtracker's first may not be them.
//!
//! Applies to an extended pattern with no proof in `analysis/priority.rs`, when its groups are
//! wanted. Never gives up: once the DFAs have read the text too often, the backtracker says where
//! each match ends. Benchmarks: `groups-overlapping`, `groups-url`.

use super::plan::General;
use super::state::{Search, Verdict};
use crate::common::error::SearchError;
use crate::common::text::Span;
use crate::engines::tagged::Tagged;

#[inline(always)]
pub fn settle(search: &mut Search, plan: &General, found: Verdict) -> Result<Verdict, SearchError> {
    let Verdict::Unsettled(within) = found else { return Ok(found) };
    place(search, plan, within)
}

#[inline(never)]
fn place(search: &mut Search, plan: &General, within: Span) -> Result<Verdict, SearchError> {
    let Search { pattern, text, memory, meter, .. } = search;
    let tagged = match &mut memory.tagged {
        Some(tagged) => tagged,
        unbuilt => unbuilt.insert(Box::new(Tagged::new(&pattern.tree.root)?)),
    };
    let (backtracker, before) = (&mut memory.backtracker, meter.steps());
    let (groups, mut start) = (pattern.tree.groups as usize, within.start);
    // POSIX's middle ends no sooner than the backtracker's groups start, so `.*` takes all before it.
    if let Some(middle) = &plan.middle {
        let first = (1..=groups).filter_map(|group| Some(backtracker.group(group)?.start)).min();
        let earliest = first.map(|first| middle.earliest_start(text.bytes, start, first));
        start = start.max(earliest.and_then(|earliest| text.previous(earliest)).unwrap_or(0));
    }
    backtracker.slots.resize(2 * (groups + 1), 0);
    let mut find =
        |start| tagged.find(*text, Span { start, ..within }, &mut backtracker.slots, meter);
    // If all that follows `.*` can be empty at the very end, nothing can start later.
    let can_be_empty = plan.middle.is_some_and(|middle| middle.least == 0);
    let at_end = if can_be_empty { find(within.end)? } else { (None, 0) };
    let (end, read) = if at_end.0.is_some() { at_end } else { find(start)? };
    memory.progress.dfa_bytes += (read - within.start) as u64;
    backtracker.useful_steps += meter.steps() - before;
    Ok(end.map_or(Verdict::NoMatch, |end| Verdict::Match(Span { end, ..within })))
}
