//! Tests 64 starts at a time for the bytes that must lie before and after them.
//!
//! Applies to a pattern with a literal or a class in a look-around, at a fixed distance from its start or
//! after its last run: to `(?<=[.!?] )[A-Z]\w*`, `(?<!\d)\d{4}(?!\d)` and `\w+(?=,)`, and not to
//! `a.*b(?=,)`. Gives up when it costs more than it saves. Benchmark: `count-lookaround`.

use once_cell::sync::OnceCell;

use crate::analysis::frequency::literal_share;
use crate::analysis::window::{Demand, Outcome, Window};
use crate::common::byteset::{BLOCK_BYTES, ByteSet};
use crate::common::error::{Declined, Halt};
use crate::common::meter::{BYTES_PER_STEP, Budget, WINDOW};
use crate::common::text::{Span, Text, is_continuation};
use crate::strategy::contract::{Search, Starts, Strategy, Verdict, Want};
use crate::strategy::ledger::Terms;
use crate::strategy::pattern::Pattern;
use crate::strategy::prices::window_terms;

const NO_LOOK_AROUND: Declined = Declined("no look-around is at a known distance from the start");
/// What it costs to hand over one start.
const START_STEPS: usize = 2;

#[derive(Debug)]
pub struct TestWindows {
    wide: bool,
    window: OnceCell<Option<Box<Window>>>,
}

/// The starts that were tested last.
#[derive(Clone, Copy, Debug)]
pub struct Tested {
    /// Cutting the front off a haystack changes what lies behind them.
    dropped: usize,
    first: usize,
    /// A bit for each that passed.
    passed: u64,
}

/// A bit for each of the starts from `first` on that meets the `demand`.
#[inline(always)]
fn meeting(demand: &Demand, bytes: &[u8], first: usize) -> u64 {
    let start = first as isize + demand.offset;
    let block = Span {
        start: start.max(0) as usize,
        end: bytes.len().min((start + BLOCK_BYTES as isize) as usize),
    };
    let members = match block.start < block.end {
        true => demand.bytes.members_in(bytes, block) << (block.start as isize - start),
        false => 0,
    };
    if demand.negated { !members } else { members }
}

/// The first start from `first` on that the two rarest `demands` may allow, and no later than `limit`.
#[inline(always)]
fn skip_ahead(demands: &[Demand], bytes: &[u8], first: usize, limit: usize) -> usize {
    let [one, other, ..] = demands else { return first };
    let read_by = |demand: &Demand| {
        let rest = bytes.get(first.checked_add_signed(demand.offset)?..)?;
        Some(&rest[..rest.len().min(limit - first)])
    };
    let Some((own, others)) = read_by(one).zip(read_by(other)) else { return first };
    first + ByteSet::skip_unpaired((&one.allowed(), own), (&other.allowed(), others))
}

/// The first block of starts from `first` on in which any passes, or the one that holds `limit`, and a
/// bit for each of its starts that does.
#[inline(always)]
fn next_block(demands: &[Demand], bytes: &[u8], mut first: usize, limit: usize) -> (usize, u64) {
    loop {
        let mut passed = u64::MAX;
        // After two the rest can mostly be skipped. A test after one would often be mispredicted.
        for pair in demands.chunks(2) {
            passed =
                pair.iter().fold(passed, |passed, demand| passed & meeting(demand, bytes, first));
            if passed == 0 {
                break;
            }
        }
        if passed != 0 || first + BLOCK_BYTES > limit {
            return (first, passed);
        }
        first = skip_ahead(demands, bytes, first + BLOCK_BYTES, limit);
    }
}

#[inline(always)]
fn is_boundary(haystack: Text, at: usize) -> bool {
    !haystack.is_wide() || !haystack.bytes.get(at).is_some_and(|&byte| is_continuation(byte))
}

fn may_apply(pattern: &Pattern) -> bool {
    !pattern.facts.regular && !pattern.facts.anchored && pattern.has_separate_starts()
}

/// Whether each literal of the pattern is among its window's demands, so that a prefilter would only
/// test the same bytes again.
pub fn tests_every_literal(pattern: &Pattern, wide: bool) -> bool {
    let outcome = may_apply(pattern).then(|| Window::of(&pattern.tree.root, wide)?.outcome);
    outcome.flatten().is_some_and(|outcome| outcome.after.is_empty())
}

