//! Replaces the matches of all the patterns of a set in one pass.

use super::merge::{Pass, Winner};
use super::shortlist::{Index, Shortlist};
use super::words::{self, Words};
use super::{RegexSet, SetSearcher};
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text};
use crate::search::iterate::Stepping;
use crate::search::replace::{Output, Template};

/// The words of a set joined into lists, and an index of its other patterns.
#[derive(Debug)]
pub struct Joined {
    lists: Vec<Words>,
    others: Index,
}

impl Joined {
    fn new(set: &RegexSet) -> Self {
        let (lists, others) = words::join(&set.regexes, &set.entries);
        Self { lists, others: Index::new(others) }
    }
}

impl SetSearcher<'_> {
    /// Appends `haystack` with the matches of all patterns replaced in one pass. `template_of` gets
    /// the number of each pattern that wins. With no match it appends nothing and gives false.
    pub fn replace<'t>(
        &mut self,
        haystack: Text,
        template_of: impl FnMut(usize) -> &'t Template,
        bytes: &mut Vec<u8>,
        meter: &mut Meter,
    ) -> Result<bool, SearchError> {
        self.with_pass(haystack, meter, |pass| replace_winners(pass, haystack, template_of, bytes))
    }

    /// Calls `found` with the pattern and the place of each match that [`Self::replace`] replaces.
    pub fn each_replaced(
        &mut self,
        haystack: Text,
        meter: &mut Meter,
        mut found: impl FnMut(usize, Span) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        self.with_pass(haystack, meter, |pass| {
            pass.each(Stepping::Replace, |_, winner| found(winner.number(), winner.span))
        })
    }

    #[inline(always)]
    fn with_pass<T>(
        &mut self,
        haystack: Text,
        meter: &mut Meter,
        run: impl FnOnce(&mut Pass) -> Result<T, SearchError>,
    ) -> Result<T, SearchError> {
        let set = self.set;
        let joined = set.joined.get_or_init(|| Joined::new(set));
        let shortlist =
            self.unjoined.get_or_insert_with(|| Shortlist::new(&set.regexes, &joined.others));
        let steps_before = meter.steps();
        let candidates = shortlist.candidates(haystack, meter)?;
        let value = run(&mut self.merger.begin(
            &mut self.searchers,
            &joined.lists,
            candidates,
            haystack,
            meter,
        )?)?;
        shortlist.record(haystack, meter.steps() - steps_before);
        Ok(value)
    }
}

/// Appends `haystack` with the winners of `pass` replaced, or with none gives false.
#[inline(always)]
pub fn replace_winners<'t>(
    pass: &mut Pass,
    haystack: Text,
    mut template_of: impl FnMut(usize) -> &'t Template,
    bytes: &mut Vec<u8>,
) -> Result<bool, SearchError> {
    let mut out = Output::new(bytes);
    let mut copied = None;
    pass.each(Stepping::Replace, |pass, winner: Winner| {
        let before = haystack.bytes.get(copied.unwrap_or(0)..winner.span.start);
        out.append(before.unwrap_or_default(), pass.meter)?;
        copied = Some(winner.span.end);
        let template = template_of(winner.number());
        match template.literal_only() {
            Some(literal) => out.append(literal, pass.meter),
            None => template.expand(&mut pass.groups_of(winner)?, winner.span, &mut out),
        }
    })?;
    let Some(copied) = copied else { return Ok(false) };
    out.append(&haystack.bytes[copied..], pass.meter)?;
    Ok(true)
}
