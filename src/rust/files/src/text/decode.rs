//! Converts a stream of text to UTF-8.

use std::io::{self, Cursor, Read};

use super::codec::Codec;
use crate::problem::Excess;

/// Stands for what cannot be decoded. It is never valid in UTF-8, so its line is reported.
const UNDECODABLE: u8 = 0xFF;
/// No character or escape sequence is longer.
const LONGEST_SEQUENCE: usize = 8;
const PIECE_BYTES: usize = 64 << 10;

/// With no decoder, the text is UTF-8 already and is passed on.
pub struct Decoding<R, D: ?Sized> {
    source: R,
    decoder: Option<Box<D>>,
    undecoded: Vec<u8>,
    decoded: Cursor<Vec<u8>>,
    /// How the source ended, once it has.
    ending: Option<io::Result<usize>>,
}

impl<R: Read, D: Codec + ?Sized> Decoding<R, D> {
    pub fn new(source: R, decoder: Option<Box<D>>) -> Self {
        Self { source, decoder, undecoded: Vec::new(), decoded: Cursor::default(), ending: None }
    }

    fn refill(&mut self) -> io::Result<()> {
        let Self { source, decoder: Some(decoder), undecoded, decoded, ending } = self else {
            return Ok(());
        };
        let carried = undecoded.len();
        undecoded.resize(carried + PIECE_BYTES, 0);
        let read = source.read(&mut undecoded[carried..]);
        undecoded.truncate(carried + read.as_ref().map_or(0, |&count| count));
        if read.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::Interrupted) {
            return read.map(drop);
        }
        *ending = (undecoded.len() == carried).then_some(read);
        decoded.set_position(0);
        let out = decoded.get_mut();
        let mut rest = &undecoded[..];
        out.clear();
        loop {
            rest = &rest[decoder.decode(rest, out)?..];
            if rest.len() < if ending.is_some() { decoder.unit_bytes() } else { LONGEST_SEQUENCE } {
                break;
            }
            rest = &rest[decoder.bad_bytes(rest, out)?.min(rest.len())..];
            out.push(UNDECODABLE);
        }
        if let Some(ending) = ending {
            decoder.flush(out)?;
            if ending.is_ok() && !rest.is_empty() {
                *ending = Err(io::Error::other(Excess::PartOfUnit));
            }
        }
        undecoded.drain(..undecoded.len() - rest.len());
        Ok(())
    }
}

impl<R: Read, D: Codec + ?Sized> Read for Decoding<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.decoder.is_none() {
            return self.source.read(buffer);
        }
        while self.decoded.position() == self.decoded.get_ref().len() as u64 {
            match &mut self.ending {
                Some(ending) => return std::mem::replace(ending, Ok(0)),
                None => self.refill()?,
            }
        }
        self.decoded.read(buffer)
    }
}
