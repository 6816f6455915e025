//! How a call reads its strings. R picks one unit, bytes or characters, from all of them together.

use std::borrow::Cow;
use std::ops::Range;

use rsregex_engine::{Encoding, SearchError};

use super::decode;
use super::decode::{Invalid, is_utf8};
use super::source::{Cell, Source};
use crate::r::{
    Element, FIX_ENCODING, Failure, Fallible, Mark, NativeEncoding, NativeLocale, PREFETCH_AHEAD,
    Session, version,
};

/// The encoding marks that occur among a call's strings, and the locale that gives them meaning.
#[derive(Clone, Copy)]
pub struct Survey {
    marks: u8,
    locale: NativeLocale,
}

#[inline]
fn marks_in(session: &Session, strings: &[Element]) -> Fallible<u8> {
    let mut marks = 0;
    for (number, block) in strings.chunks(1 << 20).enumerate() {
        if number > 0 {
            session.check_interrupt()?;
        }
        for (place, element) in
            block.iter().enumerate().filter(|(_, element)| !element.is_missing())
        {
            block.get(place + 2 * PREFETCH_AHEAD).inspect(|later| later.prefetch());
            marks |= 1 << element.mark() as u8;
        }
    }
    Ok(marks)
}

impl Survey {
    #[inline]
    pub fn of(session: &Session, groups: &[&[Element]]) -> Fallible<Self> {
        let mut marks = 0;
        for strings in groups {
            marks |= marks_in(session, strings)?;
        }
        Ok(Self { marks, locale: NativeLocale::current(session)? })
    }

    /// The same for the strings of `source` and some others.
    #[inline]
    pub fn of_call(session: &Session, source: Source, others: &[&[Element]]) -> Fallible<Self> {
        let survey = Self::of(session, others)?;
        Ok(match source {
            Source::Strings(strings) => {
                Self { marks: survey.marks | marks_in(session, strings)?, ..survey }
            }
            // What a batch of a query gives must not depend on where the batches were cut.
            Source::Arrow(column) if session.is_in_query() || !column.is_ascii() => {
                survey.with(Mark::Utf8)
            }
            Source::Arrow(_) => survey,
        })
    }

    /// For the patterns and replacements of a call on files, whose text is as if marked UTF-8.
    pub fn for_files(session: &Session, groups: &[&[Element]]) -> Fallible<Self> {
        let survey = Self::of(session, groups)?;
        if survey.has(Mark::Bytes) {
            let message = "files are searched as text, so the pattern cannot be marked as bytes";
            return Err(Failure::encoding(message.into(), None));
        }
        Ok(survey.with(Mark::Utf8))
    }

    /// As if there were a string with this mark too.
    pub fn with(self, mark: Mark) -> Self {
        Self { marks: self.marks | 1 << mark as u8, ..self }
    }

    pub fn has(self, mark: Mark) -> bool {
        self.marks & 1 << mark as u8 != 0
    }

    fn is_ascii(self) -> bool {
        self.marks & !(1 << Mark::Ascii as u8) == 0
    }

    /// Whether a string is marked as in an encoding that need not be the native one.
    fn has_declared(self) -> bool {
        self.has(Mark::Utf8)
            || (self.has(Mark::Latin1) && self.locale.encoding != NativeEncoding::Latin1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Every string is ASCII, so bytes are characters.
    Ascii,
    /// Bytes, because the call or a mark says so.
    Bytes,
    /// The characters of a locale in which they are bytes too.
    NativeBytes,
    /// Unicode characters.
    Unicode,
}

/// Which of base R's three engines a call stands in for; they differ over invalid text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Extended,
    Perl,
    Fixed,
}

#[derive(Clone, Copy)]
pub struct Reading {
    pub unit: Unit,
    /// The mark of new strings.
    pub output: Mark,
    /// Whether non-ASCII text is searched as UTF-8.
    pub wide: bool,
    pub invalid_native: Invalid,
    pub invalid_utf8: Invalid,
    /// For the five bytes that Windows-1252 lacks, everywhere but on Windows.
    pub invalid_latin1: Invalid,
    /// Whether latin1 is read as Windows-1252, as R reads it and stringi does not.
    pub windows_latin1: bool,
    /// Whether a leading byte-order mark is dropped, as some of stringi's functions drop it.
    pub drops_bom: bool,
    /// Whether the strings are known to be valid UTF-8, so that none needs checking.
    pub prepared: bool,
    pub locale: NativeLocale,
}

/// Where the bytes to search for a string are.
#[derive(Clone)]
pub enum Decoded<'s> {
    Own(&'s [u8]),
    /// In the buffer that it was decoded into.
    Converted(Range<usize>),
    Invalid,
}

impl Reading {
    #[inline]
    pub fn for_base(survey: Survey, mode: Mode, use_bytes: bool) -> Self {
        let native = survey.locale.encoding;
        let unit = match native {
            _ if use_bytes || survey.has(Mark::Bytes) => Unit::Bytes,
            _ if survey.is_ascii() => Unit::Ascii,
            NativeEncoding::Utf8 | NativeEncoding::MultiByte => Unit::Unicode,
            _ if survey.has_declared() => Unit::Unicode,
            _ => Unit::NativeBytes,
        };
        let unmarked_fixed = mode == Mode::Fixed && !survey.has_declared();
        let escape_unless = |rejects: bool| {
            if rejects || version::refuses_invalid_text() {
                Invalid::Reject
            } else {
                Invalid::Escape
            }
        };
        Self {
            unit,
            output: match unit {
                Unit::Unicode if !unmarked_fixed || native != NativeEncoding::Utf8 => Mark::Utf8,
                Unit::NativeBytes if survey.has(Mark::Latin1) => Mark::Latin1,
                Unit::Bytes if survey.has(Mark::Bytes) && version::keeps_bytes_mark() => {
                    Mark::Bytes
                }
                _ => Mark::Native,
            },
            wide: unit == Unit::Unicode,
            invalid_native: escape_unless(unmarked_fixed),
            invalid_utf8: escape_unless(mode != Mode::Extended),
            invalid_latin1: escape_unless(false),
            windows_latin1: true,
            drops_bom: false,
            prepared: false,
            locale: survey.locale,
        }
    }

