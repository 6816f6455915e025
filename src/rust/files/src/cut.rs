//! Cuts a stream of text into blocks of whole lines.

use std::io::ErrorKind;

use crate::Problem;
use crate::open::Bytes;

/// The most bytes that a string of R's can hold.
const LONGEST_LINE: usize = i32::MAX as usize;

pub struct Cutter<'a> {
    text: Bytes<'a>,
    /// What was read beyond the last block's end.
    carried: Vec<u8>,
    pub has_ended: bool,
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

impl<'a> Cutter<'a> {
    pub fn new(text: Bytes<'a>) -> Self {
        Self { text, carried: Vec::new(), has_ended: false }
    }

    /// Reads about `block_bytes` into the start of `buffer`, more if a line is longer, and gives
    /// their number. The buffer keeps its length, so that it need not be zeroed again.
    pub fn fill(
        &mut self,
        buffer: &mut Vec<u8>,
        block_bytes: usize,
        should_stop: &dyn Fn() -> bool,
    ) -> Result<usize, Problem> {
        let mut filled = self.carried.len();
        make_room(buffer, filled)?;
        buffer[..filled].copy_from_slice(&self.carried);
        self.carried.clear();
        loop {
            let (from, wanted) = (filled.saturating_sub(1), filled + block_bytes);
            // One more, for the line feed that the last line may lack.
            make_room(buffer, wanted + 1)?;
            while filled < wanted && !self.has_ended {
                match self.text.read(&mut buffer[filled..wanted]) {
                    Ok(count) => (filled, self.has_ended) = (filled + count, count == 0),
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Err(error) => return Err(error.into()),
                }
            }
            if filled > LONGEST_LINE {
                return Err(Problem::LineTooLong);
            } else if self.has_ended {
                return Ok(filled);
            } else if let Some(end) = last_line_end(&buffer[..filled], from) {
                self.carried.extend_from_slice(&buffer[end..filled]);
                return Ok(end);
            } else if should_stop() {
                return Err(Problem::Stopped);
            }
        }
    }
}

fn make_room(buffer: &mut Vec<u8>, length: usize) -> Result<(), Problem> {
    let more = length.saturating_sub(buffer.len());
    buffer.try_reserve(more).map_err(|_| Problem::Memory)?;
    buffer.resize(buffer.len() + more, 0);
    Ok(())
}
