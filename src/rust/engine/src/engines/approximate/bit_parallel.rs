//! Myers' bit-vector algorithm: the edit distance from a literal pattern to the nearest stretch
//! of a text, at a few word operations for each character and each 64 of the pattern's.
//! Benchmark: `approximate-names`.

use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::Text;
use crate::tree::Node;

const WORD: usize = u64::BITS as usize;
const TABLED_CHARS: usize = 256;

#[derive(Debug)]
pub struct BitParallel {
    letters: Vec<Node>,
    /// For each tabled character, a word for each block: which letters accept it.
    masks: Vec<u64>,
    /// No match has more edits than this.
    most_edits: usize,
}

/// Where one column of the distance table rises and falls, for 64 rows.
#[derive(Clone, Copy)]
struct Block {
    rises: u64,
    falls: u64,
}

impl Block {
    const FIRST_COLUMN: Self = Self { rises: u64::MAX, falls: 0 };

    /// Moves one column on. `carry` is the change along the row above the block; the change
    /// along row `last_bit` is returned.
    #[inline]
    fn advance(&mut self, equal: u64, carry: isize, last_bit: usize) -> isize {
        let vertical = equal | self.falls;
        let equal = equal | u64::from(carry < 0);
        let horizontal = ((equal & self.rises).wrapping_add(self.rises) ^ self.rises) | equal;
        let (grows, shrinks) = (self.falls | !(horizontal | self.rises), self.rises & horizontal);
        let change = (grows >> last_bit & 1) as isize - (shrinks >> last_bit & 1) as isize;
        let (grows, shrinks) =
            (grows << 1 | u64::from(carry > 0), shrinks << 1 | u64::from(carry < 0));
        *self = Self { rises: shrinks | !(vertical | grows), falls: grows & vertical };
        change
    }
}

fn mask(letters: &[Node], c: char) -> u64 {
    letters.iter().rev().fold(0, |mask, letter| mask << 1 | u64::from(letter.accepts(c)))
}

impl BitParallel {
    /// `None` unless the pattern is a sequence of single characters or classes.
    pub fn new(letters: &[Node], most_edits: usize) -> Option<Self> {
        if !letters.iter().all(Node::is_single) || letters.len() > 1 << 16 {
            return None;
        }
        let masks = ('\0'..)
            .take(TABLED_CHARS)
            .flat_map(|c| letters.chunks(WORD).map(move |block| mask(block, c)))
            .collect();
        Some(Self { letters: letters.to_vec(), masks, most_edits })
    }

    #[inline]
    fn mask(&self, c: char, block: usize, blocks: usize) -> u64 {
        match self.masks.get(c as usize * blocks + block) {
            Some(&mask) => mask,
            None => {
                mask(&self.letters[block * WORD..self.letters.len().min((block + 1) * WORD)], c)
            }
        }
    }

    #[inline]
    pub fn may_match(&self, text: Text, meter: &mut Meter) -> Result<bool, SearchError> {
        match self.letters.len() {
            length if length <= self.most_edits => Ok(true),
            length if text.bytes.len() + self.most_edits < length => Ok(false),
            ..=WORD => self.scan(&mut [Block::FIRST_COLUMN], text, meter),
            length => self.scan(&mut vec![Block::FIRST_COLUMN; length.div_ceil(WORD)], text, meter),
        }
    }

    #[inline(always)]
    fn scan(
        &self,
        blocks: &mut [Block],
        text: Text,
        meter: &mut Meter,
    ) -> Result<bool, SearchError> {
        let (count, mut distance) = (blocks.len(), self.letters.len());
        for c in text.chars() {
            let mut change = 0;
            for (index, block) in blocks.iter_mut().enumerate() {
                let last_bit =
                    if index + 1 == count { (self.letters.len() - 1) % WORD } else { WORD - 1 };
                change = block.advance(self.mask(c, index, count), change, last_bit);
            }
            distance = distance.wrapping_add_signed(change);
            if distance <= self.most_edits {
                return Ok(true);
            }
            meter.charge(count)?;
        }
        Ok(false)
    }

    pub fn memory_usage(&self) -> usize {
        size_of_val(&self.masks[..]) + size_of_val(&self.letters[..])
    }
}
