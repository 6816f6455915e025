//! Applies the entries of a set one after another, each to the result of the one before.
//! Benchmark: `replace-in-turn`.

use super::replace::{Filler, replace_winners};
use super::{SetSearcher, TRY_STEPS};
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::Text;
use crate::search::iterate::Stepping;
use crate::search::replace::{Output, Template};

/// After a change, the entries are tried as they come until this many in a row have found nothing.
/// Only then is the haystack read again for the ones that can match.
const MISSES: usize = 8;

/// What the rules made of a haystack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turned {
    /// None matched, and nothing was appended.
    Unchanged,
    /// The new text was appended.
    Replaced,
    /// This pattern matched, and has no template.
    Stopped(usize),
}

/// What becomes of each pattern's matches.
struct Rules<'t, 'f> {
    templates: &'t [Option<Template>],
    stepping: Stepping,
    fill: Option<Filler<'f>>,
}

/// Memory that is used again for each haystack.
#[derive(Default)]
pub struct Drafts {
    /// The text between two entries.
    latest: Vec<u8>,
    next: Vec<u8>,
    /// The patterns that are left to try, the next one last.
    listed: Vec<usize>,
    /// Those of one entry.
    numbers: Vec<usize>,
}

impl SetSearcher<'_> {
    /// Appends `haystack` after each entry's matches have been replaced in turn. Without `fill`, a
    /// match of a pattern that has no template stops it.
    pub fn replace_in_turn(
        &mut self,
        haystack: Text,
        templates: &[Option<Template>],
        stepping: Stepping,
        fill: Option<Filler>,
        bytes: &mut Vec<u8>,
        meter: &mut Meter,
    ) -> Result<Turned, SearchError> {
        let mut drafts = std::mem::take(&mut self.drafts);
        let steps_before = meter.steps();
        let turned = self.take_turns(
            haystack,
            &mut Rules { templates, stepping, fill },
            &mut drafts,
            meter,
        )?;
        self.shortlist.record(haystack, meter.steps() - steps_before);
        if turned == Turned::Replaced {
            Output::new(bytes).append(&drafts.latest, meter)?;
        }
        self.drafts = drafts;
        Ok(turned)
    }

    fn take_turns(
        &mut self,
        original: Text,
        rules: &mut Rules,
        Drafts { latest, next, listed, numbers }: &mut Drafts,
        meter: &mut Meter,
    ) -> Result<Turned, SearchError> {
        let entries = &self.set.entries;
        let mut turned = Turned::Unchanged;
        let mut is_wide = original.is_wide();
        // Whether `listed` is for the haystack as it is now.
        let mut is_listed = false;
        let mut misses = if entries.len() > MISSES { MISSES } else { 0 };
        let mut first = 0;
        while first < entries.len() {
            let haystack =
                if turned == Turned::Replaced { Text::new(latest, is_wide) } else { original };
            if misses == MISSES && !is_listed {
                let candidates = self.shortlist.candidates(haystack, meter)?;
                listed.clear();
                listed.extend(
                    candidates
                        .patterns()
                        .map(|(number, _)| number)
                        .filter(|&number| number >= first),
                );
                listed.reverse();
                is_listed = true;
            }
            if is_listed {
                let Some(&number) = listed.last() else { break };
                first = number;
            }
            let end = first
                + entries[first..].iter().take_while(|&&entry| entry == entries[first]).count();
            numbers.clear();
            if is_listed {
                while let Some(&number) = listed.last().filter(|&&number| number < end) {
                    numbers.push(number);
                    listed.pop();
                }
            } else {
                numbers.extend(first..end);
            }
            next.clear();
            match self.replace_entry(numbers, haystack, rules, next, meter)? {
                Turned::Unchanged => misses += 1,
                Turned::Stopped(number) => return Ok(Turned::Stopped(number)),
                Turned::Replaced => {
                    std::mem::swap(latest, next);
                    is_wide = self.set.regexes[first].reads_utf8() && !latest.is_ascii();
                    turned = Turned::Replaced;
                    is_listed = false;
                    misses = 0;
                }
            }
            first = end;
        }
        Ok(turned)
    }

    /// Replaces the matches of the patterns with the given `numbers`, which are of one entry.
    #[inline(always)]
    fn replace_entry(
        &mut self,
        numbers: &[usize],
        haystack: Text,
        Rules { templates, stepping, fill }: &mut Rules,
        bytes: &mut Vec<u8>,
        meter: &mut Meter,
    ) -> Result<Turned, SearchError> {
        meter.charge(TRY_STEPS)?;
        let is_changed = match (numbers, &templates[numbers[0]], fill) {
            (&[only], Some(template), _) => {
                self.searchers[only].replace(haystack, template, *stepping, bytes, meter)?
            }
            (_, None, None) => {
                for &number in numbers {
                    if self.searchers[number].is_match(haystack, meter)? {
                        return Ok(Turned::Stopped(number));
                    }
                }
                false
            }
            (_, _, fill) => {
                let mut pass =
                    self.merger.begin(&mut self.searchers, &[], numbers, haystack, meter)?;
                match fill {
                    Some(fill) => replace_winners(&mut pass, haystack, templates, *fill, bytes)?,
                    None => replace_winners(
                        &mut pass,
                        haystack,
                        templates,
                        &mut |_, _, _| Ok(()),
                        bytes,
                    )?,
                }
            }
        };
        Ok(if is_changed { Turned::Replaced } else { Turned::Unchanged })
    }
}
