//! What the caller asks of a rewrite, and its side of one.

use std::sync::atomic::AtomicU64;

use rsregex_engine::{RegexSet, Template};

use super::codec::Codec;
use crate::problem::Notice;

/// What to replace, and how.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// Patterns that read UTF-8.
    pub patterns: &'a RegexSet,
    /// One for each pattern. None is missing.
    pub templates: &'a [Option<Template>],
    /// The texts that the templates were made from.
    pub replacements: &'a [&'a str],
    /// Whether each entry is applied to the result of the one before.
    pub in_turn: bool,
    /// The encoding of sources with no byte order mark, if the user named one.
    pub encoding: Option<&'a str>,
    /// See [`rsregex_engine::Meter::new`].
    pub work_limit: u64,
    /// Threads to use beside the caller's.
    pub helpers: usize,
    /// Bytes read at a time.
    pub block_bytes: usize,
    /// A count to which the bytes that have been rewritten are added.
    pub progress: Option<&'a AtomicU64>,
}

impl<'a> Request<'a> {
    /// Replaces in one pass, in UTF-8 text, on one thread.
    pub fn new(
        patterns: &'a RegexSet,
        templates: &'a [Option<Template>],
        replacements: &'a [&'a str],
    ) -> Self {
        let search = crate::request::Request::new(patterns);
        Self {
            patterns,
            templates,
            replacements,
            in_turn: false,
            encoding: None,
            work_limit: search.work_limit,
            helpers: 0,
            block_bytes: search.block_bytes,
            progress: None,
        }
    }
}

/// The caller's side of a rewrite. Only the caller's thread uses it.
pub trait Host {
    /// A codec for an encoding other than UTF-8, UTF-16, UTF-32 and latin1.
    fn codec(&self, encoding: &str) -> Option<Box<dyn Codec>>;
    /// Learns that the source with this index is next.
    fn begin(&mut self, source: usize);
    /// Takes a notice about that source.
    fn notice(&mut self, notice: Notice);
}
