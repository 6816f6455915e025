//! A DFA of at most 16 states, packed so that a step is one rotation of one word. A table lookup
//! must wait for the one before it; here the loads run ahead, which is about three times as fast.
//!
//! It finds only where the earliest match ends. `[A-Z][a-z]+ [A-Z]` fits; a word list does not.
//! Benchmarks: `detect-classes`, `detect-validate`, `locate-first`.

use crate::common::error::SearchError;
use crate::common::meter::{Meter, WINDOW};

const STATES: usize = 16;
/// A state is its number times four: the place of its four bits in a row.
const STATE_BITS: u64 = 0b11_1100;
const BLOCK: usize = 8;
/// Bytes that it reads in the time of one step.
const BYTES_PER_STEP: usize = 5;

/// A DFA written out in full. States [`MATCHED`](Self::MATCHED) and [`DEAD`](Self::DEAD) lead only
/// to themselves, and the first is entered one byte after a match ends.
pub struct Table {
    /// For each state, where each byte leads, and last where the end of the haystack does.
    pub rows: Vec<[u8; 257]>,
}

impl Table {
    pub const MATCHED: u8 = 0;
    pub const DEAD: u8 = 1;
    pub const START: u8 = 2;

    /// For each state, the number of the class of those that no text tells apart.
    fn classes(&self) -> Vec<u8> {
        let mut classes: Vec<u8> =
            (0..self.rows.len()).map(|state| (state as u8).min(Self::START)).collect();
        loop {
            let mut seen = Vec::new();
            let refined: Vec<u8> = (self.rows.iter().zip(&classes))
                .map(|(row, &own)| {
                    let signature = (own, row.map(|next| classes[usize::from(next)]));
                    let known = seen.iter().position(|other| *other == signature);
                    seen.extend(known.is_none().then_some(signature));
                    known.unwrap_or(seen.len() - 1) as u8
                })
                .collect();
            if refined == classes {
                return classes;
            }
            classes = refined;
        }
    }
}

#[derive(Debug)]
pub struct Packed {
    rows: Box<[u64; 257]>,
}

impl Packed {
    pub fn new(table: &Table) -> Option<Self> {
        let classes = table.classes();
        if classes.iter().any(|&class| usize::from(class) >= STATES) {
            return None;
        }
        let row = |byte: usize| {
            let fields = table
                .rows
                .iter()
                .zip(&classes)
                .map(|(row, &own)| u64::from(classes[usize::from(row[byte])]) << (4 * own));
            fields.fold(0, |row, field| row | field).rotate_left(2)
        };
        Some(Self { rows: Box::new(std::array::from_fn(row)) })
    }

    #[inline(always)]
    fn step(&self, state: u64, symbol: usize) -> u64 {
        self.rows[symbol].rotate_right(state as u32) & STATE_BITS
    }

    /// Where the earliest match in `bytes` ends.
    #[inline]
    pub fn earliest_end(
        &self,
        bytes: &[u8],
        meter: &mut Meter,
    ) -> Result<Option<usize>, SearchError> {
        let [matched, dead, mut state] =
            [Table::MATCHED, Table::DEAD, Table::START].map(|state| 4 * u64::from(state));
        let mut open = 0;
        for block in bytes.chunks_exact(BLOCK) {
            let next = block.iter().fold(state, |state, &byte| self.step(state, byte.into()));
            if next <= dead {
                break;
            }
            state = next;
            open += BLOCK;
            if open % WINDOW == 0 {
                meter.poll()?;
            }
        }
        // Each byte that leaves the search open adds one, so the count stops at the match's end.
        for &byte in &bytes[open..bytes.len().min(open + BLOCK)] {
            state = self.step(state, byte.into());
            open += usize::from(state > dead);
        }
        meter.charge(open / BYTES_PER_STEP)?;
        Ok((self.step(state, 256) == matched).then_some(open))
    }
}
