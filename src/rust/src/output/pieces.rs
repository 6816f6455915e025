//! Makes R strings from pieces of text, without asking R again for a short one made a moment ago.
//! Benchmarks: `split-words`, `split-fixed`, `extract-all`.

use crate::batch::Found;
use crate::input::decode::is_utf8;
use crate::r::{Element, Heap, Mark, Value};

/// The table gets each size once this many short strings have been made. It costs a few microseconds
/// even at the first, so calls that make few do without.
const SIZES: [(usize, usize); 2] = [(1000, 1 << 13), (20_000, 1 << 16)];

/// Every string made must be stored in the result before the next is, which keeps it alive.
#[derive(Default)]
pub struct Pieces {
    made: usize,
    recent: Vec<(Key, Element)>,
}

/// The bytes of a piece, then its length and mark.
type Key = [u64; 2];

#[inline]
fn key(bytes: &[u8], mark: Mark) -> Option<Key> {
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
    Some([low, high | ((length as u64) << 3 | mark as u64) << 56])
}

impl Pieces {
    #[inline]
    pub fn string(&mut self, heap: Heap, bytes: &[u8], mark: Mark) -> Element {
        let Some(key) = key(bytes, mark) else { return heap.string(bytes, mark) };
        let hash = (key[0] ^ key[1].rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let place = (hash >> 48) as usize & self.recent.len().wrapping_sub(1);
        let string = match self.recent.get_mut(place) {
            Some(slot) if slot.0 == key => {
                heap.tick();
                return slot.1;
            }
            Some(slot) => {
                *slot = (key, heap.string(bytes, mark));
                slot.1
            }
            None => heap.string(bytes, mark),
        };
        self.made += 1;
        if let Some(&(_, slots)) = SIZES.iter().find(|size| size.0 == self.made) {
            self.grow(slots);
        }
        string
    }

    #[cold]
    fn grow(&mut self, slots: usize) {
        if self.recent.try_reserve_exact(slots - self.recent.len()).is_ok() {
            self.recent.resize(slots, ([u64::MAX; 2], Element::missing()));
        }
    }

    /// A character vector of all the spans noted.
    #[inline]
    pub fn all(&mut self, heap: Heap, found: Found, mark: Mark) -> Value {
        heap.scope(|| {
            let strings = heap.keep(heap.strings(found.spans()));
            for index in 0..found.spans() {
                // A new vector is full of empty strings already.
                if let Some(piece @ [_, ..]) = found.piece(index) {
                    strings.set(index, self.string(heap, piece, mark));
                }
            }
            strings.value
        })
    }
}

/// Bytes that are not UTF-8 stay as `readLines()` gives them.
#[inline]
pub fn mark_of(text: &[u8]) -> Mark {
    if text.is_ascii() || is_utf8(text) { Mark::Utf8 } else { Mark::Native }
}
