//! Reads backwards from the end of the haystack with a DFA.
//!
//! Applies, in place of the DFA that reads forwards, where every match touches an end: to `\s+$` and
//! `^\s+|\s+$`, but not to `a$|b`. Gives up as that one does. Benchmark: `replace-trim`.

use super::automata::{ByEnding, StateByEnding};
use crate::analysis::ends::Ends;
use crate::analysis::stretch::Stretch;
use crate::common::error::{Declined, Halt};
use crate::common::meter::Budget;
use crate::common::text::{Span, Text};
use crate::engines::automata::lower::Ending;
use crate::strategy::contract::{Search, Starts, Strategy, Verdict, Want};
use crate::strategy::ledger::Terms;
use crate::strategy::pattern::Pattern;
use crate::strategy::prices::dfa_terms;

/// The longest line break, before which `$` holds too.
const BREAK_BYTES: usize = 3;

#[derive(Debug)]
pub struct FromEnd {
    automata: ByEnding,
    /// What a match consumes, if it can also lie at the start of the haystack.
    at_start: Option<Stretch>,
}

/// Whether the pattern is this strategy's, and not that of the DFA that reads forwards.
pub fn applies(pattern: &Pattern) -> bool {
    pattern.has_separate_starts() && Ends::of(&pattern.tree.root) != Ends::Anywhere
}

impl FromEnd {
    fn may_match_at_start(&self, haystack: Text) -> bool {
        self.at_start.as_ref().is_some_and(|stretch| {
            let takes = |&byte| stretch.bytes.contains(byte);
            stretch.least == 0 || haystack.bytes.first().is_some_and(takes)
        })
    }
}

impl Strategy for FromEnd {
    const TITLE: &'static str = "Reading from the end";
    type State = StateByEnding;

    fn new(pattern: &Pattern, wide: bool) -> Result<Self, Declined> {
        if !applies(pattern) {
            return Err(match pattern.facts.anchored {
                true => Declined("every match is at the start of the text"),
                false => Declined("a match need not touch an end of the text"),
            });
        }
        let root = &pattern.tree.root;
        let at_start = (Ends::of(root) == Ends::Either).then(|| Stretch::of(root, wide));
        Ok(Self { automata: ByEnding::new(wide), at_start })
    }

    /// It reads few bytes however many there are, so no search is too quick for it.
    fn terms(&self, pattern: &Pattern) -> Terms {
        Terms { least_rate: 0, ..dfa_terms(pattern, self.automata.wide) }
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
        if starts.first == 0 && self.may_match_at_start(search.haystack) {
            return Ok(Verdict::Try(Starts::only(0)));
        }
        let end = search.haystack.bytes.len();
        let first_end = match Ending::seen_by(&search.pattern.facts, search.haystack) {
            Ending::Open => end,
            _ => starts.first.max(end.saturating_sub(BREAK_BYTES)),
        };
        let wants_groups = search.want == Want::Groups;
        let mut run = self.automata.run(state, search, budget)?;
        let mut earliest = None;
        for end in first_end..=end {
            let start = run.earliest_start(starts.first, end)?;
            earliest = earliest.into_iter().chain(start).min();
        }
        Ok(match earliest {
            None => Verdict::NoMatch,
            Some(start) if run.automata.fidelity.exact && !wants_groups => {
                Verdict::Match(Span { start, end })
            }
            Some(first) => Verdict::Try(Starts { first, ..starts }),
        })
    }

    fn describe(&self, pattern: &Pattern) -> Result<String, Declined> {
        self.automata.get(pattern, Ending::Open)?.check_size()?;
        Ok("reads only as far back as a match reaches, once there is enough text to pay for that"
            .into())
    }

    fn memory_usage(&self) -> usize {
        self.automata.memory_usage()
    }

    fn trim(state: &mut StateByEnding) -> usize {
        state.memory_usage()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strategy::testing::{declines, matched, perl, verdict};

    #[test]
    fn a_match_at_the_end_is_found_from_there() {
        assert_eq!(verdict::<FromEnd>(&perl(r"\s+$"), "a b  "), matched(3, 5));
        assert_eq!(verdict::<FromEnd>(&perl(r"^\s+|\s+$"), "a b"), Ok(Verdict::NoMatch));
        assert_eq!(
            verdict::<FromEnd>(&perl(r"^\s+|\s+$"), " a"),
            Ok(Verdict::Try(Starts::only(0)))
        );
    }

    #[test]
    fn a_branch_that_can_match_anywhere_rules_it_out() {
        assert!(declines::<FromEnd>(&perl("a$|b")));
    }
}
