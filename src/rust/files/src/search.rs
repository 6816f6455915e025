//! The caller's thread's part: it reads ahead of the search, and delivers behind it.

use std::iter::Enumerate;
use std::vec;

use rsregex_threads::Leader;

use crate::block::Block;
use crate::cut::Cutter;
use crate::deliver::Delivery;
use crate::open::open;
use crate::sift::Sifter;
use crate::{Host, Notice, Problem, Request, Source};

/// No more is read while this much is under way, however many threads or long lines there are.
const MOST_BYTES_AHEAD: usize = 16 << 20;
/// A lone file of less is not worth a helper.
const SMALL_FILE_BYTES: u64 = 32 << 10;

struct Lead<'a, 's, H> {
    request: Request<'a>,
    host: &'a mut H,
    should_stop: &'a dyn Fn() -> bool,
    unopened: Enumerate<vec::IntoIter<Source<'s>>>,
    reading: Option<(usize, Cutter<'s>)>,
    bytes_ahead: usize,
    spare: Vec<Block>,
    sifter: Sifter<'a>,
    delivery: Delivery,
}

impl<H: Host> Lead<'_, '_, H> {
    /// Reads on, and says whether any source was left. A problem is about `block.source`.
    fn read(&mut self, block: &mut Block) -> Result<bool, Problem> {
        let is_wanted =
            |source| source != self.delivery.source || !self.delivery.is_complete(&self.request);
        let mut cutter = match self.reading.take().filter(|reading| is_wanted(reading.0)) {
            Some((source, cutter)) => {
                block.source = source;
                cutter
            }
            None => {
                let Some((index, source)) = self.unopened.next() else { return Ok(false) };
                block.source = index;
                let Some(text) = open(source, self.request.encoding, self.host)? else {
                    self.host.notice(index, Notice::Skipped);
                    return Ok(true);
                };
                Cutter::new(text)
            }
        };
        block.length =
            cutter.fill(&mut block.buffer, self.request.block_bytes, self.should_stop)?;
        self.reading = (!cutter.has_ended).then_some((block.source, cutter));
        Ok(true)
    }
}

impl<H: Host> Leader for Lead<'_, '_, H> {
    type Job = Block;
    type Error = (usize, Problem);

    fn next(&mut self) -> Option<Block> {
        if self.bytes_ahead >= MOST_BYTES_AHEAD {
            return None;
        }
        let mut block = self.spare.pop().unwrap_or_default();
        // A problem waits its turn, so that the first in the order of the lines is reported.
        let read = if (self.should_stop)() { Err(Problem::Stopped) } else { self.read(&mut block) };
        match read {
            Ok(false) => return None,
            Ok(true) => {}
            Err(problem) => block.problem = Some(problem),
        }
        block.bytes_read = block.length;
        self.bytes_ahead += block.length;
        Some(block)
    }

    fn work(&mut self, block: &mut Block) {
        self.sifter.sift(block);
    }

    fn finish(&mut self, mut block: Block) -> Result<(), Self::Error> {
        let source = block.source;
        if source != self.delivery.source {
            self.delivery = Delivery::new(source);
        } else if self.delivery.is_complete(&self.request) {
            block.problem = None;
        }
        if let Some(problem) = block.problem.take_if(|_| block.length == 0) {
            return Err((source, problem));
        }
        if !self.delivery.is_complete(&self.request) {
            let delivered = self.delivery.deliver(&mut block, &self.request, self.host);
            delivered.map_err(|problem| (source, problem))?;
        }
        self.bytes_ahead -= block.bytes_read;
        if block.buffer.len() <= 4 * self.request.block_bytes {
            self.spare.push(block.reused());
        }
        Ok(())
    }

    fn check(&mut self) -> Result<(), Self::Error> {
        if (self.should_stop)() { Err((self.delivery.source, Problem::Stopped)) } else { Ok(()) }
    }
}

/// Searches `sources` in order. An error comes with the index of the source that it is about.
pub fn search(
    request: Request,
    sources: Vec<Source>,
    host: &mut impl Host,
    should_stop: &dyn Fn() -> bool,
) -> Result<(), (usize, Problem)> {
    let is_small = |path: &std::path::Path| {
        path.metadata().is_ok_and(|about| about.is_file() && about.len() < SMALL_FILE_BYTES)
    };
    let helpers = match &sources[..] {
        [Source::Named(path)] if is_small(path) => 0,
        _ => request.helpers,
    };
    let mut lead = Lead {
        request,
        host,
        should_stop,
        unopened: sources.into_iter().enumerate(),
        reading: None,
        bytes_ahead: 0,
        spare: Vec::new(),
        sifter: Sifter::new(request, should_stop),
        delivery: Delivery::new(usize::MAX),
    };
    rsregex_threads::run(&mut lead, helpers, &|jobs| {
        let closed = || jobs.are_closed();
        let mut sifter = Sifter::new(request, &closed);
        jobs.serve(|block| sifter.sift(block));
    })
}
