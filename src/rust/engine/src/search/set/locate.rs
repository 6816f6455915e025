//! Every match of every entry of a set, whatever the other entries match. Benchmark: `every-term`.

use std::cmp::Reverse;

use super::{SetSearcher, TRY_STEPS};
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text};
use crate::search::iterate::Stepping;
use crate::strategy::contract::Want;

/// A match of one entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetMatch {
    /// The number of the entry.
    pub entry: u32,
    /// Where it is.
    pub span: Span,
}

impl SetSearcher<'_> {
    /// Fills `matches` with those that `gregexpr` finds for each entry, or with `overlap` with one for
    /// each place where one starts. They come in order of start and entry.
    pub fn locate(
        &mut self,
        haystack: Text,
        overlap: bool,
        matches: &mut Vec<SetMatch>,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        matches.clear();
        let entries = &self.set.entries;
        let steps_before = meter.steps();
        let candidates = self.shortlist.candidates(haystack, meter)?;
        for numbers in candidates.chunk_by(|&a, &b| entries[a] == entries[b]) {
            let entry = entries[numbers[0]];
            let mut note = |span| {
                matches.try_reserve(1)?;
                matches.push(SetMatch { entry, span });
                Ok(())
            };
            if numbers.len() > 1 && !overlap {
                let mut pass =
                    self.merger.begin(&mut self.searchers, &[], numbers, haystack, meter)?;
                pass.each(Stepping::Locate, |_, winner| note(winner.span))?;
                continue;
            }
            for &number in numbers {
                meter.charge(TRY_STEPS)?;
                let mut scan = self.searchers[number].scan(haystack, Want::Span, meter);
                match overlap {
                    true => scan.each_overlapping(&mut note)?,
                    false => scan.each(Stepping::Locate, |_, span| note(span))?,
                }
            }
        }
        self.shortlist.record(haystack, meter.steps() - steps_before);
        matches
            .sort_unstable_by_key(|found| (found.span.start, found.entry, Reverse(found.span.end)));
        if overlap {
            matches.dedup_by_key(|found| (found.span.start, found.entry));
        }
        Ok(())
    }
}
