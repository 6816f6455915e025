//! Compressed data, told by its first bytes and not by its name.

mod xz;
mod zstd;

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

use crate::problem::Excess;
use xz::XzStreams;
use zstd::ZstdFrame;

const PACKED_BUFFER: usize = 64 << 10;

/// The extra field, with its length, that makes a gzip member one of BGZF's.
pub const BGZF_FIELD: &[u8] = b"BC\x02\0";

pub fn is_bgzf(head: &[u8]) -> bool {
    matches!(head, [0x1F, 0x8B, _, flags, ..] if flags & 4 != 0)
        && head.get(12..16) == Some(BGZF_FIELD)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Packing {
    /// Enough of a start to tell.
    pub const HEAD_BYTES: usize = 8;

    pub fn of(head: &[u8]) -> Option<Self> {
        Some(match head {
            [0x1F, 0x8B, ..] => Self::Gzip,
            // Text can begin with `BZh9`, so the start of the first block or of the trailer must follow.
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, 0x26, ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, 0x45, 0x38, ..] => Self::Bzip2,
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Self::Zstd,
            _ => return None,
        })
    }
}

/// Whether the few bytes of a `whole` file are the start of the format that its name's `ending` promises.
pub fn is_cut_inside_signature(ending: &str, whole: &[u8]) -> bool {
    let signature: &[u8] = match ending {
        "gz" => b"\x1F\x8B",
        "bz2" => b"BZh",
        "xz" => b"\xFD7zXZ\0",
        "zst" => b"\x28\xB5\x2F\xFD",
        "zip" => b"PK\x03\x04",
        _ => return false,
    };
    (1..Packing::HEAD_BYTES).contains(&whole.len())
        && whole.iter().zip(signature).all(|(a, b)| a == b)
}

/// The name of the format that `head` starts, if it is a known one that is not read.
pub fn unread_format(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [0x04, 0x22, 0x4D, 0x18, ..] | [0x02, 0x21, 0x4C, 0x18, ..] => "lz4",
        [0x5D, 0, 0, ..] => "lzma",
        [b'L', b'Z', b'I', b'P', 1, ..] => "lzip",
        [0x1F, 0x9D, ..] => "compress (.Z)",
        [b'7', b'z', 0xBC, 0xAF, ..] => "7z",
        [b'R', b'a', b'r', b'!', 0x1A, 7, ..] => "rar",
        _ => match head.get(257..)?.strip_prefix(b"ustar")? {
            [0, ..] | [b' ', b' ', 0, ..] => "tar",
            _ => return None,
        },
    })
}

/// A stream may be several members, one after another, and padding.
pub enum Unpacked<R: Read> {
    Plain(R),
    Gzip(Box<GzDecoder<BufReader<R>>>),
    Bzip2(Box<BzDecoder<BufReader<R>>>),
    Xz(Box<XzStreams<BufReader<R>>>),
    Zstd(Box<ZstdFrame<BufReader<R>>>),
    Ended,
}

impl<R: Read> Unpacked<R> {
    pub fn new(bytes: R, packing: Option<Packing>) -> io::Result<Self> {
        match packing {
            Some(packing) => Self::member(BufReader::with_capacity(PACKED_BUFFER, bytes), packing),
            None => Ok(Self::Plain(bytes)),
        }
    }

    fn member(packed: BufReader<R>, packing: Packing) -> io::Result<Self> {
        Ok(match packing {
            Packing::Gzip => Self::Gzip(Box::new(GzDecoder::new(packed))),
            Packing::Bzip2 => Self::Bzip2(Box::new(BzDecoder::new(packed))),
            Packing::Xz => Self::Xz(Box::new(XzStreams::new(packed))),
            Packing::Zstd => Self::Zstd(Box::new(ZstdFrame::new(packed)?)),
        })
    }

    /// What follows a member that has been read to its end.
    fn next_member(self) -> io::Result<Self> {
        let (mut packed, packing) = match self {
            Self::Gzip(member) => (member.into_inner(), Packing::Gzip),
            Self::Bzip2(member) => (member.into_inner(), Packing::Bzip2),
            Self::Zstd(frame) => (frame.into_inner(), Packing::Zstd),
            _ => return Ok(Self::Ended),
        };
        loop {
            let rest = packed.fill_buf()?;
            let zeros = rest.iter().take_while(|&&byte| byte == 0).count();
            match rest.len() {
                0 => return Ok(Self::Ended),
                _ if zeros > 0 => packed.consume(zeros),
                // Too little is at hand to tell, so the decoder will.
                ..Packing::HEAD_BYTES if matches!(rest[0], 0x1F | b'B' | 0x28 | 0x50..=0x5F) => {
                    break;
                }
                _ if Packing::of(rest) == Some(packing) => break,
                _ => return Err(io::Error::other(Excess::AfterCompressed)),
            }
        }
        Self::member(packed, packing)
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = match self {
                Self::Plain(bytes) => bytes.read(buffer)?,
                Self::Gzip(member) => member.read(buffer)?,
                Self::Bzip2(member) => member.read(buffer)?,
                Self::Xz(members) => members.read(buffer)?,
                Self::Zstd(frame) => frame.read(buffer)?,
                Self::Ended => return Ok(0),
            };
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            *self = std::mem::replace(self, Self::Ended).next_member()?;
        }
    }
}