impl TestWindows {
    fn window(&self, pattern: &Pattern) -> Result<&Window, Declined> {
        let build = || {
            let mut window = Window::of(&pattern.tree.root, self.wide)?;
            // Most blocks then fail at the first demand.
            let share = |demand: &Demand| {
                demand.allowed().iter().map(|byte| literal_share(&[byte], self.wide)).sum::<f64>()
            };
            window.demands.sort_by_cached_key(|demand| share(demand).to_bits());
            Some(Box::new(window))
        };
        self.window.get_or_init(build).as_deref().ok_or(NO_LOOK_AROUND)
    }
}

impl Strategy for TestWindows {
    const TITLE: &'static str = "Testing many starts at once";
    type State = Option<Tested>;

    fn new(pattern: &Pattern, wide: bool) -> Result<Self, Declined> {
        if !may_apply(pattern) {
            return Err(NO_LOOK_AROUND);
        }
        Ok(Self { wide, window: OnceCell::new() })
    }

    fn terms(&self, _: &Pattern) -> Terms {
        window_terms()
    }

    #[inline(never)]
    fn find(
        &self,
        last: &mut Option<Tested>,
        search: &mut Search,
        starts: Starts,
        _: Budget,
    ) -> Result<Verdict, Halt> {
        let window = self.window(search.pattern)?;
        let haystack = search.haystack;
        let dropped = search.progress.dropped;
        let mut from = starts.first;
        while from <= haystack.bytes.len() {
            let holds_from = |tested: &Tested| {
                tested.dropped == dropped
                    && (tested.first..tested.first + BLOCK_BYTES).contains(&from)
            };
            let tested = match last.filter(holds_from) {
                Some(tested) => tested,
                None => {
                    let limit = haystack.bytes.len().min(from + WINDOW);
                    let (first, passed) = next_block(&window.demands, haystack.bytes, from, limit);
                    search.meter.charge(window.demands.len() + (first - from) / BYTES_PER_STEP)?;
                    from = first;
                    *last.insert(Tested { dropped, first, passed })
                }
            };
            let left = tested.passed >> (from - tested.first);
            if left == 0 {
                from = tested.first + BLOCK_BYTES;
                continue;
            }
            let start = from + left.trailing_zeros() as usize;
            if start > haystack.bytes.len() {
                return Ok(Verdict::NoMatch);
            }
            search.meter.charge(START_STEPS)?;
            if !is_boundary(haystack, start) {
                from = start + 1;
                continue;
            }
            let needs_groups = search.want == Want::Groups && search.pattern.tree.groups > 0;
            let Some(Outcome { width, run, after }) =
                window.outcome.as_ref().filter(|_| !needs_groups)
            else {
                return Ok(Verdict::Try(Starts::only(start)));
            };
            let end = run.map_or(start + width, |run| (!run).find(haystack.bytes, start + width));
            search.meter.charge((end - start) / BYTES_PER_STEP)?;
            if after.iter().all(|demand| demand.holds(haystack.bytes, end)) {
                return Ok(Verdict::Match(Span { start, end }));
            }
            // Any start before this would reach the same end.
            from = end - width + 1;
        }
        Ok(Verdict::NoMatch)
    }

    fn describe(&self, pattern: &Pattern) -> Result<String, Declined> {
        let count = self.window(pattern)?.demands.len();
        Ok(format!("checks {count} of the characters around each start, unless most starts pass"))
    }

    #[inline(always)]
    fn begin_haystack(last: &mut Option<Tested>) {
        *last = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strategy::testing::{declines, matched, perl, verdict};

    #[test]
    fn a_pattern_that_demands_no_more_is_settled() {
        assert_eq!(verdict::<TestWindows>(&perl("(?<=, )[a-z]+"), "a b, cd."), matched(5, 7));
        let pattern = perl(r"(?<![0-9])[0-9]{4}(?![0-9])");
        assert_eq!(verdict::<TestWindows>(&pattern, "12345 2024"), matched(6, 10));
        let far = format!("{} 2024.", "1".repeat(125));
        assert_eq!(verdict::<TestWindows>(&pattern, &far), matched(126, 130));
    }

    #[test]
    fn another_gets_a_start_to_try() {
        let found = verdict::<TestWindows>(&perl("(?<=, )[a-z]+x"), "a b, c");
        assert_eq!(found, Ok(Verdict::Try(Starts::only(5))));
    }

    #[test]
    fn a_look_ahead_after_a_run_is_tested_only_if_the_run_gives_nothing_back() {
        assert_eq!(verdict::<TestWindows>(&perl("[a-z]+(?=,)"), "ab cd,"), matched(3, 5));
        assert!(declines::<TestWindows>(&perl("[a-z]+(?=s)")));
    }
}
