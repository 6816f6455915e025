//! Applies the patterns of a set one after another, each to the result of the one before.
//! Benchmark: `replace-in-turn`.

use std::ops::Range;

use super::SetSearcher;
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::Text;
use crate::search::iterate::Stepping;
use crate::search::replace::{Output, Template};

/// After a change, the rules are tried as they come until this many in a row have found nothing.
/// Only then is the text read again for the ones that can match.
const MISSES: usize = 8;

/// What the rules made of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turned {
    /// None matched, and nothing was appended.
    Unchanged,
    /// The new text was appended.
    Replaced,
    /// This rule matched, and has no template.
    Stopped(usize),
}

/// The text between two rules, and room for the next.
#[derive(Default)]
pub struct Drafts {
    latest: Vec<u8>,
    next: Vec<u8>,
    numbers: Vec<usize>,
}

impl SetSearcher<'_> {
    /// Appends `text` after each pattern's matches have been replaced by its template in turn.
    pub fn replace_in_turn(
        &mut self,
        text: Text,
        templates: &[Option<Template>],
        stepping: Stepping,
        bytes: &mut Vec<u8>,
        meter: &mut Meter,
    ) -> Result<Turned, SearchError> {
        let Self { searchers, shortlist, drafts: Drafts { latest, next, numbers }, .. } = self;
        let (mut is_changed, mut is_wide, mut number) = (false, text.is_wide(), 0);
        // The places in `numbers` that are left to try, for as long as the text stays as it is.
        let mut listed: Option<Range<usize>> = None;
        let mut misses = if templates.len() > MISSES { MISSES } else { 0 };
        while number < templates.len() {
            let text = if is_changed { Text::new(latest, is_wide) } else { text };
            if misses == MISSES && listed.is_none() {
                shortlist.with_candidates(text, meter, |candidates, _| {
                    candidates.clone_into(numbers);
                    Ok(())
                })?;
                listed = Some(numbers.partition_point(|&other| other < number)..numbers.len());
            }
            if let Some(listed) = &mut listed {
                let Some(place) = listed.next() else { break };
                number = numbers[place];
            }
            let searcher = &mut searchers[number];
            next.clear();
            meter.pass(4)?;
            match &templates[number] {
                None if searcher.is_match(text, meter)? => return Ok(Turned::Stopped(number)),
                Some(template) if searcher.replace(text, template, stepping, next, meter)? => {
                    std::mem::swap(latest, next);
                    is_wide = searcher.regex.reads_utf8() && !latest.is_ascii();
                    (is_changed, listed, misses) = (true, None, 0);
                }
                _ => misses += 1,
            }
            number += 1;
        }
        if !is_changed {
            return Ok(Turned::Unchanged);
        }
        Output::new(bytes).append(latest, meter)?;
        Ok(Turned::Replaced)
    }
}
