//! Many patterns at once.

mod in_turn;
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
use replace::Replacing;
use shortlist::{Index, Shortlist};
use words::Words;

/// Patterns in order of precedence.
#[derive(Debug)]
pub struct RegexSet {
    regexes: Vec<Regex>,
    /// Of all the patterns.
    index: Index,
    /// For replacing: the words joined, and an index of the other patterns.
    words: OnceCell<(Vec<Words>, Index)>,
}

/// One thread's use of a [`RegexSet`].
pub struct SetSearcher<'s> {
    set: &'s RegexSet,
    searchers: Vec<Searcher<'s>>,
    shortlist: Shortlist<'s>,
    replacing: Option<Replacing<'s>>,
    drafts: Drafts,
}

impl RegexSet {
    /// A set of the given patterns.
    pub fn new(regexes: Vec<Regex>) -> Self {
        Self { index: Index::new((0..regexes.len()).collect()), regexes, words: OnceCell::new() }
    }

    /// The patterns.
    pub fn regexes(&self) -> &[Regex] {
        &self.regexes
    }

    /// Whether all the patterns take linear time.
    pub fn is_linear(&self) -> bool {
        self.regexes.iter().all(Regex::is_linear)
    }

    /// Takes memory for searching on this thread.
    pub fn searcher(&self) -> SetSearcher<'_> {
        let searchers = self.regexes.iter().map(Regex::searcher).collect();
        SetSearcher {
            set: self,
            searchers,
            shortlist: Shortlist::new(&self.regexes, &self.index),
            replacing: None,
            drafts: Drafts::default(),
        }
    }
}

impl SetSearcher<'_> {
    /// Calls `found` with each pattern that matches `text`, in order, until it returns false.
    pub fn matching(
        &mut self,
        text: Text,
        meter: &mut Meter,
        mut found: impl FnMut(usize) -> Result<bool, SearchError>,
    ) -> Result<(), SearchError> {
        self.shortlist.with_candidates(text, meter, |candidates, meter| {
            for &number in candidates {
                meter.charge(2)?;
                if self.searchers[number].is_match(text, meter)? && !found(number)? {
                    break;
                }
            }
            Ok(())
        })
    }
}
