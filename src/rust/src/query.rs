//! From the pattern and flags of a base R function to a compiled pattern and a way to read text.

use std::cell::RefCell;
use std::sync::Arc;

use rsregex_engine::{Cache, Dialect, Encoding, Options, Regex};

use crate::batch::{Gatherer, Remainder, Texts};
use crate::failure::{Failure, Fallible};
use crate::input::{Mode, Reading, Survey, Unit};
use crate::r::{Element, Mark, NativeEncoding, Session, Value, constants, native_encoding};
use crate::version;

/// The newest layout of an `rx()` object that this release reads.
const RX_FORMAT: i32 = 1;

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

/// The compiled form of `source`, from the cache if it is there.
#[inline]
pub fn compile(source: &[u8], options: Options) -> Fallible<Arc<Regex>> {
    CACHE
        .with_borrow_mut(|cache| cache.get(source, options))
        .map_err(|error| refusal(source, options, &error))
}

pub fn refusal(source: &[u8], options: Options, error: &rsregex_engine::SyntaxError) -> Failure {
    Failure::pattern(source, options.encoding == Encoding::Utf8, options.dialect, error)
}

/// A logical argument, as the running R reads one.
#[inline]
pub fn flag(session: &Session, value: Value, name: &str) -> Fallible<bool> {
    match value.logical(session)? {
        Some(set) if !version::checks_flags() || value.len() == 1 => Ok(set),
        None if !version::checks_flags() => Ok(false),
        _ => Err(Failure::argument(format!("invalid '{name}' argument: it must be TRUE or FALSE"))),
    }
}

/// The first string of an argument that should have one.
pub fn first_string(session: &Session, value: Value, name: &str) -> Fallible<Element> {
    let strings = value.strings(session, name)?;
    if strings.len() > 1 {
        session.warn(format!(
            "argument '{name}' has length > 1 and only the first element will be used"
        ));
    }
    strings.first().copied().ok_or_else(|| Failure::invalid_argument(name))
}

