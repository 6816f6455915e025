//! Finds the match with lazy DFAs, or for a pattern that they cannot express, where one may start.
//!
//! Applies to any pattern without `(*ACCEPT)` on which the strategies around it are slower than a
//! DFA reads. Gives up when building states, or starts that then fail, cost more than it saves;
//! and for the rest of a text once it has read that several times over, as for `a.*z|a`.
//! Benchmarks: `detect-classes`, `detect-dictionary`, `final-newline`, `gap-motif`.

use super::from_end::Ends;
use super::ledger::{RATE_BYTES, Terms};
use super::plan::General;
use super::{Pattern, Search, Starts, Strategy, Verdict, Want, word_list};
use crate::engines::automata::Run;
use crate::engines::automata::dfa::{Attempt, Budget, GaveUp};
use crate::engines::automata::lower::Ending;
use crate::tree::{Node, UNBOUNDED};
use crate::{SearchError, Span};

/// What building the automata and their first states costs, in steps.
const PRICE: u64 = 30_000;
const PRICE_PER_ELEMENT: u64 = 60;
/// In UTF-8, each range of a class becomes states of its own.
const PRICE_PER_RANGE: u64 = 200;
/// A DFA covers two to four bytes in the time of a step.
const LEAST_RATE: u64 = RATE_BYTES * 2 / 5;
/// How often it may read one text. Each match takes up to three passes.
const PASSES: u64 = 6;
const SPARE_BYTES: u64 = 4096;
/// From this size on, as for a word list, the backtracker finds where a match starts at less cost
/// than building the states to read backwards. Benchmark: `word-list`.
const LARGE_PATTERN: u64 = 1000;
/// That holds for matches no longer than this.
const SHORT_MATCH_BYTES: usize = 128;

pub fn terms(pattern @ Pattern { tree, facts, .. }: &Pattern, wide: bool, ends: Ends) -> Terms {
    fn ranges(node: &Node) -> u64 {
        let mut inner = 0_u64;
        node.any_child(|child| {
            inner = inner.saturating_add(ranges(child));
            false
        });
        match node {
            Node::Class(set) => set.class().ranges().len() as u64 / 8,
            Node::Repeat(_, times) => inner.saturating_mul(
                if times.max == UNBOUNDED { times.min.max(1) } else { times.max }.into(),
            ),
            _ => inner,
        }
    }
    let classes = if wide { 8 * PRICE_PER_RANGE * ranges(&tree.root).min(1 << 16) } else { 0 };
    // From the end it reads few bytes, however many there are.
    let least_rate = if ends == Ends::Anywhere { LEAST_RATE } else { 0 };
    let each = if word_list::may_apply(pattern) {
        word_list::PRICE_PER_ELEMENT
    } else {
        PRICE_PER_ELEMENT
    };
    Terms { price: PRICE + each * facts.size + classes, least_rate }
}

/// The terms for one DFA that says which of several patterns may match.
pub fn shared_dfa_terms<'p>(patterns: impl Iterator<Item = &'p Pattern>, wide: bool) -> Terms {
    let prices = patterns.map(|pattern| terms(pattern, wide, Ends::Anywhere).price - PRICE);
    prices.reduce(u64::saturating_add).map_or(Terms::NEVER, |price| Terms {
        price: PRICE + price.min(1 << 32),
        least_rate: LEAST_RATE,
    })
}

#[inline]
pub fn is_large(pattern: &Pattern) -> bool {
    pattern.facts.size >= LARGE_PATTERN || pattern.strategy == Strategy::Restless
}

/// Whether the start that matches has to be run by the backtracker in any case.
#[inline]
pub fn leaves_to_backtracker(Search { pattern, want, .. }: &Search, plan: &General) -> bool {
    let finds_start = *want == Want::Span && is_large(pattern) && !plan.may_be_word_list;
    *want == Want::Groups || !pattern.facts.regular || finds_start
}

#[inline]
pub fn is_active(search: &mut Search, plan: &General) -> bool {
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

#[inline(always)]
pub fn find(search: &mut Search, plan: &General, starts: Starts) -> Result<Verdict, SearchError> {
    if plan.ends != Ends::Anywhere || !is_active(search, plan) {
        return Ok(Verdict::Try(starts));
    }
    let (pattern, want) = (search.pattern, search.want);
    attempt(search, plan, starts, |run, _| {
        let (automata, from) = (run.automata, starts.first);
        let is_exact = automata.fidelity.exact && plan.has_separate_starts;
        let most_bytes = automata
            .most_bytes
            .filter(|&most| automata.is_fixed || (is_large(pattern) && most <= SHORT_MATCH_BYTES));
        let only_rules_out = !plan.has_separate_starts
            || (pattern.facts.anchored && (!is_exact || want == Want::Groups));
        if !only_rules_out && most_bytes.is_none() && !(is_exact && want == Want::Existence) {
            return leftmost(run, pattern, from, want);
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
