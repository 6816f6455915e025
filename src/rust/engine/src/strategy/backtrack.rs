//! Tries the starts that are left with the backtracker.
//!
//! Applies to every pattern. The quick program, in one pass if it has no choice, gives up on a text
//! once it has taken more steps than a linear search would. The memoising one then takes over, or,
//! for a pattern with no linear-time guarantee, the work limit ends the search. Benchmarks:
//! `loop-new-patterns`, `detect-backreference`, `locate-fields`, `unclosed-tags`.

use super::automata;
use super::pattern::Strategy;
use super::plan::General;
use super::state::{Progress, Search, Starts, Verdict, Want};
use crate::common::error::SearchError;
use crate::engines::backtrack::{Goal, Patience, Request, Tried};
use crate::unicode::classes::COMBINING;

/// Steps that the quick program may take on any text, and for each of its bytes.
const QUICK_STEPS: u64 = 20_000;
const QUICK_STEPS_PER_BYTE: u64 = 32;
/// A larger pattern may try more at each byte; up to this many elements each add a step.
const COUNTED_ELEMENTS: u64 = 2_000;
/// Starts tried in one round, after which the other strategies may have been earned.
const ROUND_BYTES: usize = 8 << 10;
/// What setting out costs, in steps.
const ROUND_STEPS: usize = 8;

/// Placing the groups afresh mostly takes about as long as this.
const PATIENCE: Patience = Patience { steps: 16, times_the_first: 2, steps_for_length: 0 };

#[inline(always)]
pub fn find(
    search: &mut Search,
    plan: &General,
    mut starts: Starts,
    resume: usize,
) -> Result<Verdict, SearchError> {
    let pattern = search.pattern;
    if plan.has_separate_starts {
        let round = if pattern.strategy == Strategy::Restless { 2 } else { ROUND_BYTES };
        starts.last = starts.last.min(starts.first + round);
    }
    let takes_any = search.want == Want::Existence || plan.one_pass.is_some();
    if !takes_any && pattern.is_unanalysed() {
        if let Some(verdict) = rule_out(search, plan, starts, resume)? {
            return Ok(verdict);
        }
    }
    let goal = match search.want {
        _ if takes_any || !pattern.seeks_longest() => Goal::First,
        Want::Groups if pattern.facts.regular && !pattern.facts.has_lazy => {
            goal_with_groups(search, plan)
        }
        _ => Goal::Longest,
    };
    Ok(match try_starts(search, plan, starts, resume, goal)? {
        Tried::Match(span) if matches!(goal, Goal::LongestAndAmbiguity(_)) => {
            Verdict::Unsettled(span)
        }
        Tried::Match(span) => Verdict::Match(span),
        Tried::NotBefore(next) => Verdict::NotBefore(next),
        Tried::Nothing => Verdict::NoMatch,
    })
}

/// The DFA is built once other paths have cost what that does.
#[inline]
fn goal_with_groups(search: &mut Search, plan: &General) -> Goal {
    let steps_for_length = match search.memory.progress.tries_all_paths {
        true => u64::MAX,
        false => plan.dfa_terms.price.saturating_sub(search.lane().explored_steps),
    };
    let is_restless = search.pattern.strategy == Strategy::Restless;
    let patience = if is_restless { Patience::default() } else { PATIENCE };
    Goal::LongestAndAmbiguity(Patience { steps_for_length, ..patience })
}

/// Which match POSIX prefers is worked out only for a pattern that has one, so until then any match
/// is looked for first. `None` if there is one.
#[inline(never)]
fn rule_out(
    search: &mut Search,
    plan: &General,
    starts: Starts,
    resume: usize,
) -> Result<Option<Verdict>, SearchError> {
    Ok(match try_starts(search, plan, starts, resume, Goal::First)? {
        Tried::Match(_) => None,
        Tried::NotBefore(next) => Some(Verdict::NotBefore(next)),
        Tried::Nothing => Some(Verdict::NoMatch),
    })
}

