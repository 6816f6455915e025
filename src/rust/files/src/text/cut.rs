//! Cuts a stream of text into blocks of whole lines.

use std::collections::TryReserveError;
use std::io::{ErrorKind, Read};

use super::codec::BuiltIn;
use super::units::Units;
use crate::problem::Problem;
use crate::source::unpack::Packing;

/// The most bytes that a string of R's can hold.
pub const LONGEST_TEXT: usize = i32::MAX as usize;
/// The most bytes of a file that is taken as one text.
pub const LONGEST_WHOLE: usize = 1 << 30;

/// Where blocks may end.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Cuts {
    /// Wherever `readLines()` ends a line.
    #[default]
    LineEnds,
    /// Only at line feeds, whatever else the lines hold, since they have been cut once already.
    LineFeeds,
    /// Only where the source ends.
    Never,
}

/// How the text of a source's blocks is written.
#[derive(Clone, Copy)]
pub struct Form {
    /// `None` for the host's.
    pub encoding: Option<BuiltIn>,
    pub units: Units,
    pub cuts: Cuts,
    /// Whether the blocks are the source's own bytes, and not only its text.
    pub is_verbatim: bool,
    /// The byte order mark that came before the first block, or nothing.
    pub mark: &'static [u8],
    pub packing: Option<Packing>,
    pub is_bgzf: bool,
}

impl Default for Form {
    fn default() -> Self {
        Self {
            encoding: Some(BuiltIn::Utf8),
            units: Units::BYTES,
            cuts: Cuts::LineEnds,
            is_verbatim: false,
            mark: b"",
            packing: None,
            is_bgzf: false,
        }
    }
}

/// Some whole lines of one source.
#[derive(Default)]
pub struct Block {
    pub source: usize,
    pub form: Form,
    /// The bytes in the source's earlier blocks.
    pub offset: u64,
    /// The text is the first `length` bytes. There is room for one more.
    pub buffer: Vec<u8>,
    pub length: usize,
    /// Whether its source has no more.
    pub is_last: bool,
    /// What comes after its lines. A line in it is counted from the block's start.
    pub problem: Option<Problem>,
}

impl Block {
    pub fn text(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// Moves all but the text to a block that holds only these `pieces`.
    pub fn reduced_to<'p>(
        &mut self,
        pieces: impl Iterator<Item = &'p [u8]> + Clone,
    ) -> Result<Self, TryReserveError> {
        let mut buffer = Vec::new();
        buffer.try_reserve_exact(pieces.clone().map(<[u8]>::len).sum())?;
        pieces.for_each(|piece| buffer.extend_from_slice(piece));
        Ok(Self { length: buffer.len(), buffer, problem: self.problem.take(), ..*self })
    }
}

pub struct Cutter<R> {
    pub source: usize,
    text: R,
    form: Form,
    offset: u64,
    /// Whether a block ends as soon as it has a line, since more may be long in coming.
    pub is_eager: bool,
    /// What was read beyond the last block's end.
    carried: Vec<u8>,
}

impl<R: Read> Cutter<R> {
    pub fn new(source: usize, text: R, form: Form) -> Self {
        Self { source, text, form, offset: 0, is_eager: false, carried: Vec::new() }
    }

    pub fn map<T>(self, wrap: impl FnOnce(R) -> T) -> Cutter<T> {
        let Self { source, text, form, offset, is_eager, carried } = self;
        Cutter { source, text: wrap(text), form, offset, is_eager, carried }
    }

    /// Reads about `block_bytes` into `block`, and more if a line is longer. The whole lines before a
    /// problem are kept.
    pub fn fill(&mut self, block: &mut Block, block_bytes: usize, should_stop: &dyn Fn() -> bool) {
        let buffer = std::mem::take(&mut block.buffer);
        *block = Block {
            source: self.source,
            form: self.form,
            offset: self.offset,
            buffer,
            ..Block::default()
        };
        if let Err(problem) = self.read(block, block_bytes, should_stop) {
            block.length = match problem {
                Problem::Excess(_) => block.length,
                Problem::CutOff | Problem::Unreadable(_) if !should_stop() => {
                    self.last_cut(block.text(), 0).unwrap_or(0)
                }
                _ => 0,
            };
            block.is_last = true;
            block.problem = Some(problem);
        }
        self.offset += block.length as u64;
    }

    /// How many of `bytes` can be a block. There is no such place before `from`.
    fn last_cut(&self, bytes: &[u8], from: usize) -> Option<usize> {
        match self.form.cuts {
            Cuts::LineEnds => self.form.units.whole_lines(bytes, from),
            Cuts::LineFeeds => memchr::memrchr(b'\n', &bytes[from..]).map(|end| from + end + 1),
            Cuts::Never => None,
        }
    }

    /// The buffer keeps its length, so that it need not be zeroed again.
    fn read(
        &mut self,
        Block { buffer, length, is_last, .. }: &mut Block,
        block_bytes: usize,
        should_stop: &dyn Fn() -> bool,
    ) -> Result<(), Problem> {
        make_room(buffer, self.carried.len())?;
        buffer[..self.carried.len()].copy_from_slice(&self.carried);
        *length = self.carried.drain(..).len();
        loop {
            let from = *length;
            let wanted = *length + block_bytes;
            make_room(buffer, wanted + 1)?;
            while *length < wanted && !*is_last {
                match self.text.read(&mut buffer[*length..wanted]) {
                    Ok(count) => (*length, *is_last) = (*length + count, count == 0),
                    Err(error) if error.kind() == ErrorKind::Interrupted && should_stop() => {
                        return Err(Problem::Stopped);
                    }
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    Err(error) => return Err(error.into()),
                }
                if self.is_eager {
                    break;
                }
            }
            if self.form.cuts == Cuts::Never && *length > LONGEST_WHOLE {
                return Err(Problem::TooLarge);
            } else if *length > LONGEST_TEXT {
                return Err(Problem::TooLong);
            } else if *is_last {
                return Ok(());
            } else if let Some(end) = self.last_cut(&buffer[..*length], from) {
                self.carried.try_reserve(*length - end)?;
                self.carried.extend_from_slice(&buffer[end..*length]);
                *length = end;
                return Ok(());
            } else if should_stop() {
                return Err(Problem::Stopped);
            } else if !self.form.is_verbatim && buffer[from..*length].iter().all(|&byte| byte == 0)
            {
                // Inside a line, one zero does what a run does.
                *length = (*length).min(from + usize::from(!buffer[..from].ends_with(&[0])));
            }
        }
    }
}

/// Room grows by an eighth at a time, so that a line too long is refused in little more than it takes.
fn make_room(buffer: &mut Vec<u8>, length: usize) -> Result<(), Problem> {
    if length > buffer.capacity() {
        buffer.try_reserve_exact(length + buffer.len() / 8 - buffer.len())?;
    }
    buffer.resize(buffer.len().max(length), 0);
    Ok(())
}
