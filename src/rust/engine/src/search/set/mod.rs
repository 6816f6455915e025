//! Many patterns at once.
//!
//! Neighbouring patterns may make one *entry*, which matches where any of them does. Of its matches
//! that start together it takes the longest. Among entries the earlier comes first.

mod in_turn;
mod lines;
mod literals;
mod locate;
mod merge;
mod replace;
mod shortlist;
mod words;

use once_cell::sync::OnceCell;

use super::regex::{Regex, Searcher};
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::Text;
use in_turn::Drafts;
pub use in_turn::Turned;
pub use lines::LineFilter;
pub use locate::SetMatch;
use merge::Merger;
pub use replace::Gap;
use replace::Joined;
use shortlist::{Index, Shortlist};

/// What turning to another pattern costs beside its search, in steps.
const TRY_STEPS: usize = 8;

/// Patterns in order of precedence.
#[derive(Debug)]
pub struct RegexSet {
    regexes: Vec<Regex>,
    /// The number of each pattern's entry.
    entries: Vec<u32>,
    /// Of all the patterns.
    index: Index,
    /// For replacing.
    joined: OnceCell<Joined>,
    line_filter: OnceCell<Option<LineFilter>>,
}

/// One thread's use of a [`RegexSet`].
pub struct SetSearcher<'s> {
    set: &'s RegexSet,
    searchers: Vec<Searcher<'s>>,
    shortlist: Shortlist<'s>,
    /// Of the patterns that [`Joined`] leaves by themselves.
    unjoined: Option<Shortlist<'s>>,
    merger: Merger<'s>,
    drafts: Drafts,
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
            index: Index::new((0..regexes.len()).collect()),
            regexes,
            entries,
            joined: OnceCell::new(),
            line_filter: OnceCell::new(),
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
        self.regexes.iter().all(Regex::is_linear)
    }

    /// `None` if each line has to be tried by itself.
    pub fn line_filter(&self) -> Option<&LineFilter> {
        self.line_filter.get_or_init(|| LineFilter::new(&self.regexes)).as_ref()
    }

    /// Takes memory for searching on this thread.
    pub fn searcher(&self) -> SetSearcher<'_> {
        SetSearcher {
            set: self,
            searchers: self.regexes.iter().map(Regex::searcher).collect(),
            shortlist: Shortlist::new(&self.regexes, &self.index),
            unjoined: None,
            merger: Merger::new(&self.regexes, &self.entries),
            drafts: Drafts::default(),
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
        self.each_candidate(haystack, meter, |number, searcher, meter| {
            let entry = entries[number];
            if last_found == Some(entry) || !searcher.is_match(haystack, meter)? {
                return Ok(true);
            }
            last_found = Some(entry);
            found(entry as usize)
        })
    }

    /// Calls `search` with each pattern that may match `haystack`, in order, until it returns false.
    #[inline(always)]
    pub fn each_candidate(
        &mut self,
        haystack: Text,
        meter: &mut Meter,
        mut search: impl FnMut(usize, &mut Searcher, &mut Meter) -> Result<bool, SearchError>,
    ) -> Result<(), SearchError> {
        if let [only] = &mut self.searchers[..] {
            return search(0, only, meter).map(drop);
        }
        let steps_before = meter.steps();
        for &number in self.shortlist.candidates(haystack, meter)? {
            meter.charge(TRY_STEPS)?;
            if !search(number, &mut self.searchers[number], meter)? {
                break;
            }
        }
        self.shortlist.record(haystack, meter.steps() - steps_before);
        Ok(())
    }
}
