//! Cuts a stream of text into blocks of whole lines.

use std::io::{ErrorKind, Read};

use crate::block::{Block, LONGEST_TEXT};
use crate::problem::Problem;

/// Ctrl-Z, with which DOS ends a file.
pub const END_MARK: u8 = 0x1A;

pub struct Cutter<R> {
    pub source: usize,
    text: R,
    /// See [`Block::is_cut`].
    pub is_cut: bool,
    /// Whether a block ends as soon as it has a line, since more may be long in coming.
    pub is_eager: bool,
    /// What was read beyond the last block's end.
    carried: Vec<u8>,
}

/// Where the last line that surely is whole ends, if that is in `bytes[from..]`.
fn last_line_end(bytes: &[u8], from: usize) -> Option<usize> {
    let found = from + memchr::memrchr2(b'\n', b'\r', &bytes[from..])?;
    if bytes[found] == b'\n' || found + 1 < bytes.len() {
        return Some(found + 1);
    }
    // CRs are read in pairs, and an odd one out may yet be followed by a line feed.
    match bytes.iter().rev().take_while(|&&byte| byte == b'\r').count() % 2 {
        0 => Some(bytes.len()),
        _ => memchr::memrchr2(b'\n', b'\r', &bytes[from..found]).map(|end| from + end + 1),
    }
}

impl<R: Read> Cutter<R> {
    pub fn new(source: usize, text: R) -> Self {
        Self { source, text, is_cut: false, is_eager: false, carried: Vec::new() }
    }

    pub fn map<T>(self, wrap: impl FnOnce(R) -> T) -> Cutter<T> {
        let Self { source, text, is_cut, is_eager, carried } = self;
        Cutter { source, text: wrap(text), is_cut, is_eager, carried }
    }

    /// Reads about `block_bytes` into `block`, and more if a line is longer. The whole lines before a
    /// problem are kept.
    pub fn fill(&mut self, block: &mut Block, block_bytes: usize, should_stop: &dyn Fn() -> bool) {
        (block.source, block.is_cut) = (self.source, self.is_cut);
        let Err(problem) = self.read(block, block_bytes, should_stop) else { return };
        block.length = match problem {
            Problem::Excess(_) => block.length,
            Problem::CutOff | Problem::Unreadable(_) if !should_stop() => {
                last_line_end(&block.buffer[..block.length], 0).unwrap_or(0)
            }
            _ => 0,
        };
        (block.is_last, block.problem) = (true, Some(problem));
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
            let from = length.saturating_sub(1);
            let wanted = *length + block_bytes;
            // One more, for the line feed that the last line may lack.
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
            let end = match self.is_cut {
                true => memchr::memrchr(b'\n', &buffer[from..*length]).map(|end| from + end + 1),
                false => last_line_end(&buffer[..*length], from),
            };
            if *length > LONGEST_TEXT {
                return Err(Problem::TooLong);
            } else if *is_last {
                *length -= usize::from(!self.is_cut && buffer[..*length].ends_with(&[END_MARK]));
                return Ok(());
            } else if let Some(end) = end {
                self.carried.extend_from_slice(&buffer[end..*length]);
                *length = end;
                return Ok(());
            } else if should_stop() {
                return Err(Problem::Stopped);
            } else if buffer[from..*length].iter().all(|&byte| byte == 0) {
                // One zero does what a run does, before a line or inside one.
                *length = (*length).min(from + 1);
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
