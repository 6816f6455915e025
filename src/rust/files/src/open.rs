//! From a source to its text in UTF-8. What it holds is told by its first bytes, not its name.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};

use crate::decode::{Decode, Decoding, Utf16};
use crate::{Host, Problem, Source};

pub type Bytes<'a> = Box<dyn Read + 'a>;

/// A zero byte among this many at the start shows that a file is not plain text.
const HEAD_BYTES: usize = 8 << 10;
const PACKED_BUFFER: usize = 64 << 10;

/// UTF-32's marks come first, since one begins with UTF-16's.
const BYTE_ORDER_MARKS: [(&[u8], &str); 5] = [
    (b"\xFF\xFE\0\0", "UTF-32LE"),
    (b"\0\0\xFE\xFF", "UTF-32BE"),
    (b"\xEF\xBB\xBF", "UTF-8"),
    (b"\xFF\xFE", "UTF-16LE"),
    (b"\xFE\xFF", "UTF-16BE"),
];

fn read_head(bytes: &mut Bytes) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD_BYTES);
    bytes.take(HEAD_BYTES as u64).read_to_end(&mut head)?;
    Ok(head)
}

fn rejoin(head: Vec<u8>, rest: Bytes) -> Bytes {
    Box::new(Cursor::new(head).chain(rest))
}

/// The first bytes of what `bytes` holds once it is unpacked, and the rest.
fn unpack(mut bytes: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let head = read_head(&mut bytes)?;
    let unpacker: fn(BufReader<Bytes>) -> Bytes = match head[..] {
        [0x1F, 0x8B, ..] => |packed| Box::new(flate2::bufread::MultiGzDecoder::new(packed)),
        // Text can begin with `BZh9`, so the start of the first block or of the trailer must follow.
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, 0x26, ..]
        | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, 0x45, 0x38, ..] => {
            |packed| Box::new(bzip2::bufread::MultiBzDecoder::new(packed))
        }
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => {
            |packed| Box::new(lzma_rust2::XzReader::new(packed, true))
        }
        _ => return Ok((head, bytes)),
    };
    let mut unpacked = unpacker(BufReader::with_capacity(PACKED_BUFFER, rejoin(head, bytes)));
    Ok((read_head(&mut unpacked)?, unpacked))
}

/// `None` for UTF-8, which needs no decoder.
fn decoder(encoding: &str, host: &impl Host) -> Result<Option<Box<dyn Decode>>, Problem> {
    Ok(Some(match encoding.to_ascii_uppercase().replace('-', "").as_str() {
        "UTF8" | "UTF8BOM" => return Ok(None),
        "UTF16LE" => Box::new(Utf16(u16::from_le_bytes)),
        "UTF16BE" => Box::new(Utf16(u16::from_be_bytes)),
        _ => host.decoder(encoding).ok_or(Problem::UnknownEncoding)?,
    }))
}

/// The text of `source`, or `None` if it is to be skipped.
pub fn open<'a>(
    source: Source<'a>,
    encoding: Option<&str>,
    host: &impl Host,
) -> Result<Option<Bytes<'a>>, Problem> {
    let is_listed = matches!(source, Source::Listed(_));
    let (mut head, rest) = unpack(match source {
        Source::Named(path) | Source::Listed(path) => Box::new(File::open(path)?),
        Source::Stream(bytes) => bytes,
    })?;
    let marked = BYTE_ORDER_MARKS.iter().find(|(mark, _)| head.starts_with(mark));
    head.drain(..marked.map_or(0, |(mark, _)| mark.len()));
    let encoding = marked.map(|marked| marked.1).or(encoding);
    let text = match decoder(encoding.unwrap_or("UTF-8"), host)? {
        None => rest,
        Some(decoder) => {
            let mut decoded: Bytes = Box::new(Decoding::new(rejoin(head, rest), decoder));
            head = read_head(&mut decoded)?;
            decoded
        }
    };
    match memchr::memchr(0, &head) {
        Some(_) if is_listed => Ok(None),
        Some(_) if encoding.is_none() => Err(Problem::Binary),
        _ => Ok(Some(rejoin(head, text))),
    }
}
