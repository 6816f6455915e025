//! Repeated searches of one haystack. R's functions and ICU each step on from a match in their own way.

use super::regex::Searcher;
use super::scan::Scan;
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text};
use crate::strategy::contract::Want;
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

impl Searcher<'_> {
    /// Calls `visit` with the match from each place where one starts. As in `gregexpr`, no search
    /// but the first begins at the end of the haystack.
    pub(crate) fn each_overlapping(
        &mut self,
        haystack: Text,
        meter: &mut Meter,
        mut visit: impl FnMut(Span) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        // With `\K` a match does not say where it was tried. Inside a look-ahead it does, and the memo
        // keeps what follows each place, so that trying them all stays linear.
        let hides_its_start = self.regex.pattern.facts.moves_start;
        let mut ahead = hides_its_start
            .then(|| self.regex.in_look_ahead())
            .flatten()
            .map(|regex| regex.searcher());
        let is_ahead = ahead.is_some();
        let mut scan = match &mut ahead {
            Some(searcher) => searcher.scan(haystack, Want::Groups, meter),
            None => self.scan(haystack, Want::Span, meter),
        };
        let mut from = 0;
        while from == 0 || from < haystack.bytes.len() {
            let found = match (hides_its_start, is_ahead) {
                (_, true) => scan.find_ahead(from)?,
                (true, false) => scan.find_start_by_start(from)?,
                (false, false) => scan.find(from)?.map(|span| (span.start.max(from), span)),
            };
            let Some((tried, span)) = found else { break };
            visit(span)?;
            from = haystack.next(tried);
        }
        Ok(())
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

    /// For a pattern [in a look-ahead](super::regex::Regex::in_look_ahead): where the first match from
    /// `from` on was tried, and its span.
    pub(crate) fn find_ahead(&mut self, from: usize) -> Result<Option<(usize, Span)>, SearchError> {
        let Some(tried) = self.find(from)? else { return Ok(None) };
        let start = self.group(1).unwrap_or(tried).start;
        let end = self.group(2).unwrap_or(tried).end;
        if start > end {
            Err(SearchError::ReversedMatch)
        } else {
            Ok(Some((tried.start, Span { start, end })))
        }
    }

    /// The same for any pattern.
    fn find_start_by_start(&mut self, from: usize) -> Result<Option<(usize, Span)>, SearchError> {
        let mut start = from;
        while start <= self.haystack().bytes.len() {
            match self.find_at(start, from)? {
                AtStart::Match(span) => return Ok(Some((start, span))),
                AtStart::NotBefore(next) => start = next,
                AtStart::NoMatch => break,
            }
        }
        Ok(None)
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
