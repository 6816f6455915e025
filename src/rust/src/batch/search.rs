//! What a function does with one text on any thread, and the notes that it leaves for R's.

use rsregex_engine::{Meter, SearchError, Sieve, Span, Text};

/// The searching of one text: it notes what it finds, for R's thread to build a result from.
pub trait Search {
    fn run(&mut self, text: Text, notes: &mut Notes, meter: &mut Meter) -> Result<(), SearchError>;

    /// Acts on the sieve, which a search has if a text that has no match needs no notes.
    #[inline]
    fn with_sieve<T>(&mut self, _act: impl FnOnce(&mut Sieve) -> T) -> Option<T> {
        None
    }

    /// All that it would note of a text that is known to match, if that is always the same.
    #[inline]
    fn note_of_any_match(&self) -> Option<i32> {
        None
    }
}

impl<F: FnMut(Text, &mut Notes, &mut Meter) -> Result<(), SearchError>> Search for F {
    #[inline(always)]
    fn run(&mut self, text: Text, notes: &mut Notes, meter: &mut Meter) -> Result<(), SearchError> {
        self(text, notes, meter)
    }
}

/// Gives a closure the type of a [`Search`], which the compiler cannot infer inside another.
pub fn search<F: FnMut(Text, &mut Notes, &mut Meter) -> Result<(), SearchError>>(search: F) -> F {
    search
}

/// The same for a search in which no notes mean that the patterns of `sieve` have no match.
#[inline]
pub fn sifted<F>(sieve: Sieve<'_>, search: F) -> Sifted<'_, F>
where
    F: FnMut(Text, &mut Notes, &mut Meter) -> Result<(), SearchError>,
{
    Sifted { sieve, search, note_of_any_match: None }
}

pub struct Sifted<'r, S> {
    sieve: Sieve<'r>,
    search: S,
    pub note_of_any_match: Option<i32>,
}

impl<S: Search> Search for Sifted<'_, S> {
    #[inline(always)]
    fn run(&mut self, text: Text, notes: &mut Notes, meter: &mut Meter) -> Result<(), SearchError> {
        self.search.run(text, notes, meter)
    }

    #[inline]
    fn with_sieve<T>(&mut self, act: impl FnOnce(&mut Sieve) -> T) -> Option<T> {
        Some(act(&mut self.sieve))
    }

    #[inline]
    fn note_of_any_match(&self) -> Option<i32> {
        self.note_of_any_match
    }
}

/// What searches write down. Each text's share follows the previous text's.
#[derive(Default)]
pub struct Notes {
    pub numbers: Vec<i32>,
    pub bytes: Vec<u8>,
}

impl Notes {
    #[inline]
    pub fn push<const N: usize>(&mut self, numbers: [i32; N]) -> Result<(), SearchError> {
        self.numbers.try_reserve(N)?;
        self.numbers.extend_from_slice(&numbers);
        Ok(())
    }

    /// Notes `count` zeros, to be written over.
    #[inline]
    pub fn row(&mut self, count: usize) -> Result<&mut [i32], SearchError> {
        let start = self.numbers.len();
        self.numbers.try_reserve(count)?;
        self.numbers.resize(start + count, 0);
        Ok(&mut self.numbers[start..])
    }

    /// Notes a span in bytes, or -1 twice for a group that took no part.
    #[inline]
    pub fn push_span(&mut self, span: Option<Span>) -> Result<(), SearchError> {
        self.push(
            span.map_or([-1, -1], |span| [span.start as i32, span.end.max(span.start) as i32]),
        )
    }
}
