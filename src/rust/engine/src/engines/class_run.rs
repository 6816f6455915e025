//! The search for a pattern that is a run of one class.
//!
//! `\s+`, `[[:punct:]]` and `[0-9]{2,}` qualify; `\s*` and `a[bc]` do not.
//!
//! One match takes a scan for its start and one for its end. For all the matches, each block of 64 bytes
//! becomes one word with a bit for each byte of a member. A run starts or ends wherever a bit differs
//! from the one before it, so a match costs two counts of zeros and no scan.
//!
//! ```text
//! haystack   to be, or      [a-z]+
//! members    110110011
//! edges      1011010101     which gives 0..2, 3..5 and 7..9
//! ```
//!
//! Benchmarks: `replace-punctuation`, `locate-all-words`, `split-words`.

use super::class::{ClassMatcher, RunEnds};
use crate::common::byteset::BLOCK_BYTES;
use crate::common::error::SearchError;
use crate::common::meter::{BYTES_PER_STEP, Meter};
use crate::common::text::{Span, Text};
use crate::tree::{Greed, Node, UNBOUNDED};

/// What finding a run costs beside its bytes, in steps.
const RUN_STEPS: usize = 3;

/// A whole pattern that is one class, repeated at least once.
#[derive(Debug)]
pub struct ClassRun {
    class: ClassMatcher,
    min: u32,
    max: u32,
}

impl ClassRun {
    pub fn new(root: &Node, wide: bool) -> Option<Self> {
        let (single, min, max) = match root {
            Node::Repeat(body, quantifier) if quantifier.greed == Greed::Lazy => {
                (&**body, quantifier.min, quantifier.min)
            }
            Node::Repeat(body, quantifier) => (&**body, quantifier.min, quantifier.max),
            _ => (root, 1, 1),
        };
        let is_run = single.is_single() && min > 0;
        is_run.then(|| Self { class: ClassMatcher::new(single, wide), min, max })
    }

    /// All its matches; `None` if characters of several bytes would have to be counted.
    #[inline(always)]
    pub fn all_in<'a>(&'a self, haystack: Text<'a>) -> Option<ClassRuns<'a>> {
        let is_any_run = self.min == 1 && self.max == UNBOUNDED;
        (is_any_run || self.class.one_byte_each)
            .then(|| ClassRuns::new(&self.class, haystack, self.min as usize, self.max as usize))
    }

    pub fn find_at(
        &self,
        haystack: Text,
        start: usize,
        meter: &mut Meter,
    ) -> Result<Option<Span>, SearchError> {
        let ends = self.class.run(haystack, start, self.min, self.max, meter)?;
        meter.charge(self.steps(0, ends.farthest() - start))?;
        Ok(matches!(ends, RunEnds::Between { .. }).then(|| Span { start, end: ends.farthest() }))
    }

    /// What it costs to pass over `skipped` bytes and then take a run of `length`.
    #[inline(always)]
    fn steps(&self, skipped: usize, length: usize) -> usize {
        RUN_STEPS + (skipped + self.class.bytes_read(length)) / BYTES_PER_STEP
    }

    #[inline(always)]
    pub fn find(
        &self,
        haystack: Text,
        mut from: usize,
        meter: &mut Meter,
    ) -> Result<Option<Span>, SearchError> {
        loop {
            let start = self.class.starts.find(haystack.bytes, from);
            if start == haystack.bytes.len() {
                meter.charge(self.steps(start - from, 0))?;
                return Ok(None);
            }
            if self.max == 1 && self.class.one_byte_each {
                meter.charge(self.steps(start - from, 0))?;
                return Ok(Some(Span { start, end: start + 1 }));
            }
            let ends = self.class.run(haystack, start, self.min, self.max, meter)?;
            meter.charge(self.steps(start - from, ends.farthest() - start))?;
            match ends {
                RunEnds::Between { longest: end, .. } => return Ok(Some(Span { start, end })),
                RunEnds::TooSoon(stop) => from = haystack.next(stop).min(haystack.bytes.len()),
            }
        }
    }
}

/// The matches of a [`ClassRun`] in one haystack.
pub struct ClassRuns<'a> {
    class: &'a ClassMatcher,
    haystack: Text<'a>,
    /// The fewest and the most bytes in a match.
    shortest: usize,
    longest: usize,
    /// The block that was read last.
    block: Span,
    /// Whether that ends in a member.
    is_open: bool,
    /// Its edges that have not been passed.
    edges: u64,
    /// What earlier matches have left of the current run.
    rest: Span,
}

