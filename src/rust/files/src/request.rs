//! What the caller asks for, and how it takes the answer.

use std::sync::atomic::AtomicU64;

use rsregex_engine::{Meter, Regex, RegexSet, SearchError, SetSearcher, Text};

use crate::decode::Decode;
use crate::problem::{Notice, Problem};

/// Writes down what is wanted of the matches in one line or record, and nothing if it has none.
pub type Note<'a> = &'a (
        dyn Fn(&mut SetSearcher, Text, &mut Meter, &mut Vec<i32>) -> Result<(), SearchError> + Sync
    );

/// What to search for, and how.
#[derive(Clone, Copy)]
pub struct Request<'a> {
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
    /// The encoding of sources with no byte order mark, if the user named one.
    pub encoding: Option<&'a str>,
    /// See [`Meter::new`].
    pub work_limit: u64,
    /// Threads to use beside the caller's.
    pub helpers: usize,
    /// Bytes read at a time.
    pub block_bytes: usize,
    /// A count to which any thread adds the bytes that it has searched.
    pub progress: Option<&'a AtomicU64>,
}

impl<'a> Request<'a> {
    /// Selects every matching line of UTF-8 text, on one thread.
    pub fn new(patterns: &'a RegexSet) -> Self {
        Self {
            patterns,
            record: None,
            progress: None,
            invert: false,
            context: 0,
            max_count: u64::MAX,
            note: None,
            encoding: None,
            work_limit: rsregex_engine::limits::DEFAULT_WORK,
            helpers: 0,
            // Small enough for a core's own cache, since a block is passed over several times.
            block_bytes: 128 << 10,
        }
    }
}

/// A line or a record of the result.
#[derive(Clone, Copy)]
pub struct Line<'b> {
    /// The place of its first line in its source, from 1.
    pub number: u64,
    /// In UTF-8, unless there was a [`Notice::Invalid`].
    pub text: &'b [u8],
    /// False for a line of context.
    pub selected: bool,
    /// What [`Request::note`] wrote.
    pub notes: &'b [i32],
}

/// The caller's side of a search. Only the caller's thread uses it. Sources are given by index.
pub trait Host {
    /// A decoder for an encoding other than UTF-8, UTF-16 and UTF-32.
    fn decoder(&self, encoding: &str) -> Option<Box<dyn Decode>>;
    /// Learns that the result has reached a source.
    fn begin(&mut self, _source: usize) {}
    /// Takes the next lines of the result; false stops the search.
    fn take(&mut self, source: usize, lines: &[Line]) -> bool;
    /// Takes a problem that ends only its own source.
    fn pass_over(&mut self, source: usize, problem: Problem);
    /// Takes a notice.
    fn notice(&mut self, source: usize, notice: Notice);
}
