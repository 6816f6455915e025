//! The prefilter: a few literals of which every match holds one, and where a match can start given one of them.
//!
//! `\w+\s+Holmes` needs `Holmes`, and starts no earlier than the spaces and the word before it.
//! `(?<=Mr\. )\w+` needs `Mr. `, and `[aeiou].{30}[,;]` a comma or a semicolon 31 characters on.
//! `\w*` has none. They are found with a vector search, or with a scan for single bytes.

use std::ops::{Range, RangeInclusive};

use aho_corasick::packed;
use regex_automata::MatchKind;
use regex_automata::util::prefilter::Prefilter as AnySearcher;

use crate::analysis::frequency::literal_share;
use crate::analysis::literals::{Choice, Reader, Seeker, TEDDY_BYTES};
use crate::analysis::stretch::Stretch;
use crate::common::byteset::ByteSet;
use crate::common::error::SearchError;
use crate::common::meter::{BYTES_PER_STEP, Meter, RATE_BYTES, WINDOW};
use crate::common::text::Text;
use crate::tree::{Node, Quantifier};

/// On less text than this the vector search (Teddy) hashes each byte, so a scan goes first. Benchmark: `caseless-short`.
const TEDDY_LEAST_BYTES: usize = 20;
/// What stopping at a literal costs, in steps.
const STOP_STEPS: usize = 6;
/// Teddy compares no more first bytes than the shortest literal has. Where they fit it tries whole literals,
/// out of the meter's sight, at this cost in steps. Benchmark: `make cliffs SEED=305`.
const TEDDY_TRY_STEPS: f64 = 12.0;

#[derive(Debug)]
pub struct Prefilter {
    literals: Vec<Vec<u8>>,
    /// The bytes that start the literals, and the search for them if any is longer.
    starts: ByteSet,
    searcher: Option<Searcher>,
    /// The steps that the search takes for [`RATE_BYTES`].
    rate: usize,
    longest: usize,
    lead: Vec<Stretch>,
    least_lead: usize,
    behind: usize,
}

/// The search for some literals.
#[derive(Debug)]
enum Searcher {
    /// regex-automata has it too, but builds a DFA beside it, which takes longer than all the rest.
    Teddy(packed::Searcher),
    Other(AnySearcher),
}

impl Searcher {
    fn new(literals: &[Vec<u8>]) -> Option<Self> {
        let teddy = (literals.len() > 1).then(|| packed::Searcher::new(literals)).flatten();
        teddy
            .map(Self::Teddy)
            .or_else(|| AnySearcher::new(MatchKind::LeftmostFirst, literals).map(Self::Other))
    }

    #[inline]
    fn find(&self, bytes: &[u8], within: Range<usize>) -> Option<usize> {
        match self {
            Self::Teddy(teddy) => teddy.find_in(bytes, within.into()).map(|found| found.start()),
            Self::Other(other) => other.find(bytes, within.into()).map(|found| found.start),
        }
    }

    /// A guess at the steps for [`RATE_BYTES`] that go on places which only look like one of the `literals`.
    fn hidden_rate(&self, literals: &[Vec<u8>], wide: bool) -> usize {
        let Self::Teddy(_) = self else { return 0 };
        let compared = literals.iter().map(Vec::len).fold(TEDDY_BYTES, usize::min);
        let longer = literals.iter().filter(|literal| literal.len() > compared);
        let share: f64 = longer.map(|literal| literal_share(&literal[..compared], wide)).sum();
        (share.min(1.0) * TEDDY_TRY_STEPS * RATE_BYTES as f64) as usize
    }

    fn memory_usage(&self) -> usize {
        match self {
            Self::Teddy(teddy) => teddy.memory_usage(),
            Self::Other(other) => other.memory_usage(),
        }
    }
}

