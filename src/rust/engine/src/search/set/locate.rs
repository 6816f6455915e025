//! Every match of every entry of a set, whatever the other entries match. Benchmark: `every-term`.

use std::cmp::Reverse;

use super::index::{Candidates, Start};
use super::{SetSearcher, TRY_STEPS};
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text};
use crate::search::iterate::Stepping;
use crate::search::scan::Scan;
use crate::strategy::contract::Want;

/// A match of one entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetMatch {
    /// The number of the pattern that has it.
    pub number: usize,
    /// Where it is.
    pub span: Span,
}

/// Adds the `starts` that no other of their entry overlaps from the left or outdoes, where each has its end.
/// They come nearly in order, so this spares sorting them by entry and back. `free_from` holds only zeros,
/// before and after.
fn keep_winners(
    starts: &mut [Start],
    entries: &[u32],
    free_from: &mut Vec<usize>,
    matches: &mut Vec<SetMatch>,
) -> Result<(), SearchError> {
    matches.try_reserve(starts.len())?;
    free_from.resize(entries.last().map_or(0, |&last| last as usize + 1), 0);
    let entry_of = |start: &Start| entries[start.number as usize] as usize;
    starts.sort_unstable_by(|one, other| {
        let rank = |start: &Start| (entry_of(start), Reverse(start.end), start.number);
        one.at.cmp(&other.at).then_with(|| rank(one).cmp(&rank(other)))
    });
    for start in &*starts {
        let free = &mut free_from[entry_of(start)];
        if let Some(end) = start.end.filter(|_| start.at >= *free) {
            *free = end;
            matches.push(SetMatch {
                number: start.number as usize,
                span: Span { start: start.at, end },
            });
        }
    }
    starts.iter().for_each(|start| free_from[entry_of(start)] = 0);
    Ok(())
}

impl SetSearcher<'_> {
    /// Calls `visit` with the pattern, the groups and the span of each match of the first entry that has any.
    #[inline(always)]
    pub fn each_of_first_entry(
        &mut self,
        haystack: Text,
        stepping: Stepping,
        meter: &mut Meter,
        mut visit: impl FnMut(usize, &Scan, Span) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        let entries = &self.set.entries;
        let mut has_match = false;
        let mut first_of_several = None;
        self.each_shortlisted(haystack, meter, |number, is_sure, searcher, meter| {
            let is_alone = [number.wrapping_sub(1), number + 1]
                .iter()
                .all(|&other| entries.get(other) != Some(&entries[number]));
            if !is_alone {
                has_match = is_sure || searcher.is_match(haystack, meter)?;
                first_of_several = has_match.then_some(number);
                return Ok(!has_match);
            }
            let mut scan = searcher.scan(haystack, Want::Groups, meter);
            let mut visit = |scan: &mut Scan, span| {
                has_match = true;
                visit(number, scan, span)
            };
            match stepping {
                Stepping::First => scan.find(0)?.map_or(Ok(()), |span| visit(&mut scan, span))?,
                _ => scan.each(stepping, visit)?,
            }
            Ok(!has_match)
        })?;
        let Some(first) = first_of_several else { return Ok(()) };
        let candidates = self.shortlist.candidates(haystack, meter)?;
        candidates.starts.retain(|start| entries[start.number as usize] == entries[first]);
        candidates.unplaced.retain(|&number| entries[number] == entries[first]);
        let mut pass = self.merger.begin_on(&mut self.searchers, candidates, haystack, meter)?;
        pass.each(stepping, |pass, winner| {
            visit(winner.number(), &pass.groups_of(winner)?, winner.span)
        })
    }

    /// Fills `matches` with those that `gregexpr` finds for each entry, or with `overlap` with the longest
    /// from each place where one starts. They come in order of start and entry.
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
        let is_settled = |start: &Start| start.end > Some(start.at);
        if !overlap && candidates.unplaced.is_empty() && candidates.starts.iter().all(is_settled) {
            keep_winners(&mut candidates.starts, entries, &mut self.free_from, matches)?;
            self.shortlist.record(haystack, meter.steps() - steps_before);
            return Ok(());
        }
        candidates.sort_starts(|start| (entries[start.number as usize], start.at, start.number));
        let Candidates { starts, unplaced, .. } = &*candidates;
        let mut starts = &starts[..];
        let mut unplaced = &unplaced[..];
        let mut note = |number, span| {
            // With `\K`, many starts can lead to one match.
            if matches.last() != Some(&SetMatch { number, span }) {
                matches.try_reserve(1)?;
                matches.push(SetMatch { number, span });
            }
            Ok(())
        };
        loop {
            let next = starts
                .first()
                .map(|start| start.number as usize)
                .into_iter()
                .chain(unplaced.first().copied());
            let Some(entry) = next.map(|number| entries[number]).min() else { break };
            let own_starts;
            let own_unplaced;
            (own_starts, starts) = starts.split_at(
                starts.iter().take_while(|start| entries[start.number as usize] == entry).count(),
            );
            (own_unplaced, unplaced) = unplaced
                .split_at(unplaced.iter().take_while(|&&number| entries[number] == entry).count());
            meter.charge(TRY_STEPS * own_unplaced.len())?;
            match (own_starts, own_unplaced) {
                _ if overlap => {
                    for &number in own_unplaced {
                        self.searchers[number]
                            .each_overlapping(haystack, meter, |span| note(number, span))?;
                    }
                    let mut pass =
                        self.merger.begin(&mut self.searchers, own_starts, &[], haystack, meter)?;
                    pass.each_start(|winner| note(winner.number(), winner.span))?;
                }
                ([], &[number]) => {
                    let mut scan = self.searchers[number].scan(haystack, Want::Span, meter);
                    scan.each(Stepping::Locate, |_, span| note(number, span))?;
                }
                _ => {
                    let mut pass = self.merger.begin(
                        &mut self.searchers,
                        own_starts,
                        own_unplaced,
                        haystack,
                        meter,
                    )?;
                    pass.each(Stepping::Locate, |_, winner| note(winner.number(), winner.span))?;
                }
            }
        }
        self.shortlist.record(haystack, meter.steps() - steps_before);
        matches.sort_unstable_by_key(|found| {
            (found.span.start, entries[found.number], Reverse(found.span.end), found.number)
        });
        if overlap {
            matches.dedup_by_key(|found| (found.span.start, entries[found.number]));
        }
        Ok(())
    }
}
