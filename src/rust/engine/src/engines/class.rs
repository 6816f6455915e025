//! One class prepared for wide or narrow text, and the search for a pattern that is a run of it.
//!
//! `\s+`, `[[:punct:]]` and `[0-9]{2,}` qualify; `\s*` and `a[bc]` do not.
//! Benchmarks: `replace-punctuation`, `locate-all-words`.

use regex_syntax::hir::ClassUnicode;

use super::byteset::ByteSet;
use crate::charset::CharSet;
use crate::tree::{Greed, Node, UNBOUNDED};
use crate::{Meter, SearchError, Span, Text};

/// Bytes scanned between two charges of the meter.
pub const WINDOW: usize = 1 << 20;

#[derive(Clone, Debug)]
pub struct ClassMatcher {
    /// The bytes that are, or are part of, a member whatever stands around them.
    certain: ByteSet,
    /// The bytes that start a member.
    pub starts: ByteSet,
    /// The members, where `certain` cannot decide for non-ASCII characters.
    chars: Option<CharSet>,
}

impl ClassMatcher {
    /// The matcher for a [`Node::Char`] or [`Node::Class`].
    pub fn new(node: &Node, wide: bool) -> Self {
        match node {
            Node::Class(set) => Self::of_set(set, wide),
            Node::Char(c) if c.is_ascii() => Self::of_bytes(ByteSet::starting_char(*c)),
            Node::Char(c) => Self::of_set(&crate::charset::class_of_chars([*c]).into(), wide),
            _ => Self::of_set(&ClassUnicode::empty().into(), wide),
        }
    }

    fn of_bytes(bytes: ByteSet) -> Self {
        Self { certain: bytes, starts: bytes, chars: None }
    }

    fn of_set(set: &CharSet, wide: bool) -> Self {
        let starts = ByteSet::starting(set.class(), wide);
        match set.class().ranges().last() {
            Some(last) if wide && last.start() <= '\u{80}' && last.end() == char::MAX => {
                Self { certain: starts | !ByteSet::ASCII, starts, chars: None }
            }
            Some(last) if wide && !last.end().is_ascii() => {
                Self { certain: starts & ByteSet::ASCII, starts, chars: Some(set.clone()) }
            }
            _ => Self::of_bytes(starts),
        }
    }

    pub fn certain(&self) -> ByteSet {
        self.certain
    }

    fn is_everything(&self) -> bool {
        self.certain == ByteSet::EVERYTHING
    }

    /// Where the character at `at` ends, if it is a member.
    #[inline]
    pub fn step(&self, text: Text, at: usize) -> Option<usize> {
        let byte = *text.bytes.get(at)?;
        if byte < 0x80 || !text.wide {
            return self.certain.contains(byte).then_some(at + 1);
        }
        match &self.chars {
            None => self.certain.contains(byte).then(|| text.next(at)),
            Some(set) => {
                text.char_at(at).filter(|&(c, _)| set.contains(c)).map(|(_, width)| at + width)
            }
        }
    }

    /// Where `count` members from `at` end, or else where the first character that is none starts.
    #[inline]
    fn take(&self, text: Text, at: usize, count: u32) -> Result<usize, usize> {
        if count <= 4 || text.wide {
            return (0..count).try_fold(at, |at, _| self.step(text, at).ok_or(at));
        }
        let wanted = at + count as usize;
        let end = self.certain.skip(&text.bytes[..wanted.min(text.bytes.len())], at);
        if end == wanted { Ok(end) } else { Err(end) }
    }

    /// Where a run of `min` members from `at` ends and where the longest of up to `max` does;
    /// or else where the run stops short.
    #[inline]
    pub fn run(
        &self,
        text: Text,
        at: usize,
        min: u32,
        max: u32,
        meter: &mut Meter,
    ) -> Result<Result<Span, usize>, SearchError> {
        let start = match self.take(text, at, min) {
            Ok(start) => start,
            Err(stop) => return Ok(Err(stop)),
        };
        let end = match max {
            _ if max == min => start,
            UNBOUNDED if self.is_everything() => text.bytes.len(),
            UNBOUNDED if self.chars.is_none() => self.certain.skip(text.bytes, start),
            UNBOUNDED => self.skip_chars(text, start, meter)?,
            _ => self.take(text, start, max - min).unwrap_or_else(|stop| stop),
        };
        Ok(Ok(Span { start, end }))
    }

    fn skip_chars(
        &self,
        text: Text,
        mut at: usize,
        meter: &mut Meter,
    ) -> Result<usize, SearchError> {
        loop {
            let window_end = at + WINDOW;
            while at < window_end {
                match self.step(text, at) {
                    Some(next) => at = next,
                    None => return Ok(at),
                }
            }
            meter.poll()?;
        }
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
        (single.is_single() && min > 0).then(|| Self {
            class: ClassMatcher::new(single, wide),
            min,
            max,
        })
    }

    #[inline]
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
