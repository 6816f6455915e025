//! Repeated searches of one haystack. R's functions and ICU each step on from a match in their own way.

use super::scan::Scan;
use crate::common::error::SearchError;
use crate::common::text::{Span, Text};
use crate::strategy::rounds::AtStart;

/// Which matches of a haystack are visited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stepping {
    /// Only the first.
    First,
    /// As `gsub`: no empty match where the previous match ended, and none after one at the end.
    Replace,
    /// As `gregexpr`: no later search starts at the end of the haystack.
    Locate,
    /// As ICU: every match, and `\G` stays at the end of the previous one.
    Icu,
    /// Only the last that ICU finds.
    IcuLast,
}

impl Stepping {
    /// Where the search after `found` starts, if there is one.
    #[inline]
    pub(crate) fn next_start(self, found: Span, haystack: Text) -> Option<usize> {
        let next = if found.is_empty() { haystack.next(found.end) } else { found.end };
        let more = match self {
            Self::First => false,
            Self::Replace => found.end < haystack.bytes.len(),
            Self::Locate => next < haystack.bytes.len(),
            Self::Icu | Self::IcuLast => next <= haystack.bytes.len(),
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
        let visits_all = !matches!(stepping, Stepping::First | Stepping::IcuLast);
        if let Some(mut runs) = self.class_runs().filter(|_| visits_all) {
            while let Some(span) = runs.next(self.meter())? {
                if !visit(self, span)? {
                    break;
                }
            }
            return Ok(());
        }
        let mut from = 0;
        let mut resume = 0;
        let mut previous_end = None;
        let mut last_search = None;
        while let Some(span) = self.find_resumed(from, resume)? {
            match stepping {
                Stepping::IcuLast => last_search = Some((from, resume)),
                Stepping::Replace if previous_end >= Some(span.end) => {}
                _ if visit(self, span)? => {}
                _ => break,
            }
            previous_end = Some(span.end);
            let Some(next) = stepping.next_start(span, self.haystack()) else { break };
            // `\K` in a look-behind can report a match that ends where the search began.
            from = if next > from {
                next
            } else {
                self.haystack().next(from).min(self.haystack().bytes.len())
            };
            resume =
                if matches!(stepping, Stepping::Icu | Stepping::IcuLast) { span.end } else { from };
        }
        // The search that failed has overwritten the groups, so the one before it is repeated.
        match last_search
            .map(|(from, resume)| self.find_resumed(from, resume))
            .transpose()?
            .flatten()
        {
            Some(span) => visit(self, span).map(drop),
            None => Ok(()),
        }
    }

    /// Calls `visit` with the match from each place where one starts. As in `gregexpr`, no search
    /// but the first starts at the end of the haystack.
    pub(crate) fn each_overlapping(
        &mut self,
        mut visit: impl FnMut(Span) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        let haystack = self.haystack();
        // With `\K` a match does not say where it was tried, so each start is tried by itself.
        let hides_its_start = self.pattern().facts.moves_start;
        let mut from = 0;
        let mut resume = 0;
        while from == 0 || from < haystack.bytes.len() {
            let outcome = match hides_its_start {
                true => self.find_at(from, resume)?,
                false => self.find(from)?.map_or(AtStart::NoMatch, AtStart::Match),
            };
            match outcome {
                AtStart::Match(span) => {
                    visit(span)?;
                    from = haystack.next(if hides_its_start { from } else { span.start.max(from) });
                    resume = from;
                }
                AtStart::NotBefore(next) => from = next,
                AtStart::NoMatch => break,
            }
        }
        Ok(())
    }

    /// Calls `visit` with each piece that `strsplit` makes. Each search sees only what is left,
    /// a match that ends at its start cuts off one character, and no empty piece comes last.
    #[inline]
    pub fn split(
        &mut self,
        mut visit: impl FnMut(Span) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        let whole = self.haystack();
        let mut start = 0;
        if let Some(mut runs) = self.class_runs() {
            while let Some(span) = runs.next(self.meter())? {
                visit(Span { start, end: span.start })?;
                start = span.end;
            }
            let last = Span { start, end: whole.bytes.len() };
            return if last.is_empty() { Ok(()) } else { visit(last) };
        }
        // The scan's text starts `dropped` bytes into the whole.
        let mut dropped = 0;
        while start < whole.bytes.len() {
            if self.pattern().facts.sees_behind && start > dropped {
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
