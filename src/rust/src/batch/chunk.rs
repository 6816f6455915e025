//! Some strings of a vector, and what searching them found. It holds no R object, so any thread
//! may have it.

use std::cell::RefCell;
use std::collections::TryReserveError;

use std::slice;

use rsregex_engine::{Meter, SearchError, Sifted, Text};

use super::search::{Notes, Search};
use crate::input::decode::is_utf8;
use crate::input::reading::{Decoded, Reading};
use crate::r::{Mark, PREFETCH_AHEAD, prefetch, prefetch_to_write};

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
    Missing,
    Invalid,
}

/// Other threads seldom write to it, so that it can stay in the cache of R's.
struct Item<'s> {
    index: usize,
    /// The string's own bytes, until it has been decoded.
    text: Decoded<'s>,

    mark: Mark,
    /// Whether it was among the strings that were validated together.
    is_short_utf8: bool,
}

/// Where one item's share of the notes ends.
#[derive(Clone, Copy, Default)]
struct Ends {
    numbers: usize,
    bytes: usize,
}

impl Ends {
    #[inline(always)]
    fn of(notes: &Notes) -> Self {
        Self { numbers: notes.numbers.len(), bytes: notes.bytes.len() }
    }
}

impl Decoded<'_> {
    #[inline]
    fn bytes<'c>(&'c self, converted: &'c [u8]) -> Option<&'c [u8]> {
        match self {
            Self::Own(bytes) => Some(bytes),
            Self::Converted(range) => Some(&converted[range.clone()]),
            Self::Invalid => None,
        }
    }
}

/// Pushes onto a list that another thread has read last. Each write would wait for that thread's cache to
/// let go, so this asks for what comes later too. Benchmark: `detect-fixed`.
#[inline(always)]
fn push_ahead<T>(list: &mut Vec<T>, item: T) {
    const AHEAD_BYTES: usize = 1024;
    prefetch_to_write(list.as_ptr_range().end.cast::<u8>().wrapping_add(AHEAD_BYTES));
    list.push(item);
}

/// Starts loading the text of an item that comes a little after `place`.
#[inline(always)]
fn prefetch_text_after(items: &[Item], place: usize) {
    if let Some(later) = items.get(place + PREFETCH_AHEAD / 2).and_then(Item::own_bytes) {
        prefetch(later.as_ptr());
        prefetch(later.as_ptr().wrapping_add(64));
    }
}

impl<'s> Item<'s> {
    /// `None` once it has been converted, or found invalid.
    #[inline(always)]
    fn own_bytes(&self) -> Option<&'s [u8]> {
        match self.text {
            Decoded::Own(bytes) => Some(bytes),
            Decoded::Converted(_) | Decoded::Invalid => None,
        }
    }

    /// Whether it can be searched as it is, given whether the short ones `are_valid`.
    #[inline(always)]
    fn is_ready(&self, reading: &Reading, are_valid: bool) -> bool {
        self.mark == Mark::Ascii
            || !reading.wide
            || (are_valid && self.is_short_utf8)
            || self.own_bytes().is_none()
    }

    /// Decodes a string that is not ASCII.
    #[inline]
    fn decode(&mut self, reading: &Reading, converted: &mut Vec<u8>) -> Result<(), SearchError> {
        if let Decoded::Own(bytes) = self.text {
            self.text = reading.decode(bytes, self.mark, converted)?;
        }
        Ok(())
    }

    /// The bytes of a short string that needs nothing but validating.
    #[inline]
    fn short_utf8(&self, reading: &Reading) -> Option<&'s [u8]> {
        let bytes = self.own_bytes()?;
        (reading.only_validates(bytes, self.mark) && bytes.len() <= SHORT_BYTES).then_some(bytes)
    }

    /// Only R has strings in latin1, and so none holds a zero.
    #[inline]
    fn short_latin1(&self) -> Option<&'s [u8]> {
        self.own_bytes().filter(|bytes| self.mark == Mark::Latin1 && bytes.len() <= SHORT_BYTES)
    }
}

#[derive(Default)]
pub struct Chunk<'s> {
    items: Vec<Item<'s>>,
    /// Indices, each with an earlier one that has the same string. They have no outcome of their own.
    pub repeats: Vec<(usize, usize)>,
    /// Whether its strings went into the gatherer's table, in which later ones find them.
    pub is_remembered: bool,
    pub missing: Vec<usize>,
    pub text_bytes: usize,
    has_non_ascii: bool,
    notes: Notes,
    /// For each item that is not ruled out.
    ends: Vec<Ends>,
    converted: Vec<u8>,
    /// For each item, if they have been sifted.
    sifted: Vec<Sifted>,
    pub invalid: Vec<usize>,
    pub error: Option<(usize, SearchError)>,
}

/// A longer string is validated or decoded by itself at little cost for each byte.
const SHORT_BYTES: usize = 512;
const LITTLE_TEXT: usize = 1024;
/// Fewer strings than this are not sifted.
const FEW_STRINGS: usize = 64;
/// Chunks kept for the next call, and the most bytes of notes that one may hold on to.
const SPARES: usize = 18;
const SPARE_BYTES: usize = 1 << 20;

