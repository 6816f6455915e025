//! Finds every occurrence of any of many short literals, the *keys* of a set's patterns.
//!
//! Each four bytes of the haystack are a *piece*, and are hashed into a table. Its entry has a bit for
//! each length of key and each of a key's last four pieces, which is clear if some key has this piece
//! there. Shifting the entries of neighbouring pieces over one another (Baeza-Yates and Gonnet's
//! shift-or, 1992) leaves a clear bit only where all four have come in order, and only there is a key
//! looked up. Hyperscan's FDR does much the same.
//!
//! No load waits for the one before, as each does in an automaton, and reading takes no branch.
//! Benchmarks: `many-patterns`, `table-of-rules`, `every-term`.

use rustc_hash::FxHashMap;

use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::blur_case;

/// The lengths that a key can have. Each has one bit in each byte of an entry.
const LONG: [usize; 8] = [4, 5, 6, 7, 8, 9, 10, 12];
const SHORT: [usize; 3] = [1, 2, 3];
pub const LONGEST_KEY: usize = 12;
/// The pieces of a key that the table knows, one for each byte of an entry.
const STAGES: usize = 4;
/// The pieces whose outcomes fill one word, and the words that are read before any is looked at.
const GROUP: usize = 8;
const GROUPS: usize = 16;
/// With this many places in the table for each key, few pieces share one.
const PLACES_PER_KEY: usize = 8;
const BYTES_PER_STEP: usize = 4;
const LOOKUP_STEPS: usize = 3;

/// Some bytes, the first one lowest, and their number in the highest byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(u128);

impl Key {
    /// As much of the start of `literal` as a key can hold.
    pub fn starting(literal: &[u8]) -> Self {
        let length =
            SHORT.into_iter().chain(LONG).rfind(|&length| length <= literal.len()).unwrap_or(0);
        let mut bytes = [0; 16];
        bytes[..length].copy_from_slice(&literal[..length]);
        bytes[15] = length as u8;
        Self(u128::from_le_bytes(bytes))
    }

    pub fn len(self) -> usize {
        (self.0 >> 120) as usize
    }

    /// Its bytes, and then some that are no part of it.
    pub fn padded(self) -> [u8; 16] {
        self.0.to_le_bytes()
    }
}

/// How the bytes of a haystack are seen: as they are, or through [`blur_case`].
trait Lens: Fn(u32) -> u32 + Copy {}

impl<F: Fn(u32) -> u32 + Copy> Lens for F {}

/// What tells one key from all others. Unlike a [`Key`], it is read from a haystack with no copying.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Print(u64, u64);

impl Print {
    /// The reads overlap, and together cover every byte.
    #[inline(always)]
    fn of<const PIECE: usize>(key: &[u8], lens: impl Lens) -> Self {
        let [first, middle, last] = [0, (key.len() - PIECE) / 2, key.len() - PIECE]
            .map(|at| u64::from(lens(piece_at::<PIECE>(key, at))));
        Self(first | middle << 32, last | (key.len() as u64) << 32)
    }
}

#[inline(always)]
fn piece_at<const PIECE: usize>(bytes: &[u8], at: usize) -> u32 {
    let mut piece = [0; 4];
    piece[..PIECE].copy_from_slice(&bytes[at..at + PIECE]);
    u32::from_le_bytes(piece)
}

/// The keys of up to eight lengths, by their pieces of `PIECE` bytes.
#[derive(Debug)]
struct Table<const PIECE: usize> {
    /// Byte 0 of an entry is for the last piece of a key, byte 1 for the one before, and so on.
    entries: Box<[u32]>,
    /// The entry of a piece that is in no key.
    blank: u32,
    /// By their bits.
    lengths: [u8; 8],
    numbers: FxHashMap<Print, u32>,
}

/// A bit for each piece and length with which a key may end, and a bit for each group that has any.
struct Suspects {
    ends: [u64; GROUPS],
    groups: u32,
}