/// If the quick program gives up, no start has been ruled out.
#[inline(always)]
fn try_starts(
    search: &mut Search,
    plan: &General,
    starts: Starts,
    resume: usize,
    goal: Goal,
) -> Result<Tried, SearchError> {
    let (pattern, facts, before) = (search.pattern, &search.pattern.facts, search.meter.steps());
    let mut request = Request {
        text: search.text,
        from: starts.first,
        last: starts.last,
        resume,
        goal,
        deadline: u64::MAX,
    };
    search.meter.charge(ROUND_STEPS)?;
    let Progress { quick_steps, has_stalled, memoising, .. } = search.memory.progress;
    let is_held = pattern.strategy == Strategy::Memoised
        || (pattern.strategy == Strategy::Restless && quick_steps > 40);
    if memoising || (is_held && facts.linear) {
        return memoise(search, plan, request);
    }
    let linear_steps = |bytes: u64| {
        QUICK_STEPS + (QUICK_STEPS_PER_BYTE + facts.size.min(COUNTED_ELEMENTS)) * bytes
    };
    let allowed = match facts.linear {
        true => linear_steps(search.whole_bytes()),
        false => search.meter.work_limit(search.whole_bytes() as usize),
    };
    let mut left = allowed.saturating_sub(quick_steps);
    if !has_stalled {
        left = left.min(linear_steps(
            (search.text.bytes.len() - starts.first)
                .min(ROUND_BYTES.max(starts.last - starts.first)) as u64,
        ));
    }
    request.deadline = before.saturating_add(left);
    let program = if goal == Goal::First { &plan.quick } else { plan.exploring(pattern) };
    let backtracker = &mut search.memory.backtracker;
    // The machine looks at its deadline only in a long search, and many short ones add up too.
    let tried = match &plan.one_pass {
        _ if left == 0 => Err(SearchError::WorkLimit),
        Some(one_pass) => one_pass.find(program, &request, backtracker, search.meter),
        None => backtracker.find(program, &request, search.meter),
    };
    search.memory.progress.quick_steps += search.meter.steps() - before;
    match tried {
        Err(SearchError::WorkLimit | SearchError::Memory) if !has_stalled => {
            stall(search, plan, search.meter.steps() - before)
        }
        Err(SearchError::WorkLimit) if facts.linear => {
            return memoise(search, plan, Request { deadline: u64::MAX, ..request });
        }
        tried => return tried,
    }
    Ok(Tried::NotBefore(starts.first))
}

/// Calls in the other strategies, which may settle at once what would take the backtracker long.
#[cold]
fn stall(search: &mut Search, plan: &General, steps: u64) {
    search.memory.progress.has_stalled = true;
    search.lane().landmarks.insist(steps, plan.landmark_terms);
    if !automata::are_active(search, plan) && steps >= plan.dfa_terms.price / 16 {
        search.lane().dfa.insist(steps, plan.dfa_terms);
    }
}

#[inline(never)]
fn memoise(search: &mut Search, plan: &General, request: Request) -> Result<Tried, SearchError> {
    let Search { pattern, text, memory, meter, .. } = search;
    let ((program, reach), progress) = (plan.memoised(pattern), &mut memory.progress);
    if !std::mem::replace(&mut progress.memoising, true) {
        memory.backtracker.memo = Default::default();
    }
    // An edge of a word looks back over any number of combining marks.
    let mut marks_end = progress.marks_end.saturating_sub(progress.dropped);
    while let Some((_, width)) =
        text.char_at(marks_end).filter(|&(c, _)| text.is_wide() && COMBINING.contains(c))
    {
        marks_end += width;
    }
    progress.marks_end = marks_end + progress.dropped;
    let resume = if pattern.facts.has_resume { request.resume } else { 0 };
    let near =
        if pattern.facts.sees_behind { reach.saturating_add(marks_end.max(resume)) } else { 0 };
    memory.backtracker.memo.restart(progress.dropped, resume, near);
    memory.backtracker.find(program, &request, meter)
}
