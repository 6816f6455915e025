//! Many patterns at once.
//!
//! Neighbouring patterns may make one *entry*, which matches where any of them does. Of its matches
//! that start together it takes the longest. Among entries the earlier comes first.

mod filing;
mod in_turn;
mod index;
mod locate;
mod merge;
mod replace;
mod shortlist;

use once_cell::sync::OnceCell;

use super::regex::Sieves;
use super::regex::{Regex, Searcher};
use super::sieve::Sieve;
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::Text;
use in_turn::Drafts;
pub use in_turn::Turned;

pub use locate::SetMatch;
use merge::Merger;
pub use replace::{Filler, Gap};
use shortlist::{Shared, Shortlist};

/// What turning to another pattern costs beside its search, in steps.
const TRY_STEPS: usize = 8;

/// Patterns in order of precedence.
#[derive(Debug)]
pub struct RegexSet {
    regexes: Vec<Regex>,
    /// The number of each pattern's entry.
    entries: Vec<u32>,
    shared: Shared,
    sieves: OnceCell<Box<Sieves>>,
    is_linear: bool,
}

/// One thread's use of a [`RegexSet`].
pub struct SetSearcher<'s> {
    set: &'s RegexSet,
    searchers: Vec<Searcher<'s>>,
    shortlist: Shortlist<'s>,
    merger: Merger<'s>,
    drafts: Drafts,
    /// While locating, where each entry's next match may start.
    free_from: Vec<usize>,
}

impl RegexSet {
    /// A set in which each pattern is an entry.
    pub fn new(regexes: Vec<Regex>) -> Self {
        let entries = (0..regexes.len() as u32).collect();
        Self::with_entries(regexes, entries)
    }

    /// A set with the number of each pattern's entry. Those numbers must not fall.
    pub fn with_entries(regexes: Vec<Regex>, entries: Vec<u32>) -> Self {
        assert!(entries.len() == regexes.len() && entries.is_sorted());
        Self {
            shared: Shared::default(),
            is_linear: regexes.iter().all(Regex::is_linear),
            regexes,
            entries,
            sieves: OnceCell::new(),
        }
    }

    /// The patterns.
    pub fn regexes(&self) -> &[Regex] {
        &self.regexes
    }

    /// The number of each pattern's entry.
    pub fn entries(&self) -> &[u32] {
        &self.entries
    }

    /// Whether all the patterns take linear time.
    pub fn is_linear(&self) -> bool {
        self.is_linear
    }

    /// A handle for sifting on this thread.
    pub fn sieve(&self) -> Sieve<'_> {
        Sieve::new(&self.regexes, &self.sieves)
    }

    /// Takes memory for searching on this thread.
    pub fn searcher(&self) -> SetSearcher<'_> {
        SetSearcher {
            set: self,
            searchers: self.regexes.iter().map(Regex::searcher).collect(),
            shortlist: Shortlist::new(&self.regexes, &self.shared),
            merger: Merger::new(&self.regexes, &self.entries),
            drafts: Drafts::default(),
            free_from: Vec::new(),
        }
    }
}

impl SetSearcher<'_> {
    /// Calls `found` with the number of each entry that matches, in order, until it returns false.
    #[inline]
    pub fn matching(
        &mut self,
        haystack: Text,
        meter: &mut Meter,
        mut found: impl FnMut(usize) -> Result<bool, SearchError>,
    ) -> Result<(), SearchError> {
        let entries = &self.set.entries;
        let mut last_found = None;
        self.each_shortlisted(haystack, meter, |number, is_sure, searcher, meter| {
            let entry = entries[number];
            if last_found == Some(entry) || !(is_sure || searcher.is_match(haystack, meter)?) {
                return Ok(true);
            }
            last_found = Some(entry);
            found(entry as usize)
        })
    }

    /// Calls `search` with each pattern that may match `haystack`, in order and with whether it is sure to,
    /// until that returns false.
    #[inline(always)]
    fn each_shortlisted(
        &mut self,
        haystack: Text,
        meter: &mut Meter,
        mut search: impl FnMut(usize, bool, &mut Searcher, &mut Meter) -> Result<bool, SearchError>,
    ) -> Result<(), SearchError> {
        if let [only] = &mut self.searchers[..] {
            return search(0, false, only, meter).map(drop);
        }
        let steps_before = meter.steps();
        for (number, is_sure) in self.shortlist.candidates(haystack, meter)?.patterns() {
            meter.charge(TRY_STEPS)?;
            if !search(number, is_sure, &mut self.searchers[number], meter)? {
                break;
            }
        }
        self.shortlist.record(haystack, meter.steps() - steps_before);
        Ok(())
    }
}