impl<const PIECE: usize> Table<PIECE> {
    /// `None` if no key has one of these `lengths`.
    fn new(keys: &[Key], lengths: &[usize], places: usize, lens: impl Lens) -> Option<Self> {
        let count = keys.iter().filter(|key| lengths.contains(&key.len())).count();
        if count == 0 {
            return None;
        }
        let stages = |length: usize| 0..STAGES.min(length + 1 - PIECE);
        let mut table = Self {
            entries: Box::default(),
            blank: 0xFF,
            lengths: [0; 8],
            numbers: FxHashMap::with_capacity_and_hasher(count, Default::default()),
        };
        for (bit, &length) in lengths.iter().enumerate() {
            table.lengths[bit] = length as u8;
            stages(length).for_each(|stage| table.blank |= 1 << (8 * stage + bit));
        }
        table.entries = vec![table.blank; places].into();
        for (number, key) in (0..).zip(keys) {
            let Some(bit) = lengths.iter().position(|&length| length == key.len()) else {
                continue;
            };
            let key = &key.padded()[..key.len()];
            for stage in stages(key.len()) {
                let piece = lens(piece_at::<PIECE>(key, key.len() - PIECE - stage));
                table.entries[Self::place(piece) & (places - 1)] &= !(1 << (8 * stage + bit));
            }
            table.numbers.insert(Print::of::<PIECE>(key, lens), number);
        }
        Some(table)
    }

    #[inline(always)]
    fn place(piece: u32) -> usize {
        match PIECE {
            1 => piece as usize,
            _ => (u64::from(piece).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 44) as usize,
        }
    }

    /// Reads the first pieces of `bytes`. `carry` is what earlier pieces say of the keys that end here.
    /// Inlined, its loop would have to share the registers with all that follows a key.
    #[inline(never)]
    fn read(&self, bytes: &[u8], carry: &mut u64, lens: impl Lens, suspects: &mut Suspects) {
        suspects.groups = 0;
        let entries = &*self.entries;
        let Some(mask) = entries.len().checked_sub(1) else { return };
        let entry_at = |bytes: &[u8], at: usize| {
            u64::from(entries[Self::place(lens(piece_at::<PIECE>(bytes, at))) & mask])
        };
        let overlay = |entries: [u64; GROUP], carry: u64| {
            let ruled_out = (0..GROUP).fold(carry, |all, at| all | entries[at] << (8 * at));
            (!ruled_out, entries[5] >> 24 | entries[6] >> 16 | entries[7] >> 8)
        };
        let mut groups = 0;
        let mut carried = *carry;
        for (group, ends) in suspects.ends.iter_mut().enumerate() {
            let rest = &bytes[group * GROUP..];
            if let Some(whole) = rest.get(..GROUP + PIECE - 1) {
                (*ends, carried) = overlay(std::array::from_fn(|at| entry_at(whole, at)), carried);
                groups |= u32::from(*ends != 0) << group;
                continue;
            }
            if let Some(last) = rest.len().checked_sub(PIECE) {
                let entries = std::array::from_fn(|at| entry_at(rest, at.min(last)));
                *ends = overlay(entries, carried).0 & u64::MAX >> (8 * (GROUP - 1 - last));
                groups |= u32::from(*ends != 0) << group;
            }
            break;
        }
        suspects.groups = groups;
        *carry = carried;
    }

    #[inline(always)]
    fn each(
        &self,
        haystack: &[u8],
        lens: impl Lens,
        meter: &mut Meter,
        mut found: impl FnMut(usize, u32) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        // What lies before the haystack is in no key.
        let mut carry = u64::from(self.blank >> 8 | self.blank >> 16 | self.blank >> 24);
        let mut suspects = Suspects { ends: [0; GROUPS], groups: 0 };
        let mut from = 0;
        while from + PIECE <= haystack.len() {
            self.read(&haystack[from..], &mut carry, lens, &mut suspects);
            let mut steps = (haystack.len() - from).min(GROUP * GROUPS) / BYTES_PER_STEP;
            while suspects.groups != 0 {
                let group = suspects.groups.trailing_zeros() as usize % GROUPS;
                let ends = &mut suspects.ends[group];
                let bit = ends.trailing_zeros() as usize;
                *ends &= *ends - 1;
                suspects.groups ^= u32::from(*ends == 0) << group;
                steps += LOOKUP_STEPS;

                let end = from + group * GROUP + bit / 8 + PIECE;
                let Some(start) = end.checked_sub(self.lengths[bit % 8].into()) else { continue };
                if let Some(&number) =
                    self.numbers.get(&Print::of::<PIECE>(&haystack[start..end], lens))
                {
                    found(start, number)?;
                }
            }
            meter.charge(steps)?;
            from += GROUP * GROUPS;
        }
        Ok(())
    }

