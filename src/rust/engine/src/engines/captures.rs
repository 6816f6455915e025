//! Where an engine leaves the groups of the match that it has found.

use crate::common::text::Span;

/// The value of a slot or a register that holds no position.
pub const UNSET: u32 = u32::MAX;

#[derive(Debug, Default)]
pub struct Captures {
    /// The start and the end of each group in turn. Group 0 is the match.
    pub slots: Vec<u32>,
}

impl Captures {
    #[inline]
    pub fn group(&self, number: usize) -> Option<Span> {
        match *self.slots.get(2 * number..2 * number + 2)? {
            [start, end] if end != UNSET => Some(Span { start: start as usize, end: end as usize }),
            _ => None,
        }
    }
}