    pub fn for_stringi(survey: Survey, drops_bom: bool) -> Fallible<Self> {
        if survey.has(Mark::Bytes) {
            return Err(Failure::encoding(
                "bytes encoding is not supported by this function".into(),
                None,
            ));
        }
        let base = Self::for_base(survey, Mode::Perl, false);
        let unit = if base.unit == Unit::Ascii { Unit::Ascii } else { Unit::Unicode };
        let invalid = Invalid::Substitute;
        Ok(Self {
            unit,
            output: Mark::Utf8,
            wide: true,
            invalid_native: invalid,
            invalid_utf8: invalid,
            invalid_latin1: Invalid::Escape,
            windows_latin1: cfg!(windows),
            drops_bom,
            ..base
        })
    }

    /// The same reading, in which no invalid text is mended.
    pub fn strictly(self) -> Self {
        Self { invalid_native: Invalid::Reject, invalid_utf8: Invalid::Reject, ..self }
    }

    /// Adapts to a pattern such as `(*UTF)a`, which reads UTF-8 even when the call counts bytes.
    pub fn require_utf8(&mut self) {
        if !std::mem::replace(&mut self.wide, true) {
            *self = self.strictly();
        }
    }

    pub fn encoding(&self) -> Encoding {
        match self.unit {
            Unit::Ascii => Encoding::Ascii,
            Unit::Bytes | Unit::NativeBytes => Encoding::Bytes,
            Unit::Unicode => Encoding::Utf8,
        }
    }

    /// Whether only R's thread can decode native strings.
    #[inline]
    pub fn needs_r(&self) -> bool {
        self.unit == Unit::Unicode && self.locale.encoding.is_foreign()
    }

    /// The mark of a new string made from one with the mark that `source` gives.
    #[inline]
    pub fn output_for(&self, source: impl FnOnce() -> Mark) -> Mark {
        match self.output {
            Mark::Latin1 if source() != Mark::Latin1 => Mark::Native,
            output => output,
        }
    }

    /// Whether [`Self::decode`] takes the string as it is, provided that it is valid UTF-8.
    #[inline]
    pub fn only_validates(&self, bytes: &[u8], mark: Mark) -> bool {
        let says_utf8 = mark == Mark::Utf8
            || (mark == Mark::Native && self.locale.encoding == NativeEncoding::Utf8);
        says_utf8 && self.wide && !self.prepared && bytes.first() != Some(&0xEF)
    }

    /// Finds the bytes to search for a string, converting it into `buffer` if need be. Valid UTF-8
    /// is never copied. Where [`Self::needs_r`] says so, only R's thread may call this.
    #[inline]
    pub fn decode<'s>(
        &self,
        mut bytes: &'s [u8],
        mark: Mark,
        buffer: &mut Vec<u8>,
    ) -> Result<Decoded<'s>, SearchError> {
        if mark == Mark::Ascii || !self.wide || self.prepared {
            return Ok(Decoded::Own(bytes));
        }
        let is_native = mark == Mark::Native && self.unit == Unit::Unicode;
        let invalid = if mark == Mark::Native { self.invalid_native } else { self.invalid_utf8 };
        let start = buffer.len();
        let valid = match self.locale.encoding {
            _ if mark == Mark::Latin1 && self.unit == Unit::Unicode => {
                decode::latin1(bytes, self.windows_latin1, self.invalid_latin1, buffer)?
            }
            native if is_native && native.is_foreign() => decode::native(bytes, invalid, buffer)?,
            NativeEncoding::Ascii if is_native && invalid != Invalid::Substitute => {
                decode::ascii(bytes, invalid, buffer)?
            }
            _ => {
                if self.drops_bom {
                    bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
                }
                if is_utf8(bytes) {
                    return Ok(Decoded::Own(bytes));
                }
                decode::utf8(bytes, invalid, buffer)?
            }
        };
        match buffer.len() - start {
            _ if !valid => Ok(Decoded::Invalid),
            length if length > i32::MAX as usize => Err(SearchError::TextTooLong),
            length => Ok(Decoded::Converted(start..start + length)),
        }
    }

    /// The bytes of a pattern or replacement, called `name` if it is rejected.
    #[inline]
    pub fn argument<'s>(&self, string: impl Into<Cell<'s>>, name: &str) -> Fallible<Cow<'s, [u8]>> {
        let Cell { bytes, mark } = string.into();
        let reading = Self { drops_bom: false, prepared: false, ..*self };
        let mut buffer = Vec::new();
        match reading.decode(bytes, mark, &mut buffer) {
            Ok(Decoded::Own(bytes)) => Ok(Cow::Borrowed(bytes)),
            Ok(Decoded::Converted(_)) => Ok(Cow::Owned(buffer)),
            Ok(Decoded::Invalid) => Err(Failure::encoding(invalid_message(name, mark), None)),
            Err(_) => Err(Failure::memory(name)),
        }
    }
}

/// Says that `what`, which has this `mark`, cannot be read, and what to do about it.
pub fn invalid_message(what: &str, mark: Mark) -> String {
    let how = match mark {
        Mark::Utf8 => "UTF-8",
        Mark::Latin1 => "latin1",
        _ => "in this locale",
    };
    format!("{what} is invalid {how}; {FIX_ENCODING}")
}