    fn memory_usage(&self) -> usize {
        size_of_val(&*self.entries) + self.numbers.capacity() * size_of::<(Print, u32)>()
    }
}

#[derive(Debug)]
pub struct KeyFinder {
    long: Option<Table<4>>,
    short: Option<Table<1>>,
    blurs_case: bool,
    wide: bool,
}

impl KeyFinder {
    /// For distinct `keys`, which have been through [`blur_case`] if the haystacks are to be.
    pub fn new(keys: &[Key], blurs_case: bool, wide: bool) -> Self {
        let places = (PLACES_PER_KEY * keys.len()).next_power_of_two().clamp(1 << 10, 1 << 20);
        let lens = |piece| if blurs_case { blur_case(piece, wide) } else { piece };
        Self {
            long: Table::new(keys, &LONG, places, lens),
            short: Table::new(keys, &SHORT, 256, lens),
            blurs_case,
            wide,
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
        match (self.blurs_case, self.wide) {
            (false, _) => self.each_through(|piece| piece, haystack, meter, found),
            (true, false) => {
                self.each_through(|piece| blur_case(piece, false), haystack, meter, found)
            }
            (true, true) => {
                self.each_through(|piece| blur_case(piece, true), haystack, meter, found)
            }
        }
    }

    #[inline(never)]
    fn each_through(
        &self,
        lens: impl Lens,
        haystack: &[u8],
        meter: &mut Meter,
        mut found: impl FnMut(usize, u32) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        if let Some(long) = &self.long {
            long.each(haystack, lens, meter, &mut found)?;
        }
        self.short.as_ref().map_or(Ok(()), |short| short.each(haystack, lens, meter, found))
    }

    pub fn memory_usage(&self) -> usize {
        self.long.as_ref().map_or(0, Table::memory_usage)
            + self.short.as_ref().map_or(0, Table::memory_usage)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_comparing_at_each_place_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..600 {
            let (blurs_case, wide) = (round % 3 > 0, round % 3 > 1);
            let seen = |bytes: &[u8]| -> Vec<u8> {
                let blur = |&byte: &u8| blur_case(byte.into(), wide) as u8;
                if blurs_case { bytes.iter().map(blur).collect() } else { bytes.into() }
            };
            let haystack: Vec<u8> =
                (0..round / 2).map(|_| b"aaAb\0\xD0\xD1"[rng.usize(..7)]).collect();
            let blurred = seen(&haystack);
            let mut keys = vec![Key::starting(b"aaaaaaaaaaaa")];
            for _ in 0..blurred.len().min(40) {
                let rest = &blurred[rng.usize(..blurred.len())..];
                keys.push(Key::starting(&rest[..rest.len().min(rng.usize(1..15))]));
            }
            keys.sort_unstable();
            keys.dedup();

            let mut found = Vec::new();
            let note = |start, number| {
                found.push((number, start));
                Ok(())
            };
            KeyFinder::new(&keys, blurs_case, wide)
                .each(&haystack, &mut Meter::default(), note)
                .unwrap();
            found.sort_by_key(|&(number, _)| number);
            let mut expected = Vec::new();
            for (number, key) in (0..).zip(&keys) {
                let starts = (0..blurred.len())
                    .filter(|&at| blurred[at..].starts_with(&key.padded()[..key.len()]));
                expected.extend(starts.map(|start| (number, start)));
            }
            assert_eq!(found, expected, "round {round}");
        }
    }
}
