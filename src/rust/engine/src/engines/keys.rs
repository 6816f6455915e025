//! Finds every occurrence of any of many short literals, the *keys* of a set's patterns.
//!
//! Each four bytes of the haystack are hashed into a table, whose bits say at which places in a key of
//! which length they occur. Shift-and (Baeza-Yates and Gonnet, 1992) chains those bits, so that a
//! key is looked up only where all its pieces have come in order. Hyperscan's FDR does much the same.
//! No load waits for the one before, as each does in an automaton, which makes this three times as
//! quick as Aho-Corasick. Benchmarks: `many-patterns`, `table-of-rules`, `every-term`.

use rustc_hash::FxHashMap;

use crate::common::error::SearchError;
use crate::common::meter::{Meter, WINDOW};
use crate::common::text::blur_case;

/// The lengths that a key can have. The chains of those from four bytes on fill 31 bits.
const LONG: [usize; 7] = [4, 5, 6, 7, 8, 10, 12];
const SHORT: [usize; 3] = [1, 2, 3];
pub const LONGEST_KEY: usize = 12;
/// With this many places in the table for each key, few pieces share one.
const PLACES_PER_KEY: usize = 8;
const BYTES_PER_STEP: usize = 3;
const LOOKUP_STEPS: usize = 3;

/// Some bytes, the first one lowest, and their number in the highest byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(u128);

impl Key {
    /// As much of the start of `literal` as a key can hold.
    pub fn starting(literal: &[u8]) -> Self {
        let length =
            SHORT.into_iter().chain(LONG).rfind(|&length| length <= literal.len()).unwrap_or(0);
        Self::at::<false>(literal, 0, length)
    }

    #[inline(always)]
    fn at<const BLURS: bool>(text: &[u8], start: usize, length: usize) -> Self {
        let mut bytes = text[start..].first_chunk().copied().unwrap_or_else(|| {
            let mut bytes = [0; 16];
            bytes[..length].copy_from_slice(&text[start..start + length]);
            bytes
        });
        if BLURS {
            for piece in bytes.chunks_exact_mut(4) {
                let blurred =
                    blur_case(u32::from_le_bytes([piece[0], piece[1], piece[2], piece[3]]));
                piece.copy_from_slice(&blurred.to_le_bytes());
            }
        }
        Self(u128::from_le_bytes(bytes) & ((1 << (8 * length)) - 1) | (length as u128) << 120)
    }

    pub fn len(self) -> usize {
        (self.0 >> 120) as usize
    }

    /// Its bytes, and then some that are no part of it.
    pub fn padded(self) -> [u8; 16] {
        self.0.to_le_bytes()
    }
}

/// A chain of bits for each length of key, with one bit for each piece of `PIECE` bytes.
#[derive(Debug)]
struct Chains<const PIECE: usize> {
    table: Box<[u32]>,
    firsts: u32,
    lasts: u32,
    /// By its last bit, the length that a chain is for.
    lengths: [u8; 32],
}

impl<const PIECE: usize> Chains<PIECE> {
    /// `None` if no key has one of these `lengths`.
    fn new(keys: &[Key], lengths: &[usize], places: usize) -> Option<Self> {
        let mut chains =
            Self { table: vec![0; places].into(), firsts: 0, lasts: 0, lengths: [0; 32] };
        let mut first_bit = 0;
        for &length in lengths {
            let last_bit = first_bit + length - PIECE;
            for key in keys.iter().filter(|key| key.len() == length) {
                for (bit, piece) in (first_bit..).zip(key.padded()[..length].windows(PIECE)) {
                    chains.table[Self::place::<false>(piece, places - 1)] |= 1 << bit;
                }
                chains.firsts |= 1 << first_bit;
                chains.lasts |= 1 << last_bit;
            }
            chains.lengths[last_bit] = length as u8;
            first_bit = last_bit + 1;
        }
        (chains.firsts != 0).then_some(chains)
    }

    #[inline(always)]
    fn place<const BLURS: bool>(piece: &[u8], mask: usize) -> usize {
        let mut bytes = [0; 4];
        bytes[..PIECE].copy_from_slice(piece);
        let value = u32::from_le_bytes(bytes);
        let value = if BLURS { blur_case(value) } else { value };
        match PIECE {
            1 => value as usize & mask,
            _ => (u64::from(value).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 44) as usize & mask,
        }
    }

