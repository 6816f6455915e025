//! Finds the match with lazy DFAs, or for a pattern that they cannot express, where one may start.
//!
//! Applies to any pattern without `(*ACCEPT)` on which the strategies around it are slower than a
//! DFA reads. Gives up when building states, or starts that then fail, cost more than it saves;
//! and for the rest of a text once it has read that several times over, as for `a.*z|a`.
//! Benchmarks: `detect-classes`, `detect-dictionary`, `final-newline`, `gap-motif`.

use super::automata;
use super::pattern::Pattern;
use super::plan::General;
use super::state::{Search, Starts, Verdict, Want};
use crate::analysis::ends::Ends;
use crate::common::error::SearchError;
use crate::common::text::Span;
use crate::engines::automata::Run;
use crate::engines::automata::dfa::Attempt;

/// The backtracker finds where a large pattern's match starts, if that is no longer than this.
const SHORT_MATCH_BYTES: usize = 128;

/// Whether the start that matches has to be run by the backtracker in any case.
#[inline]
pub fn leaves_to_backtracker(Search { pattern, want, .. }: &Search, plan: &General) -> bool {
    let finds_start = *want == Want::Span && pattern.is_large() && !plan.may_be_word_list;
    *want == Want::Groups || !pattern.facts.regular || finds_start
}

#[inline(always)]
pub fn find(search: &mut Search, plan: &General, starts: Starts) -> Result<Verdict, SearchError> {
    if plan.ends != Ends::Anywhere || !automata::are_active(search, plan) {
        return Ok(Verdict::Try(starts));
    }
    let (pattern, want, length) = (search.pattern, search.want, search.text.bytes.len());
    // Once the start is certain, the backtracker's match is of use only to place a middle.
    let is_tagged = search.may_tag() && plan.one_pass.is_none() && plan.middle.is_none();
    automata::attempt(search, plan, starts, |run, _| {
        let (automata, from) = (run.automata, starts.first);
        let is_exact = automata.fidelity.exact && plan.has_separate_starts;
        let most_bytes = automata
            .most_bytes
            .filter(|&most| automata.is_fixed || (pattern.is_large() && most <= SHORT_MATCH_BYTES));
        let only_rules_out = !plan.has_separate_starts
            || (pattern.facts.anchored && (!is_exact || want == Want::Groups));
        if !only_rules_out && most_bytes.is_none() && !(is_exact && want == Want::Existence) {
            return Ok(leftmost(run, pattern, from, want)?.map(|verdict| match verdict {
                Verdict::Try(only) if is_exact && is_tagged && pattern.seeks_longest() => {
                    Verdict::Unsettled(Span { start: only.first, end: length })
                }
                verdict => verdict,
            }));
        }
        Ok(run.earliest_end(from)?.map(|end| match (end, most_bytes) {
            (None, _) => Verdict::NoMatch,
            (Some(end), _) if is_exact && want == Want::Existence => {
                Verdict::Match(Span { start: end, end })
            }
            (Some(end), Some(most)) if !only_rules_out => {
                match from.max(end.saturating_sub(most)) {
                    start if automata.is_fixed && is_exact && want == Want::Span => {
                        Verdict::Match(Span { start, end })
                    }
                    first => Verdict::Try(Starts {
                        first,
                        last: if automata.is_fixed { first } else { end },
                    }),
                }
            }
            _ => Verdict::Try(starts),
        }))
    })
}

/// Reads on to the end of the first match, and back to its start.
#[inline]
fn leftmost(run: &mut Run, pattern: &Pattern, from: usize, want: Want) -> Attempt<Verdict> {
    let Span { start, end } = match run.leftmost(from, pattern.facts.anchored)? {
        Ok(Some(span)) => span,
        other => return Ok(other.map(|_| Verdict::NoMatch)),
    };
    let (fidelity, only_here) =
        (run.automata.fidelity, Verdict::Try(Starts { first: start, last: start }));
    Ok(match fidelity.exact && want == Want::Span {
        true if !pattern.seeks_longest() && fidelity.ordered => {
            Ok(Verdict::Match(Span { start, end }))
        }
        true if pattern.seeks_longest() && !pattern.facts.has_lazy => run
            .longest_end(start)?
            .map(|longest| Verdict::Match(Span { start, end: longest.unwrap_or(end) })),
        _ => Ok(only_here),
    })
}
