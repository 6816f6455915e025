//! One class, prepared for wide or for narrow haystacks.

use regex_syntax::hir::ClassUnicode;

use crate::common::byteset::ByteSet;
use crate::common::charset::{CharSet, class_of_chars};
use crate::common::error::SearchError;
use crate::common::meter::{Meter, WINDOW};
use crate::common::text::{Span, Text};
use crate::tree::look::WordChars;
use crate::tree::{Node, UNBOUNDED};

/// How far a run of one class goes.
#[derive(Clone, Copy)]
pub enum RunEnds {
    /// Where it ends with the fewest members that it needs, and with the most that it can have.
    Between { shortest: usize, longest: usize },
    /// Where it stops with too few.
    TooSoon(usize),
}

impl RunEnds {
    /// Where the members end, whether or not they are enough.
    #[inline(always)]
    pub fn farthest(self) -> usize {
        match self {
            Self::Between { longest: end, .. } | Self::TooSoon(end) => end,
        }
    }
}

#[derive(Clone, Debug)]
pub struct ClassMatcher {
    /// The bytes that are, or are part of, a member whatever stands around them.
    certain: ByteSet,
    /// The bytes that start a member.
    pub starts: ByteSet,
    /// The members, where `certain` cannot decide for non-ASCII characters.
    chars: Option<CharSet>,
    /// Whether bytes count its members.
    pub one_byte_each: bool,
    is_everything: bool,
}

impl ClassMatcher {
    /// The matcher for a [`Node::Char`] or [`Node::Class`].
    pub fn new(node: &Node, wide: bool) -> Self {
        match node {
            Node::Class(set) => Self::of_set(set, wide),
            Node::Char(c) if c.is_ascii() => Self::of_bytes(ByteSet::starting_char(*c)),
            Node::Char(c) => Self::of_set(&class_of_chars([*c]).into(), wide),
            _ => Self::of_set(&ClassUnicode::empty().into(), wide),
        }
    }

    fn of_bytes(bytes: ByteSet) -> Self {
        Self {
            certain: bytes,
            starts: bytes,
            chars: None,
            one_byte_each: true,
            is_everything: bytes == ByteSet::EVERYTHING,
        }
    }

    fn of_set(set: &CharSet, wide: bool) -> Self {
        let starts = set.starts(wide);
        let (certain, chars) = match set.class().ranges().last() {
            Some(last) if wide && last.start() <= '\u{80}' && last.end() == char::MAX => {
                (starts | !ByteSet::ASCII, None)
            }
            Some(last) if wide && !last.end().is_ascii() => {
                (starts & ByteSet::ASCII, Some(set.clone()))
            }
            _ => return Self::of_bytes(starts),
        };
        Self { starts, chars, one_byte_each: false, ..Self::of_bytes(certain) }
    }

    pub fn certain(&self) -> ByteSet {
        self.certain
    }

    /// Whether every member is a word character, as far as that is quick to tell.
    pub fn is_within(&self, word: WordChars) -> bool {
        !self.starts.overlaps(!ByteSet::WORD)
            || self.chars.as_ref().is_some_and(|set| word.is_spelled_by(set))
    }

    /// What finding a run of `length` bytes costs, in bytes of a vector scan.
    #[inline]
    pub fn bytes_read(&self, length: usize) -> usize {
        /// Looking a character up takes as long as scanning this many bytes.
        const LOOK_UP_BYTES: usize = 8;
        match self.chars {
            None if self.is_everything && self.one_byte_each => 0,
            None => length,
            Some(_) => length.saturating_mul(LOOK_UP_BYTES),
        }
    }

    /// Where the character at `at` ends, if it is a member.
    #[inline(always)]
    pub fn step(&self, haystack: Text, at: usize) -> Option<usize> {
        let byte = *haystack.bytes.get(at)?;
        if byte < 0x80 || !haystack.is_wide() {
            return self.certain.contains(byte).then_some(at + 1);
        }
        self.step_wide(haystack.bytes, at)
    }

    /// Whether the byte at `at` starts any member.
    #[inline(always)]
    pub fn may_start(&self, haystack: Text, at: usize) -> bool {
        haystack.bytes.get(at).is_some_and(|&byte| self.starts.contains(byte))
    }

    /// Whether the character after `at`, or the one `behind` it, is a member.
    #[inline(always)]
    pub fn adjoins(&self, haystack: Text, at: usize, behind: bool) -> bool {
        let place = if behind { haystack.previous(at) } else { Some(at) };
        place.and_then(|place| self.step(haystack, place)).is_some()
    }

