//! One of several files as a job of its own, so that each thread unpacks another. Only what it finds
//! is kept until its turn comes. Benchmark: `file-rotated`.

use std::io::Read;

use super::request::Request;
use super::task::{Found, Part, Task, Worker};
use crate::problem::Problem;
use crate::source::unpack::Packing;
use crate::source::{Standing, Stored};
use crate::text::codec::BuiltIn;
use crate::text::cut::Cutter;
use crate::text::open::Opening;

/// A file stops being a job of its own once what it keeps takes this much.
pub const MOST_KEPT_BYTES: usize = 4 << 20;
/// A larger plain file is shared between threads block by block.
const SMALL_FILE_BYTES: u64 = 1 << 20;
/// More than most text is compressed by.
const EXPANSION: u64 = 32;

pub struct Whole<F> {
    pub source: usize,
    pub stored: Stored,
    pub standing: Standing,
    pub parts: Vec<Part<F>>,
    /// What is left of the file, if it was not read to its end.
    pub rest: Option<Cutter<Box<dyn Read + Send>>>,
}

pub fn suits(stored: &Stored, request: &Request) -> bool {
    let is_packed = || {
        let mut head = [0; Packing::HEAD_BYTES];
        stored.open().and_then(|mut file| file.read_exact(&mut head)).is_ok()
            && Packing::of(&head).is_some()
    };
    request.encoding.is_none_or(|name| BuiltIn::named(name).is_some())
        && (stored.bytes < SMALL_FILE_BYTES || stored.member.is_some() || is_packed())
}

impl<F: Found> Whole<F> {
    /// The most that it is likely to keep.
    pub fn weight(&self) -> usize {
        self.stored.bytes.saturating_mul(EXPANSION).min(MOST_KEPT_BYTES as u64) as usize
    }

    /// Reads each block into `scratch`, and works on it.
    pub fn work(
        &mut self,
        (task, request): (&impl Task, &Request),
        worker: &mut impl Worker<F>,
        scratch: &mut Part<F>,
        should_stop: &dyn Fn() -> bool,
    ) -> Result<(), Problem> {
        let opening = Opening {
            source: self.source,
            manner: task.manner(),
            encoding: request.encoding,
            standing: self.standing,
            is_slow: false,
            is_member: self.stored.member.is_some(),
            should_stop,
        };
        let mut cutter =
            opening.cutter(self.stored.open()?, &|name| BuiltIn::named(name).map(Box::new))?;
        let mut kept_bytes = 0;
        let mut selected = 0;
        while kept_bytes < MOST_KEPT_BYTES && selected < task.most_wanted() && !should_stop() {
            cutter.fill(&mut scratch.block, request.block_bytes, should_stop);
            scratch.work_with(worker, request);
            let kept = F::extract(scratch)?;
            let has_ended = kept.block.is_last || kept.block.problem.is_some();
            kept_bytes += size_of::<Part<F>>() + kept.block.length + kept.found.memory_usage();
            selected += kept.found.selected();
            self.parts.push(kept);
            if has_ended {
                return Ok(());
            }
        }
        self.rest = Some(cutter.map(|text| Box::new(text) as _));
        Ok(())
    }
}
