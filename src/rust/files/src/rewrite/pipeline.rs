//! The caller's thread's part in rewriting one file: it reads ahead of the others, and writes behind them.

use std::io::{ErrorKind, Read};
use std::sync::atomic::Ordering;

use rsregex_threads::Leader;

use super::codec::{self, Codec};
use super::draft::Writer;
use super::lines::{Block, Rewriter, Tally};
use super::request::{Host, Request};
use super::units::Units;
use crate::block::LONGEST_TEXT;
use crate::open::Encoding;
use crate::problem::{Notice, Problem};

/// No more is read while this much is under way, however long the lines are.
const BYTES_AHEAD: usize = 16 << 20;

/// A request that the encoding of one file has been found to allow.
pub struct Conversion<'a> {
    request: Request<'a>,
    encoding: Encoding<'a>,
    codec: Box<dyn Codec>,
    units: Units,
}

impl<'a> Conversion<'a> {
    pub fn new(
        request: Request<'a>,
        encoding: Encoding<'a>,
        host: &impl Host,
    ) -> Result<Self, Problem> {
        let mut codec = match (codec::built_in(encoding), encoding) {
            (None, Encoding::Other(name)) => host.codec(name),
            (built_in, _) => built_in,
        }
        .ok_or(Problem::UnknownEncoding)?;
        let units = Units::of(&mut *codec)?;
        for (index, replacement) in request.replacements.iter().enumerate() {
            if !codec.encode(replacement, &mut Vec::new())? {
                return Err(Problem::UnencodableReplacement(index));
            }
        }
        Ok(Self { request, encoding, codec, units })
    }

    /// Gives the number of lines changed.
    pub fn run(
        self,
        bytes: impl Read,
        writer: &mut Writer,
        host: &mut impl Host,
        should_stop: &dyn Fn() -> bool,
    ) -> Result<u64, Problem> {
        let Self { request, encoding, codec, units } = self;
        let is_utf8 = matches!(encoding, Encoding::Utf8);
        let mut lead = Lead {
            request,
            reader: Reader { bytes, units, carried: Vec::new(), has_ended: false },
            rewriter: Rewriter::new(request, codec, is_utf8, units, should_stop),
            writer,
            should_stop,
            spare: Vec::new(),
            bytes_ahead: 0,
            tally: Tally::default(),
        };
        // A file of one block needs no helper, and only this thread can use the host's codec.
        if let Some(mut first) = lead.next() {
            lead.work(&mut first);
            lead.finish(first)?;
        }
        let can_be_helped = !lead.reader.has_ended && codec::built_in(encoding).is_some();
        rsregex_threads::run(
            &mut lead,
            if can_be_helped { request.helpers } else { 0 },
            &|jobs| {
                let Some(codec) = codec::built_in(encoding) else { return };
                let closed = || jobs.are_closed();
                let mut rewriter = Rewriter::new(request, codec, is_utf8, units, &closed);
                jobs.serve(|block| rewriter.rewrite(block));
            },
        )?;
        if !lead.reader.has_ended {
            return Err(Problem::Stopped);
        }
        let Tally { changed, first_invalid, first_zero, needs_dictionary, .. } = lead.tally;
        let notices = [
            first_invalid.map(Notice::Invalid),
            first_zero.map(Notice::Zero),
            needs_dictionary.then_some(Notice::NeedsDictionary),
        ];
        notices.into_iter().flatten().for_each(|notice| host.notice(notice));
        Ok(changed)
    }
}

struct Reader<R> {
    bytes: R,
    units: Units,
    /// What was read beyond the last block's end.
    carried: Vec<u8>,
    has_ended: bool,
}

impl<R: Read> Reader<R> {
    /// Reads about `block_bytes` into `source`, and more if a line is longer.
    fn fill(
        &mut self,
        source: &mut Vec<u8>,
        block_bytes: usize,
        should_stop: &dyn Fn() -> bool,
    ) -> Result<(), Problem> {
        source.try_reserve(self.carried.len())?;
        source.append(&mut self.carried);
        loop {
            let from = source.len();
            source.try_reserve(block_bytes)?;
            source.resize(from + block_bytes, 0);
            let read = self.bytes.read(&mut source[from..]);
            source.truncate(from + read.as_ref().map_or(0, |&count| count));
            match read {
                Ok(0) => {
                    self.has_ended = true;
                    return Ok(());
                }
                Err(error) if error.kind() != ErrorKind::Interrupted => return Err(error.into()),
                _ => {}
            }
            if let Some(end) = self.units.whole_lines(source, from) {
                self.carried.extend(source.drain(end..));
                return Ok(());
            } else if source.len() > LONGEST_TEXT {
                return Err(Problem::TooLong);
            } else if should_stop() {
                return Err(Problem::Stopped);
            }
        }
    }
}

struct Lead<'a, R> {
    request: Request<'a>,
    reader: Reader<R>,
    rewriter: Rewriter<'a>,
    writer: &'a mut Writer,
    should_stop: &'a dyn Fn() -> bool,
    spare: Vec<Block>,
    bytes_ahead: usize,
    /// Of the blocks that have been written. Its lines count from 1.
    tally: Tally,
}

impl<R: Read> Leader for Lead<'_, R> {
    type Job = Block;
    type Error = Problem;

    fn next(&mut self) -> Option<Block> {
        if self.reader.has_ended || self.bytes_ahead > BYTES_AHEAD || (self.should_stop)() {
            return None;
        }
        let mut block = self.spare.pop().unwrap_or_default();
        block.problem =
            self.reader.fill(&mut block.source, self.request.block_bytes, self.should_stop).err();
        self.reader.has_ended |= block.problem.is_some();
        block.is_last = self.reader.has_ended;
        self.bytes_ahead += block.source.len();
        Some(block)
    }

    fn work(&mut self, block: &mut Block) {
        self.rewriter.rewrite(block);
    }

    fn finish(&mut self, block: Block) -> Result<(), Problem> {
        let Block { mut source, mut rewritten, tally, problem, .. } = block;
        let first_line = self.tally.lines + 1;
        let in_file = |line: u64| first_line + line;
        match problem {
            None => {}
            Some(Problem::Search(error, line)) => {
                return Err(Problem::Search(error, in_file(line)));
            }
            Some(Problem::UnencodableLine(line)) => {
                return Err(Problem::UnencodableLine(in_file(line)));
            }
            Some(Problem::Irreversible(line)) => return Err(Problem::Irreversible(in_file(line))),
            Some(problem) => return Err(problem),
        }
        self.writer.write(&rewritten).map_err(Problem::Unwritable)?;
        self.tally = Tally {
            lines: self.tally.lines + tally.lines,
            changed: self.tally.changed + tally.changed,
            first_invalid: self.tally.first_invalid.or(tally.first_invalid.map(in_file)),
            first_zero: self.tally.first_zero.or(tally.first_zero.map(in_file)),
            needs_dictionary: self.tally.needs_dictionary || tally.needs_dictionary,
        };
        self.bytes_ahead -= source.len();
        if let Some(progress) = self.request.progress {
            progress.fetch_add(source.len() as u64, Ordering::Relaxed);
        }
        if source.len().max(rewritten.len()) <= 4 * self.request.block_bytes {
            source.clear();
            rewritten.clear();
            self.spare.push(Block { source, rewritten, ..Block::default() });
        }
        Ok(())
    }

    fn check(&mut self) -> Result<(), Problem> {
        if (self.should_stop)() { Err(Problem::Stopped) } else { Ok(()) }
    }
}
