//! Rules out most of a batch of short haystacks with one search of them all. It is the one filter for the
//! strings of a vector and the lines of a file, and for one pattern or a few.
//!
//! Setting out on a short haystack costs more than scanning it. So the haystacks are laid end to end as
//! lines, and searched with a pattern that [`for_lines`] has made from the others. That pattern earns its
//! own prefilter or DFA. Only the haystacks in which it matches are then searched by themselves, and not
//! even those if it is exact and nothing but a match is asked about.
//!
//! Applies to `Darcy|Bingley` and `\d{4}$`, and not to `(\w+) \1`. It is earned as a strategy is, and given
//! up when most haystacks pass. Benchmarks: `detect-fixed`, `detect-caseless`, `file-rare-word`.

use std::ops::Range;
use std::sync::PoisonError;

use once_cell::sync::OnceCell;

use crate::analysis::lines::for_lines;
use crate::common::error::{Declined, SearchError};
use crate::common::meter::{BYTES_PER_STEP, Meter};
use crate::common::text::Text;
use crate::search::regex::{Mesh, Regex, Searcher, Sieves};
use crate::strategy::contract::Want;
use crate::strategy::ledger::{Ledger, Work};
use crate::strategy::prices::sieve_terms;
use crate::tree::{Node, Tree};

/// What it costs, in steps, to set out on a haystack, to join it to the others, and to stop in it.
const HAYSTACK_STEPS: usize = 10;
const JOIN_STEPS: usize = 2;
const STOP_STEPS: usize = 8;
/// A batch of more bytes than this is not copied.
const MOST_BYTES: usize = 256 << 10;
/// More patterns than this are ruled out better by their index, one haystack at a time.
const MOST_PATTERNS: usize = 32;

/// What sifting has shown of one haystack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sifted {
    /// No pattern matches it.
    RuledOut,
    /// It has to be searched.
    Unknown,
    /// A pattern matches it.
    Matches,
}

/// One thread's sifting for some patterns. Each batch is sifted, searched and then [recorded](Self::record).
#[derive(Debug)]
pub struct Sieve<'r> {
    regexes: &'r [Regex],
    shared: &'r OnceCell<Box<Sieves>>,
    /// Taken from the patterns for the first batch.
    ledger: Option<Ledger>,
    searcher: Option<(Searcher<'r>, Sifted)>,
    /// The meter's steps when the batch began, less what is not metered.
    steps_before: u64,
    joined: Vec<u8>,
    /// Where the line feed after each haystack is in those bytes.
    ends: Vec<usize>,
}

impl Regex {
    /// A handle for sifting on this thread. It takes no memory until it is first used.
    #[inline]
    pub fn sieve(&self) -> Sieve<'_> {
        Sieve::new(std::slice::from_ref(self), &self.sieves)
    }
}

impl Mesh {
    fn new(regexes: &[Regex]) -> Option<Self> {
        let (first, others) = regexes.split_first()?;
        let (tree, mut is_exact) = for_lines(&first.pattern.tree)?;
        let mut branches = vec![tree.root];
        for regex in others {
            let (other, is_other_exact) =
                for_lines(&regex.pattern.tree).filter(|other| other.0.rules == tree.rules)?;
            branches.push(other.root);
            is_exact &= is_other_exact;
        }
        let tree = Tree { root: Node::alternate(branches), ..tree };
        Some(Self { regex: first.derive(tree, first.source())?, is_exact })
    }
}

impl Sieves {
    fn take_ledger(&self, regexes: &[Regex]) -> Ledger {
        let kept = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        kept.unwrap_or_else(|| {
            let terms = match regexes {
                _ if regexes.len() > MOST_PATTERNS => Err(Declined("the index is quicker")),
                // Whether a search reaches the work limit must not depend on its neighbours.
                _ if !regexes.iter().all(Regex::is_linear) => {
                    Err(Declined("it runs under the work limit"))
                }
                _ => Ok(sieve_terms(regexes.iter().map(|regex| &regex.pattern))),
            };
            Ledger::new("sieve", terms, regexes[0].pattern.observer())
        })
    }
}

