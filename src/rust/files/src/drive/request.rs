//! How the caller wants its sources read, and its side of the reading.

use std::sync::atomic::AtomicU64;

use crate::problem::{Notice, Problem};
use crate::text::codec::Codec;

/// What holds for any task.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The encoding of sources with no byte order mark, if the user named one.
    pub encoding: Option<&'a str>,
    /// See [`rsregex_engine::Meter::new`].
    pub work_limit: u64,
    /// Threads to use beside the caller's.
    pub helpers: usize,
    /// Bytes read at a time.
    pub block_bytes: usize,
    /// A count to which any thread adds the bytes that it has worked on.
    pub progress: Option<&'a AtomicU64>,
}

impl Default for Request<'_> {
    fn default() -> Self {
        Self {
            encoding: None,
            work_limit: rsregex_engine::limits::DEFAULT_WORK,
            helpers: 0,
            // Small enough for a core's own cache, since a block is passed over several times.
            block_bytes: 128 << 10,
            progress: None,
        }
    }
}

/// The caller's side. Only the caller's thread uses it. Sources are given by index.
pub trait Host {
    /// A codec for an encoding other than UTF-8, UTF-16, UTF-32 and latin1.
    fn codec(&self, _encoding: &str) -> Option<Box<dyn Codec>> {
        None
    }

    /// Whether the work is to end early.
    fn should_stop(&self) -> bool {
        false
    }

    /// Learns that the result has reached a source.
    fn begin(&self, _source: usize) {}

    /// Takes a problem that ends only its own source.
    fn pass_over(&self, source: usize, problem: Problem);

    /// Takes a notice.
    fn notice(&self, source: usize, notice: Notice);
}