pub fn dialect_named(session: &Session, name: Value) -> Fallible<Dialect> {
    Ok(match name.strings(session, "dialect")?.first().map(|name| name.bytes()) {
        Some(b"extended") => Dialect::Extended,
        Some(b"perl") => Dialect::Perl,
        Some(b"fixed") => Dialect::Fixed,
        Some(b"icu") => Dialect::Icu,
        Some(b"terr") => Dialect::Terr,
        _ => return Err(Failure::invalid_argument("dialect")),
    })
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
        if !pattern.is_rx() {
            return Ok(None);
        }
        let names = constants();
        match pattern.attribute(names.format).integers(session)? {
            Some([RX_FORMAT]) => {}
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
        Ok(Some(Self {
            options: Options { dialect, ignore_case, ..Options::default() },
            use_bytes: false,
            is_rx: true,
        }))
    }

    /// Reads the flags `ignore.case`, `perl`, `fixed` and `useBytes`.
    pub fn read(
        session: &Session,
        pattern: Value,
        [ignore_case, perl, fixed, use_bytes]: [Value; 4],
    ) -> Fallible<Self> {
        let flags = [
            flag(session, ignore_case, "ignore.case")?,
            flag(session, perl, "perl")?,
            flag(session, fixed, "fixed")?,
        ];
        Self::new(session, pattern, flags, flag(session, use_bytes, "useBytes")?)
    }

    pub fn new(
        session: &Session,
        pattern: Value,
        [ignore_case, perl, fixed]: [bool; 3],
        use_bytes: bool,
    ) -> Fallible<Self> {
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

    /// How to read the strings of a call, which come in `groups`.
    pub fn reading(&self, session: &Session, groups: &[&[Element]]) -> Fallible<Reading> {
        Ok(Reading::for_base(Survey::of(session, groups)?, self.mode(), self.use_bytes))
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
        let c_locale = reading.native == NativeEncoding::Ascii
            || (reading.unit == Unit::Bytes && native_encoding() == NativeEncoding::Ascii);
        Options {
            encoding,
            pcre2: version::pcre2(),
            c_locale: c_locale
                && !matches!(
                    self.options.dialect,
                    Dialect::Terr | Dialect::TerrPerl | Dialect::Icu
                ),
            ..self.options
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
            &reading.argument(session, pattern, "regular expression")?,
            self.options_for(reading),
        )?;
        if regex.reads_utf8() {
            reading.require_utf8();
        }
        Ok(regex)
    }

    pub fn query(
        &self,
        session: &Session,
        pattern: Element,
        mut reading: Reading,
        x: &'static [Element],
    ) -> Fallible<Query> {
        let regex = self.compile(session, pattern, &mut reading)?;
        Ok(Query { regex, texts: Texts::new(session, x, reading)?, mode: self.mode() })
    }
}

/// A compiled pattern and the strings that it will search.
pub struct Query {
    pub regex: Arc<Regex>,
    pub texts: Texts,
    pub mode: Mode,
}

/// The arguments that most of base R's functions share.
pub struct Call {
    pub settings: Settings,
    pub pattern: Element,
    /// The text as a character vector, and its strings.
    pub text: Value,
    pub x: &'static [Element],
    /// The levels of a factor, which take part in choosing the unit even if no element has them.
    levels: &'static [Element],
}

impl Call {
    /// Takes `pattern`, the text, `ignore.case`, `perl`, `fixed` and `useBytes`.
    pub fn read(session: &Session, arguments: [Value; 6]) -> Fallible<Self> {
        session.offer_verification()?;
        Self::read_unverified(session, arguments)
    }

    /// The same, for a call that base R has no answer to.
    pub fn read_unverified(
        session: &Session,
        [pattern, x, flags @ ..]: [Value; 6],
    ) -> Fallible<Self> {
        let pattern = pattern.coerced(session, c"as_pattern")?;
        let (text, levels) = match x.is_character() {
            true => (x, &[][..]),
            false => match *x.coerced(session, c"as_text_and_levels")?.list(session, "text")? {
                [text, levels] => (text, levels.strings(session, "text")?),
                _ => return Err(Failure::internal()),
            },
        };
        let settings = Settings::read(session, pattern, flags)?;
        let pattern = first_string(session, pattern, "pattern")?;
        Ok(Self { settings, pattern, text, x: text.strings(session, "text")?, levels })
    }

    /// How to read the text, the pattern and the call's `other` strings.
    pub fn reading(&self, session: &Session, other: &[Element]) -> Fallible<Reading> {
        self.settings.reading(session, &[&[self.pattern], other, self.x, self.levels])
    }

    /// How the call would read its strings if all were ASCII.
    #[inline]
    pub fn ascii_reading(&self) -> Reading {
        Reading::for_base(Survey::default(), self.settings.mode(), self.settings.use_bytes)
    }

    /// Runs `search`, for which an ASCII string must give the same in any unit, over the whole
    /// text. Where nearly all of it is ASCII, that is searched first, and only the rest has a say
    /// in the unit. A pass over all the marks would take a quarter of the time of a quick search.
    /// Benchmark: `detect-fixed`.
    pub fn ascii_first(
        &self,
        session: &Session,
        mut search: impl FnMut(&Query, &mut Gatherer) -> Fallible<()>,
    ) -> Fallible<()> {
        let mut remainder = Remainder::default();
        // A pattern that ASCII text makes malformed may be right for what comes later.
        let ascii = (self.pattern.mark() == Mark::Ascii)
            .then(|| self.settings.query(session, self.pattern, self.ascii_reading(), self.x));
        if let Some(Ok(query)) = ascii {
            let mut gatherer = Gatherer::of_ascii(&query.texts);
            search(&query, &mut gatherer)?;
            let Some(left) = gatherer.into_remainder() else { return Ok(()) };
            remainder = left;
        }
        let set_aside: Vec<Element> =
            remainder.set_aside.iter().map(|&index| self.x[index]).collect();
        let reading = self.settings.reading(
            session,
            &[&[self.pattern], &set_aside, &self.x[remainder.first..], self.levels],
        )?;
        let query = self.settings.query(session, self.pattern, reading, self.x)?;
        search(&query, &mut Gatherer::of_remainder(&query.texts, remainder))
    }

    pub fn query(&self, session: &Session) -> Fallible<Query> {
        self.settings.query(session, self.pattern, self.reading(session, &[])?, self.x)
    }
}
