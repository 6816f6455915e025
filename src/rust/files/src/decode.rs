//! Converts a stream of text to UTF-8.

use std::io::{self, Cursor, Read};

/// Stands for what cannot be decoded. It is never valid in UTF-8, so its line is reported.
const UNDECODABLE: u8 = 0xFF;
/// No character or escape sequence is longer.
const LONGEST_SEQUENCE: usize = 8;
const PIECE_BYTES: u64 = 64 << 10;

/// Converts one encoding to UTF-8.
pub trait Decode {
    /// Appends as much of `input` as is valid and whole, and gives the number of bytes used.
    fn decode(&mut self, input: &[u8], out: &mut Vec<u8>) -> io::Result<usize>;

    /// The size of a code unit.
    fn unit_bytes(&self) -> usize {
        1
    }
}

/// UTF-16, with the function that reads a unit in its byte order.
pub struct Utf16<F>(pub F);

impl<F: Fn([u8; 2]) -> u16> Decode for Utf16<F> {
    fn decode(&mut self, input: &[u8], out: &mut Vec<u8>) -> io::Result<usize> {
        let units = input.chunks_exact(2).map(|pair| self.0([pair[0], pair[1]]));
        let mut used = 0;
        for c in char::decode_utf16(units).map_while(Result::ok) {
            match u8::try_from(c) {
                Ok(byte @ ..0x80) => out.push(byte),
                _ => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            }
            used += 2 * c.len_utf16();
        }
        Ok(used)
    }

    fn unit_bytes(&self) -> usize {
        2
    }
}

pub struct Decoding<R> {
    source: R,
    decoder: Box<dyn Decode>,
    undecoded: Vec<u8>,
    decoded: Cursor<Vec<u8>>,
}

impl<R: Read> Decoding<R> {
    pub fn new(source: R, decoder: Box<dyn Decode>) -> Self {
        Self { source, decoder, undecoded: Vec::new(), decoded: Cursor::default() }
    }

    /// Decodes the next piece, and says whether it was the last.
    fn refill(&mut self) -> io::Result<bool> {
        let has_ended = (&mut self.source).take(PIECE_BYTES).read_to_end(&mut self.undecoded)? == 0;
        self.decoded.set_position(0);
        let (out, mut rest) = (self.decoded.get_mut(), &self.undecoded[..]);
        out.clear();
        loop {
            rest = &rest[self.decoder.decode(rest, out)?..];
            if rest.is_empty() || (rest.len() < LONGEST_SEQUENCE && !has_ended) {
                break;
            }
            out.push(UNDECODABLE);
            rest = rest.get(self.decoder.unit_bytes()..).ok_or(io::ErrorKind::UnexpectedEof)?;
        }
        self.undecoded.drain(..self.undecoded.len() - rest.len());
        Ok(has_ended)
    }
}

impl<R: Read> Read for Decoding<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.position() == self.decoded.get_ref().len() as u64 && !self.refill()? {}
        self.decoded.read(buffer)
    }
}
