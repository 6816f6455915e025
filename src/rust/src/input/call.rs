//! The arguments that most of base R's functions share.

use rsregex_engine::Dialect;

use super::arguments::Common;
use super::decode::Invalid;
use super::flags::first_string;
use super::masking::stand_in;
use super::reading::{Mode, Reading};
use super::settings::{Query, Settings};
use super::source::Source;
use super::texts::{IfInvalid, Texts};
use crate::r::{Element, Failure, Fallible, Session, Value, version};

pub struct Call<'s> {
    pub settings: Settings,
    pub pattern: Element<'s>,
    /// The text as a character vector or one of Arrow's columns, and its strings. Of a factor these are the levels and `NA`.
    pub text: Value<'s>,
    pub x: Source<'s>,
    /// Which of those strings each element of a factor is.
    pub codes: Option<Codes<'s>>,
}

/// The codes of a factor. Only its levels are searched, and these spread the results out.
/// Benchmark: `factor-detect`.
#[derive(Clone, Copy)]
pub struct Codes<'s> {
    codes: &'s [i32],
    levels: usize,
}

impl Codes<'_> {
    pub fn len(self) -> usize {
        self.codes.len()
    }

    /// The strings that are searched: the levels and `NA`.
    pub fn strings(self) -> usize {
        self.levels + 1
    }

    /// The place of an element among the levels; one past them for `NA`.
    #[inline]
    pub fn place(self, index: usize) -> usize {
        (self.codes[index].wrapping_sub(1) as u32 as usize).min(self.levels)
    }

    #[inline]
    pub fn places(self) -> impl ExactSizeIterator<Item = usize> {
        (0..self.len()).map(move |index| self.place(index))
    }
}

impl<'s> Call<'s> {
    /// For a call that stands in for base R's function `name`.
    #[inline]
    pub fn read(session: &'s Session, name: &str, arguments: Common<'s>) -> Fallible<Self> {
        stand_in(session, name, &[arguments.pattern, arguments.x])?;
        Self::read_own(session, arguments)
    }

    /// For a call that stands in for none, or has said so already.
    #[inline]
    pub fn read_own(session: &'s Session, arguments: Common<'s>) -> Fallible<Self> {
        let pattern = arguments.pattern.coerced(session, c"as_pattern")?;
        let (call, patterns) = Self::with_patterns(session, Common { pattern, ..arguments })?;
        if patterns.len() > 1 {
            first_string(session, pattern, "pattern")?;
        }
        Ok(call)
    }

    /// For a character vector of patterns, which it gives too. The call's is the first.
    #[inline]
    pub fn with_patterns(
        session: &'s Session,
        arguments: Common<'s>,
    ) -> Fallible<(Self, &'s [Element<'s>])> {
        let mut text = arguments.x;
        let mut codes = None;
        let column = Source::in_arrow(session, text)?;
        if column.is_none() && !text.is_character() {
            let coerced = text.coerced(session, c"as_text_and_codes")?;
            text = coerced.field(session, "text")?;
            codes = coerced.field(session, "codes")?.integers(session)?;
        }
        let settings = Settings::read(session, arguments)?;
        let patterns = arguments.pattern.strings(session, "pattern")?;
        let pattern = *patterns.first().ok_or_else(|| Failure::invalid_argument("pattern"))?;
        let x = column.map_or_else(|| text.strings(session, "text").map(Source::Strings), Ok)?;
        let codes = codes.map(|codes| Codes { codes, levels: x.len() - 1 });
        Ok((Self { settings, pattern, text, x, codes }, patterns))
    }

    /// How to read the text, the pattern and the call's `other` strings.
    pub fn reading(&self, session: &Session, other: &[Element]) -> Fallible<Reading> {
        self.settings.reading(session, self.x, &[&[self.pattern], other])
    }

    /// How the call would read its strings if all were ASCII.
    #[inline]
    pub fn ascii_reading(&self, session: &Session) -> Fallible<Reading> {
        self.settings.reading(session, Source::NONE, &[])
    }

    pub fn query(&self, session: &Session) -> Fallible<Query<'s>> {
        self.settings.query(session, self.pattern, self.reading(session, &[])?, self.x)
    }
}

/// The query of a call whose pattern may not be `NA`.
pub fn present_query<'s>(session: &Session, call: &Call<'s>) -> Fallible<Query<'s>> {
    refuse_missing_pattern(call)?;
    call.query(session)
}

pub fn refuse_missing_pattern(call: &Call) -> Fallible<()> {
    match call.pattern.is_missing() {
        true => Err(Failure::argument("invalid 'pattern' argument: the regular expression is NA")),
        false => Ok(()),
    }
}

/// Outside Perl mode `regexec` reads text as extended mode does, and fails on what it rejects.
pub fn as_regexec_reads(mut texts: Texts, mode: Mode) -> Texts {
    if mode != Mode::Perl {
        texts.if_invalid = IfInvalid::Fail;
        texts.reading.invalid_utf8 =
            if version::refuses_invalid_text() { Invalid::Reject } else { Invalid::Escape };
    }
    texts
}

pub fn refuse_empty_fixed(call: &Call) -> Fallible<()> {
    let empty = call.settings.options.dialect == Dialect::Fixed && call.pattern.bytes().is_empty();
    if empty { Err(Failure::argument("zero-length pattern")) } else { Ok(()) }
}
