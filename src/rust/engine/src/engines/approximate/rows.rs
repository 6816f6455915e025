//! Wu and Manber's bit-parallel automaton: for each number of edits, one word says which steps of
//! a pattern can come next. It takes any graph of up to 63 steps, as that of `Wood(house|land)s?`.
//! Benchmarks: `approximate-names`, `approximate-pattern`.

use super::graph::{Graph, State, StateId};
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::Text;
use crate::tree::Node;

/// The bit that says that the pattern has matched.
const ACCEPT: u64 = 1 << MOST_STEPS;
pub const MOST_STEPS: usize = 63;
const MOST_EDITS: usize = 31;

#[derive(Debug)]
pub struct Rows {
    letters: Vec<Node>,
    /// For each character below 256, the steps that accept it.
    masks: Vec<u64>,
    /// For each byte of a word of steps and each value of it, what can come after those steps.
    follows: Vec<[u64; 256]>,
    /// For each number of edits, what can come next before any text is read.
    first: Vec<u64>,
}

fn mask(letters: &[Node], c: char) -> u64 {
    letters.iter().rev().fold(0, |mask, letter| mask << 1 | u64::from(letter.accepts(c)))
}

/// The `steps` that `state` leads to without consuming anything, as if all anchors held.
fn closure(graph: &Graph, steps: &[StateId], state: StateId) -> u64 {
    let mut seen = vec![false; graph.states.len()];
    let mut pending = vec![state];
    let mut bits = 0;
    while let Some(state) = pending.pop() {
        match graph.states[state] {
            _ if std::mem::replace(&mut seen[state], true) => {}
            State::Step(..) => bits |= steps.binary_search(&state).map_or(0, |place| 1 << place),
            State::Fork(first, second) => pending.extend([first, second]),
            State::Look(_, next)
            | State::Mark(_, next)
            | State::Allow(_, next)
            | State::Disallow(next) => pending.push(next),
            State::Accept => bits |= ACCEPT,
        }
    }
    bits
}

impl Rows {
    /// `None` if the graph or the number of edits is too large.
    pub fn new(graph: &Graph, most_edits: usize) -> Option<Self> {
        let steps: Vec<StateId> = (0..graph.states.len())
            .filter(|&state| matches!(graph.states[state], State::Step(..)))
            .collect();
        if steps.len() > MOST_STEPS || most_edits > MOST_EDITS {
            return None;
        }
        let (letters, after): (Vec<Node>, Vec<u64>) = (steps.iter())
            .filter_map(|&step| match &graph.states[step] {
                State::Step(letter, next) => Some((letter.clone(), closure(graph, &steps, *next))),
                _ => None,
            })
            .unzip();
        let table = |eight: &[u64]| {
            let mut table = [0; 256];
            for bits in 1..256_usize {
                table[bits] = table[bits & (bits - 1)]
                    | eight.get(bits.trailing_zeros() as usize).unwrap_or(&0);
            }
            table
        };
        let masks = ('\0'..='\u{FF}').map(|c| mask(&letters, c)).collect();
        let mut rows = Self {
            letters,
            masks,
            follows: after.chunks(8).map(table).collect(),
            first: Vec::new(),
        };
        let deleting = |&row: &u64| Some(row | rows.follow(row));
        rows.first = std::iter::successors(Some(closure(graph, &steps, graph.start)), deleting)
            .take(most_edits + 1)
            .collect();
        Some(rows)
    }

    #[inline]
    fn follow(&self, steps: u64) -> u64 {
        self.follows
            .iter()
            .zip(steps.to_le_bytes())
            .fold(0, |next, (table, bits)| next | table[usize::from(bits)])
    }

    pub fn may_match(&self, haystack: Text, meter: &mut Meter) -> Result<bool, SearchError> {
        let mut rows = [0; MOST_EDITS + 1];
        let rows = &mut rows[..self.first.len()];
        rows.copy_from_slice(&self.first);
        for c in haystack.chars() {
            if rows[rows.len() - 1] & ACCEPT != 0 {
                break;
            }
            let accepting =
                self.masks.get(c as usize).copied().unwrap_or_else(|| mask(&self.letters, c));
            // The row with one edit fewer, before and after this character.
            let mut before = 0;
            let mut after = 0;
            for row in rows.iter_mut() {
                let next =
                    self.first[0] | before | after | self.follow(*row & accepting | before | after);
                before = std::mem::replace(row, next);
                after = next;
            }
            meter.charge(rows.len())?;
        }
        Ok(rows[rows.len() - 1] & ACCEPT != 0)
    }

    pub fn memory_usage(&self) -> usize {
        size_of_val(&self.masks[..]) + size_of_val(&self.follows[..])
    }
}
