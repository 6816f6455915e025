//! The search for a pattern that is plain text.
//!
//! `Elizabeth` qualifies, in any dialect; `(Elizabeth)` and `[Ee]lizabeth` do not.
//! Benchmarks: `detect-fixed`, `replace-fixed`, `split-fixed`.

use memchr::memmem::Finder;

use crate::common::error::SearchError;
use crate::common::meter::{BYTES_PER_STEP, Meter, WINDOW};
use crate::common::text::{Span, Text, encode};
use crate::tree::Node;

/// What setting out costs, in steps.
const START_STEPS: usize = 3;

#[derive(Debug)]
pub struct Literal(Finder<'static>);

impl Literal {
    pub fn new(root: &Node, wide: bool) -> Option<Self> {
        let parts = root.sequence();
        // One ASCII character is found with less overhead as a class.
        if matches!(root, Node::Char(c) if c.is_ascii())
            || !parts.iter().all(|part| matches!(part, Node::Char(_)))
        {
            return None;
        }
        let mut needle = Vec::with_capacity(parts.len());
        let spelled =
            parts.iter().all(|part| matches!(part, Node::Char(c) if encode(*c, wide, &mut needle)));
        spelled.then(|| Self(Finder::new(&needle).into_owned()))
    }

    pub fn needle(&self) -> &[u8] {
        self.0.needle()
    }

    #[inline]
    pub fn find(
        &self,
        haystack: Text,
        mut from: usize,
        meter: &mut Meter,
    ) -> Result<Option<Span>, SearchError> {
        let length = self.0.needle().len();
        loop {
            let end = haystack.bytes.len().min(from + 16 * WINDOW + length);
            let found = self.0.find(&haystack.bytes[from..end]);
            meter.charge(START_STEPS + found.unwrap_or(end - from) / BYTES_PER_STEP)?;
            if found.is_some() || end == haystack.bytes.len() {
                return Ok(
                    found.map(|offset| Span { start: from + offset, end: from + offset + length })
                );
            }
            from += 16 * WINDOW;
        }
    }
}
