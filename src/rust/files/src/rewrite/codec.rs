//! Converts a line from its file's encoding and back.

use std::io;

use yore::code_pages::CP1252;

use crate::decode::{Decode, Unicode};
use crate::open::Encoding;

/// Converts between one encoding and UTF-8.
pub trait Codec: Decode {
    /// Appends `text` in the encoding, or gives false if that lacks one of its characters.
    fn encode(&mut self, text: &str, out: &mut Vec<u8>) -> io::Result<bool>;
}

/// The codec of an encoding that any thread can convert.
pub fn built_in(encoding: Encoding) -> Option<Box<dyn Codec>> {
    match encoding {
        Encoding::Utf8 => Some(Box::new(Utf8)),
        Encoding::Unicode(unicode) => Some(Box::new(unicode)),
        Encoding::Other(name) if name.eq_ignore_ascii_case("latin1") => Some(Box::new(Latin1)),
        Encoding::Other(_) => None,
    }
}

struct Utf8;

impl Decode for Utf8 {
    fn decode(&mut self, input: &[u8], out: &mut Vec<u8>) -> io::Result<usize> {
        let valid = input.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        out.extend_from_slice(valid.as_bytes());
        Ok(valid.len())
    }

    fn unit_bytes(&self) -> usize {
        1
    }
}

impl Codec for Utf8 {
    fn encode(&mut self, text: &str, out: &mut Vec<u8>) -> io::Result<bool> {
        out.extend_from_slice(text.as_bytes());
        Ok(true)
    }
}

/// Windows-1252, as R reads latin1. The five bytes that it lacks are control characters.
struct Latin1;

impl Decode for Latin1 {
    fn decode(&mut self, input: &[u8], out: &mut Vec<u8>) -> io::Result<usize> {
        out.extend_from_slice(CP1252.decode(input).as_bytes());
        Ok(input.len())
    }

    fn unit_bytes(&self) -> usize {
        1
    }
}

impl Codec for Latin1 {
    fn encode(&mut self, text: &str, out: &mut Vec<u8>) -> io::Result<bool> {
        Ok(CP1252.encode(text).map(|bytes| out.extend_from_slice(&bytes)).is_ok())
    }
}

impl Codec for Unicode {
    fn encode(&mut self, text: &str, out: &mut Vec<u8>) -> io::Result<bool> {
        match *self {
            Self::Utf16 { is_big_endian: true } => {
                out.extend(text.encode_utf16().flat_map(u16::to_be_bytes))
            }
            Self::Utf16 { .. } => out.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Self::Utf32 { is_big_endian: true } => {
                out.extend(text.chars().map(u32::from).flat_map(u32::to_be_bytes))
            }
            Self::Utf32 { .. } => {
                out.extend(text.chars().map(u32::from).flat_map(u32::to_le_bytes))
            }
        }
        Ok(true)
    }
}
