//! Many patterns at once.

mod in_turn;
mod lines;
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
    line_filter: OnceCell<Option<LineFilter>>,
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
        Self {
            index: Index::new(&regexes, (0..regexes.len()).collect()),
            regexes,
            words: OnceCell::new(),
            line_filter: OnceCell::new(),
        }
    }

    /// The patterns.
    pub fn regexes(&self) -> &[Regex] {
        &self.regexes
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
    #[inline]
    pub fn matching(
        &mut self,
        text: Text,
        meter: &mut Meter,
        mut found: impl FnMut(usize) -> Result<bool, SearchError>,
    ) -> Result<(), SearchError> {
        self.each_candidate(text, meter, |number, searcher, meter| {
            Ok(!searcher.is_match(text, meter)? || found(number)?)
        })
    }

    /// Calls `search` with each pattern that may match `text`, in order, until it returns false.
    #[inline(always)]
    pub fn each_candidate(
        &mut self,
        text: Text,
        meter: &mut Meter,
        mut search: impl FnMut(usize, &mut Searcher, &mut Meter) -> Result<bool, SearchError>,
    ) -> Result<(), SearchError> {
        if let [only] = &mut self.searchers[..] {
            return search(0, only, meter).map(drop);
        }
        self.shortlist.with_candidates(text, meter, |candidates, meter| {
            for &number in candidates {
                meter.charge(2)?;
                if !search(number, &mut self.searchers[number], meter)? {
                    break;
                }
            }
            Ok(())
        })
    }
}
