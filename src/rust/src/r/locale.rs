//! The locale that R is running in.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_int};

use rsregex_engine::{ByteRules, ByteTraits, Named};

use super::failure::Fallible;
use super::ffi;
use super::new;
use super::session::Session;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NativeEncoding {
    Utf8,
    /// The C locale's.
    Ascii,
    /// One in which strings marked as latin1 are native.
    Latin1,
    SingleByte,
    MultiByte,
}

#[derive(Clone, Copy)]
pub struct NativeLocale {
    pub encoding: NativeEncoding,
    /// Whether the C library's capital of `i` has a dot.
    pub turkish: bool,
    /// Whether R gives extended patterns classes and case of its own, and not the C library's.
    pub has_own_tables: bool,
    /// The classes and case of single bytes, where they are not the C locale's.
    pub byte_rules: Option<ByteRules>,
}

thread_local! {
    /// The locale of the previous call, and its name.
    static LATEST: RefCell<Option<(CString, NativeLocale)>> = const { RefCell::new(None) };
}

unsafe extern "C" {
    fn isalnum(byte: c_int) -> c_int;
    fn isalpha(byte: c_int) -> c_int;
    fn iscntrl(byte: c_int) -> c_int;
    fn isgraph(byte: c_int) -> c_int;
    fn islower(byte: c_int) -> c_int;
    fn isprint(byte: c_int) -> c_int;
    fn ispunct(byte: c_int) -> c_int;
    fn isspace(byte: c_int) -> c_int;
    fn isupper(byte: c_int) -> c_int;
    fn tolower(byte: c_int) -> c_int;
    fn toupper(byte: c_int) -> c_int;
}

fn traits(byte: u8) -> ByteTraits {
    let code = c_int::from(byte);
    // SAFETY: these functions take any value of an unsigned char.
    let (tests, upper, lower) = unsafe {
        let tests = [
            (Named::Alnum, isalnum(code) != 0),
            (Named::Alpha, isalpha(code) != 0),
            (Named::Ascii, byte.is_ascii()),
            (Named::Blank, isspace(code) != 0 && !(b'\n'..=b'\r').contains(&byte)),
            (Named::Cntrl, iscntrl(code) != 0),
            (Named::Digit, byte.is_ascii_digit()),
            (Named::Graph, isgraph(code) != 0),
            (Named::Lower, islower(code) != 0),
            (Named::Print, isprint(code) != 0),
            (Named::Punct, ispunct(code) != 0),
            (Named::Space, isspace(code) != 0),
            (Named::Upper, isupper(code) != 0),
            (Named::Word, isalnum(code) != 0 || byte == b'_'),
            (Named::Xdigit, byte.is_ascii_hexdigit()),
        ];
        (tests, toupper(code) as u8, tolower(code) as u8)
    };
    let classes = tests.iter().map(|&(named, holds)| u16::from(holds) << named as u16).sum();
    ByteTraits { classes, upper, lower }
}

impl NativeLocale {
    #[inline]
    pub fn current(session: &Session) -> Fallible<Self> {
        // SAFETY: asking for the name always gives a C string, which lasts until the locale changes.
        let name = unsafe { CStr::from_ptr(ffi::rsregex_locale_name()) };
        let known = LATEST.with_borrow(|latest| {
            latest.as_ref().filter(|(known, _)| **known == *name).map(|&(_, locale)| locale)
        });
        known.map_or_else(|| Self::learn(session, name.to_owned()), Ok)
    }

    /// R is asked, so that its own rules say which names mean UTF-8 on each system.
    #[cold]
    fn learn(session: &Session, name: CString) -> Fallible<Self> {
        let facts = session.make(new::call(c"locale_facts", &[]))?;
        let holds = |fact| facts.field(session, fact)?.is_true(session);
        let encoding = match () {
            () if holds("is_utf8")? => NativeEncoding::Utf8,
            () if holds("is_multibyte")? => NativeEncoding::MultiByte,
            () if holds("is_plain")? => NativeEncoding::Ascii,
            () if holds("is_latin1")? => NativeEncoding::Latin1,
            () => NativeEncoding::SingleByte,
        };
        let turkish = traits(b'i').upper != b'I' || traits(b'I').lower != b'i';
        let has_own_tables = holds("has_own_tables")?;
        let all_traits: [ByteTraits; 256] = std::array::from_fn(|byte| traits(byte as u8));
        // macOS takes bytes for Latin-1 even in a UTF-8 locale.
        let has_high_classes = all_traits[128..].iter().any(|traits| traits.classes != 0);
        let has_rules = turkish || encoding.has_high_letters() || has_high_classes;
        let byte_rules = has_rules.then(|| ByteRules::new(all_traits)).flatten();
        let locale = Self { encoding, turkish, has_own_tables, byte_rules };
        LATEST.set(Some((name, locale)));
        Ok(locale)
    }
}

impl NativeEncoding {
    /// Whether each byte above ASCII is a character.
    pub fn has_high_letters(self) -> bool {
        matches!(self, Self::Latin1 | Self::SingleByte)
    }

    /// Whether only R can translate it.
    pub fn is_foreign(self) -> bool {
        !matches!(self, Self::Utf8 | Self::Ascii)
    }
}

/// The length of the native character that starts `bytes`, if one does.
pub fn native_char_bytes(bytes: &[u8]) -> Option<usize> {
    // SAFETY: it reads no more than the length that it is given.
    Some(unsafe { ffi::rsregex_char_bytes(bytes.as_ptr().cast(), bytes.len()) })
        .filter(|&length| length > 0)
}
