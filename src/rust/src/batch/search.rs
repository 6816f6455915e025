//! What a function does with one text on any thread, and the notes that it leaves for R's.

use rsregex_engine::{Batch, Meter, Regex, SearchError, Sieve, Span, Text};

/// The searching of one text: it notes what it finds, for R's thread to build a result from.
pub trait Search {
    fn run(&mut self, text: Text, notes: &mut Notes, meter: &mut Meter) -> Result<(), SearchError>;

    /// May note which of the `texts` of a `batch` are `ruled_out`, and so need not be searched.
    #[inline]
    fn sift<'t>(
        &mut self,
        _batch: Batch,
        _texts: impl Iterator<Item = &'t [u8]>,
        _ruled_out: &mut Vec<bool>,
        _meter: &mut Meter,
    ) -> Result<(), SearchError> {
        Ok(())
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

/// The same for a search in which no notes mean that `regex` has no match, so that texts can be sifted.
#[inline]
pub fn sifted<F>(regex: &Regex, search: F) -> Sifted<'_, F>
where
    F: FnMut(Text, &mut Notes, &mut Meter) -> Result<(), SearchError>,
{
    Sifted { sieve: regex.sieve(), search }
}

pub struct Sifted<'r, S> {
    sieve: Sieve<'r>,
    search: S,
}

impl<S: Search> Search for Sifted<'_, S> {
    #[inline(always)]
    fn run(&mut self, text: Text, notes: &mut Notes, meter: &mut Meter) -> Result<(), SearchError> {
        self.search.run(text, notes, meter)
    }

    #[inline]
    fn sift<'t>(
        &mut self,
        batch: Batch,
        texts: impl Iterator<Item = &'t [u8]>,
        ruled_out: &mut Vec<bool>,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        self.sieve.sift(batch, texts, ruled_out, meter)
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
