//! From one text to a value of each common type, as R would convert it.

use crate::r::{NA, missing_real, read_real};

/// Why a value became `NA`. R words a warning for each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    Malformed,
    OutOfRange,
    /// There was no room to read it, which ends the call.
    Memory,
}

/// As the C library's `iswspace` has it, which leaves out the spaces that do not break.
fn is_blank(text: &[u8]) -> bool {
    let is_space =
        |c: char| c.is_whitespace() && !matches!(c, '\u{85}' | '\u{A0}' | '\u{2007}' | '\u{202F}');
    text.is_empty() || std::str::from_utf8(text).is_ok_and(|text| text.chars().all(is_space))
}

#[inline]
pub fn to_integer(number: f64) -> Result<i32, Fault> {
    match number {
        _ if number.is_nan() => Ok(NA),
        _ if number.abs() < -f64::from(NA) => Ok(number as i32),
        _ => Err(Fault::OutOfRange),
    }
}

pub fn to_logical(text: &[u8]) -> Result<i32, Fault> {
    match text {
        b"T" | b"TRUE" | b"true" | b"True" => Ok(1),
        b"F" | b"FALSE" | b"false" | b"False" => Ok(0),
        _ if is_blank(text) => Ok(NA),
        _ => Err(Fault::Malformed),
    }
}

#[inline(always)]
pub fn to_real(text: &[u8], scratch: &mut Vec<u8>) -> Result<f64, Fault> {
    /// A whole number of this many digits is exact in a double.
    const EXACT_DIGITS: usize = 15;
    let add_digit =
        |sum: i64, byte: &u8| byte.is_ascii_digit().then(|| 10 * sum + i64::from(byte - b'0'));
    let whole =
        (1..=EXACT_DIGITS).contains(&text.len()).then(|| text.iter().try_fold(0, add_digit));
    whole.flatten().map_or_else(|| to_real_by_r(text, scratch), |whole| Ok(whole as f64))
}

#[inline(never)]
fn to_real_by_r(text: &[u8], scratch: &mut Vec<u8>) -> Result<f64, Fault> {
    match read_real(text, scratch).map_err(|_| Fault::Memory)? {
        _ if is_blank(text) => Ok(missing_real()),
        (number, used) if is_blank(&text[used..]) => Ok(number),
        _ => Err(Fault::Malformed),
    }
}

/// What `read` makes of `text`, or `None` if that is blank.
#[inline]
pub fn unless_blank<'t, T>(
    text: &'t [u8],
    read: impl Fn(&'t [u8]) -> Option<T>,
) -> Result<Option<T>, Fault> {
    match read(text) {
        None if !is_blank(text) => Err(Fault::Malformed),
        value => Ok(value),
    }
}
