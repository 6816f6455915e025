//! Converts text to UTF-8, at the end of a buffer. Those that can meet a bad byte give false if
//! that rejects the text.

use std::collections::TryReserveError;

use yore::code_pages::CP1252;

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

/// The bytes that Windows-1252 lacks. Windows itself, and yore, read them as the controls with their numbers.
const NOT_IN_1252: [u8; 5] = [0x81, 0x8D, 0x8F, 0x90, 0x9D];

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
        if !as_windows {
            append(piece.iter().map(|&byte| char::from(byte)).collect::<String>().as_bytes(), out)?;
            continue;
        }
        let is_lacking = |byte: &u8| !cfg!(windows) && NOT_IN_1252.contains(byte);
        let has_lacking = piece.iter().fold(false, |any, byte| any | (0x81..0x9E).contains(byte));
        for part in piece.split_inclusive(|byte| has_lacking && is_lacking(byte)) {
            let (text, bad) =
                part.split_at(part.len() - usize::from(part.last().is_some_and(is_lacking)));
            append(CP1252.decode(text).as_bytes(), out)?;
            if !bad.is_empty() && !mend(bad, invalid, out)? {
                return Ok(false);
            }
        }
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
    simdutf8::basic::from_utf8(bytes).is_ok()
}
