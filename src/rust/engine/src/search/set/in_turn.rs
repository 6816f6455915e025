//! Applies the entries of a set one after another, each to the result of the one before.
//! Benchmark: `replace-in-turn`.

use super::replace::replace_winners;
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
    /// Appends `haystack` after each entry's matches have been replaced in turn. There is a template
    /// for each pattern.
    pub fn replace_in_turn(
        &mut self,
        haystack: Text,
        templates: &[Option<Template>],
        stepping: Stepping,
        bytes: &mut Vec<u8>,
        meter: &mut Meter,
    ) -> Result<Turned, SearchError> {
        let mut drafts = std::mem::take(&mut self.drafts);
        let steps_before = meter.steps();
        let turned = self.take_turns(haystack, templates, stepping, &mut drafts, meter)?;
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
        templates: &[Option<Template>],
        stepping: Stepping,
        Drafts { latest, next, listed, numbers }: &mut Drafts,
        meter: &mut Meter,
    ) -> Result<Turned, SearchError> {
        let entries = &self.set.entries;
        let mut turned = Turned::Unchanged;
        let mut is_wide = original.is_wide();
        // Whether `listed` is for the haystack as it is now.
        let mut is_listed = false;
        let mut misses = if templates.len() > MISSES { MISSES } else { 0 };
        let mut first = 0;
        while first < templates.len() {
            let haystack =
                if turned == Turned::Replaced { Text::new(latest, is_wide) } else { original };
            if misses == MISSES && !is_listed {
                let candidates = self.shortlist.candidates(haystack, meter)?;
                listed.clear();
                listed.extend(candidates.iter().rev().take_while(|&&number| number >= first));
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
            match self.replace_entry(numbers, haystack, templates, stepping, next, meter)? {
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
        templates: &[Option<Template>],
        stepping: Stepping,
        bytes: &mut Vec<u8>,
        meter: &mut Meter,
    ) -> Result<Turned, SearchError> {
        meter.charge(TRY_STEPS)?;
        let Some(first_template) = &templates[numbers[0]] else {
            for &number in numbers {
                if self.searchers[number].is_match(haystack, meter)? {
                    return Ok(Turned::Stopped(number));
                }
            }
            return Ok(Turned::Unchanged);
        };
        let is_changed = match *numbers {
            [only] => {
                self.searchers[only].replace(haystack, first_template, stepping, bytes, meter)?
            }
            _ => {
                let mut pass =
                    self.merger.begin(&mut self.searchers, &[], numbers, haystack, meter)?;
                let template_of =
                    |number: usize| templates[number].as_ref().unwrap_or(first_template);
                replace_winners(&mut pass, haystack, template_of, bytes)?
            }
        };
        Ok(if is_changed { Turned::Replaced } else { Turned::Unchanged })
    }
}
