//! Replaces the matches of all the patterns of a set in one pass.
//! Benchmarks: `table-of-words`, `table-of-letters`.

use super::SetSearcher;
use super::merge::{Pass, Winner};
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text};
use crate::search::iterate::Stepping;
use crate::search::replace::{Output, Template};
use crate::search::scan::Scan;

/// A match of a pattern that has no template.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// The number of its pattern.
    pub number: usize,
    /// Where it is in the haystack.
    pub span: Span,
}

/// Appends what is to stand for a [`Gap`], if anything. The scan holds its groups.
pub type Filler<'f> = &'f mut dyn FnMut(Gap, &Scan, &mut Output) -> Result<(), SearchError>;

impl SetSearcher<'_> {
    /// Appends `haystack` with the matches of all patterns replaced in one pass, each by its pattern's
    /// template or else by `fill`. With no match it appends nothing and gives false.
    pub fn replace(
        &mut self,
        haystack: Text,
        templates: &[Option<Template>],
        fill: Filler,
        bytes: &mut Vec<u8>,
        meter: &mut Meter,
    ) -> Result<bool, SearchError> {
        if let ([only], [Some(template)]) = (&mut self.searchers[..], templates) {
            return only.replace(haystack, template, Stepping::Replace, bytes, meter);
        }
        let steps_before = meter.steps();
        let candidates = self.shortlist.candidates(haystack, meter)?;
        let mut pass = self.merger.begin_on(&mut self.searchers, candidates, haystack, meter)?;
        let has_match = replace_winners(&mut pass, haystack, templates, fill, bytes)?;
        self.shortlist.record(haystack, meter.steps() - steps_before);
        Ok(has_match)
    }
}

/// Appends `haystack` with the winners of `pass` replaced, or with none gives false.
#[inline(always)]
pub fn replace_winners(
    pass: &mut Pass,
    haystack: Text,
    templates: &[Option<Template>],
    fill: Filler,
    bytes: &mut Vec<u8>,
) -> Result<bool, SearchError> {
    let mut out = Output::new(bytes);
    let mut copied = None;
    pass.each(Stepping::Replace, |pass, winner: Winner| {
        let before = haystack.bytes.get(copied.unwrap_or(0)..winner.span.start);
        out.append(before.unwrap_or_default(), pass.meter)?;
        copied = Some(winner.span.end);
        let Some(template) = &templates[winner.number()] else {
            return fill(
                Gap { number: winner.number(), span: winner.span },
                &pass.groups_of(winner)?,
                &mut out,
            );
        };
        match template.literal_only() {
            Some(literal) => out.append(literal, pass.meter),
            None => template.expand(&mut pass.groups_of(winner)?, winner.span, &mut out),
        }
    })?;
    let Some(copied) = copied else { return Ok(false) };
    out.append(&haystack.bytes[copied..], pass.meter)?;
    Ok(true)
}
