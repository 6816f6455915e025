//! Finds the match with lazy DFAs, or for a pattern that they cannot express, where one may start.
//!
//! Applies to any pattern without `(*ACCEPT)` on which the strategies around it are slower than a
//! DFA reads. Gives up when building states, or starts that then fail, cost more than it saves;
//! and for the rest of a haystack once it has read that several times over, as for `a.*z|a`.
//! Benchmarks: `detect-classes`, `detect-dictionary`, `final-newline`, `gap-motif`.

use super::automata::{ByEnding, StateByEnding};
use super::from_end;
use crate::analysis::facts::irregular_construct;
use crate::analysis::stretch::opens_with_anything;
use crate::common::error::{Declined, Halt};
use crate::common::meter::Budget;
use crate::common::text::Span;
use crate::engines::automata::Run;
use crate::engines::automata::lower::Ending;
use crate::strategy::contract::{Search, Starts, Strategy, Verdict, Want};
use crate::strategy::ledger::Terms;
use crate::strategy::pattern::Pattern;
use crate::strategy::prices::dfa_terms;

/// The backtracker finds where a large pattern's match starts, if that is no longer than this.
const SHORT_MATCH_BYTES: usize = 128;
/// What it costs to find a start that the backtracker then tries. Where nearly every start matches,
/// this is what has the DFA given up.
const HANDOVER_STEPS: usize = 6;

#[derive(Debug)]
pub struct Forwards {
    automata: ByEnding,
    has_separate_starts: bool,
    is_large: bool,
    /// Whether the backtracker's match helps to place POSIX's groups, as it does after `.*`.
    backtracker_helps: bool,
}

impl Strategy for Forwards {
    const TITLE: &'static str = "An automaton (DFA)";
    type State = StateByEnding;

    fn new(pattern: &Pattern, wide: bool) -> Result<Self, Declined> {
        if from_end::applies(pattern) {
            return Err(Declined("reading from the end is quicker"));
        }
        Ok(Self {
            automata: ByEnding::new(wide),
            has_separate_starts: pattern.has_separate_starts(),
            is_large: pattern.is_large(),
            backtracker_helps: opens_with_anything(&pattern.tree.root),
        })
    }

    fn terms(&self, pattern: &Pattern) -> Terms {
        dfa_terms(pattern, self.automata.wide)
    }

    #[inline(never)]
    fn find(
        &self,
        state: &mut StateByEnding,
        search: &mut Search,
        starts: Starts,
        budget: Budget,
    ) -> Result<Verdict, Halt> {
        if !search.automata_may_read_on() {
            return Ok(Verdict::Try(starts));
        }
        let pattern = search.pattern;
        let want = search.want;
        let goes_to_tagged = search.may_tag() && !self.backtracker_helps;
        let mut run = self.automata.run(state, search, budget)?;
        let is_exact = run.automata.fidelity.exact && self.has_separate_starts;
        if is_exact && want == Want::Existence {
            let end = run.earliest_end(starts.first)?;
            return Ok(end.map_or(Verdict::NoMatch, |end| Verdict::Match(Span { start: end, end })));
        }
        let only_start_needs_trying = pattern.facts.anchored && (!is_exact || want == Want::Groups);
        if !self.has_separate_starts || only_start_needs_trying {
            let end = run.earliest_end(starts.first)?;
            return Ok(end.map_or(Verdict::NoMatch, |_| Verdict::Try(starts)));
        }
        if let Some(most_bytes) = run.automata.most_bytes {
            let is_short = self.is_large && most_bytes <= SHORT_MATCH_BYTES;
            if run.automata.is_fixed || is_short {
                return count_back(&mut run, starts.first, most_bytes, want);
            }
        }
        let Some(first) = run.leftmost(starts.first, pattern.facts.anchored)? else {
            return Ok(Verdict::NoMatch);
        };
        match want {
            Want::Span if is_exact => preferred_match(&mut run, pattern, first),
            Want::Groups if is_exact && goes_to_tagged && pattern.seeks_longest() => {
                Ok(Verdict::Unsettled(Span { end: run.haystack.bytes.len(), ..first }))
            }
            _ => Ok(Verdict::Try(Starts::only(first.start))),
        }
    }

    fn describe(&self, pattern: &Pattern) -> Result<String, Declined> {
        let automata = self.automata.get(pattern, Ending::Open)?;
        automata.check_size()?;
        let task = match irregular_construct(&pattern.tree.root) {
            Some(construct) => format!("cannot follow {construct}, so it only rules out places"),
            None if automata.fidelity.exact && self.has_separate_starts => {
                "finds the match at one step for each byte".into()
            }
            None => "cannot test every position that the pattern does, so it only rules out places"
                .into(),
        };
        Ok(format!("{task}, once there is enough text to pay for building it"))
    }

    fn memory_usage(&self) -> usize {
        self.automata.memory_usage()
    }

    fn trim(state: &mut StateByEnding) -> usize {
        state.memory_usage()
    }
}

/// A match of at most `most_bytes` starts no further than that before the earliest end, which spares
/// reading backwards.
#[inline(always)]
fn count_back(run: &mut Run, from: usize, most_bytes: usize, want: Want) -> Result<Verdict, Halt> {
    let Some(end) = run.earliest_end(from)? else { return Ok(Verdict::NoMatch) };
    let start = from.max(end.saturating_sub(most_bytes));
    let is_fixed = run.automata.is_fixed;
    if is_fixed && run.automata.fidelity.exact && want == Want::Span {
        return Ok(Verdict::Match(Span { start, end }));
    }
    run.meter.charge(HANDOVER_STEPS)?;
    Ok(Verdict::Try(Starts { first: start, last: if is_fixed { start } else { end } }))
}

/// The match that the dialect prefers, of those that start where the automaton's `first` does.
#[inline(always)]
fn preferred_match(run: &mut Run, pattern: &Pattern, first: Span) -> Result<Verdict, Halt> {
    if !pattern.seeks_longest() && run.automata.fidelity.ordered {
        return Ok(Verdict::Match(first));
    }
    if pattern.seeks_longest() && !pattern.facts.has_lazy {
        let end = run.longest_end(first.start)?.unwrap_or(first.end);
        return Ok(Verdict::Match(Span { end, ..first }));
    }
    Ok(Verdict::Try(Starts::only(first.start)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strategy::testing::{declines, extended, matched, perl, verdict};

    #[test]
    fn a_regular_pattern_gets_the_match_that_its_dialect_prefers() {
        assert_eq!(verdict::<Forwards>(&perl("a|ab+"), "cabb"), matched(1, 2));
        assert_eq!(verdict::<Forwards>(&extended("a|ab+"), "cabb"), matched(1, 4));
    }

    #[test]
    fn another_gets_only_a_start_to_try() {
        let pattern = perl("a+(?=b)");
        assert_eq!(verdict::<Forwards>(&pattern, "ccac"), Ok(Verdict::Try(Starts::only(2))));
        assert_eq!(verdict::<Forwards>(&pattern, "cc"), Ok(Verdict::NoMatch));
    }

    #[test]
    fn a_match_that_can_end_anywhere_rules_it_out() {
        assert!(declines::<Forwards>(&perl("a(*ACCEPT)b")));
    }
}
