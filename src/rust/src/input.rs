//! How a call reads its strings. R picks one unit, bytes or characters, from all of them together.

use std::borrow::Cow;
use std::io::Write;

use rsregex_engine::Encoding;

use crate::failure::{FIX_ENCODING, Failure, Fallible};
use crate::r::{Element, Mark, NativeEncoding, PREFETCH_AHEAD, Session, native_encoding};
use crate::version;

/// The encoding marks that occur among a call's strings.
#[derive(Clone, Copy, Default)]
pub struct Survey(u8);

impl Survey {
    pub fn of(session: &Session, groups: &[&[Element]]) -> Fallible<Self> {
        let mut marks = 0;
        for (number, block) in groups.iter().flat_map(|group| group.chunks(1 << 20).enumerate()) {
            if number > 0 {
                session.guard(|heap| heap.check_interrupt())?;
            }
            for (place, element) in block.iter().enumerate() {
                block.get(place + 2 * PREFETCH_AHEAD).inspect(|later| later.prefetch());
                marks |= 1 << element.mark() as u8;
            }
        }
        Ok(Self(marks))
    }

    pub fn has(self, mark: Mark) -> bool {
        self.0 & 1 << mark as u8 != 0
    }

    fn is_ascii(self) -> bool {
        self.0 & !(1 << Mark::Ascii as u8) == 0
    }

