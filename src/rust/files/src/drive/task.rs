//! What is done with each block: the part of a search or a rewrite that any thread can do.

use std::collections::TryReserveError;
use std::sync::atomic::Ordering;

use super::request::Request;
use crate::problem::Problem;
use crate::source::Standing;
use crate::text::codec::Codec;
use crate::text::cut::Block;
use crate::text::open::Manner;

pub trait Task: Sync {
    /// What working on one block finds.
    type Found: Found;
    /// One thread's means of working.
    type Worker<'w>: Worker<Self::Found>
    where
        Self: 'w;

    fn manner(&self) -> Manner;

    /// How many selected lines of a source are enough.
    fn most_wanted(&self) -> u64 {
        u64::MAX
    }

    /// Whether the task goes on with the next source after this `problem`.
    fn excuses(&self, standing: Standing, problem: &Problem) -> bool;

    /// Only the caller's thread has the host's `codec`.
    fn worker<'w>(
        &'w self,
        request: &Request,
        codec: Option<Box<dyn Codec>>,
        should_stop: &'w dyn Fn() -> bool,
    ) -> Self::Worker<'w>;
}

pub trait Worker<F> {
    /// A problem goes into the block.
    fn work(&mut self, part: &mut Part<F>);
}

pub trait Found: Default + Send {
    /// Forgets all, and may keep its memory.
    fn clear(&mut self);

    /// Moves what is still needed of `part` to one that takes no more memory than that.
    fn extract(part: &mut Part<Self>) -> Result<Part<Self>, TryReserveError>;

    fn memory_usage(&self) -> usize;

    fn selected(&self) -> u64 {
        0
    }
}

/// A block, and what has been found in it.
#[derive(Default)]
pub struct Part<F> {
    pub block: Block,
    pub found: F,
}

impl<F: Found> Part<F> {
    /// The end of a source that cannot be opened.
    pub fn failed(source: usize, problem: Problem) -> Self {
        let block = Block { source, is_last: true, problem: Some(problem), ..Block::default() };
        Self { block, found: F::default() }
    }

    pub fn work_with(&mut self, worker: &mut impl Worker<F>, request: &Request) {
        if let Some(bytes) = request.progress {
            bytes.fetch_add(self.block.length as u64, Ordering::Relaxed);
        }
        self.found.clear();
        worker.work(self);
    }
}