    /// Calls `suspect` with the start and the length of whatever may be a key.
    #[inline(always)]
    fn scan<const BLURS: bool>(
        &self,
        haystack: &[u8],
        meter: &mut Meter,
        mut suspect: impl FnMut(usize, usize) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        let Self { table, firsts, lasts, .. } = self;
        let Some(mask) = table.len().checked_sub(1) else { return Ok(()) };
        let mut state = 0;
        for from in (0..haystack.len()).step_by(WINDOW / 16) {
            let window = &haystack[from..haystack.len().min(from + WINDOW / 16 + PIECE - 1)];
            let mut suspects = 0;
            for (at, piece) in window.windows(PIECE).enumerate() {
                state = (state << 1 | firsts) & table[Self::place::<BLURS>(piece, mask)];
                let mut ended = state & lasts;
                while ended != 0 {
                    let length = usize::from(self.lengths[ended.trailing_zeros() as usize]);
                    suspect(from + at + PIECE - length, length)?;
                    suspects += 1;
                    ended &= ended - 1;
                }
            }
            meter.charge(window.len() / BYTES_PER_STEP + LOOKUP_STEPS * suspects)?;
        }
        Ok(())
    }
}

#[derive(Debug)]
pub struct KeyFinder {
    long: Option<Chains<4>>,
    short: Option<Chains<1>>,
    numbers: FxHashMap<Key, u32>,
    blurs_case: bool,
}

impl KeyFinder {
    /// For distinct `keys`, which have been through [`blur_case`] if the haystacks are to be.
    pub fn new(keys: &[Key], blurs_case: bool) -> Self {
        let places = (PLACES_PER_KEY * keys.len()).next_power_of_two().clamp(1 << 10, 1 << 20);
        Self {
            long: Chains::new(keys, &LONG, places),
            short: Chains::new(keys, &SHORT, 256),
            numbers: keys.iter().copied().zip(0..).collect(),
            blurs_case,
        }
    }

    /// Calls `found` with the start and the number of each occurrence. Those of one key come in order.
    #[inline]
    pub fn each(
        &self,
        haystack: &[u8],
        meter: &mut Meter,
        found: impl FnMut(usize, u32) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        match self.blurs_case {
            true => self.each_seen::<true>(haystack, meter, found),
            false => self.each_seen::<false>(haystack, meter, found),
        }
    }

    #[inline(never)]
    fn each_seen<const BLURS: bool>(
        &self,
        haystack: &[u8],
        meter: &mut Meter,
        mut found: impl FnMut(usize, u32) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        let mut look_up =
            |start, length| match self.numbers.get(&Key::at::<BLURS>(haystack, start, length)) {
                Some(&number) => found(start, number),
                None => Ok(()),
            };
        if let Some(long) = &self.long {
            long.scan::<BLURS>(haystack, meter, &mut look_up)?;
        }
        self.short.as_ref().map_or(Ok(()), |short| short.scan::<BLURS>(haystack, meter, look_up))
    }

    pub fn memory_usage(&self) -> usize {
        self.long.as_ref().map_or(0, |long| size_of_val(&*long.table))
            + self.numbers.capacity() * size_of::<(Key, u32)>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_comparing_at_each_place_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut text =
            |length: usize| (0..length).map(|_| b"ab\0"[rng.usize(..3)]).collect::<Vec<u8>>();
        let mut keys: Vec<Key> =
            (1..600).map(|number| Key::starting(&text(1 + number % 14))).collect();
        keys.sort_unstable();
        keys.dedup();
        // It is longer than one window of the scan.
        let haystack = text(WINDOW / 16 + 100);
        let mut found = Vec::new();
        let note = |start, number| {
            found.push((number, start));
            Ok(())
        };
        KeyFinder::new(&keys, false).each(&haystack, &mut Meter::default(), note).unwrap();
        found.sort_unstable();
        let mut expected = Vec::new();
        for (number, key) in (0..).zip(&keys) {
            let starts = (0..haystack.len())
                .filter(|&at| haystack[at..].starts_with(&key.padded()[..key.len()]));
            expected.extend(starts.map(|start| (number, start)));
        }
        assert!(found == expected);
    }
}
