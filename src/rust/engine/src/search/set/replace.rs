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
use crate::search::scan::Scan;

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

/// A match whose replacement is still to be made.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// The number of its pattern.
    pub number: usize,
    /// Where it is in the haystack.
    pub span: Span,
    /// Where its replacement belongs in the new text.
    pub at: usize,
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

    /// The same, but a match whose pattern has no template is left out, and given to `note_gap`.
    pub fn replace_leaving_gaps(
        &mut self,
        haystack: Text,
        templates: &[Option<Template>],
        mut note_gap: impl FnMut(Gap, &Scan) -> Result<(), SearchError>,
        bytes: &mut Vec<u8>,
        meter: &mut Meter,
    ) -> Result<bool, SearchError> {
        self.with_pass(haystack, meter, |pass| {
            each_winner(pass, haystack, bytes, |pass, winner, out| {
                let scan = &mut pass.groups_of(winner)?;
                let number = winner.number();
                match &templates[number] {
                    Some(template) => template.expand(scan, winner.span, out),
                    None => note_gap(Gap { number, span: winner.span, at: out.written() }, scan),
                }
            })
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
    each_winner(pass, haystack, bytes, |pass, winner, out| {
        let template = template_of(winner.number());
        match template.literal_only() {
            Some(literal) => out.append(literal, pass.meter),
            None => template.expand(&mut pass.groups_of(winner)?, winner.span, out),
        }
    })
}

/// Appends the text between the winners of `pass`, and has `replace` append what stands for each.
#[inline(always)]
fn each_winner(
    pass: &mut Pass,
    haystack: Text,
    bytes: &mut Vec<u8>,
    mut replace: impl FnMut(&mut Pass, Winner, &mut Output) -> Result<(), SearchError>,
) -> Result<bool, SearchError> {
    let mut out = Output::new(bytes);
    let mut copied = None;
    pass.each(Stepping::Replace, |pass, winner: Winner| {
        let before = haystack.bytes.get(copied.unwrap_or(0)..winner.span.start);
        out.append(before.unwrap_or_default(), pass.meter)?;
        copied = Some(winner.span.end);
        replace(pass, winner, &mut out)
    })?;
    let Some(copied) = copied else { return Ok(false) };
    out.append(&haystack.bytes[copied..], pass.meter)?;
    Ok(true)
}
