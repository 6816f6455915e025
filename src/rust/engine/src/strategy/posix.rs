//! Finds POSIX's match and groups where the backtracker's first may not be them.
//!
//! Applies to an extended pattern with no proof in `analysis/priority.rs`, when its groups are
//! wanted or backtracking has stalled: to `(a|ab)(c|bcd)`, and not to `(.*)_([0-9]+)`. Never gives up:
//! once automata have read the haystack too often, the backtracker says where each match ends.
//! Benchmarks: `groups-overlapping`, `groups-url`.

use once_cell::sync::OnceCell;

use super::contract::Search;
use super::explain::Step;
use super::pattern::Pattern;
use super::tuning::Change;
use crate::analysis::stretch::Stretch;
use crate::common::error::SearchError;
use crate::common::text::Span;
use crate::engines::tagged::Tagged;

#[derive(Debug)]
pub struct Posix {
    wide: bool,
    /// See [`Stretch::of_middle`].
    middle: OnceCell<Option<Stretch>>,
}

/// One thread's tagged DFA, built for the first match that needs it.
#[derive(Debug, Default)]
pub struct State(Option<Box<Tagged>>);

impl State {
    pub fn memory_usage(&self) -> usize {
        self.0.as_deref().map_or(0, Tagged::memory_usage)
    }

    fn tagged(&mut self, pattern: &Pattern) -> Result<&mut Tagged, SearchError> {
        match &mut self.0 {
            Some(tagged) => Ok(tagged),
            unbuilt => {
                let reason = "the groups could be placed in several ways";
                pattern.observer().note("posix", Change::TakenUp, reason);
                Ok(unbuilt.insert(Box::new(Tagged::new(&pattern.tree.root)?)))
            }
        }
    }
}

impl Posix {
    pub fn new(wide: bool) -> Self {
        Self { wide, middle: OnceCell::new() }
    }

    /// The longest match that lies at the start of `within`, with its groups in the captures.
    #[inline(never)]
    pub fn settle(
        &self,
        state: &mut State,
        search: &mut Search,
        within: Span,
    ) -> Result<Option<Span>, SearchError> {
        let pattern = search.pattern;
        let tagged = state.tagged(pattern)?;
        let middle = self.middle.get_or_init(|| Stretch::of_middle(&pattern.tree.root, self.wide));
        let start = middle.map_or(within.start, |middle| late_start(&middle, search, within.start));
        let steps_before = search.meter.steps();
        let slots = &mut search.captures.slots;
        slots.resize(2 * (pattern.tree.groups as usize + 1), 0);
        let mut find_from =
            |start| tagged.find(search.haystack, Span { start, ..within }, slots, search.meter);
        // If all that follows `.*` can be empty at the very end, nothing can start later.
        let may_be_empty = middle.is_some_and(|middle| middle.least == 0);
        let at_end = if may_be_empty { Some(find_from(within.end)?) } else { None };
        let found = match at_end {
            Some(found) if found.end.is_some() => found,
            _ => find_from(start)?,
        };
        search.progress.automata_bytes += (found.read_to - within.start) as u64;
        search.progress.unavoidable_steps += search.meter.steps() - steps_before;
        Ok(found.end.map(|end| Span { end, ..within }))
    }
}

/// POSIX's middle ends no sooner than the backtracker's groups start, so `.*` takes all before this.
fn late_start(middle: &Stretch, search: &Search, start: usize) -> usize {
    let groups = 1..=search.pattern.tree.groups as usize;
    let group_starts = groups.filter_map(|group| Some(search.captures.group(group)?.start));
    let Some(first_group) = group_starts.min() else { return start };
    let earliest = middle.earliest_start(search.haystack.bytes, start, first_group);
    start.max(search.haystack.previous(earliest).unwrap_or(0))
}

pub fn explain(pattern: &Pattern) -> Option<Step> {
    (pattern.tree.groups > 0 && pattern.can_be_tagged() && pattern.seeks_longest()).then(|| Step {
        title: "A second reading",
        outcome: Ok("places the groups by POSIX's rules, if they are wanted".into()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strategy::contract::Want;
    use crate::strategy::testing::{extended, perl, searching};

    #[test]
    fn groups_that_could_lie_in_several_ways_are_placed() {
        let pattern = extended("(a|ab)(bc|c)");
        assert!(explain(&pattern).is_some());
        searching(&pattern, "xabcd", Want::Groups, |search| {
            let within = Span { start: 1, end: 5 };
            let found = Posix::new(false).settle(&mut State::default(), search, within);
            assert_eq!(found, Ok(Some(Span { start: 1, end: 4 })));
            assert_eq!(search.captures.group(2), Some(Span { start: 3, end: 4 }));
        });
    }

    #[test]
    fn a_chain_and_a_perl_pattern_need_no_placing() {
        assert!(explain(&extended("(.*)_([0-9]+)")).is_none());
        assert!(explain(&perl("(a|ab)(bc|c)")).is_none());
    }
}
