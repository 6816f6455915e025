//! Cuts a vector into chunks of about equal work, and spots strings that it has seen before.
//! Benchmark: `detect-repeated-values`.

use super::chunk::Chunk;
use crate::input::source::{Cells, Source};
use crate::input::texts::Texts;
use crate::r::Mark;

const CHUNK_STRINGS: usize = 1024;
pub const CHUNK_INDICES: usize = 8192;
const CHUNK_BYTES: usize = 64 << 10;
/// Shorter vectors are not worth a table of the strings seen.
const REMEMBER_FROM: usize = 512;
/// Chunks gathered without the table after one in which it found too little.
const REST_CHUNKS: u32 = 15;
/// With more non-ASCII strings than this, it is cheaper to stop setting them aside.
const MOST_SET_ASIDE: usize = 256;

/// The size of a table of the strings seen, and which goes where in it.
#[derive(Clone, Copy)]
pub struct Slots {
    pub count: usize,
    /// Whether each identity has its own, as the values of a dictionary do.
    are_exact: bool,
}

impl Slots {
    #[inline]
    pub fn for_texts(texts: &Texts) -> Self {
        let strings = texts.end.saturating_sub(texts.first) / texts.step;
        match texts.source.identities() {
            // A short slice of a long dictionary has few repeats.
            Some(values) if values <= 4 * strings => Self { count: values, are_exact: true },
            _ if strings < REMEMBER_FROM => Self { count: 0, are_exact: false },
            _ => Self {
                count: (strings / 16).next_power_of_two().clamp(256, 1 << 15),
                are_exact: false,
            },
        }
    }

    #[inline(always)]
    pub fn of(self, identity: usize) -> usize {
        match self.are_exact {
            true => identity,
            false => {
                ((identity as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize
                    & (self.count - 1)
            }
        }
    }
}

pub struct Gatherer<'t> {
    texts: &'t Texts<'t>,
    next: usize,
    end: usize,
    slots: Slots,
    /// The identity of a string and its index, in the slot for that identity.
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
        let slots = Slots::for_texts(texts);
        Self {
            texts,
            next: texts.first,
            end: texts.end,
            slots,
            seen: vec![(usize::MAX, 0); slots.count],
            remembered: 0,
            resting: 0,
            only_ascii: false,
            set_aside: Vec::new(),
        }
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
            for &index in &self.set_aside {
                chunk.add(index, self.texts.bytes(index), self.texts.mark(index));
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
            self.resting = if chunk.repeats.len() < worthwhile && !self.slots.are_exact {
                REST_CHUNKS
            } else {
                0
            };
        }
        if self.texts.reading.needs_r() {
            chunk.translate(&self.texts.reading);
        }
        true
    }

    #[inline]
    fn take<const REMEMBERS: bool>(&mut self, chunk: &mut Chunk<'t>) {
        chunk.is_remembered = REMEMBERS;
        match self.texts.source {
            Source::Strings(strings) => self.take_from::<REMEMBERS>(strings, chunk),
            Source::Arrow(column) => self.take_from::<REMEMBERS>(column, chunk),
        }
    }

    #[inline]
    fn take_from<const REMEMBERS: bool>(&mut self, cells: impl Cells<'t>, chunk: &mut Chunk<'t>) {
        let Texts { step, skips_missing, .. } = *self.texts;
        let end = self.end.min(self.next.saturating_add(CHUNK_INDICES * step));
        let length = cells.len();
        let mut next = self.next;
        while next < end {
            let index = next;
            let place = if index < length { index } else { index % length };
            next += step;
            let identity = if REMEMBERS { cells.identity(place) } else { None };
            let seen = identity.map(|identity| (&mut self.seen[self.slots.of(identity)], identity));
            if let Some((seen, _)) = seen.as_ref().filter(|(seen, identity)| seen.0 == *identity) {
                chunk.repeats.push((index, seen.1));
                continue;
            }
            let Some(cell) = cells.get(place) else {
                if !skips_missing {
                    chunk.missing.push(index);
                }
                continue;
            };
            cells.prefetch_after(place, step);
            if cell.mark != Mark::Ascii && self.only_ascii {
                self.set_aside.push(index);
                if self.set_aside.len() == MOST_SET_ASIDE {
                    self.end = next;
                    break;
                }
                continue;
            }
            if let Some((seen, identity)) = seen {
                *seen = (identity, index);
            }
            chunk.add(index, cell.bytes, cell.mark);
            if chunk.len() == CHUNK_STRINGS || chunk.text_bytes >= CHUNK_BYTES {
                break;
            }
        }
        self.next = next;
    }
}
