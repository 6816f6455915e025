//! A finished character class: cheap to share and quick to ask.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use once_cell::sync::OnceCell;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::byteset::ByteSet;

/// Building a bitmap takes as long as this many searches. Benchmark: `new-unicode-patterns`.
const BITMAP_SEARCHES: u32 = 256;
const BITMAP_CHARS: usize = 0x1_0000;

/// A set of characters. When matching bytes, a byte is the character with its number.
#[derive(Clone)]
pub struct CharSet(Arc<Members>);

struct Members {
    class: ClassUnicode,
    bitmap: OnceCell<Box<[u64]>>,
    /// The bytes that start its members in narrow and in wide text.
    starts: [OnceCell<ByteSet>; 2],
    /// Binary searches so far, up to [`BITMAP_SEARCHES`].
    searches: AtomicU32,
}

/// The class that holds the given inclusive ranges.
pub(crate) fn class_of(ranges: &[(char, char)]) -> ClassUnicode {
    ClassUnicode::new(ranges.iter().map(|&(first, last)| ClassUnicodeRange::new(first, last)))
}

/// The class that holds the given characters.
pub(crate) fn class_of_chars(chars: impl IntoIterator<Item = char>) -> ClassUnicode {
    ClassUnicode::new(chars.into_iter().map(|c| ClassUnicodeRange::new(c, c)))
}

pub(crate) fn every_char() -> ClassUnicode {
    class_of(&[('\0', char::MAX)])
}

pub(crate) fn negated_if(negate: bool, mut class: ClassUnicode) -> ClassUnicode {
    if negate {
        class.negate();
    }
    class
}

/// regex-syntax's own union sorts all the ranges anew. Benchmark: `new-unicode-patterns`.
pub(crate) fn union(class: ClassUnicode, other: &ClassUnicode) -> ClassUnicode {
    let mut merged =
        Vec::<ClassUnicodeRange>::with_capacity(class.ranges().len() + other.ranges().len());
    let mut own = class.iter().peekable();
    let mut others = other.iter().peekable();
    while let Some(&next) =
        others.next_if(|other| own.peek().is_none_or(|own| other < own)).or_else(|| own.next())
    {
        match merged.last_mut() {
            Some(last) if next.start() as u32 <= last.end() as u32 + 1 => {
                *last = ClassUnicodeRange::new(last.start(), last.end().max(next.end()));
            }
            _ => merged.push(next),
        }
    }
    ClassUnicode::new(merged)
}

pub(crate) fn without(mut class: ClassUnicode, other: &ClassUnicode) -> ClassUnicode {
    class.difference(other);
    class
}

pub(crate) fn members(class: &ClassUnicode) -> impl Iterator<Item = char> {
    class.iter().flat_map(|range| range.start()..=range.end())
}

pub(crate) fn class_contains(class: &ClassUnicode, c: char) -> bool {
    let ranges = class.ranges();
    ranges
        .get(ranges.partition_point(|range| range.end() < c))
        .is_some_and(|range| range.start() <= c)
}

impl CharSet {
    /// The ranges of the set.
    pub fn class(&self) -> &ClassUnicode {
        &self.0.class
    }

    /// The bytes that start a member in a wide or a narrow text.
    #[inline]
    pub(crate) fn starts(&self, wide: bool) -> ByteSet {
        *self.0.starts[usize::from(wide)].get_or_init(|| ByteSet::starting(self.class(), wide))
    }

    /// Whether `c` is in the set.
    #[inline]
    pub fn contains(&self, c: char) -> bool {
        let code = c as usize;
        if let Some(word) = self.0.bitmap.get().and_then(|bitmap| bitmap.get(code / 64)) {
            return word >> (code % 64) & 1 == 1;
        }
        self.contains_slowly(c)
    }

    /// A test for members that is quicker than [`Self::contains`] when asked many times.
    #[inline]
    pub(crate) fn tester(&self) -> impl Fn(char) -> bool {
        let bitmap = self.0.bitmap.get().map_or(&[][..], |bitmap| bitmap);
        move |c| match bitmap.get(c as usize / 64) {
            Some(word) => word >> (c as usize % 64) & 1 == 1,
            None => self.contains(c),
        }
    }

    fn contains_slowly(&self, c: char) -> bool {
        let code = c as usize;
        if code >= self.bitmap_chars()
            || self.0.searches.fetch_add(1, Ordering::Relaxed) < BITMAP_SEARCHES
        {
            return class_contains(self.class(), c);
        }
        self.0.bitmap.get_or_init(|| self.bitmap())[code / 64] >> (code % 64) & 1 == 1
    }

    /// The bitmap stops after the last member, so that of a caseless letter is small.
    fn bitmap_chars(&self) -> usize {
        self.class().ranges().last().map_or(0, |last| BITMAP_CHARS.min(last.end() as usize + 1))
    }

    #[cold]
    fn bitmap(&self) -> Box<[u64]> {
        let mut words = vec![0_u64; self.bitmap_chars().div_ceil(64)];
        for range in self.class().iter() {
            let mut code = range.start() as usize;
            let end = BITMAP_CHARS.min(range.end() as usize + 1);
            while code < end {
                let count = (64 - code % 64).min(end - code);
                words[code / 64] |= u64::MAX >> (64 - count) << (code % 64);
                code += count;
            }
        }
        words.into()
    }
}

impl From<ClassUnicode> for CharSet {
    fn from(class: ClassUnicode) -> Self {
        Self(Arc::new(Members {
            class,
            bitmap: OnceCell::new(),
            starts: Default::default(),
            searches: AtomicU32::new(0),
        }))
    }
}

impl PartialEq for CharSet {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.class() == other.class()
    }
}

impl std::fmt::Debug for CharSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list()
            .entries(self.class().iter().map(|range| range.start()..=range.end()))
            .finish()
    }
}
