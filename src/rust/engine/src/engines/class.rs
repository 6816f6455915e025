//! One class prepared for wide or narrow text, and the search for a pattern that is a run of it.
//!
//! `\s+`, `[[:punct:]]` and `[0-9]{2,}` qualify; `\s*` and `a[bc]` do not.
//! Benchmarks: `replace-punctuation`, `locate-all-words`.

use regex_syntax::hir::ClassUnicode;

use crate::common::byteset::ByteSet;
use crate::common::charset::{CharSet, class_of_chars};
use crate::common::error::SearchError;
use crate::common::meter::{Meter, WINDOW};
use crate::common::text::{Span, Text};
use crate::tree::look::WordChars;
use crate::tree::{Greed, Node, UNBOUNDED};

#[derive(Clone, Debug)]
pub struct ClassMatcher {
    /// The bytes that are, or are part of, a member whatever stands around them.
    certain: ByteSet,
    /// The bytes that start a member.
    pub starts: ByteSet,
    /// The members, where `certain` cannot decide for non-ASCII characters.
    chars: Option<CharSet>,
    one_byte_each: bool,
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
    pub fn step(&self, text: Text, at: usize) -> Option<usize> {
        let byte = *text.bytes.get(at)?;
        if byte < 0x80 || !text.is_wide() {
            return self.certain.contains(byte).then_some(at + 1);
        }
        self.step_wide(text.bytes, at)
    }

    /// Whether the byte at `at` starts any member.
    #[inline(always)]
    pub fn may_start(&self, text: Text, at: usize) -> bool {
        text.bytes.get(at).is_some_and(|&byte| self.starts.contains(byte))
    }

    /// Whether the character after `at`, or the one `behind` it, is a member.
    #[inline(always)]
    pub fn adjoins(&self, text: Text, at: usize, behind: bool) -> bool {
        let place = if behind { text.previous(at) } else { Some(at) };
        place.and_then(|place| self.step(text, place)).is_some()
    }

    fn step_wide(&self, bytes: &[u8], at: usize) -> Option<usize> {
        let text = Text::new(bytes, true);
        match &self.chars {
            None => self.certain.contains(text.bytes[at]).then(|| text.next(at)),
            Some(set) => {
                text.char_at(at).filter(|&(c, _)| set.contains(c)).map(|(_, width)| at + width)
            }
        }
    }

    /// Where a run of `min` members from `at` ends and where the longest of up to `max` does;
    /// or else where the run stops short.
    #[inline(always)]
    pub fn run(
        &self,
        text: Text,
        at: usize,
        min: u32,
        max: u32,
        meter: &mut Meter,
    ) -> Result<Result<Span, usize>, SearchError> {
        if !self.one_byte_each {
            return self.run_by_chars(text.bytes, at, min, max, meter);
        }
        let limit = text.bytes.len().min(at.saturating_add(max as usize));
        let end = match limit - at {
            _ if self.is_everything => limit,
            0..=4 => (at..limit)
                .find(|&place| !self.certain.contains(text.bytes[place]))
                .unwrap_or(limit),
            _ => self.certain.skip(&text.bytes[..limit], at),
        };
        let start = at + min as usize;
        Ok(if start <= end { Ok(Span { start, end }) } else { Err(end) })
    }

    fn run_by_chars(
        &self,
        bytes: &[u8],
        at: usize,
        min: u32,
        max: u32,
        meter: &mut Meter,
    ) -> Result<Result<Span, usize>, SearchError> {
        let text = Text::new(bytes, true);
        let (start, taken) = self.take(text, at, min as usize);
        if taken < min as usize {
            return Ok(Err(start));
        }
        let end = match (max, &self.chars) {
            (UNBOUNDED, _) if self.is_everything => text.bytes.len(),
            (UNBOUNDED, None) => self.certain.skip(text.bytes, start),
            (UNBOUNDED, Some(_)) => {
                let (mut end, mut taken) = self.take(text, start, WINDOW);
                while taken == WINDOW {
                    meter.poll()?;
                    (end, taken) = self.take(text, end, WINDOW);
                }
                end
            }
            _ => self.take(text, start, (max - min) as usize).0,
        };
        Ok(Ok(Span { start, end }))
    }

    /// Where a run of up to `most` members from `at` ends, and how many it has.
    #[inline(always)]
    fn take(&self, text: Text, mut at: usize, most: usize) -> (usize, usize) {
        let mut taken = 0;
        // Most text is mostly ASCII, in which bytes count characters.
        if most > 4 && text.bytes.get(at).is_some_and(u8::is_ascii) {
            let ascii_end = (self.certain & ByteSet::ASCII)
                .skip(&text.bytes[..text.bytes.len().min(at + most)], at);
            (at, taken) = (ascii_end, ascii_end - at);
        }
        let holds = self.chars.as_ref().map(CharSet::tester);
        while taken < most {
            at += match (text.char_at(at), &holds) {
                (Some((c, width)), Some(holds)) if holds(c) => width,
                (Some((_, width)), None) if self.certain.contains(text.bytes[at]) => width,
                _ => break,
            };
            taken += 1;
        }
        (at, taken)
    }
}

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

    pub fn find_at(
        &self,
        text: Text,
        start: usize,
        meter: &mut Meter,
    ) -> Result<Option<Span>, SearchError> {
        let end = self.class.run(text, start, self.min, self.max, meter)?.map(|ends| ends.end);
        meter.charge(end.unwrap_or_else(|stop| stop) - start)?;
        Ok(end.ok().map(|end| Span { start, end }))
    }

    #[inline(always)]
    pub fn find(
        &self,
        text: Text,
        mut from: usize,
        meter: &mut Meter,
    ) -> Result<Option<Span>, SearchError> {
        loop {
            let start = self.class.starts.find(text.bytes, from);
            if start == text.bytes.len() {
                meter.charge(start - from)?;
                return Ok(None);
            }
            if self.max == 1 && self.class.one_byte_each {
                meter.charge(start + 1 - from)?;
                return Ok(Some(Span { start, end: start + 1 }));
            }
            match self.class.run(text, start, self.min, self.max, meter)? {
                Ok(Span { end, .. }) => {
                    meter.charge(end - from)?;
                    return Ok(Some(Span { start, end }));
                }
                Err(stop) => {
                    let next = text.next(stop).min(text.bytes.len());
                    meter.charge(next - from)?;
                    from = next;
                }
            }
        }
    }
}
