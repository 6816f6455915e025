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
use crate::common::text::Span;
use crate::engines::backtrack::{Goal, Request, Tried};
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
    let (is_tagged, start, end) = (search.may_tag(), starts.first, search.text.bytes.len());
    let goal = match pattern.known_to_seek_longest() && !takes_any {
        true if !is_tagged || !automata::may_read_on(search) => Goal::Longest,
        true if pattern.facts.anchored => return Ok(Verdict::Unsettled(Span { start, end })),
        _ => Goal::First,
    };
    Ok(match try_starts(search, plan, starts, resume, goal)? {
        Tried::Match(span) if takes_any || !pattern.seeks_longest() => Verdict::Match(span),
        Tried::Match(span) => match (goal, is_tagged) {
            (Goal::Longest, false) => Verdict::Match(span),
            (Goal::Longest, true) => Verdict::Unsettled(span),
            (Goal::First, true) => Verdict::Unsettled(Span { end, ..span }),
            // This was the pattern's first match, and has shown that the longest must be sought.
            (Goal::First, false) => Verdict::NotBefore(start),
        },
        Tried::NotBefore(next) => Verdict::NotBefore(next),
        Tried::Nothing => Verdict::NoMatch,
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
    let allowed = match facts.linear || !has_stalled {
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
    let (program, backtracker) = (&plan.quick, &mut search.memory.backtracker);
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
    let progress = &mut search.memory.progress;
    progress.has_stalled = true;
    if !search.pattern.facts.linear {
        (progress.quick_steps, progress.dfa_bytes) = (0, 0);
    }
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