impl<'a> ClassRuns<'a> {
    #[inline(always)]
    fn new(class: &'a ClassMatcher, haystack: Text<'a>, shortest: usize, longest: usize) -> Self {
        let nothing = Span { start: 0, end: 0 };
        Self {
            class,
            haystack,
            shortest,
            longest,
            block: nothing,
            is_open: false,
            edges: 0,
            rest: nothing,
        }
    }

    /// The match after the last one.
    #[inline(always)]
    pub fn next(&mut self, meter: &mut Meter) -> Result<Option<Span>, SearchError> {
        while self.rest.end - self.rest.start < self.shortest {
            let Some(start) = self.next_edge(meter)? else { return Ok(None) };
            let end = self.next_edge(meter)?.unwrap_or(self.haystack.bytes.len());
            self.rest = Span { start, end };
        }
        let start = self.rest.start;
        self.rest.start += self.longest.min(self.rest.end - start);
        Ok(Some(Span { start, end: self.rest.start }))
    }

    #[inline(always)]
    fn next_edge(&mut self, meter: &mut Meter) -> Result<Option<usize>, SearchError> {
        while self.edges == 0 {
            if self.block.end == self.haystack.bytes.len() {
                return Ok(None);
            }
            self.read_block(meter)?;
        }
        let edge = self.block.start + self.edges.trailing_zeros() as usize;
        self.edges &= self.edges - 1;
        Ok(Some(edge))
    }

    #[inline(always)]
    fn read_block(&mut self, meter: &mut Meter) -> Result<(), SearchError> {
        let length = self.haystack.bytes.len();
        let from = self.block.end;
        // A long run or a long gap has no edge, and a scan passes over it sooner.
        let start = match self.is_open {
            true => self.class.certain().skip(self.haystack.bytes, from),
            false => self.class.starts.find(self.haystack.bytes, from),
        };
        if start == length {
            self.block = Span { start, end: start };
            return meter.charge((start - from) / BYTES_PER_STEP);
        }
        let mut end = length.min(start + BLOCK_BYTES);
        if end < length {
            // A character that lies across the end goes to the next block.
            end = self.haystack.previous(end + 1).filter(|&cut| cut > start).unwrap_or(end);
        }
        self.block = Span { start, end };
        let members = self.class.members_in(self.haystack, self.block);
        let within = u64::MAX >> (BLOCK_BYTES - (end - start));
        self.edges = (members ^ (members << 1 | u64::from(self.is_open))) & within;
        self.is_open = members >> (end - start - 1) & 1 == 1;
        let bytes = start - from + self.class.bytes_read(end - start);
        meter.charge(members.count_ones() as usize / 2 + bytes / BYTES_PER_STEP)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::{Dialect, Encoding, Options, parse};

    fn class_run(pattern: &str, wide: bool) -> ClassRun {
        let options =
            Options { dialect: Dialect::Perl, encoding: Encoding::Utf8, ..Options::default() };
        ClassRun::new(&parse(pattern.as_bytes(), options).unwrap().root, wide).unwrap()
    }

    #[test]
    fn the_matches_are_those_of_repeated_searches() {
        let patterns =
            ["a", "[ab]+", "a{2,3}", "[^c]+", "[aé€]+", "[^é]+", "é+", r"\p{L}+", "b{70,}"];
        let letters = ["a", "b", "c", "é", "€", "\u{1F600}"];
        let mut rng = fastrand::Rng::with_seed(1);
        let meter = &mut Meter::default();
        for _ in 0..5000 {
            let kinds = rng.usize(1..=letters.len());
            let most_copies = [2, 5, 100][rng.usize(..3)];
            let text: String = (0..rng.usize(..60))
                .map(|_| letters[rng.usize(..kinds)].repeat(rng.usize(1..most_copies)))
                .collect();
            let haystack = Text::from_utf8(&text);
            let pattern = patterns[rng.usize(..patterns.len())];
            let run = class_run(pattern, haystack.is_wide());
            let mut all = run.all_in(haystack).unwrap();
            let mut from = 0;
            while let Some(span) = run.find(haystack, from, meter).unwrap() {
                assert_eq!(all.next(meter), Ok(Some(span)), "{pattern} in {text}");
                from = span.end;
            }
            assert_eq!(all.next(meter), Ok(None), "{pattern} in {text}");
        }
    }

    #[test]
    fn a_counted_run_of_wide_characters_does_not_qualify() {
        assert!(class_run("é{2}", true).all_in(Text::from_utf8("éé")).is_none());
    }
}
