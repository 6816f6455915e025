//! The transitions that a search has taken, and the reading of a thread's groups back from them.
//!
//! Going backwards, the first tag to write a slot is the last that did, and so the one that counts.

use super::dfa::{Dfa, Transition};
use super::threads::Path;
use crate::common::error::SearchError;
use crate::common::text::Text;
use crate::engines::captures::UNSET;

/// A slot of which the trail has said nothing yet.
const UNKNOWN: u32 = UNSET - 1;

/// One transition, taken for each character from `began` to the next run.
#[derive(Clone, Copy, Debug)]
struct Run {
    transition: u32,
    began: u32,
}

/// A thread that has matched.
#[derive(Clone, Copy)]
pub struct Winner {
    /// Its way out of the pattern, in the last of its runs.
    pub path: Path,
    pub end: usize,
    /// How many runs the trail had then.
    pub runs: usize,
}

#[derive(Debug, Default)]
pub struct Trail {
    runs: Vec<Run>,
    /// The slots of each thread that was alive where the runs begin, if earlier ones were summed up.
    inherited: Vec<u32>,
}

impl Trail {
    pub fn clear(&mut self) {
        self.runs.clear();
        self.inherited.clear();
    }

    #[inline]
    pub fn push(&mut self, transition: u32, at: usize) {
        if self.runs.last().is_none_or(|last| last.transition != transition) {
            self.runs.push(Run { transition, began: at as u32 });
        }
    }

    #[inline]
    pub fn runs(&self) -> usize {
        self.runs.len()
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.runs[..])
    }

    pub fn memory_usage(&self) -> usize {
        self.runs.capacity() * size_of::<Run>()
    }

    pub fn read_groups(&self, dfa: &Dfa, haystack: Text, winner: Winner, slots: &mut [u32]) {
        let runs = &self.runs[..winner.runs];
        slots.fill(UNKNOWN);
        write_tags(dfa.transition(runs[runs.len() - 1].transition), winner.path, winner.end, slots);
        self.follow_back(dfa, haystack, runs, winner.path.origin, winner.end, slots);
    }

    /// Replaces the runs by the slots of each of the `threads` that are alive at `at`, so that the
    /// DFA can be forgotten.
    #[cold]
    pub fn sum_up(
        &mut self,
        dfa: &Dfa,
        haystack: Text,
        at: usize,
        threads: usize,
        slots_each: usize,
    ) -> Result<(), SearchError> {
        let mut inherited = Vec::new();
        inherited.try_reserve_exact(threads * slots_each)?;
        inherited.resize(threads * slots_each, UNKNOWN);
        for (thread, slots) in (0..).zip(inherited.chunks_exact_mut(slots_each)) {
            self.follow_back(dfa, haystack, &self.runs, thread, at, slots);
        }
        *self = Self { runs: Vec::new(), inherited };
        Ok(())
    }

    /// Fills the unknown `slots` for a thread that is alive at `at`, in the last of `runs`.
    fn follow_back(
        &self,
        dfa: &Dfa,
        haystack: Text,
        runs: &[Run],
        mut thread: u32,
        mut at: usize,
        slots: &mut [u32],
    ) {
        for run in runs.iter().rev() {
            let transition = dfa.transition(run.transition);
            let began = run.began as usize;
            while at > began {
                let path = transition.paths[thread as usize];
                at = haystack.previous(at).unwrap_or(0);
                write_tags(transition, path, at, slots);
                if path.origin == thread {
                    // The rest of the run could only repeat those tags, too early to count.
                    at = began;
                }
                thread = path.origin;
            }
        }
        let inherited = self.inherited.get(thread as usize * slots.len()..).unwrap_or_default();
        for (place, slot) in slots.iter_mut().enumerate().filter(|(_, slot)| **slot == UNKNOWN) {
            *slot = inherited.get(place).copied().unwrap_or(UNSET);
        }
    }
}

#[inline]
fn write_tags(transition: &Transition, path: Path, at: usize, slots: &mut [u32]) {
    for (written, unsets) in transition.tags_on(path) {
        for slot in slots[written].iter_mut().filter(|slot| **slot == UNKNOWN) {
            *slot = if unsets { UNSET } else { at as u32 };
        }
    }
}