impl<'r> Sieve<'r> {
    #[inline]
    pub(super) fn new(regexes: &'r [Regex], shared: &'r OnceCell<Box<Sieves>>) -> Self {
        Self {
            regexes,
            shared,
            ledger: None,
            searcher: None,
            steps_before: 0,
            joined: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// Begins a batch, and says whether sifting it would pay.
    pub fn begin(&mut self, meter: &Meter) -> bool {
        self.steps_before = meter.steps();
        let Some(first) = self.regexes.first() else { return false };
        let sieves = self.shared.get_or_init(Box::default);
        let ledger = self.ledger.get_or_insert_with(|| sieves.take_ledger(self.regexes));
        if ledger.is_in_use() && self.searcher.is_none() {
            match sieves.mesh.get_or_init(|| Mesh::new(self.regexes)) {
                Some(mesh) => {
                    let passed = if mesh.is_exact { Sifted::Matches } else { Sifted::Unknown };
                    self.searcher = Some((mesh.regex.searcher(), passed));
                }
                None => ledger.decline(
                    Declined("nothing can be said of its matches"),
                    first.pattern.observer(),
                ),
            }
        }
        ledger.is_in_use()
    }

    /// Calls `pass` with each of the `lines` that is not ruled out, without its line feed. The last line
    /// has none. [`Self::begin`] must have said yes.
    #[inline]
    pub fn sift_lines(
        &mut self,
        lines: Text,
        meter: &mut Meter,
        mut pass: impl FnMut(Range<usize>, Sifted) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        let bytes = lines.bytes;
        self.each_stop(lines, meter, |from, at, sifted| {
            let start = memchr::memrchr(b'\n', &bytes[from..at]).map_or(from, |end| from + end + 1);
            let end = memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |length| at + length);
            pass(start..end, sifted).map(|()| end)
        })
    }

    /// Notes what is `sifted` of each of the `haystacks`, which have so many `bytes` together. One that is
    /// `None` is left unknown. It notes nothing if they are too long. [`Self::begin`] must have said yes.
    #[inline]
    pub fn sift<'h>(
        &mut self,
        haystacks: impl ExactSizeIterator<Item = Option<&'h [u8]>>,
        bytes: usize,
        is_wide: bool,
        sifted: &mut Vec<Sifted>,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        sifted.clear();
        let count = haystacks.len();
        if bytes > MOST_BYTES || count == 0 {
            return Ok(());
        }
        let mut joined = std::mem::take(&mut self.joined);
        let mut ends = std::mem::take(&mut self.ends);
        joined.clear();
        joined.try_reserve(bytes + count)?;
        ends.clear();
        sifted.resize(count, Sifted::RuledOut);
        for (haystack, sifted) in haystacks.zip(&mut *sifted) {
            match haystack {
                Some(haystack) => joined.extend_from_slice(haystack),
                None => *sifted = Sifted::Unknown,
            }
            ends.push(joined.len());
            joined.push(b'\n');
        }
        meter.charge(JOIN_STEPS * count + bytes / BYTES_PER_STEP)?;
        if bytecount::count(&joined, b'\n') > count {
            leave_those_of_several_lines(&joined, &ends, sifted);
        }
        let lines = &joined[..joined.len() - 1];
        let mut place = 0;
        self.each_stop(Text::new(lines, is_wide && !lines.is_ascii()), meter, |_, at, passed| {
            place += ends[place..].iter().take_while(|&&end| end < at).count();
            if sifted[place] == Sifted::RuledOut {
                sifted[place] = passed;
            }
            Ok(ends[place])
        })?;
        self.joined = joined;
        self.ends = ends;
        Ok(())
    }

