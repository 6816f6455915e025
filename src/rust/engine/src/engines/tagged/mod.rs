//! Finds the longest match from a start and places its groups, with a DFA that is built as it goes.
//!
//! # The rules
//!
//! They are base R's. In a sequence the last item starts as late as it can, then the one before it.
//! Among branches the first that fits wins. A repeat takes long iterations first, and reports its last.
//!
//! # The idea
//!
//! All the ways to match are followed at once, each as a *thread* that has just taken a character of
//! the pattern. Where two threads reach the same place they have the same future, so only the one
//! that the rules prefer is kept. Threads are listed so that the preferred one always arrives first,
//! and no positions have to be compared. What happens at a character therefore depends only on the
//! list, which makes the list a state of a DFA, and each transition is worked out once.
//!
//! Threads do not carry their groups. A transition says for each new thread which old one it came
//! from, and which groups it opened or closed on the way: its *tags*. A search only notes its
//! transitions. At the end it follows the winner back through them, and reads off the groups.
//!
//! # An example
//!
//! `(a|ab)(bc|c)` on `abc`, with a dot where each thread stands:
//!
//! | Reads | Threads afterwards, in order | Came from | Tags |
//! |---|---|---|---|
//! | `a` | 0: `(a·\|ab)`, 1: `(a\|a·b)` | the start | both open group 1 |
//! | `b` | 0: `(a\|ab·)`, 1: `(b·c\|c)` | 1, 0 | the second closes group 1 and opens group 2 |
//! | `c` | 0: `(bc\|c·)`, 1: `(bc·\|c)` | 0, 1 | the first closes group 1 and opens group 2 |
//!
//! The thread that entered group 2 last is listed first. Both now reach the end, so it wins. Going
//! back, it came from thread 0, which came from thread 1: the groups are `ab` and `c`.
//!
//! # The files
//!
//! `parts` numbers the parts of the tree, and `alphabet` the kinds of character. `threads` works out
//! one transition, `dfa` keeps them, and `trail` follows the winner back. This file runs the search.
//! `tests/engines_agree.rs` compares it with a matcher that tries every way.
//! Benchmarks: `groups-overlapping`, `groups-url`.
//!
//! # Sources
//!
//! Tags on transitions are from Laurikari, "NFAs with tagged transitions" (2000). Keeping the order of
//! threads in the state follows Okui and Suzuki, "Disambiguation in regular expression matching via
//! position automata with augmented transitions" (2010). Reading the groups back from the run is
//! from Dubé and Feeley, "Efficiently building a parse tree from a regular expression" (2000).

mod alphabet;
mod dfa;
mod parts;
mod threads;
mod trail;

use crate::common::error::SearchError;
use crate::common::meter::{BYTES_PER_STEP, Meter};
use crate::common::text::{Span, Text};
use crate::tree::Node;
use dfa::Dfa;
use trail::{Trail, Winner};

/// The DFA is forgotten once it and the trail of a search take this much.
const MOST_BYTES: usize = 16 << 20;
/// What following a known transition costs.
const STEPS_PER_CHAR: usize = 3;

/// One thread's DFA for one pattern.
#[derive(Debug)]
pub struct Tagged {
    dfa: Dfa,
    trail: Trail,
}

/// How a search ended.
#[derive(Clone, Copy)]
pub struct Found {
    /// The end of the longest match, if there is a match.
    pub end: Option<usize>,
    /// How far the haystack had to be read.
    pub read_to: usize,
}

impl Tagged {
    pub fn new(root: &Node) -> Result<Self, SearchError> {
        Ok(Self { dfa: Dfa::new(root)?, trail: Trail::default() })
    }

    pub fn memory_usage(&self) -> usize {
        self.dfa.memory_usage() + self.trail.memory_usage()
    }

    /// Fills `slots` for the longest match that lies at the start of `within`.
    pub fn find(
        &mut self,
        haystack: Text,
        within: Span,
        slots: &mut [u32],
        meter: &mut Meter,
    ) -> Result<Found, SearchError> {
        let Self { dfa, trail } = self;
        trail.clear();
        let mut state = Dfa::START;
        let mut at = within.start;
        let mut end = None;
        // The longest match so far, until its groups have been read.
        let mut winner = None;
        loop {
            let next_char = haystack.char_at(at).filter(|_| at < within.end);
            let symbol = dfa.symbol(haystack, at, next_char.map(|(c, _)| c));
            let number = dfa.follow(state, symbol, meter)?;
            trail.push(number, at);
            let began = at;
            // Where the transition was last taken.
            let mut last_taken = at;
            at += next_char.map_or(0, |(_, width)| width);
            let is_loop = dfa.transition(number).next == state && at == began + 1;
            if is_loop && began > 0 && dfa.can_skip_runs() {
                let run = dfa.bytes_that_repeat(number, haystack.bytes[began], symbol, meter)?;
                at = run.skip(&haystack.bytes[..within.end], at);
                last_taken = at - 1;
            }
            meter.charge(STEPS_PER_CHAR + (at - began) / BYTES_PER_STEP)?;
            let transition = dfa.transition(number);
            if let Some(path) = transition.accept {
                end = Some(last_taken);
                winner = Some(Winner { path, end: last_taken, runs: trail.runs() });
            }
            state = transition.next;
            let threads = transition.paths.len();
            let is_full = dfa.forgettable_bytes() + trail.bytes() >= MOST_BYTES;
            if threads > 0 && !is_full {
                continue;
            }
            if let Some(winner) = winner.take() {
                trail.read_groups(dfa, haystack, winner, slots);
            }
            if threads == 0 {
                return Ok(Found { end, read_to: at });
            }
            trail.sum_up(dfa, haystack, at, threads, slots.len())?;
            state = dfa.forget_all_but(state);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::extended;
    use crate::engines::captures::UNSET;

    /// The end of the match at the start of `haystack`, and the slots of its two groups.
    fn find(source: &str, haystack: &str) -> Option<(usize, Vec<u32>)> {
        let mut slots = [0; 6];
        let within = Span { start: 0, end: haystack.len() };
        let mut tagged = Tagged::new(&extended(source).root).unwrap();
        let found =
            tagged.find(Text::from_utf8(haystack), within, &mut slots, &mut Meter::default());
        Some((found.unwrap().end?, slots[2..].to_vec()))
    }

    #[test]
    fn the_last_item_starts_as_late_as_it_can() {
        assert_eq!(find("(a|ab)(bc|c)", "abcd"), Some((3, vec![0, 2, 2, 3])));
    }

    #[test]
    fn a_repeat_reports_only_its_last_iteration() {
        assert_eq!(find("((a)|b)*", "ab"), Some((2, vec![1, 2, UNSET, UNSET])));
    }

    #[test]
    fn a_later_start_is_not_tried() {
        assert_eq!(find("(a|ab)(bc|c)", "xabc"), None);
    }
}
