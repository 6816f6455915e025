//! From the pattern and flags of a base R function to a compiled pattern and a way to read text.

use std::sync::Arc;

use rsregex_engine::{Dialect, Encoding, Locale, Options, Regex};

use super::arguments::{Common, Flags};
use super::compiled::compile;
use super::flags::{flag, strict_flag};
use super::reading::{Mode, Reading, Survey, Unit};
use super::source::Source;
use super::texts::Texts;
use crate::r::{Element, Failure, Fallible, NativeEncoding, Session, Value, constants, version};

/// The newest layout of an `rx()` object. The attributes that are read here are in all of them.
const RX_FORMAT: i32 = 2;

/// The dialects by the names that `rx()` gives them.
pub const DIALECTS: [(&str, Dialect); 6] = [
    ("extended", Dialect::Extended),
    ("perl", Dialect::Perl),
    ("fixed", Dialect::Fixed),
    ("icu", Dialect::Icu),
    ("terr", Dialect::Terr),
    ("word", Dialect::Word),
];

pub fn dialect_named(session: &Session, name: Value) -> Fallible<Dialect> {
    let name = name.strings(session, "dialect")?.first().map(|name| name.bytes());
    let named = DIALECTS.iter().find(|named| Some(named.0.as_bytes()) == name);
    named.map(|named| named.1).ok_or_else(|| Failure::invalid_argument("dialect"))
}

/// The flags of a call, as it gave them.
#[derive(Clone, Copy, Default)]
pub struct Switches {
    pub ignore_case: bool,
    pub perl: bool,
    pub fixed: bool,
    pub use_bytes: bool,
}

/// What a call's flags and the class of its pattern say.
#[derive(Clone, Copy, Default)]
pub struct Settings {
    pub options: Options,
    pub use_bytes: bool,
    /// Whether the pattern came from `rx()`.
    pub is_rx: bool,
}

impl Settings {
    /// The settings that `rx()` stored, or `None` for a plain string.
    pub fn of_rx(session: &Session, pattern: Value) -> Fallible<Option<Self>> {
        if !pattern.is_rx(session)? {
            return Ok(None);
        }
        let names = constants();
        match pattern.attribute(names.format).integers(session)? {
            Some([1..=RX_FORMAT]) => {}
            Some([later]) if *later > RX_FORMAT => {
                return Err(Failure::argument(
                    "this rx() pattern was made by a later release of rsregex",
                ));
            }
            _ => {
                return Err(Failure::argument(
                    "this pattern has the class of an rx() pattern but not its attributes",
                ));
            }
        }
        let dialect = dialect_named(session, pattern.attribute(names.dialect))?;
        let ignore_case = pattern.attribute(names.ignore_case).is_true(session)?;
        // For an `rx_*` function that searches through one of base R's.
        let named_groups = !pattern.attribute(names.named_groups).is_null();
        Ok(Some(Self {
            options: Options { dialect, ignore_case, named_groups, ..Options::default() },
            use_bytes: false,
            is_rx: true,
        }))
    }

    /// Reads the flags of one of base R's functions.
    pub fn read(session: &Session, arguments: Common) -> Fallible<Self> {
        let switches = Switches {
            ignore_case: flag(session, arguments.ignore_case, "ignore.case")?,
            perl: flag(session, arguments.perl, "perl")?,
            fixed: flag(session, arguments.fixed, "fixed")?,
            use_bytes: flag(session, arguments.use_bytes, "useBytes")?,
        };
        Self::new(session, arguments.pattern, switches)
    }

    /// Reads the flags of an `rx_*` function, which is strict on every R.
    pub fn of_flags(session: &Session, pattern: Value, flags: Flags) -> Fallible<Self> {
        let switches = Switches {
            ignore_case: strict_flag(session, flags.ignore_case, "ignore.case")?,
            perl: strict_flag(session, flags.perl, "perl")?,
            fixed: strict_flag(session, flags.fixed, "fixed")?,
            use_bytes: false,
        };
        Self::new(session, pattern, switches).map(Self::with_named_groups)
    }

    /// Base R refuses `(?<name>...)` in the default dialect, and the `rx_*` functions take it.
    pub fn with_named_groups(mut self) -> Self {
        self.options.named_groups = self.options.dialect == Dialect::Extended;
        self
    }

