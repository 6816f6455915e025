//! What a search is asked for, and what it gives.

use rsregex_engine::{Meter, Regex, RegexSet, SearchError, SetSearcher, Text};

/// Writes down what is wanted of the matches in one line or record, and nothing if it has none.
pub type Note<'a> = &'a (
        dyn Fn(&mut SetSearcher, Text, &mut Meter, &mut Vec<i32>) -> Result<(), SearchError> + Sync
    );

/// Takes the next lines of the result, with the index of their source. False stops the search.
pub type Take<'a> = &'a mut dyn FnMut(usize, &[Line]) -> bool;

/// What to search for.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    /// Patterns that read UTF-8, of which any may match.
    pub patterns: &'a RegexSet,
    /// A pattern for the first line of each record. With one, all that is said of lines below holds
    /// for records.
    pub record: Option<&'a Regex>,
    /// Whether the lines that do not match are selected.
    pub invert: bool,
    /// Lines to deliver on each side of a selected one.
    pub context: u64,
    /// The most lines to select in each source.
    pub max_count: u64,
    /// What to note about each selected line.
    pub note: Option<Note<'a>>,
}

impl<'a> Query<'a> {
    /// Selects every matching line.
    pub fn new(patterns: &'a RegexSet) -> Self {
        Self { patterns, record: None, invert: false, context: 0, max_count: u64::MAX, note: None }
    }
}

/// A line or a record of the result.
#[derive(Clone, Copy)]
pub struct Line<'b> {
    /// The place of its first line in its source, from 1.
    pub number: u64,
    /// In UTF-8, unless there was a [`Notice::Invalid`](crate::Notice::Invalid).
    pub text: &'b [u8],
    /// False for a line of context.
    pub selected: bool,
    /// What [`Query::note`] wrote.
    pub notes: &'b [i32],
}
