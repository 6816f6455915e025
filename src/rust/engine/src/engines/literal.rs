//! The search for a pattern that is plain text.
//!
//! `Elizabeth` qualifies, in any dialect; `(Elizabeth)` and `[Ee]lizabeth` do not.
//! Benchmarks: `detect-fixed`, `replace-fixed`, `split-fixed`.

use memchr::memmem::Finder;

use crate::text::encode;
use crate::tree::Node;
use crate::{Meter, SearchError, Span, Text};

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
        from: usize,
        meter: &mut Meter,
    ) -> Result<Option<Span>, SearchError> {
        let found = self.0.find(&text.bytes[from..]);
        meter.charge(found.map_or(text.bytes.len() - from, |offset| offset + 1))?;
        Ok(found.map(|offset| Span {
            start: from + offset,
            end: from + offset + self.0.needle().len(),
        }))
    }
}
