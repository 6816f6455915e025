//! Compresses what is written.

use std::io::{self, Write};

use flate2::write::GzEncoder;
use flate2::{Compression, GzBuilder};

use crate::problem::Problem;
use crate::source::unpack::{BGZF_FIELD, Packing};
use crate::text::cut::Form;

/// BGZF is a series of gzip members with at most this much text each. See the SAM specification, 4.1.
const BGZF_TEXT_BYTES: usize = 0xFF00;
/// Where a member says how long it is, less one.
const BGZF_SIZE: std::ops::Range<usize> = 16..18;
/// Readers compare the last member with this one, which is empty.
const BGZF_END: &[u8] = b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0\x1B\0\x03\0\0\0\0\0\0\0\0\0";
/// Bytes compressed at a time, which bounds what is held.
const PIECE_BYTES: usize = 1 << 20;

pub enum Packer {
    Plain,
    Gzip(Box<GzEncoder<Vec<u8>>>),
    /// With the text of the next member.
    Bgzf(Vec<u8>),
}

impl Packer {
    pub fn gzip() -> Self {
        Self::Gzip(Box::new(GzEncoder::new(Vec::new(), Compression::default())))
    }

    pub fn bgzf() -> Self {
        Self::Bgzf(Vec::new())
    }

    pub fn like(form: &Form) -> Result<Self, Problem> {
        match form.packing {
            None => Ok(Self::Plain),
            Some(Packing::Gzip) if form.is_bgzf => Ok(Self::bgzf()),
            Some(Packing::Gzip) => Ok(Self::gzip()),
            Some(_) => Err(Problem::NotRewritable(
                "compressed in a format that is not written; give it a `to` of its own, plain or ending in .gz",
            )),
        }
    }

    /// Takes more `text`, and passes whatever is ready to `write`.
    pub fn pack(
        &mut self,
        mut text: &[u8],
        mut write: impl FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        match self {
            Self::Plain => write(text),
            Self::Gzip(encoder) => text.chunks(PIECE_BYTES).try_for_each(|piece| {
                encoder.write_all(piece)?;
                write(&std::mem::take(encoder.get_mut()))
            }),
            Self::Bgzf(waiting) => {
                while let Some((filling, rest)) =
                    text.split_at_checked(BGZF_TEXT_BYTES - waiting.len())
                {
                    waiting.extend_from_slice(filling);
                    write(&bgzf_member(&std::mem::take(waiting))?)?;
                    text = rest;
                }
                waiting.extend_from_slice(text);
                Ok(())
            }
        }
    }

    /// The last bytes of the file.
    pub fn finish(self) -> io::Result<Vec<u8>> {
        match self {
            Self::Plain => Ok(Vec::new()),
            Self::Gzip(encoder) => encoder.finish(),
            Self::Bgzf(waiting) if waiting.is_empty() => Ok(BGZF_END.into()),
            Self::Bgzf(waiting) => Ok([&bgzf_member(&waiting)?, BGZF_END].concat()),
        }
    }
}

fn bgzf_member(text: &[u8]) -> io::Result<Vec<u8>> {
    let member_at = |level| {
        let mut encoder =
            GzBuilder::new().extra([BGZF_FIELD, &[0, 0]].concat()).write(Vec::new(), level);
        encoder.write_all(text)?;
        encoder.finish()
    };
    let mut member = member_at(Compression::default())?;
    if member.len() > 1 << 16 {
        member = member_at(Compression::none())?;
    }
    let size = u16::try_from(member.len() - 1).map_err(io::Error::other)?;
    member[BGZF_SIZE].copy_from_slice(&size.to_le_bytes());
    Ok(member)
}
