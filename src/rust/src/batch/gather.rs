//! Cuts a vector into chunks of about equal work, and spots strings that it has seen before.
//! Benchmark: `detect-repeated-values`.

use super::chunk::Chunk;
use crate::input::texts::Texts;
use crate::r::{Mark, PREFETCH_AHEAD};

const CHUNK_STRINGS: usize = 1024;
pub const CHUNK_INDICES: usize = 8192;
const CHUNK_BYTES: usize = 64 << 10;
/// Shorter vectors are not worth a table of the strings seen.
const REMEMBER_FROM: usize = 512;
/// Chunks gathered without the table after one in which it found too little.
const REST_CHUNKS: u32 = 15;
/// With more non-ASCII strings than this, it is cheaper to stop setting them aside.
const MOST_SET_ASIDE: usize = 256;

pub struct Gatherer<'t> {
    texts: &'t Texts<'t>,
    next: usize,
    end: usize,
    /// The address of a string and its index, in the slot that the address hashes to.
    seen: Vec<(usize, usize)>,
    /// How many strings have gone into `seen`.
    remembered: usize,
    resting: u32,
    only_ascii: bool,
    /// Indices before `next` that are still to be searched.
    set_aside: Vec<usize>,
}

/// What a pass over the ASCII strings has left.
#[derive(Default)]
pub struct Remainder {
    pub set_aside: Vec<usize>,
    /// Every index from this one on.
    pub first: usize,
}

impl<'t> Gatherer<'t> {
    #[inline]
    pub fn new(texts: &'t Texts) -> Self {
        let indices = texts.end.saturating_sub(texts.first);
        let slots = match indices >= REMEMBER_FROM * texts.step {
            true => (indices / texts.step / 16).next_power_of_two().clamp(256, 1 << 15),
            false => 0,
        };
        Self {
            texts,
            next: texts.first,
            end: texts.end,
            seen: vec![(0, 0); slots],
            remembered: 0,
            resting: 0,
            only_ascii: false,
            set_aside: Vec::new(),
        }
    }

    /// Takes every string, so that those that are searched have their outcomes in order.
    pub fn in_order(texts: &'t Texts) -> Self {
        Self { seen: Vec::new(), ..Self::new(texts) }
    }

    /// Takes only ASCII strings, until it has set many others aside.
    pub fn of_ascii(texts: &'t Texts) -> Self {
        Self { only_ascii: true, ..Self::new(texts) }
    }

    pub fn of_remainder(texts: &'t Texts, Remainder { set_aside, first }: Remainder) -> Self {
        Self { next: first, set_aside, ..Self::new(texts) }
    }

    pub fn into_remainder(self) -> Option<Remainder> {
        (!self.set_aside.is_empty())
            .then_some(Remainder { set_aside: self.set_aside, first: self.next })
    }

    /// Whether, to judge by `first`, enough work is left to pay for starting a thread.
    pub fn has_much_left(&self, first: &Chunk) -> bool {
        let left = self.end.saturating_sub(self.next);
        left > 0 && (first.text_bytes >= CHUNK_BYTES || left >= 2 * CHUNK_STRINGS * self.texts.step)
    }

    pub fn is_done(&self) -> bool {
        self.next >= self.end && (self.only_ascii || self.set_aside.is_empty())
    }

    /// Refills `chunk`; false when nothing is left.
    #[inline]
    pub fn fill(&mut self, chunk: &mut Chunk<'t>) -> bool {
        chunk.clear();
        if self.is_done() {
            return false;
        }
        if !self.only_ascii && !self.set_aside.is_empty() {
            let backlog = self.set_aside.iter().map(|&index| (index, self.texts.element(index)));
            for (index, element) in backlog {
                chunk.add(index, element.bytes(), element.mark());
                if chunk.text_bytes >= CHUNK_BYTES {
                    break;
                }
            }
            self.set_aside.drain(..chunk.len());
        } else if self.seen.is_empty() || self.resting > 0 {
            self.resting = self.resting.saturating_sub(1);
            self.take::<false>(chunk);
        } else {
            self.take::<true>(chunk);
            // A table that is still filling finds few repeats even where there are many.
            self.remembered += chunk.len();
            let worthwhile = chunk.len() / if self.remembered < self.seen.len() { 128 } else { 3 };
            self.resting = if chunk.repeats.len() < worthwhile { REST_CHUNKS } else { 0 };
        }
        if self.texts.reading.needs_r() {
            chunk.translate(&self.texts.reading);
        }
        true
    }

    #[inline]
    fn take<const REMEMBERS: bool>(&mut self, chunk: &mut Chunk<'t>) {
        let Texts { elements, step, .. } = *self.texts;
        let end = self.end.min(self.next.saturating_add(CHUNK_INDICES * step));
        let mut index = self.next;
        while index < end {
            let own = index;
            let element = self.texts.element(own);
            index += step;
            if element.is_missing() {
                if self.texts.skips_missing && step == 1 {
                    let rest = elements.get(index..end).unwrap_or_default();
                    index += rest.iter().take_while(|element| element.is_missing()).count();
                } else {
                    chunk.missing.push(own);
                }
                continue;
            }
            let slot = ((element.address() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40)
                as usize
                & self.seen.len().wrapping_sub(1);
            if REMEMBERS && self.seen[slot].0 == element.address() {
                chunk.repeats.push((own, self.seen[slot].1));
                continue;
            }
            elements.get(own + 2 * PREFETCH_AHEAD * step).inspect(|later| later.prefetch());
            let mark = element.mark();
            if mark != Mark::Ascii && self.only_ascii {
                self.set_aside.push(own);
                if self.set_aside.len() == MOST_SET_ASIDE {
                    self.end = index;
                    break;
                }
                continue;
            }
            if REMEMBERS {
                self.seen[slot] = (element.address(), own);
            }
            chunk.add(own, element.bytes(), mark);
            if chunk.len() == CHUNK_STRINGS || chunk.text_bytes >= CHUNK_BYTES {
                break;
            }
        }
        self.next = index;
    }
}
