//! xz, decoded as far as its data goes. The crate's reader drops the chunk in which a file is cut off,
//! which can be megabytes of text. Its stream drops only what the last 20 bytes hold.

use std::io::{self, BufRead, Read};

use lzma_rust2::{Action, Status, XzStream};

pub struct XzStreams<R> {
    packed: R,
    stream: XzStream,
    has_ended: bool,
}

impl<R: BufRead> XzStreams<R> {
    pub fn new(packed: R) -> Self {
        Self { packed, stream: XzStream::new(true), has_ended: false }
    }
}

impl<R: BufRead> Read for XzStreams<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The stream is told of the end only once it has given all that it can without knowing.
        let mut action = Action::Run;
        while !self.has_ended && !buffer.is_empty() {
            let input = self.packed.fill_buf()?;
            let is_at_end = input.is_empty();
            let step = match self.stream.process(input, buffer, action) {
                Err(error) if is_at_end && error.kind() != io::ErrorKind::OutOfMemory => break,
                step => step?,
            };
            self.packed.consume(step.bytes_consumed);
            self.has_ended = step.status == Status::StreamEnd;
            if step.bytes_produced > 0 {
                return Ok(step.bytes_produced);
            }
            match action {
                Action::Run if is_at_end => action = Action::Finish,
                Action::Run => {}
                Action::Finish => break,
            }
        }
        if self.has_ended || buffer.is_empty() {
            Ok(0)
        } else {
            Err(io::ErrorKind::UnexpectedEof.into())
        }
    }
}
