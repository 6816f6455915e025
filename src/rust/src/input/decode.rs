//! Converts text to UTF-8, at the end of a buffer. Those that can meet a bad byte give false if
//! that rejects the text.

use std::collections::TryReserveError;

use crate::r::Converter;

/// What becomes of text that is not valid in its encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Invalid {
    /// Each bad byte reads as four characters, such as `<ff>`.
    Escape,
    /// Each bad sequence reads as U+FFFD.
    Substitute,
    Reject,
}

type Appended<T = ()> = Result<T, TryReserveError>;

/// The characters of bytes 0x80 to 0x9F in Windows-1252; a space where there is none.
const WINDOWS_1252: [char; 32] = [
    '€', ' ', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', ' ', 'Ž', ' ', ' ', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', ' ', 'ž', 'Ÿ',
];

#[inline]
fn append(bytes: &[u8], out: &mut Vec<u8>) -> Appended {
    out.try_reserve(bytes.len())?;
    out.extend_from_slice(bytes);
    Ok(())
}

/// Appends what stands for the bytes of one bad sequence.
fn mend(bad: &[u8], invalid: Invalid, out: &mut Vec<u8>) -> Appended<bool> {
    let digit = |value: u8| b"0123456789abcdef"[usize::from(value)];
    match invalid {
        Invalid::Reject => return Ok(false),
        Invalid::Substitute => append("\u{FFFD}".as_bytes(), out)?,
        Invalid::Escape => {
            for byte in bad {
                append(&[b'<', digit(byte >> 4), digit(byte & 15), b'>'], out)?;
            }
        }
    }
    Ok(true)
}

/// Benchmark: `latin1`.
pub fn latin1(
    bytes: &[u8],
    as_windows: bool,
    invalid: Invalid,
    out: &mut Vec<u8>,
) -> Appended<bool> {
    const PIECE: usize = 1 << 16;
    for piece in bytes.chunks(PIECE) {
        let start = out.len();
        out.try_reserve(4 * piece.len())?;
        if as_windows && piece.iter().fold(false, |any, byte| any | (0x80..0xA0).contains(byte)) {
            for &byte in piece {
                match *WINDOWS_1252.get(usize::from(byte ^ 0x80)).unwrap_or(&char::from(byte)) {
                    // Windows itself reads those as the controls with their numbers.
                    ' ' if cfg!(windows) => {
                        append(char::from(byte).encode_utf8(&mut [0; 4]).as_bytes(), out)?;
                    }
                    ' ' if byte != b' ' && invalid == Invalid::Reject => return Ok(false),
                    ' ' if byte != b' ' => _ = mend(&[byte], invalid, out)?,
                    c => append(c.encode_utf8(&mut [0; 4]).as_bytes(), out)?,
                }
            }
            continue;
        }
        // Writing two bytes each time, and moving on by one or two, takes no branch.
        out.resize(start + 2 * piece.len(), 0);
        let room = &mut out[start..];
        let mut written = 0;
        for &byte in piece {
            let first = if byte.is_ascii() { byte } else { 0xC0 | byte >> 6 };
            room[written..written + 2].copy_from_slice(&[first, byte & 0xBF]);
            written += 1 + usize::from(byte >> 7);
        }
        out.truncate(start + written);
    }
    Ok(true)
}

/// For the C locale, in which no byte above ASCII is a character.
pub fn ascii(bytes: &[u8], invalid: Invalid, out: &mut Vec<u8>) -> Appended<bool> {
    for &byte in bytes {
        if byte.is_ascii() {
            append(&[byte], out)?;
        } else if !mend(&[byte], invalid, out)? {
            return Ok(false);
        }
    }
    Ok(true)
}

pub fn utf8(bytes: &[u8], invalid: Invalid, out: &mut Vec<u8>) -> Appended<bool> {
    if invalid == Invalid::Reject {
        return Ok(false);
    }
    for chunk in bytes.utf8_chunks() {
        append(chunk.valid().as_bytes(), out)?;
        if !chunk.invalid().is_empty() {
            mend(chunk.invalid(), invalid, out)?;
        }
    }
    Ok(true)
}

/// Only R's thread may call this.
pub fn native(mut bytes: &[u8], invalid: Invalid, out: &mut Vec<u8>) -> Appended<bool> {
    let Some(mut converter) = Converter::new(c"") else { return Ok(false) };
    while let Some((bad, rest)) = converter.convert(bytes, out)?.split_at_checked(1) {
        if !mend(bad, invalid, out)? {
            return Ok(false);
        }
        bytes = rest;
    }
    converter.flush(out)?;
    Ok(true)
}

#[inline]
pub fn is_utf8(bytes: &[u8]) -> bool {
    // simdutf8 leaves anything shorter than its block to a loop that takes three times as long.
    let mut block = [0; 64];
    let padded = block.get_mut(..bytes.len()).map(|start| start.copy_from_slice(bytes)).is_some();
    simdutf8::basic::from_utf8(if padded { &block } else { bytes }).is_ok()
}
