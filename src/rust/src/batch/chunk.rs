//! Some strings of a vector, and what searching them found. It holds no R object, so any thread
//! may have it.

use std::borrow::Cow;
use std::cell::RefCell;

use rsregex_engine::{Meter, SearchError, Span, Text};

use super::Search;
use crate::input::Reading;
use crate::r::{Mark, PREFETCH_AHEAD, prefetch};

/// What searches write down. Each text's share follows the previous text's.
#[derive(Default)]
pub struct Notes {
    numbers: Vec<i32>,
    pub bytes: Vec<u8>,
}

impl Notes {
    #[inline]
    pub fn push<const N: usize>(&mut self, numbers: [i32; N]) -> Result<(), SearchError> {
        self.numbers.try_reserve(N)?;
        self.numbers.extend_from_slice(&numbers);
        Ok(())
    }

    /// Notes a span in bytes, or -1 twice for a group that took no part.
    #[inline]
    pub fn push_span(&mut self, span: Option<Span>) -> Result<(), SearchError> {
        self.push(
            span.map_or([-1, -1], |span| [span.start as i32, span.end.max(span.start) as i32]),
        )
    }
}

/// One text's share of the [`Notes`].
#[derive(Clone, Copy)]
pub struct Found<'c> {
    /// The text as it was searched.
    pub text: &'c [u8],
    pub numbers: &'c [i32],
    pub bytes: &'c [u8],
}

impl<'c> Found<'c> {
    /// The number of spans noted.
    #[inline]
    pub fn spans(&self) -> usize {
        self.numbers.len() / 2
    }

    /// The text of the span noted in place `index`.
    #[inline]
    pub fn piece(&self, index: usize) -> Option<&'c [u8]> {
        self.text.get(self.numbers[2 * index] as usize..self.numbers[2 * index + 1] as usize)
    }
}

#[derive(Clone, Copy)]
pub enum Outcome<'c> {
    Searched(Found<'c>),
    /// The string is the one at this index, whose result is already built.
    Repeat(usize),
    Missing,
    Invalid,
}

pub struct Item {
    index: usize,
    text: &'static [u8],
    mark: Mark,
}

/// Where an item's share of the notes ends, and what was searched.
struct Extent {
    numbers: usize,
    bytes: usize,
    source: Source,
}

#[derive(Clone, Copy)]
enum Source {
    /// The item's own bytes, less this many at the start.
    Own(u32),
    /// An entry of [`Chunk::converted`].
    Converted(u32),
    Invalid,
}

#[derive(Default)]
pub struct Chunk {
    items: Vec<Item>,
    /// Indices, each with an earlier one that has the same string.
    pub repeats: Vec<(usize, usize)>,
    pub missing: Vec<usize>,
    pub text_bytes: usize,
    extents: Vec<Extent>,
    notes: Notes,
    converted: Vec<Vec<u8>>,
    pub invalid: Vec<usize>,
    pub error: Option<(usize, SearchError)>,
}

/// Chunks kept for the next call, and the most bytes of notes that one may hold on to.
const SPARES: usize = 18;
const SPARE_BYTES: usize = 1 << 20;

thread_local! {
    /// Fresh memory costs a small call its allocations, and a long one its page faults.
    static SPARE: RefCell<Vec<Box<Chunk>>> = const { RefCell::new(Vec::new()) };
}

impl Chunk {
    pub fn spare() -> Box<Self> {
        SPARE.with_borrow_mut(Vec::pop).unwrap_or_default()
    }

    /// Keeps the chunk for the next call, unless it has grown large.
    pub fn retire(mut self: Box<Self>) {
        self.converted.clear();
        let bytes = self.notes.numbers.capacity() * size_of::<i32>() + self.notes.bytes.capacity();
        SPARE.with_borrow_mut(|spare| {
            spare.extend((spare.len() < SPARES && bytes <= SPARE_BYTES).then_some(self))
        });
    }

    pub fn clear(&mut self) {
        self.items.clear();
        self.repeats.clear();
        self.missing.clear();
        self.extents.clear();
        self.notes.numbers.clear();
        self.notes.bytes.clear();
        self.converted.clear();
        self.invalid.clear();
        (self.text_bytes, self.error) = (0, None);
    }

    #[inline]
    pub fn add(&mut self, index: usize, text: &'static [u8], mark: Mark) {
        self.items.push(Item { index, text, mark });
        self.text_bytes += text.len();
    }

    /// The number of strings to search.
    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Searches the items, and stops at the first error.
    #[inline]
    pub fn search(&mut self, reading: &Reading, search: &mut impl Search, meter: &mut Meter) {
        self.extents.reserve(self.items.len());
        for (place, item) in self.items.iter().enumerate() {
            if let Some(later) = self.items.get(place + PREFETCH_AHEAD / 2) {
                prefetch(later.text.as_ptr());
                prefetch(later.text.as_ptr().wrapping_add(later.text.len().min(64)));
            }
            let decoded = reading.decode(item.text, item.mark);
            if let Some(bytes) = &decoded {
                if let Err(error) = search(
                    Text { bytes, wide: reading.wide && item.mark != Mark::Ascii },
                    &mut self.notes,
                    meter,
                ) {
                    self.error = Some((item.index, error));
                    return;
                }
            }
            let source = match decoded {
                Some(Cow::Borrowed(bytes)) => Source::Own((item.text.len() - bytes.len()) as u32),
                Some(Cow::Owned(bytes)) => {
                    self.converted.push(bytes);
                    Source::Converted(self.converted.len() as u32 - 1)
                }
                None => {
                    self.invalid.push(item.index);
                    Source::Invalid
                }
            };
            self.extents.push(Extent {
                numbers: self.notes.numbers.len(),
                bytes: self.notes.bytes.len(),
                source,
            });
        }
    }

    /// Visits every index of a searched chunk; a repeat comes after the string that it repeats.
    #[inline]
    pub fn each_outcome(&self, mut visit: impl FnMut(usize, Outcome)) {
        let (mut numbers, mut bytes) = (0, 0);
        for (item, extent) in self.items.iter().zip(&self.extents) {
            let found = |text| Found {
                text,
                numbers: &self.notes.numbers[numbers..extent.numbers],
                bytes: &self.notes.bytes[bytes..extent.bytes],
            };
            let outcome = match extent.source {
                Source::Own(skipped) => Outcome::Searched(found(&item.text[skipped as usize..])),
                Source::Converted(entry) => {
                    Outcome::Searched(found(&self.converted[entry as usize]))
                }
                Source::Invalid => Outcome::Invalid,
            };
            visit(item.index, outcome);
            (numbers, bytes) = (extent.numbers, extent.bytes);
        }
        self.missing.iter().for_each(|&index| visit(index, Outcome::Missing));
        self.repeats.iter().for_each(|&(index, earlier)| visit(index, Outcome::Repeat(earlier)));
    }
}
