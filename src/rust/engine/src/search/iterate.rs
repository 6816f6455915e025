//! Repeated searches of one text. R's functions and ICU each step on from a match in their own way.

use super::scan::Scan;
use crate::common::error::SearchError;
use crate::common::text::{Span, Text};

/// Which matches of a text are visited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stepping {
    /// Only the first.
    First,
    /// As `gsub`: no empty match where the previous match ended, and none after one at the end.
    Replace,
    /// As `gregexpr`: no later search starts at the end of the text.
    Locate,
    /// As ICU: every match, and `\G` stays at the end of the previous one.
    Icu,
    /// Only the last that ICU finds.
    IcuLast,
}

impl Stepping {
    /// Where the search after `found` starts, if there is one.
    #[inline]
    pub(crate) fn next_start(self, found: Span, text: Text) -> Option<usize> {
        let next = if found.is_empty() { text.next(found.end) } else { found.end };
        let more = match self {
            Self::First => false,
            Self::Replace => found.end < text.bytes.len(),
            Self::Locate => next < text.bytes.len(),
            Self::Icu | Self::IcuLast => next <= text.bytes.len(),
        };
        more.then_some(next)
    }
}

impl Scan<'_, '_> {
    /// Calls `visit` with each match; the scan holds its groups.
    #[inline]
    pub fn each(
        &mut self,
        stepping: Stepping,
        mut visit: impl FnMut(&mut Self, Span) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        self.each_while(stepping, |scan, span| visit(scan, span).map(|()| true))
    }

    /// Calls `visit` with each match for as long as it returns true.
    #[inline]
    pub fn each_while(
        &mut self,
        stepping: Stepping,
        mut visit: impl FnMut(&mut Self, Span) -> Result<bool, SearchError>,
    ) -> Result<(), SearchError> {
        let (mut from, mut resume, mut previous_end) = (0, 0, None);
        let mut last_search = None;
        while let Some(span) = self.0.find(from, resume)? {
            match stepping {
                Stepping::IcuLast => last_search = Some((from, resume)),
                Stepping::Replace if previous_end >= Some(span.end) => {}
                _ if visit(self, span)? => {}
                _ => break,
            }
            previous_end = Some(span.end);
            let Some(next) = stepping.next_start(span, self.0.text) else { break };
            // `\K` in a look-behind can report a match that ends where the search began.
            from = if next > from {
                next
            } else {
                self.0.text.next(from).min(self.0.text.bytes.len())
            };
            resume =
                if matches!(stepping, Stepping::Icu | Stepping::IcuLast) { span.end } else { from };
        }
        // The search that failed has overwritten the groups, so the one before it is repeated.
        match last_search.map(|(from, resume)| self.0.find(from, resume)).transpose()?.flatten() {
            Some(span) => visit(self, span).map(drop),
            None => Ok(()),
        }
    }

    /// Calls `visit` with each piece that `strsplit` makes. Each search sees only what is left,
    /// a match that ends at its start cuts off one character, and no empty piece comes last.
    #[inline]
    pub fn split(
        &mut self,
        mut visit: impl FnMut(Span) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        let whole = self.0.text;
        // The scan's text starts `dropped` bytes into the whole.
        let (mut start, mut dropped) = (0, 0);
        while start < whole.bytes.len() {
            if self.0.pattern.facts.sees_behind && start > dropped {
                self.drop_prefix(start - dropped);
                dropped = start;
            }
            let (end, next) = match self.find(start - dropped)? {
                None => (whole.bytes.len(), whole.bytes.len()),
                Some(span) if span.end + dropped > start => {
                    ((span.start + dropped).max(start), span.end + dropped)
                }
                Some(_) => (whole.next(start), whole.next(start)),
            };
            visit(Span { start, end })?;
            start = next;
        }
        Ok(())
    }
}
