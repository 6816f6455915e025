//! Tries the starts that are left with the backtracker.
//!
//! Applies to every pattern, and goes through three stages on each haystack:
//!
//! 1. The quick program runs, in one pass if it has no choice to make.
//! 2. If one round takes far more steps than its bytes warrant, the search has stalled. The other
//!    strategies are called in, and the quick program goes on with what they leave.
//! 3. Once it has taken more steps than a linear search of the whole haystack would, the memoising
//!    program takes over. For a pattern with no linear-time guarantee the work limit ends the search.
//!
//! The haystacks after one that has stalled are likely to as well. For a while their longest matches are left to
//! the tagged DFA, since seeking one here means trying every path, as it does for `\b(.+ )*`.
//!
//! Benchmarks: `loop-new-patterns`, `detect-backreference`, `locate-fields`, `unclosed-tags`.

use once_cell::sync::OnceCell;

use crate::analysis::facts::reach_behind;
use crate::analysis::stretch::opens_with_anything;
use crate::common::error::{Declined, Halt, SearchError};
use crate::common::meter::Budget;
use crate::common::text::Span;
use crate::engines::backtrack::{Backtracker, Flavour, Goal, OnePass, Program, Request, Tried};
use crate::strategy::contract::{Search, Starts, Strategy, Verdict, Want};
use crate::strategy::ledger::{Terms, Work};
use crate::strategy::pattern::Pattern;
use crate::strategy::tuning::{Admission, Change};
use crate::unicode::classes::COMBINING;

/// Steps that the quick program may take on any haystack, and for each of its bytes.
const QUICK_STEPS: u64 = 20_000;
const QUICK_STEPS_PER_BYTE: u64 = 32;
/// A larger pattern may try more at each byte; up to this many elements each add a step.
const COUNTED_ELEMENTS: u64 = 2_000;
/// A round may take what this many bytes warrant before it has stalled, however few starts it has.
const STALL_BYTES: usize = 8 << 10;
/// Until a search in linear time has stalled, the strategies that would help may not be built, so it stalls sooner.
const FIRST_STALL_BYTES: usize = 1 << 10;
/// A stall is remembered for this many haystacks.
const WARY_HAYSTACKS: u8 = 255;
/// What setting out costs, in steps.
const ROUND_STEPS: usize = 8;

#[derive(Debug)]
pub struct Backtrack {
    wide: bool,
    quick: Program,
    /// What runs in place of that program, if it has no choice to make.
    one_pass: Option<OnePass>,
    memoised: OnceCell<Box<Memoised>>,
    /// The starts in a round: all of them, where one depends on those before.
    round_bytes: usize,
    steps_per_byte: u64,
    most_quick_steps: u64,
    most_round_steps: u64,
    /// Whether it finds the starts of matches even when a DFA is in use, as for a large pattern.
    finds_starts: bool,
}

#[derive(Debug)]
struct Memoised {
    program: Program,
    /// How far behind a position it can read.
    reach_behind: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Quick,
    Stalled,
    Memoising,
}

#[derive(Debug, Default)]
pub struct State {
    backtracker: Backtracker,
    stage: Stage,
    /// For how many more haystacks the last stall is remembered.
    wariness: u8,
    /// What the quick program has taken on this haystack.
    quick_steps: u64,
    /// Where the combining marks at the start of what is left end, in the whole haystack.
    combining_end: usize,
}

/// How a run of the quick program ended.
enum Quick {
    Tried(Tried),
    Stalled(Work),
    Exhausted,
}

impl Strategy for Backtrack {
    const TITLE: &'static str = "Backtracking";
    type State = State;

    fn new(pattern: &Pattern, wide: bool) -> Result<Self, Declined> {
        let Pattern { tree, facts, .. } = pattern;
        let tuning = pattern.tuning();
        let quick = Program::new(tree, facts, wide, Flavour::Quick);
        let has_separate_starts = pattern.has_separate_starts();
        let is_one_pass_off = pattern.observer().admission("one_pass") == Some(Admission::Never);
        Ok(Self {
            wide,
            one_pass: if has_separate_starts && !is_one_pass_off {
                OnePass::new(&quick)
            } else {
                None
            },
            quick,
            memoised: OnceCell::new(),
            round_bytes: if has_separate_starts { tuning.round_bytes } else { usize::MAX },
            steps_per_byte: QUICK_STEPS_PER_BYTE + facts.size.min(COUNTED_ELEMENTS),
            most_quick_steps: if facts.linear { tuning.most_quick_steps } else { u64::MAX },
            most_round_steps: tuning.most_round_steps,
            finds_starts: pattern.is_large() && !pattern.may_be_word_list(),
        })
    }

