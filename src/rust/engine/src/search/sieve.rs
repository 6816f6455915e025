//! Rules out most of a batch of short haystacks with one search for the pattern's required literals.
//!
//! Setting out on a short haystack costs more than scanning it. So the haystacks are laid end to end
//! and scanned together, and only those in which a literal starts are searched by themselves.
//!
//! Applies to `Darcy|Bingley` and `(?i)poland`, and not to `\w*` or `(\w+) \1`. It is earned as a
//! strategy is, and given up when many haystacks hold a literal.
//! Benchmarks: `detect-fixed`, `detect-caseless`, `caseless-short`.

use std::sync::{Mutex, PoisonError};

use once_cell::sync::OnceCell;

use crate::common::error::{Declined, SearchError};
use crate::common::meter::{BYTES_PER_STEP, Meter};
use crate::engines::prefilter::Prefilter;
use crate::strategy::ledger::{Ledger, Work};
use crate::strategy::pattern::Pattern;
use crate::strategy::prices::sieve_terms;

/// What it costs, in steps, to set out on a haystack, to join it to the others, and to stop in it.
const HAYSTACK_STEPS: usize = 10;
const JOIN_STEPS: usize = 2;
const STOP_STEPS: usize = 8;
/// A batch of more bytes than this is not copied.
const MOST_BYTES: usize = 128 << 10;

/// What all threads share.
#[derive(Debug, Default)]
pub(crate) struct Sieves {
    /// For narrow and for wide haystacks.
    prefilters: [OnceCell<Option<Prefilter>>; 2],
    /// Kept between calls, so that what has been earned lasts.
    idle: Mutex<Vec<Ledger>>,
}

/// One thread's sifting for one pattern.
#[derive(Debug)]
pub struct Sieve<'r> {
    pattern: &'r Pattern,
    shared: &'r OnceCell<Box<Sieves>>,
    /// Taken from the pattern for the first batch.
    ledger: Option<Ledger>,
    joined: Vec<u8>,
    /// Where each haystack ends in those bytes.
    ends: Vec<usize>,
}

/// The size of a batch of haystacks, and whether any of them is wide.
#[derive(Clone, Copy, Debug)]
pub struct Batch {
    /// How many there are.
    pub haystacks: usize,
    /// The bytes in all of them.
    pub bytes: usize,
    /// See [`Text::is_wide`](crate::Text::is_wide).
    pub is_wide: bool,
}

impl Batch {
    fn work(self, steps: usize) -> Work {
        // The ledger compares steps for each byte, and here the cost is for each haystack.
        Work { steps: steps as u64, bytes: self.haystacks as u64 }
    }

    fn work_without_sieve(self) -> Work {
        self.work(HAYSTACK_STEPS * self.haystacks)
    }

    /// Those that have `passed` are scanned twice.
    fn work_with_sieve(self, passed: usize) -> Work {
        let joining = JOIN_STEPS * self.haystacks + self.bytes / (2 * BYTES_PER_STEP);
        let scan_steps = self.bytes / self.haystacks.max(1) / BYTES_PER_STEP;
        self.work(joining + passed * (HAYSTACK_STEPS + STOP_STEPS + scan_steps))
    }
}

impl Sieves {
    fn take_ledger(&self, pattern: &Pattern) -> Ledger {
        let kept = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        kept.unwrap_or_else(|| {
            let terms = match pattern.facts {
                ref facts if facts.approximate => Err(Declined("it is approximate")),
                // Whether a search reaches the work limit must not depend on its neighbours.
                ref facts if !facts.linear => Err(Declined("it runs under the work limit")),
                _ => Ok(sieve_terms(pattern)),
            };
            Ledger::new("sieve", terms, pattern.observer())
        })
    }

    pub fn memory_usage(&self) -> usize {
        self.prefilters
            .iter()
            .filter_map(OnceCell::get)
            .flatten()
            .map(Prefilter::memory_usage)
            .sum()
    }
}

impl<'r> Sieve<'r> {
    #[inline]
    pub(crate) fn new(pattern: &'r Pattern, shared: &'r OnceCell<Box<Sieves>>) -> Self {
        Self { pattern, shared, ledger: None, joined: Vec::new(), ends: Vec::new() }
    }