    /// Calls `stop` with where each search began and a byte in the line that it found. That gives the line's end.
    #[inline(always)]
    fn each_stop(
        &mut self,
        lines: Text,
        meter: &mut Meter,
        mut stop: impl FnMut(usize, usize, Sifted) -> Result<usize, SearchError>,
    ) -> Result<(), SearchError> {
        let (searcher, passed) = self.searcher.as_mut().expect("the sieve is in use");
        let mut scan = searcher.scan(lines, Want::Existence, meter);
        let mut from = 0;
        while from <= lines.bytes.len() {
            let Some(found) = scan.find(from)? else { break };
            scan.meter().charge(STOP_STEPS)?;
            from = stop(from, found.end, *passed)? + 1;
        }
        Ok(())
    }

    /// Ends a batch of so many `haystacks`, of which some have been `searched` with the same `meter`.
    pub fn record(&mut self, haystacks: usize, searched: usize, meter: &Meter) {
        if let Some(ledger) = &mut self.ledger {
            let mut steps = meter.steps() - self.steps_before + (HAYSTACK_STEPS * searched) as u64;
            // A DFA's steps over joined lines take longer than those of searches that read only an end.
            if ledger.is_in_use() {
                steps += steps / 2;
            }
            // The ledger compares steps for each byte, and here the cost is for each haystack.
            ledger.record(
                Work { steps, bytes: haystacks as u64 },
                self.regexes[0].pattern.observer(),
            );
        }
    }
}

/// The mesh says nothing of a haystack that holds a line feed.
#[cold]
fn leave_those_of_several_lines(joined: &[u8], ends: &[usize], sifted: &mut [Sifted]) {
    let mut start = 0;
    for (&end, sifted) in ends.iter().zip(sifted) {
        if joined[start..end].contains(&b'\n') {
            *sifted = Sifted::Unknown;
        }
        start = end + 1;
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
    use crate::Options;

    /// What each of 200 siftings of the same haystacks, 400 times over, says of the first of them.
    fn siftings(pattern: &str, haystacks: &[&str]) -> Vec<Option<Vec<Sifted>>> {
        let regex = Regex::new(pattern.as_bytes(), Options::default()).unwrap();
        let all = haystacks.repeat(400);
        let sift = |_| {
            let mut sieve = regex.sieve();
            let meter = &mut Meter::default();
            let mut sifted = Vec::new();
            if sieve.begin(meter) {
                let bytes = all.iter().map(|haystack| Some(haystack.as_bytes()));
                sieve.sift(bytes, all.concat().len(), false, &mut sifted, meter).unwrap();
            }
            let ruled_out = sifted.iter().filter(|&&sifted| sifted == Sifted::RuledOut).count();
            sieve.record(all.len(), all.len() - ruled_out, meter);
            sifted.get(..haystacks.len()).map(<[Sifted]>::to_vec)
        };
        (0..200).map(sift).collect()
    }

    #[test]
    fn it_is_earned_and_then_passes_those_that_match_or_have_several_lines() {
        let mut haystacks = vec!["a dog", "", "ca", "t", "ox\nhen"];
        haystacks.extend(["eel"; 40]);
        let siftings = siftings("cat|dog", &haystacks);
        assert_eq!(siftings[0], None);
        let mut expected = vec![Sifted::RuledOut; haystacks.len()];
        expected[0] = Sifted::Matches;
        expected[4] = Sifted::Unknown;
        assert_eq!(siftings[199], Some(expected));
    }

    #[test]
    fn it_is_given_up_when_most_haystacks_pass() {
        let siftings = siftings("cat|dog", &["a cat", "a dog", "a hen"]);
        assert!((1..50).contains(&siftings.iter().flatten().count()));
    }

    #[test]
    fn a_pattern_with_a_back_reference_has_none() {
        assert!(siftings(r"(cat)\1", &["ox", "hen"]).iter().all(Option::is_none));
    }
}