    fn terms(&self, _: &Pattern) -> Terms {
        Terms::PERMANENT
    }

    #[inline(never)]
    fn find(
        &self,
        state: &mut State,
        search: &mut Search,
        starts: Starts,
        budget: Budget,
    ) -> Result<Verdict, Halt> {
        let pattern = search.pattern;
        let rest = Span { start: starts.first, end: search.haystack.bytes.len() };
        let any_match_will_do = search.want == Want::Existence || self.one_pass.is_some();
        let is_wary = state.wariness > 0 && pattern.is_cheap_to_tag();
        let will_tag = search.may_tag() || is_wary;
        let mut goal = Goal::First;
        if !any_match_will_do && pattern.known_to_seek_longest() {
            if !will_tag || !search.automata_may_read_on() {
                goal = Goal::Longest;
            } else if pattern.facts.anchored || (is_wary && opens_with_anything(&pattern.tree.root))
            {
                // Those of an earlier match would be taken for a hint.
                search.captures.slots.clear();
                return Ok(Verdict::Unsettled(rest));
            }
        }
        let request = Request {
            haystack: search.haystack,
            from: starts.first,
            last: starts.last.min(starts.first.saturating_add(self.round_bytes)),
            resume: search.resume,
            goal,
            deadline: u64::MAX,
        };
        search.meter.charge(ROUND_STEPS)?;
        let tried = match self.run_quick(state, search, request, budget)? {
            Quick::Tried(tried) => tried,
            Quick::Stalled(work) => return Ok(Verdict::Stalled(work)),
            Quick::Exhausted => self.run_memoised(state, search, request)?,
        };
        let span = match tried {
            Tried::NotBefore(next) => return Ok(Verdict::NotBefore(next)),
            Tried::Nothing => return Ok(Verdict::NoMatch),
            Tried::Match { span, steps } => {
                if self.runs_every_match(search) {
                    search.progress.unavoidable_steps += steps;
                }
                span
            }
        };
        if any_match_will_do || !pattern.seeks_longest() {
            return Ok(Verdict::Match(span));
        }
        Ok(match goal {
            Goal::Longest if search.may_tag() => Verdict::Unsettled(span),
            Goal::Longest => Verdict::Match(span),
            Goal::First if will_tag => Verdict::Unsettled(Span { end: rest.end, ..span }),
            // This was the pattern's first match, and has shown that the longest must be sought.
            Goal::First => Verdict::NotBefore(starts.first),
        })
    }

    fn describe(&self, pattern: &Pattern) -> Result<String, Declined> {
        Ok(match &self.one_pass {
            Some(_) => "tries each start that is left, with no choice to go back on",
            None if pattern.facts.linear => {
                "tries each start that is left, and remembers its failures if that proves slow"
            }
            None => "tries each start that is left, under the work limit",
        }
        .into())
    }

    #[inline(always)]
    fn begin_haystack(state: &mut State) {
        state.stage = Stage::Quick;
        state.wariness = state.wariness.saturating_sub(1);
        state.quick_steps = 0;
        state.combining_end = 0;
        state.backtracker.long_run = None;
    }

    fn memory_usage(&self) -> usize {
        self.quick.memory_usage()
            + self.one_pass.as_ref().map_or(0, OnePass::memory_usage)
            + self.memoised.get().map_or(0, |memoised| memoised.program.memory_usage())
    }

    fn trim(state: &mut State) -> usize {
        state.backtracker.shrink();
        0
    }
}

impl Backtrack {
    pub fn take_one_pass(&mut self) -> Option<OnePass> {
        self.one_pass.take()
    }

    /// Whether the start that matches comes here whichever strategies are in use.
    #[inline(always)]
    fn runs_every_match(&self, search: &Search) -> bool {
        match search.want {
            _ if !search.pattern.facts.regular => true,
            Want::Existence => false,
            Want::Span => self.finds_starts,
            Want::Groups => true,
        }
    }

    #[inline(always)]
    fn linear_steps(&self, bytes: usize) -> u64 {
        QUICK_STEPS + self.steps_per_byte * bytes as u64
    }

