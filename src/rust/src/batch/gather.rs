//! Cuts a vector into chunks of about equal work, and spots strings that it has seen before.
//! Benchmark: `detect-repeated-values`.

use super::Texts;
use super::chunk::Chunk;
use crate::r::PREFETCH_AHEAD;

const CHUNK_STRINGS: usize = 1024;
const CHUNK_INDICES: usize = 8192;
const CHUNK_BYTES: usize = 64 << 10;
/// Shorter vectors are not worth a table of the strings seen.
const REMEMBER_FROM: usize = 512;
/// Chunks gathered without the table after one in which it found next to nothing.
const REST_CHUNKS: u32 = 15;

pub struct Gatherer<'t> {
    texts: &'t Texts,
    next: usize,
    /// The address of a string and its index, in the slot that the address hashes to.
    seen: Vec<(usize, usize)>,
    resting: u32,
}

impl<'t> Gatherer<'t> {
    pub fn new(texts: &'t Texts) -> Self {
        let slots = match texts.end >= REMEMBER_FROM * texts.step {
            true => (texts.end / texts.step / 16).next_power_of_two().clamp(256, 1 << 15),
            false => 0,
        };
        Self { texts, next: texts.first, seen: vec![(0, 0); slots], resting: 0 }
    }

    /// Whether, to judge by `first`, enough work is left to pay for starting a thread.
    pub fn has_much_left(&self, first: &Chunk) -> bool {
        let left = self.texts.end.saturating_sub(self.next);
        left > 0 && (first.text_bytes >= CHUNK_BYTES || left >= 2 * (self.next - self.texts.first))
    }

    /// Refills `chunk`; false when nothing is left.
    #[inline]
    pub fn fill(&mut self, chunk: &mut Chunk) -> bool {
        chunk.clear();
        let Texts { translated, step, end, .. } = *self.texts;
        let (first, remembers) = (self.next, !self.seen.is_empty() && self.resting == 0);
        let (end, mut index) = (end.min(first.saturating_add(CHUNK_INDICES * step)), first);
        while index < end {
            let (element, own) = (
                translated[if index < translated.len() { index } else { index % translated.len() }],
                index,
            );
            index += step;
            if element.is_missing() {
                chunk.missing.push(own);
                continue;
            }
            if remembers {
                let slot = ((element.address() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40)
                    as usize
                    & (self.seen.len() - 1);
                match &mut self.seen[slot] {
                    (address, earlier) if *address == element.address() => {
                        chunk.repeats.push((own, *earlier));
                        continue;
                    }
                    entry => *entry = (element.address(), own),
                }
            }
            translated.get(own + PREFETCH_AHEAD * step).inspect(|later| later.prefetch());
            chunk.add(own, element.bytes(), element.mark());
            if chunk.len() == CHUNK_STRINGS || chunk.text_bytes >= CHUNK_BYTES {
                break;
            }
        }
        self.resting = if remembers && chunk.repeats.len() < chunk.len() / 128 {
            REST_CHUNKS
        } else {
            self.resting.saturating_sub(1)
        };
        self.next = index;
        index > first
    }
}
