//! What an encoding's name means, and converting between that and UTF-8.

use std::io;

use yore::code_pages::CP1252;

/// The library allocates what it gives back, so it is given this much at a time.
const PIECE_BYTES: usize = 64 << 10;

/// Converts between one encoding and UTF-8.
pub trait Codec {
    /// Appends as much of `input` as is valid and whole, and gives the number of bytes used.
    fn decode(&mut self, input: &[u8], out: &mut Vec<u8>) -> io::Result<usize>;

    /// Appends `text` in the encoding, or gives false if that lacks one of its characters.
    fn encode(&mut self, text: &str, out: &mut Vec<u8>) -> io::Result<bool>;

    /// The size of a code unit.
    fn unit_bytes(&self) -> usize;

    /// The length of the bad character with which `input` starts, after appending what comes before it.
    fn bad_bytes(&mut self, _input: &[u8], _out: &mut Vec<u8>) -> io::Result<usize> {
        Ok(self.unit_bytes())
    }

    /// Appends what has been held back to see what follows it.
    fn flush(&mut self, _out: &mut Vec<u8>) -> io::Result<()> {
        Ok(())
    }
}

/// The encodings that any thread can convert. Any other is the host's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BuiltIn {
    Utf8,
    /// Windows-1252, as R reads latin1. The five bytes that it lacks are control characters.
    Latin1,
    Utf16 {
        is_big_endian: bool,
    },
    Utf32 {
        is_big_endian: bool,
    },
}

impl BuiltIn {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name.to_ascii_uppercase().replace('-', "").as_str() {
            "UTF8" | "UTF8BOM" => Self::Utf8,
            "LATIN1" => Self::Latin1,
            "UTF16LE" => Self::Utf16 { is_big_endian: false },
            "UTF16BE" => Self::Utf16 { is_big_endian: true },
            "UTF32LE" => Self::Utf32 { is_big_endian: false },
            "UTF32BE" => Self::Utf32 { is_big_endian: true },
            _ => return None,
        })
    }
}

fn append(bytes: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
    out.try_reserve(bytes.len())?;
    out.extend_from_slice(bytes);
    Ok(())
}

impl Codec for BuiltIn {
    fn decode(&mut self, input: &[u8], out: &mut Vec<u8>) -> io::Result<usize> {
        let mut push = |c: char| {
            out.try_reserve(4)?;
            match u8::try_from(c) {
                Ok(byte @ ..0x80) => out.push(byte),
                _ => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            }
            io::Result::Ok(c)
        };
        match *self {
            Self::Utf8 => {
                let valid = input.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                append(valid.as_bytes(), out).map(|()| valid.len())
            }
            Self::Latin1 => {
                input
                    .chunks(PIECE_BYTES)
                    .try_for_each(|piece| append(CP1252.decode(piece).as_bytes(), out))?;
                Ok(input.len())
            }
            Self::Utf16 { is_big_endian } => {
                let units =
                    input.chunks_exact(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]]));
                let units = units.map(|unit| if is_big_endian { unit.swap_bytes() } else { unit });
                char::decode_utf16(units)
                    .map_while(Result::ok)
                    .map(|c| Ok(2 * push(c)?.len_utf16()))
                    .sum()
            }
            Self::Utf32 { is_big_endian } => {
                let units =
                    input.chunks_exact(4).flat_map(<[u8; 4]>::try_from).map(u32::from_le_bytes);
                let units = units.map(|unit| if is_big_endian { unit.swap_bytes() } else { unit });
                units.map_while(char::from_u32).map(|c| push(c).map(|_| 4)).sum()
            }
        }
    }

    fn encode(&mut self, text: &str, out: &mut Vec<u8>) -> io::Result<bool> {
        out.try_reserve(self.unit_bytes() * text.len())?;
        let code_points = || text.chars().map(u32::from);
        match *self {
            Self::Utf8 => out.extend_from_slice(text.as_bytes()),
            Self::Latin1 => {
                let mut rest = text;
                while !rest.is_empty() {
                    let end = (PIECE_BYTES..rest.len()).find(|&at| rest.is_char_boundary(at));
                    let piece;
                    (piece, rest) = rest.split_at(end.unwrap_or(rest.len()));
                    let Ok(bytes) = CP1252.encode(piece) else { return Ok(false) };
                    out.extend_from_slice(&bytes);
                }
            }
            Self::Utf16 { is_big_endian: true } => {
                out.extend(text.encode_utf16().flat_map(u16::to_be_bytes))
            }
            Self::Utf16 { .. } => out.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Self::Utf32 { is_big_endian: true } => {
                out.extend(code_points().flat_map(u32::to_be_bytes))
            }
            Self::Utf32 { .. } => out.extend(code_points().flat_map(u32::to_le_bytes)),
        }
        Ok(true)
    }

    fn unit_bytes(&self) -> usize {
        match self {
            Self::Utf8 | Self::Latin1 => 1,
            Self::Utf16 { .. } => 2,
            Self::Utf32 { .. } => 4,
        }
    }
}