    /// Unless it gives what it has tried, no start has been ruled out. Past its `budget` the round begins again.
    #[inline(always)]
    fn run_quick(
        &self,
        state: &mut State,
        search: &mut Search,
        mut request: Request,
        budget: Budget,
    ) -> Result<Quick, SearchError> {
        if state.stage == Stage::Memoising || state.quick_steps >= self.most_quick_steps {
            return Ok(Quick::Exhausted);
        }
        let is_linear = search.pattern.facts.linear;
        let has_stalled = state.stage == Stage::Stalled;
        let allowance = match has_stalled && !is_linear {
            true => search.meter.work_limit(search.whole_bytes()),
            false => self.linear_steps(search.whole_bytes()),
        };
        let rest_bytes = search.haystack.bytes.len() - request.from;
        let round_bytes = rest_bytes.min(STALL_BYTES.max(request.last - request.from));
        let mut steps_left = allowance.saturating_sub(state.quick_steps);
        let stall_steps = match is_linear && state.wariness == 0 {
            true => self.linear_steps(round_bytes.min(FIRST_STALL_BYTES)),
            false => self.linear_steps(round_bytes),
        };
        if !has_stalled {
            steps_left = steps_left.min(stall_steps).min(self.most_round_steps);
        }
        let steps_before = search.meter.steps();
        request.deadline = steps_before.saturating_add(steps_left.min(budget.steps));
        // The machine looks at its deadline only in a long search, and many short ones add up too.
        let tried = match &self.one_pass {
            _ if steps_left == 0 => Err(SearchError::WorkLimit),
            Some(one_pass) => one_pass.find(&self.quick, &request, search.captures, search.meter),
            None => state.backtracker.find(&self.quick, &request, search.captures, search.meter),
        };
        let steps = search.meter.steps() - steps_before;
        state.quick_steps += steps;
        match tried {
            Ok(tried) => Ok(Quick::Tried(tried)),
            Err(SearchError::WorkLimit) if budget.steps < steps_left => {
                Ok(Quick::Tried(Tried::NotBefore(request.from)))
            }
            Err(SearchError::WorkLimit | SearchError::Memory) if !has_stalled => {
                state.stall(search);
                Ok(Quick::Stalled(Work::of_search(steps.max(stall_steps), round_bytes)))
            }
            Err(SearchError::WorkLimit) if is_linear => Ok(Quick::Exhausted),
            Err(error) => Err(error),
        }
    }

    #[inline(never)]
    fn run_memoised(
        &self,
        state: &mut State,
        search: &mut Search,
        request: Request,
    ) -> Result<Tried, SearchError> {
        let Pattern { tree, facts, .. } = search.pattern;
        let memoised = self.memoised.get_or_init(|| {
            let program = Program::new(tree, facts, self.wide, Flavour::Memoised);
            Box::new(Memoised { program, reach_behind: reach_behind(&tree.root) })
        });
        if state.stage != Stage::Memoising {
            state.stage = Stage::Memoising;
            state.backtracker.memo = Default::default();
            let reason = "backtracking has taken more steps than a linear search would";
            let bytes = search.whole_bytes() as u64;
            let observer = search.pattern.observer();
            observer.note_work("memo", Change::TakenUp, reason, state.quick_steps, bytes);
        }
        let resume = if facts.has_resume { request.resume } else { 0 };
        let near = match facts.sees_behind {
            true => memoised.reach_behind.saturating_add(state.combining_end(search).max(resume)),
            false => 0,
        };
        state.backtracker.memo.restart(search.progress.dropped, resume, near);
        state.backtracker.find(&memoised.program, &request, search.captures, search.meter)
    }
}

impl State {
    /// Under the work limit the counts start again, so that they do not depend on what was in use.
    #[cold]
    fn stall(&mut self, search: &mut Search) {
        self.stage = Stage::Stalled;
        self.wariness = WARY_HAYSTACKS;
        if !search.pattern.facts.linear {
            self.quick_steps = 0;
            search.progress.automata_bytes = 0;
        }
    }

    /// Where the combining marks that open the haystack end. An edge of a word looks back over any number.
    fn combining_end(&mut self, search: &Search) -> usize {
        let haystack = search.haystack;
        let mut end = self.combining_end.saturating_sub(search.progress.dropped);
        while let Some((c, width)) = haystack.char_at(end) {
            if !haystack.is_wide() || !COMBINING.contains(c) {
                break;
            }
            end += width;
        }
        self.combining_end = end + search.progress.dropped;
        end
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strategy::testing::{matched, perl, verdict};

    #[test]
    fn it_runs_what_no_other_strategy_can() {
        assert_eq!(verdict::<Backtrack>(&perl(r"(a+)b\1"), "caaba"), matched(2, 5));
    }

    #[test]
    fn only_a_pattern_with_no_choice_runs_in_one_pass() {
        let has_one_pass =
            |source| Backtrack::new(&perl(source), false).unwrap().one_pass.is_some();
        assert!(has_one_pass("([^;]*);"));
        assert!(!has_one_pass("(.*);"));
    }

    #[test]
    fn a_round_that_explodes_stalls() {
        let found = verdict::<Backtrack>(&perl("(a*)*b"), &"a".repeat(40));
        assert!(matches!(found, Ok(Verdict::Stalled(_))));
    }
}
