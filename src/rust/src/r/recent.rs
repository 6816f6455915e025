//! The short strings that a call made a moment ago, so that R need not look them up again.
//! Benchmarks: `split-words`, `split-fixed`, `extract-all`.

use super::ffi::SEXP;
use super::value::Mark;

/// The table gets each size once this many short strings have been made. It costs a few microseconds
/// even at the first, so calls that make few do without.
const SIZES: [(usize, usize); 2] = [(1000, 1 << 13), (20_000, 1 << 16)];

/// The bytes of a string, then its length and mark.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Key([u64; 2]);

impl Key {
    /// No string has this length and mark.
    const NONE: Self = Self([u64::MAX; 2]);

    /// `None` for a string that is too long to be worth remembering.
    #[inline]
    pub fn of(bytes: &[u8], mark: Mark) -> Option<Self> {
        let length = bytes.len();
        let four = |at: usize| {
            bytes[at..].first_chunk().map_or(0, |&four| u64::from(u32::from_le_bytes(four)))
        };
        // The reads overlap, and together cover every byte.
        let [low, high] = match length {
            0 => [0, 0],
            1..4 => [
                u64::from(bytes[0])
                    | u64::from(bytes[length / 2]) << 8
                    | u64::from(bytes[length - 1]) << 16,
                0,
            ],
            4..=8 => [four(0) | four(length - 4) << 32, 0],
            9..16 => [four(0) | four(4) << 32, (four(length - 8) | four(length - 4) << 32) >> 8],
            _ => return None,
        };
        Some(Self([low, high | ((length as u64) << 3 | mark as u64) << 56]))
    }
}

/// It protects nothing, so it is given only strings that a kept object holds for good.
#[derive(Default)]
pub struct Recent {
    made: usize,
    slots: Vec<(Key, SEXP)>,
}

impl Recent {
    #[inline]
    fn place(&self, Key([low, high]): Key) -> usize {
        let hash = (low ^ high.rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (hash >> 48) as usize & self.slots.len().wrapping_sub(1)
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<SEXP> {
        self.slots.get(self.place(key)).filter(|slot| slot.0 == key).map(|slot| slot.1)
    }

    #[inline]
    pub fn insert(&mut self, key: Key, string: SEXP) {
        let place = self.place(key);
        if let Some(slot) = self.slots.get_mut(place) {
            *slot = (key, string);
        }
        self.made += 1;
        if let Some(&(_, slots)) = SIZES.iter().find(|size| size.0 == self.made) {
            self.grow(slots);
        }
    }

    #[cold]
    fn grow(&mut self, slots: usize) {
        if self.slots.try_reserve_exact(slots - self.slots.len()).is_ok() {
            self.slots.resize(slots, (Key::NONE, std::ptr::null_mut()));
        }
    }
}