/// A pattern that wants a long run of a few letters, as `[ACGT]{24}` does, expects a text made of them.
fn repeated_alphabet(root: &Node, wide: bool) -> ByteSet {
    let mut alphabet = ByteSet::NOTHING;
    root.walk(|node| {
        let Node::Repeat(body, Quantifier { min: 8.., .. }) = node else { return };
        match &**body {
            Node::Class(set) if set.starts(wide).iter().count() <= 8 => {
                alphabet = alphabet | set.starts(wide)
            }
            _ => {}
        }
    });
    alphabet
}

impl Prefilter {
    pub fn new(root: &Node, wide: bool) -> Option<Self> {
        let reader = Reader::new(Seeker::Prefilter, wide, false);
        let alphabet = repeated_alphabet(root, wide);
        let (common, others): (Vec<_>, Vec<_>) =
            reader.choices(root).into_iter().partition(|choice| {
                choice.literals.iter().flatten().all(|&byte| alphabet.contains(byte))
            });
        let Choice { literals, lead, behind } =
            reader.best(if others.is_empty() { common } else { others })?;
        let starts = literals
            .iter()
            .fold(ByteSet::NOTHING, |set, literal| set | ByteSet::single(literal[0]));
        let searcher = match literals.iter().any(|literal| literal.len() > 1) {
            true => Some(Searcher::new(&literals)?),
            false => None,
        };
        let least_lead = lead.iter().copied().fold(Stretch::EMPTY, Stretch::then).least;
        let longest = literals.iter().map(Vec::len).max().unwrap_or(0);
        let hidden_rate =
            searcher.as_ref().map_or(0, |searcher| searcher.hidden_rate(&literals, wide));
        let rate = RATE_BYTES as usize / BYTES_PER_STEP + hidden_rate;
        Some(Self { literals, starts, searcher, rate, longest, lead, least_lead, behind })
    }

    /// The literals, in order.
    pub fn literals(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.literals.iter().map(Vec::as_slice)
    }

    /// Where the first literal at or after `from` starts.
    #[inline]
    pub fn find(
        &self,
        bytes: &[u8],
        mut from: usize,
        meter: &mut Meter,
    ) -> Result<Option<usize>, SearchError> {
        while from < bytes.len() {
            let stop = bytes.len().min(from + WINDOW);
            let found = match &self.searcher {
                None => self.starts.find(&bytes[..stop], from),
                Some(literals) => {
                    if stop - from < TEDDY_LEAST_BYTES {
                        from = self.starts.find(&bytes[..stop], from);
                    }
                    let end = bytes.len().min(stop + self.longest);
                    literals.find(bytes, from..end).map_or(stop, |start| start.min(stop))
                }
            };
            meter.charge(STOP_STEPS + (found - from) * self.rate / RATE_BYTES as usize)?;
            if found < stop {
                return Ok(Some(found));
            }
            from = stop;
        }
        Ok(None)
    }

    /// The first and last of the next starts, at or after `from`, that the next literal allows. No
    /// match starts before the first, even by a later literal. If it lies past the last there are none.
    #[inline]
    pub fn starts(
        &self,
        haystack: Text,
        from: usize,
        meter: &mut Meter,
    ) -> Result<Option<RangeInclusive<usize>>, SearchError> {
        let earliest = from.saturating_add(self.least_lead).saturating_sub(self.behind);
        let Some(found) = self.find(haystack.bytes, earliest, meter)? else { return Ok(None) };
        let read_back = |end, stretch: &Stretch| stretch.earliest_start(haystack.bytes, from, end);
        let first = self.lead.iter().rfold(found.max(from), read_back);
        meter.charge(self.lead.len() + found.saturating_sub(first) / BYTES_PER_STEP)?;
        Ok(Some(first..=haystack.bytes.len().min(found + self.behind - self.least_lead)))
    }

    pub fn memory_usage(&self) -> usize {
        size_of_val(&self.lead[..]) + self.searcher.as_ref().map_or(0, Searcher::memory_usage)
    }
}
