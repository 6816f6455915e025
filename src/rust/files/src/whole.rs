//! One of several files as a job of its own, so that each thread unpacks another. Only what it finds
//! is kept until its turn comes. Benchmark: `file-rotated`.

use std::io::Read;

use crate::block::{Block, Role};
use crate::cut::Cutter;
use crate::open::{Encoding, Opening};
use crate::problem::Problem;
use crate::request::Request;
use crate::sift::Sifter;
use crate::source::{Standing, Stored};
use crate::unpack::Packing;

/// A file stops being a job of its own once its hits take this much.
pub const MOST_KEPT_BYTES: usize = 4 << 20;
/// A larger plain file is shared between threads block by block.
const SMALL_FILE_BYTES: u64 = 1 << 20;
/// More than most text is compressed by.
const EXPANSION: u64 = 32;

pub struct Whole {
    pub source: usize,
    pub stored: Stored,
    pub standing: Standing,
    pub blocks: Vec<Block>,
    /// What is left of the file, if it was not read to its end.
    pub rest: Option<Cutter<Box<dyn Read + Send>>>,
}

impl Whole {
    pub fn suits(stored: &Stored, request: &Request) -> bool {
        let is_packed = || {
            let mut head = [0; Packing::HEAD_BYTES];
            stored.open().and_then(|mut file| file.read_exact(&mut head)).is_ok()
                && Packing::of(&head).is_some()
        };
        !matches!(request.encoding.map(Encoding::named), Some(Encoding::Other(_)))
            && (stored.bytes < SMALL_FILE_BYTES || stored.member.is_some() || is_packed())
    }

    /// The most that it is likely to keep.
    pub fn weight(&self) -> usize {
        self.stored.bytes.saturating_mul(EXPANSION).min(MOST_KEPT_BYTES as u64) as usize
    }

    /// Reads each block into `scratch`, and sifts it.
    pub fn search(
        &mut self,
        request: &Request,
        sifter: &mut Sifter,
        scratch: &mut Block,
        should_stop: &dyn Fn() -> bool,
    ) -> Result<(), Problem> {
        let opening = Opening {
            encoding: request.encoding,
            standing: self.standing,
            is_slow: false,
            is_member: self.stored.member.is_some(),
            should_stop,
        };
        let decoder = |encoding: Encoding| match encoding {
            Encoding::Unicode(unicode) => Some(Box::new(unicode)),
            _ => None,
        };
        let mut cutter = Cutter::new(self.source, opening.text(self.stored.open()?, &decoder)?);
        let mut kept_bytes = 0;
        let mut selected = 0;
        while kept_bytes < MOST_KEPT_BYTES && selected < request.max_count && !should_stop() {
            *scratch = std::mem::take(scratch).reused();
            cutter.fill(scratch, request.block_bytes, should_stop);
            sifter.sift(scratch);
            let kept = scratch.extract()?;
            let has_ended = kept.is_last || kept.problem.is_some();
            kept_bytes += kept.memory_usage();
            selected += kept.hits.iter().filter(|hit| hit.role == Role::Selected).count() as u64;
            self.blocks.push(kept);
            if has_ended {
                return Ok(());
            }
        }
        self.rest = Some(cutter.map(|text| Box::new(text) as _));
        Ok(())
    }
}