    fn has_declared(self) -> bool {
        self.has(Mark::Utf8) || self.has(Mark::Latin1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Every string is ASCII, so bytes are characters.
    Ascii,
    /// Bytes, because the call or a mark says so.
    Bytes,
    /// The C locale's characters, which are bytes too.
    NativeBytes,
    /// Unicode characters.
    Unicode,
}

/// What becomes of text that is not valid in its encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Invalid {
    /// Each bad byte reads as four characters, such as `<ff>`.
    Escape,
    /// Each bad sequence reads as U+FFFD.
    Substitute,
    Reject,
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
    /// Whether latin1 is read as Windows-1252, as R reads it and stringi does not.
    pub windows_latin1: bool,
    /// Whether a leading byte-order mark is dropped, as some of stringi's functions drop it.
    pub drops_bom: bool,
    pub native: NativeEncoding,
}

/// The characters of bytes 0x80 to 0x9F in Windows-1252; U+FFFD where there is none.
const WINDOWS_1252: &str = "€\u{FFFD}‚ƒ„…†‡ˆ‰Š‹Œ\u{FFFD}Ž\u{FFFD}\u{FFFD}‘’“”•–—˜™š›œ\u{FFFD}žŸ";

impl Reading {
    #[inline]
    pub fn for_base(survey: Survey, mode: Mode, use_bytes: bool) -> Self {
        let native = if survey.is_ascii() { NativeEncoding::Utf8 } else { native_encoding() };
        let unit = match native {
            _ if use_bytes || survey.has(Mark::Bytes) => Unit::Bytes,
            _ if survey.is_ascii() => Unit::Ascii,
            NativeEncoding::Ascii if !survey.has_declared() => Unit::NativeBytes,
            _ => Unit::Unicode,
        };
        let unmarked_fixed =
            mode == Mode::Fixed && !survey.has_declared() && native == NativeEncoding::Utf8;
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
                Unit::Unicode if !unmarked_fixed => Mark::Utf8,
                Unit::Bytes if survey.has(Mark::Bytes) && version::keeps_bytes_mark() => {
                    Mark::Bytes
                }
                _ => Mark::Native,
            },
            wide: unit == Unit::Unicode,
            invalid_native: escape_unless(unmarked_fixed),
            invalid_utf8: escape_unless(mode != Mode::Extended),
            windows_latin1: true,
            drops_bom: false,
            native,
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
            windows_latin1: cfg!(windows),
            drops_bom,
            ..base
        })
    }

    /// Adapts to a pattern such as `(*UTF)a`, which reads UTF-8 even when the call counts bytes.
    pub fn require_utf8(&mut self) {
        if !std::mem::replace(&mut self.wide, true) {
            (self.invalid_native, self.invalid_utf8) = (Invalid::Reject, Invalid::Reject);
        }
    }

    pub fn encoding(&self) -> Encoding {
        match self.unit {
            Unit::Ascii => Encoding::Ascii,
            Unit::Bytes | Unit::NativeBytes => Encoding::Bytes,
            Unit::Unicode => Encoding::Utf8,
        }
    }

    /// `elements` with those that only R can decode translated to UTF-8.
    pub fn translate(
        &self,
        session: &Session,
        elements: &'static [Element],
    ) -> Fallible<&'static [Element]> {
        if self.unit != Unit::Unicode || self.native != NativeEncoding::Other {
            return Ok(elements);
        }
        let translated = session.guard(|heap| {
            let utf8 = |&element: &Element| {
                if element.mark() == Mark::Native { heap.to_utf8(element) } else { element }
            };
            heap.keep(heap.strings_of(elements.iter().map(utf8)))
        })?;
        translated.strings(session, "x")
    }

    /// The bytes to search for a string that has been [translated](Self::translate); `None` if it
    /// is invalid and so rejected. Valid UTF-8 is never copied.
    #[inline]
    pub fn decode<'b>(&self, bytes: &'b [u8], mark: Mark) -> Option<Cow<'b, [u8]>> {
        if mark == Mark::Ascii || !self.wide {
            return Some(Cow::Borrowed(bytes));
        }
        let undecodable = mark == Mark::Native
            && self.native == NativeEncoding::Ascii
            && self.unit == Unit::Unicode;
        if mark == Mark::Latin1 && self.unit == Unit::Unicode {
            return Some(Cow::Owned(self.decode_latin1(bytes)));
        }
        let bytes = if self.drops_bom {
            bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes)
        } else {
            bytes
        };
        if !undecodable && is_utf8(bytes) {
            return Some(Cow::Borrowed(bytes));
        }
        match if mark == Mark::Native { self.invalid_native } else { self.invalid_utf8 } {
            Invalid::Reject => None,
            Invalid::Substitute => {
                Some(Cow::Owned(String::from_utf8_lossy(bytes).into_owned().into_bytes()))
            }
            Invalid::Escape => {
                let mut out = Vec::new();
                for chunk in bytes.utf8_chunks() {
                    let (kept, escaped) = (
                        chunk.valid().bytes().map(|byte| (byte, undecodable && !byte.is_ascii())),
                        chunk.invalid().iter().map(|&byte| (byte, true)),
                    );
                    kept.chain(escaped).for_each(|(byte, escape)| {
                        if escape { push_escaped(byte, &mut out) } else { out.push(byte) }
                    });
                }
                Some(Cow::Owned(out))
            }
        }
    }

    fn decode_latin1(&self, bytes: &[u8]) -> Vec<u8> {
        let mut out = Vec::with_capacity(bytes.len() + bytes.len() / 4);
        for &byte in bytes {
            let windows = byte
                .checked_sub(0x80)
                .filter(|_| self.windows_latin1)
                .and_then(|index| WINDOWS_1252.chars().nth(index.into()));
            match windows.unwrap_or(char::from(byte)) {
                char::REPLACEMENT_CHARACTER => push_escaped(byte, &mut out),
                c => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
        out
    }

    /// The bytes of a pattern or replacement, called `name` if it is rejected.
    pub fn argument(
        &self,
        session: &Session,
        element: Element,
        name: &str,
    ) -> Fallible<Cow<'static, [u8]>> {
        let foreign = self.unit == Unit::Unicode
            && self.native == NativeEncoding::Other
            && element.mark() == Mark::Native;
        if foreign {
            return Ok(Cow::Owned(session.guard(|heap| heap.to_utf8(element))?.bytes().to_vec()));
        }
        Self { drops_bom: false, ..*self }
            .decode(element.bytes(), element.mark())
            .ok_or_else(|| Failure::encoding(invalid_message(name, element), None))
    }
}

fn push_escaped(byte: u8, out: &mut Vec<u8>) {
    // Writing to a vector cannot fail.
    _ = write!(out, "<{byte:02x}>");
}

#[inline]
pub fn is_utf8(bytes: &[u8]) -> bool {
    // simdutf8 leaves anything shorter than its block to a loop that takes three times as long.
    let mut block = [0; 64];
    let padded = block.get_mut(..bytes.len()).map(|start| start.copy_from_slice(bytes)).is_some();
    simdutf8::basic::from_utf8(if padded { &block } else { bytes }).is_ok()
}

/// Says that `what`, which is `element`, cannot be read, and what to do about it.
pub fn invalid_message(what: &str, element: Element) -> String {
    let how = if element.mark() == Mark::Utf8 { "UTF-8" } else { "in this locale" };
    format!("{what} is invalid {how}; {FIX_ENCODING}")
}
