//! Searches the lines of files, as R's `readLines()` cuts them. It knows nothing else of R.
//!
//! The caller's thread lists the files (`walk`), unpacks (`open`) and decodes (`decode`) them, and
//! cuts them into blocks of whole lines (`cut`). Any thread tidies a block (`block`) and finds its
//! lines (`sift`). The caller's thread then hands those to its [`Host`] in order (`deliver`).
//! Nothing is mapped into memory, so a file that shrinks just ends early.

mod block;
mod cut;
mod decode;
mod deliver;
mod open;
mod search;
mod sift;
mod walk;

use std::io::{self, Read};
use std::path::PathBuf;

use rsregex_engine::{Meter, Regex, SearchError, Searcher, Text};

pub use decode::Decode;
pub use search::search;
pub use walk::files_under;

/// Where lines come from.
pub enum Source<'a> {
    /// A file that the user named.
    Named(PathBuf),
    /// A file in a folder that the user named. It is skipped if it is binary.
    Listed(PathBuf),
    /// Bytes from elsewhere.
    Stream(Box<dyn Read + 'a>),
}

/// Writes down what is wanted of one line's matches, and nothing if it has none.
pub type Note<'a> =
    &'a (dyn Fn(&mut Searcher, Text, &mut Meter, &mut Vec<i32>) -> Result<(), SearchError> + Sync);

/// What to search for, and how.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// A pattern that reads UTF-8.
    pub regex: &'a Regex,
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
}

impl<'a> Request<'a> {
    /// Selects every matching line of UTF-8 text, on one thread.
    pub fn new(regex: &'a Regex) -> Self {
        Self {
            regex,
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

/// A line of the result.
#[derive(Clone, Copy)]
pub struct Line<'b> {
    /// Its place in its source, from 1.
    pub number: u64,
    /// In UTF-8, unless there was a [`Notice::Invalid`].
    pub text: &'b [u8],
    /// False for a line of context.
    pub selected: bool,
    /// What [`Request::note`] wrote.
    pub notes: &'b [i32],
}

/// Something that the user should know about a source. Each comes once at most for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notice {
    /// It is binary and in a folder, and was skipped.
    Skipped,
    /// This is the first line with bytes that are not valid in the encoding. Each is searched as
    /// one control character.
    Invalid(u64),
    /// This is the first line with a zero byte, which ends its text.
    Zero(u64),
    /// The pattern finds words by rules that need a dictionary for some of the text.
    NeedsDictionary,
}

/// Why a source could not be searched to its end.
#[derive(Debug)]
pub enum Problem {
    /// It cannot be opened or read, or its compressed data is damaged.
    Unreadable(io::Error),
    /// It ends inside its compressed data, or inside a UTF-16 character.
    CutOff,
    /// It has zero bytes near its start, and no known encoding.
    Binary,
    /// The [`Host`] has no decoder for its encoding.
    UnknownEncoding,
    /// A line has more bytes than R's strings can hold.
    LineTooLong,
    /// There is no memory for a line.
    Memory,
    /// The search of this line failed.
    Search(SearchError, u64),
    /// The [`Host`] asked for it.
    Stopped,
}

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::CutOff,
            io::ErrorKind::OutOfMemory => Self::Memory,
            _ => Self::Unreadable(error),
        }
    }
}

/// The caller's side of a search. Only the caller's thread uses it. Sources are given by index.
pub trait Host {
    /// A decoder for an encoding other than UTF-8 and UTF-16.
    fn decoder(&self, encoding: &str) -> Option<Box<dyn Decode>>;
    /// Takes the result's lines from the next `bytes` of a source; false stops the search.
    fn take(&mut self, source: usize, bytes: usize, lines: &[Line]) -> bool;
    /// Takes a notice.
    fn notice(&mut self, source: usize, notice: Notice);
}