    pub fn new(session: &Session, pattern: Value, switches: Switches) -> Fallible<Self> {
        let Switches { ignore_case, perl, fixed, use_bytes } = switches;
        if let Some(mut settings) = Self::of_rx(session, pattern)? {
            let options = &mut settings.options;
            let contradiction = |flag| {
                Err(Failure::argument(format!(
                    "'{flag} = TRUE' contradicts the dialect of this rx() pattern"
                )))
            };
            match options.dialect {
                dialect if fixed && dialect != Dialect::Fixed => return contradiction("fixed"),
                Dialect::Terr if perl => options.dialect = Dialect::TerrPerl,
                dialect if perl && dialect != Dialect::Perl => return contradiction("perl"),
                _ => {}
            }
            options.ignore_case |= ignore_case;
            return Ok(Self { use_bytes, ..settings });
        }
        for (name, set) in [("ignore.case", ignore_case), ("perl", perl)] {
            if fixed && set {
                session.warn(format!("argument '{name} = TRUE' will be ignored"));
            }
        }
        let dialect = match (fixed, perl) {
            (true, _) => Dialect::Fixed,
            (false, true) => Dialect::Perl,
            (false, false) => Dialect::Extended,
        };
        Ok(Self {
            options: Options { dialect, ignore_case: ignore_case && !fixed, ..Options::default() },
            use_bytes,
            is_rx: false,
        })
    }

    pub fn mode(&self) -> Mode {
        match self.options.dialect {
            Dialect::Fixed => Mode::Fixed,
            dialect if dialect.is_perl_like() => Mode::Perl,
            _ => Mode::Extended,
        }
    }

    /// How to read the strings of `source`, and the call's `others`.
    pub fn reading(
        &self,
        session: &Session,
        source: Source,
        others: &[&[Element]],
    ) -> Fallible<Reading> {
        Ok(Reading::for_base(
            Survey::of_call(session, source, others)?,
            self.mode(),
            self.use_bytes,
        ))
    }

    /// The options for compiling a pattern that will search text read in this way.
    #[inline]
    pub fn options_for(&self, reading: &Reading) -> Options {
        // What `rx()` accepted must not be refused because this call's text happens to be ASCII.
        let checked_as_utf8 = self.is_rx
            && reading.unit == Unit::Ascii
            && self.options.dialect.is_perl_like()
            && self.options.dialect != Dialect::Icu;
        let encoding = if checked_as_utf8 { Encoding::Utf8 } else { reading.encoding() };
        Options { encoding, pcre2: version::pcre2(), locale: self.locale(reading), ..self.options }
    }

    /// What the C library's locale does to a pattern. Base R gives PCRE2 the locale's table of
    /// bytes, unless the text is UTF-8.
    #[inline]
    fn locale(&self, reading: &Reading) -> Locale {
        let native = reading.locale;
        let is_perl = self.options.dialect == Dialect::Perl;
        let by_table = match reading.unit {
            Unit::Unicode => false,
            _ if native.encoding.has_high_letters() => true,
            Unit::Ascii => is_perl && native.turkish,
            Unit::Bytes | Unit::NativeBytes => is_perl,
        };
        // In other code pages base R takes the bytes for Latin-1, which is a fault.
        let by_own_tables =
            native.has_own_tables && !(by_table && native.encoding == NativeEncoding::SingleByte);
        match (self.options.dialect, native.byte_rules) {
            (Dialect::Terr | Dialect::TerrPerl | Dialect::Icu | Dialect::Word, _) => {
                Locale::Unicode
            }
            (Dialect::Extended | Dialect::Fixed, _) if by_own_tables => match native.encoding {
                NativeEncoding::Utf8 | NativeEncoding::MultiByte => Locale::OwnTables,
                _ => Locale::OwnTablesLatin1,
            },
            (_, Some(rules)) if by_table => Locale::Bytes(rules),
            _ if native.turkish => Locale::Turkish,
            _ if native.encoding == NativeEncoding::Ascii => Locale::Ascii,
            _ => Locale::Unicode,
        }
    }

    /// Compiles `pattern`, and adapts `reading` to it.
    pub fn compile(
        &self,
        session: &Session,
        pattern: Element,
        reading: &mut Reading,
    ) -> Fallible<Arc<Regex>> {
        let regex = compile(
            session,
            &reading.argument(pattern, "regular expression")?,
            self.options_for(reading),
        )?;
        if regex.reads_utf8() {
            reading.require_utf8();
        }
        Ok(regex)
    }

    pub fn query<'s>(
        &self,
        session: &Session,
        pattern: Element,
        mut reading: Reading,
        x: Source<'s>,
    ) -> Fallible<Query<'s>> {
        let regex = self.compile(session, pattern, &mut reading)?;
        let texts = Texts::new(x, reading);
        texts.check_word_breaks(session, &regex);
        Ok(Query { regex, texts, mode: self.mode() })
    }
}

/// A compiled pattern and the strings that it will search.
pub struct Query<'s> {
    pub regex: Arc<Regex>,
    pub texts: Texts<'s>,
    pub mode: Mode,
}