    fn step_wide(&self, bytes: &[u8], at: usize) -> Option<usize> {
        let haystack = Text::new(bytes, true);
        match &self.chars {
            None => self.certain.contains(haystack.bytes[at]).then(|| haystack.next(at)),
            Some(set) => {
                haystack.char_at(at).filter(|&(c, _)| set.contains(c)).map(|(_, width)| at + width)
            }
        }
    }

    /// A bit for each byte of `block` that is part of a member. It must hold whole characters.
    #[inline(always)]
    pub fn members_in(&self, haystack: Text, block: Span) -> u64 {
        let certain = self.certain.members_in(haystack.bytes, block);
        match &self.chars {
            None => certain,
            Some(set) => certain | self.wide_members_in(set, haystack, block),
        }
    }

    fn wide_members_in(&self, set: &CharSet, haystack: Text, block: Span) -> u64 {
        let holds = set.tester();
        let mut leads = (self.starts & !ByteSet::ASCII).members_in(haystack.bytes, block);
        let mut members = 0;
        while leads != 0 {
            let offset = leads.trailing_zeros();
            leads &= leads - 1;
            if let Some((c, width)) = haystack.char_at(block.start + offset as usize) {
                let bits = (1_u64 << width) - 1;
                members |= (bits * u64::from(holds(c))) << offset;
            }
        }
        members
    }

    /// The run of `min` to `max` members from `at`.
    #[inline(always)]
    pub fn run(
        &self,
        haystack: Text,
        at: usize,
        min: u32,
        max: u32,
        meter: &mut Meter,
    ) -> Result<RunEnds, SearchError> {
        if !self.one_byte_each {
            return self.run_by_chars(haystack.bytes, at, min, max, meter);
        }
        let limit = haystack.bytes.len().min(at.saturating_add(max as usize));
        let end = match limit - at {
            _ if self.is_everything => limit,
            0..=4 => (at..limit)
                .find(|&place| !self.certain.contains(haystack.bytes[place]))
                .unwrap_or(limit),
            _ => self.certain.skip(&haystack.bytes[..limit], at),
        };
        let shortest = at + min as usize;
        Ok(if shortest <= end {
            RunEnds::Between { shortest, longest: end }
        } else {
            RunEnds::TooSoon(end)
        })
    }

    fn run_by_chars(
        &self,
        bytes: &[u8],
        at: usize,
        min: u32,
        max: u32,
        meter: &mut Meter,
    ) -> Result<RunEnds, SearchError> {
        let haystack = Text::new(bytes, true);
        let (start, taken) = self.take(haystack, at, min as usize);
        if taken < min as usize {
            return Ok(RunEnds::TooSoon(start));
        }
        let end = match (max, &self.chars) {
            (UNBOUNDED, _) if self.is_everything => haystack.bytes.len(),
            (UNBOUNDED, None) => self.certain.skip(haystack.bytes, start),
            (UNBOUNDED, Some(_)) => {
                let (mut end, mut taken) = self.take(haystack, start, WINDOW);
                while taken == WINDOW {
                    meter.poll()?;
                    (end, taken) = self.take(haystack, end, WINDOW);
                }
                end
            }
            _ => self.take(haystack, start, (max - min) as usize).0,
        };
        Ok(RunEnds::Between { shortest: start, longest: end })
    }

    /// Where a run of up to `most` members from `at` ends, and how many it has.
    #[inline(always)]
    fn take(&self, haystack: Text, mut at: usize, most: usize) -> (usize, usize) {
        let mut taken = 0;
        // Most text is mostly ASCII, in which bytes count characters.
        if most > 4 && haystack.bytes.get(at).is_some_and(u8::is_ascii) {
            let ascii_end = (self.certain & ByteSet::ASCII)
                .skip(&haystack.bytes[..haystack.bytes.len().min(at + most)], at);
            (at, taken) = (ascii_end, ascii_end - at);
        }
        let holds = self.chars.as_ref().map(CharSet::tester);
        while taken < most {
            at += match (haystack.char_at(at), &holds) {
                (Some((c, width)), Some(holds)) if holds(c) => width,
                (Some((_, width)), None) if self.certain.contains(haystack.bytes[at]) => width,
                _ => break,
            };
            taken += 1;
        }
        (at, taken)
    }
}
