//! The search for a pattern that is plain text.
//!
//! `Elizabeth` qualifies, in any dialect; `(Elizabeth)` and `[Ee]lizabeth` do not.
//! Benchmarks: `detect-fixed`, `replace-fixed`, `split-fixed`.

use memchr::memmem::Finder;

use crate::common::error::SearchError;
use crate::common::meter::{Meter, WINDOW};
use crate::common::text::{Span, Text, encode};
use crate::tree::Node;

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

    #[inline]
    pub fn find(
        &self,
        text: Text,
        mut from: usize,
        meter: &mut Meter,
    ) -> Result<Option<Span>, SearchError> {
        let length = self.0.needle().len();
        loop {
            let end = text.bytes.len().min(from + 16 * WINDOW + length);
            let found = self.0.find(&text.bytes[from..end]);
            meter.charge(found.map_or(end - from, |offset| offset + 1))?;
            if found.is_some() || end == text.bytes.len() {
                return Ok(
                    found.map(|offset| Span { start: from + offset, end: from + offset + length })
                );
            }
            from += 16 * WINDOW;
        }
    }
}