    /// Notes whether each of the `haystacks` of `batch` is `ruled_out`. That is left empty if sifting
    /// them would not pay.
    #[inline]
    pub fn sift<'h>(
        &mut self,
        batch: Batch,
        haystacks: impl Iterator<Item = &'h [u8]>,
        ruled_out: &mut Vec<bool>,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        ruled_out.clear();
        let Some(prefilter) = self.prefilter_for(batch) else { return Ok(()) };
        self.joined.clear();
        self.joined.try_reserve(batch.bytes)?;
        self.ends.clear();
        self.ends.extend(haystacks.map(|haystack| {
            self.joined.extend_from_slice(haystack);
            self.joined.len()
        }));
        let passed = self.pass_those_with_literals(prefilter, ruled_out, meter)?;
        if let Some(ledger) = &mut self.ledger {
            ledger.record(batch.work_with_sieve(passed), self.pattern.observer());
        }
        Ok(())
    }

    /// `None` while the sieve is not in use, and then the batch counts towards earning it.
    fn prefilter_for(&mut self, batch: Batch) -> Option<&'r Prefilter> {
        if batch.bytes > MOST_BYTES {
            return None;
        }
        let pattern = self.pattern;
        let sieves = self.shared.get_or_init(Box::default);
        let ledger = self.ledger.get_or_insert_with(|| sieves.take_ledger(pattern));
        if !ledger.is_in_use() {
            ledger.record(batch.work_without_sieve(), pattern.observer());
            return None;
        }
        let build = || Prefilter::new(&pattern.tree.root, batch.is_wide);
        let prefilter = sieves.prefilters[usize::from(batch.is_wide)].get_or_init(build);
        if prefilter.is_none() {
            let reason = Declined("no short list of texts has one in every match");
            ledger.decline(reason, pattern.observer());
        }
        prefilter.as_ref()
    }

    /// Gives their number. A literal that runs on into the next haystack only costs a search.
    fn pass_those_with_literals(
        &self,
        prefilter: &Prefilter,
        ruled_out: &mut Vec<bool>,
        meter: &mut Meter,
    ) -> Result<usize, SearchError> {
        ruled_out.resize(self.ends.len(), true);
        let mut passed = 0;
        let mut from = 0;
        let mut place = 0;
        while let Some(found) = prefilter.find(&self.joined, from, meter)? {
            place += self.ends[place..].iter().take_while(|&&end| end <= found).count();
            ruled_out[place] = false;
            passed += 1;
            from = self.ends[place];
        }
        Ok(passed)
    }
}

impl Drop for Sieve<'_> {
    #[inline]
    fn drop(&mut self) {
        if let (Some(ledger), Some(sieves)) = (self.ledger.take(), self.shared.get()) {
            sieves.idle.lock().unwrap_or_else(PoisonError::into_inner).push(ledger);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Regex};

    /// What each of 500 siftings of the same haystacks, 400 times over, says of the first of them.
    fn siftings(pattern: &str, haystacks: &[&str]) -> Vec<Option<Vec<bool>>> {
        let regex = Regex::new(pattern.as_bytes(), Options::default()).unwrap();
        let all = haystacks.repeat(400);
        let batch = Batch { haystacks: all.len(), bytes: all.concat().len(), is_wide: false };
        let sift = |_| {
            let mut sieve = regex.sieve();
            let bytes = all.iter().map(|haystack| haystack.as_bytes());
            let mut ruled_out = Vec::new();
            sieve.sift(batch, bytes, &mut ruled_out, &mut Meter::default()).unwrap();
            ruled_out.get(..haystacks.len()).map(<[bool]>::to_vec)
        };
        (0..500).map(sift).collect()
    }

    #[test]
    fn it_is_earned_and_then_passes_those_in_which_a_literal_starts() {
        let haystacks = ["", "a dog", "", "ox", "ca", "t", "hen", "eel", "ant", "bee"];
        let siftings = siftings("cat|dog", &haystacks);
        assert_eq!(siftings[0], None);
        let ruled_out = haystacks.map(|haystack| !["a dog", "ca"].contains(&haystack));
        assert_eq!(siftings[499], Some(ruled_out.to_vec()));
    }

    #[test]
    fn it_is_given_up_when_most_haystacks_hold_a_literal() {
        let siftings = siftings("cat|dog", &["a cat", "a dog", "a hen"]);
        assert!((1..100).contains(&siftings.iter().flatten().count()));
    }

    #[test]
    fn a_pattern_with_no_literal_or_with_a_back_reference_has_none() {
        for pattern in ["a*", r"(cat)\1"] {
            assert!(siftings(pattern, &["ox", "hen"]).iter().all(Option::is_none));
        }
    }
}