thread_local! {
    /// Fresh memory costs a small call its allocations, and a long one its page faults.
    static SPARE: RefCell<Vec<Chunk<'static>>> = const { RefCell::new(Vec::new()) };
}

impl<'s> Chunk<'s> {
    #[inline]
    pub fn spare() -> Self {
        SPARE.with_borrow_mut(Vec::pop).unwrap_or_default()
    }

    /// Keeps the chunk for the next call, unless it has grown large.
    #[inline]
    pub fn retire(self) {
        let bytes = self.notes.numbers.capacity() * size_of::<i32>()
            + self.notes.bytes.capacity()
            + self.converted.capacity();
        SPARE.with_borrow_mut(|spare| {
            if spare.len() < SPARES && bytes <= SPARE_BYTES {
                spare.push(self.without_texts());
            }
        });
    }

    /// The same memory, which no longer borrows from the call.
    #[inline]
    fn without_texts(mut self) -> Chunk<'static> {
        self.items.clear();
        Chunk {
            // Collecting from a vector's own iterator reuses its allocation.
            items: self.items.into_iter().map(|_| unreachable!("no item is left")).collect(),
            repeats: self.repeats,
            missing: self.missing,
            text_bytes: self.text_bytes,
            has_non_ascii: false,
            notes: self.notes,
            ends: self.ends,
            converted: self.converted,
            sifted: self.sifted,
            is_remembered: false,
            invalid: self.invalid,
            error: self.error,
        }
    }

    pub fn clear(&mut self) {
        self.items.clear();
        self.repeats.clear();
        self.missing.clear();
        self.notes.numbers.clear();
        self.notes.bytes.clear();
        self.ends.clear();
        self.converted.clear();
        self.sifted.clear();
        self.is_remembered = false;
        self.invalid.clear();
        self.text_bytes = 0;
        self.has_non_ascii = false;
        self.error = None;
    }

    #[inline]
    pub fn add(&mut self, index: usize, text: &'s [u8], mark: Mark) {
        push_ahead(
            &mut self.items,
            Item { index, text: Decoded::Own(text), mark, is_short_utf8: false },
        );
        self.text_bytes += text.len();
        self.has_non_ascii |= mark != Mark::Ascii;
    }

    /// Adds a string with what its search has noted, and the text that it was `converted` to if it was.
    #[inline]
    pub fn add_searched(
        &mut self,
        index: usize,
        own: &'s [u8],
        converted: Option<&[u8]>,
        numbers: &[i32],
        bytes: &[u8],
    ) -> Result<(), TryReserveError> {
        let start = self.converted.len();
        self.converted.try_reserve(converted.unwrap_or_default().len())?;
        self.converted.extend_from_slice(converted.unwrap_or_default());
        self.notes.numbers.try_reserve(numbers.len())?;
        self.notes.numbers.extend_from_slice(numbers);
        self.notes.bytes.try_reserve(bytes.len())?;
        self.notes.bytes.extend_from_slice(bytes);
        self.items.push(Item {
            index,
            text: converted
                .map_or(Decoded::Own(own), |_| Decoded::Converted(start..self.converted.len())),
            mark: Mark::Native,
            is_short_utf8: false,
        });
        push_ahead(&mut self.ends, Ends::of(&self.notes));
        Ok(())
    }

    /// The number of strings to search.
    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Decodes the native strings, for a reading in which only R's thread can.
    pub fn translate(&mut self, reading: &Reading) {
        for item in self.items.iter_mut().filter(|item| item.mark == Mark::Native) {
            if let Err(error) = item.decode(reading, &mut self.converted) {
                self.error = Some((item.index, error));
                return self.items.clear();
            }
        }
    }

    /// Validates the short strings together, which is several times as quick. Benchmark: `detect-russian`.
    fn short_ones_are_valid(&mut self, reading: &Reading) -> bool {
        let start = self.converted.len();
        for item in &mut self.items {
            let Some(bytes) = item.short_utf8(reading) else { continue };
            item.is_short_utf8 = true;
            if self.converted.try_reserve(bytes.len() + 1).is_err() {
                self.converted.truncate(start);
                return false;
            }
            // The zero keeps two broken halves from making a character.
            self.converted.extend_from_slice(bytes);
            self.converted.push(0);
        }
        let are_valid = is_utf8(&self.converted[start..]);
        self.converted.truncate(start);
        are_valid
    }

    /// Decodes the short latin1 strings together, which spares an allocation for each. Benchmark: `latin1`.
    fn decode_short_latin1(&mut self, reading: &Reading) {
        let mut joined = Vec::new();
        for bytes in self.items.iter().filter_map(Item::short_latin1) {
            joined.extend_from_slice(bytes);
            joined.push(0);
        }
        // Otherwise each is decoded by itself, which shows the one at fault.
        let Ok(Decoded::Converted(all)) =
            reading.decode(&joined, Mark::Latin1, &mut self.converted)
        else {
            return;
        };
        let ends = memchr::memchr_iter(0, &self.converted[all.clone()]).map(|end| all.start + end);
        let items = self.items.iter_mut().filter(|item| item.short_latin1().is_some());
        let mut start = all.start;
        for (item, end) in items.zip(ends) {
            item.text = Decoded::Converted(start..end);
            start = end + 1;
        }
    }

    /// Sifts the items that can be searched as they are, if that would pay.
    fn sift(
        &mut self,
        reading: &Reading,
        are_valid: bool,
        search: &mut impl Search,
        meter: &mut Meter,
    ) {
        let Self { items, sifted, text_bytes, converted, .. } = self;
        let texts = items.iter().enumerate().map(|(place, item)| {
            prefetch_text_after(items, place);
            item.text.bytes(converted).filter(|_| item.is_ready(reading, are_valid))
        });
        let outcome = search.with_sieve(|sieve| match sieve.begin(meter) {
            true => sieve.sift(texts, *text_bytes, reading.wide, sifted, meter),
            false => Ok(()),
        });
        if let Some(Err(error)) = outcome {
            self.error = Some((self.items[0].index, error));
            self.items.clear();
        }
    }

    /// Searches the items, and stops at the first error.
    #[inline]
    pub fn search(&mut self, reading: &Reading, search: &mut impl Search, meter: &mut Meter) {
        let is_wide = |item: &Item| item.mark != Mark::Ascii;
        let has_wide = reading.wide && self.has_non_ascii;
        let are_valid = has_wide && self.items.len() > 1 && self.short_ones_are_valid(reading);
        // For so little text, engines of its own for ASCII would not pay. Benchmark: `names-once`.
        let all_wide = self.text_bytes < LITTLE_TEXT && has_wide;
        let is_batch = self.items.len() >= FEW_STRINGS;
        if is_batch {
            if has_wide {
                self.decode_short_latin1(reading);
            }
            self.sift(reading, are_valid, search, meter);
        }
        let mut searched = 0;
        for place in 0..self.items.len() {
            match self.sifted.get(place) {
                Some(Sifted::RuledOut) => continue,
                Some(_) => {}
                None => prefetch_text_after(&self.items, place),
            }
            let item = &mut self.items[place];
            let outcome = match search
                .note_of_any_match()
                .filter(|_| self.sifted.get(place) == Some(&Sifted::Matches))
            {
                Some(note) => self.notes.push([note]),
                None => {
                    searched += 1;
                    let decoded = if item.is_ready(reading, are_valid) {
                        Ok(())
                    } else {
                        item.decode(reading, &mut self.converted)
                    };
                    decoded.and_then(|()| match item.text.bytes(&self.converted) {
                        Some(bytes) => search.run(
                            Text::new(bytes, reading.wide && (all_wide || is_wide(item))),
                            &mut self.notes,
                            meter,
                        ),
                        None => {
                            self.invalid.push(item.index);
                            Ok(())
                        }
                    })
                }
            };
            if let Err(error) = outcome {
                self.error = Some((item.index, error));
                return;
            }
            push_ahead(&mut self.ends, Ends::of(&self.notes));
        }
        if is_batch {
            search.with_sieve(|sieve| sieve.record(self.items.len(), searched, meter));
        }
    }

    /// The outcome at every index of a searched chunk, but for its `repeats`.
    #[inline]
    pub fn outcomes(&self) -> impl Iterator<Item = (usize, Outcome<'_>)> {
        Outcomes {
            items: self.items.iter(),
            sifted: self.sifted.iter(),
            ends: self.ends.iter(),
            missing: self.missing.iter(),
            converted: &self.converted,
            numbers: &self.notes.numbers,
            bytes: &self.notes.bytes,
            previous: Ends::default(),
        }
    }
}

struct Outcomes<'c> {
    items: slice::Iter<'c, Item<'c>>,
    sifted: slice::Iter<'c, Sifted>,
    ends: slice::Iter<'c, Ends>,
    missing: slice::Iter<'c, usize>,
    converted: &'c [u8],
    numbers: &'c [i32],
    bytes: &'c [u8],
    /// The next item's share of the notes starts there.
    previous: Ends,
}

impl<'c> Iterator for Outcomes<'c> {
    type Item = (usize, Outcome<'c>);

    /// Inlined, it computes only the parts that its caller reads. Benchmark: `detect-fixed`.
    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let Some(item) = self.items.next() else {
            return self.missing.next().map(|&index| (index, Outcome::Missing));
        };
        let ends = match self.sifted.next() {
            Some(Sifted::RuledOut) => self.previous,
            _ => *self.ends.next()?,
        };
        let starts = std::mem::replace(&mut self.previous, ends);
        let Some(text) = item.text.bytes(self.converted) else {
            return Some((item.index, Outcome::Invalid));
        };
        let numbers = &self.numbers[starts.numbers..ends.numbers];
        let bytes = &self.bytes[starts.bytes..ends.bytes];
        Some((item.index, Outcome::Searched(Found { text, numbers, bytes })))
    }
}
