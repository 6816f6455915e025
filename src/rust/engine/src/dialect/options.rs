//! Everything beside its text that decides what a pattern means.

use crate::tree::Edits;
use crate::unicode::case::Folding;
use crate::unicode::locale::ByteRules;

/// A pattern language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// R's default: POSIX extended, as the TRE library reads it.
    #[default]
    Extended,
    /// PCRE2.
    Perl,
    /// Literal text.
    Fixed,
    /// ICU, as used by stringi.
    Icu,
    /// TERR's POSIX patterns.
    Terr,
    /// TERR's patterns under `perl = TRUE`.
    TerrPerl,
    /// The terms of a dictionary: plain text with wildcards, which matches as whole words.
    Word,
}

/// What the pattern and the texts it will search are made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// ASCII throughout, which spares the parsers the Unicode tables.
    Ascii,
    /// Bytes, each one a character.
    Bytes,
    /// UTF-8.
    #[default]
    Utf8,
}

/// The releases of PCRE2 that changed what an existing construct means. What a release added is
/// read under all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Pcre2 {
    /// 10.42 and earlier.
    V10_42,
    /// Under `(*UCP)`, `\w` takes marks and connectors, and `[:xdigit:]` full-width forms.
    V10_43,
    /// Ignoring case makes `\p{Lu}` any cased letter, `\x` needs a digit, and scripts take the
    /// marks and punctuation that Unicode 16 gave them.
    #[default]
    V10_45,
}

/// What the C library's locale does to classes and case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Locale {
    /// They follow Unicode, as in most locales.
    #[default]
    Unicode,
    /// The same, but `i` goes with the dotted capital and `I` with the dotless small letter.
    Turkish,
    /// They follow Unicode whatever the locale is, by the rules of R's own tables.
    OwnTables,
    /// The same in a locale of single bytes, where the classes end at U+00FF.
    OwnTablesLatin1,
    /// They know only ASCII, as in the C locale.
    Ascii,
    /// Text is single bytes, with classes and case of their own.
    Bytes(ByteRules),
}

impl Locale {
    /// How the C library converts case in text of the given encoding.
    pub(crate) fn folding(self, encoding: Encoding) -> Folding {
        match self {
            Self::Bytes(rules) => Folding::Bytes(rules),
            Self::Turkish => Folding::TurkishUpperLower,
            Self::Ascii => Folding::Ascii,
            _ if encoding == Encoding::Ascii => Folding::Ascii,
            Self::Unicode | Self::OwnTables | Self::OwnTablesLatin1 => Folding::UpperLower,
        }
    }
}

/// Everything beside its text that decides what a pattern means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// The pattern language.
    pub dialect: Dialect,
    /// What pattern and text are made of.
    pub encoding: Encoding,
    /// Whether case is ignored.
    pub ignore_case: bool,
    /// Whether the extended dialect takes `(?<name>...)`, which base R refuses.
    pub named_groups: bool,
    /// What the C library's locale does to classes and case.
    pub locale: Locale,
    /// Whose meaning a Perl construct has, where releases differ.
    pub pcre2: Pcre2,
    /// Settings that only ICU has.
    pub icu: IcuFlags,
    /// The edits allowed over the whole pattern, as for `agrep`.
    pub edits: Option<Edits>,
}

/// ICU's compile flags, under stringi's names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct IcuFlags {
    /// White space and `#` comments are ignored.
    pub comments: bool,
    /// `.` matches line breaks.
    pub dotall: bool,
    /// The whole pattern is literal text.
    pub literal: bool,
    /// `^` and `$` match at each line.
    pub multiline: bool,
    /// Only a line feed breaks a line.
    pub unix_lines: bool,
    /// `\b` follows Unicode's word breaks.
    pub uword: bool,
    /// An escaped letter with no meaning is an error.
    pub error_on_unknown_escapes: bool,
}

impl Dialect {
    /// Whether R's functions treat the dialect as they treat `perl = TRUE`.
    pub fn is_perl_like(self) -> bool {
        matches!(self, Self::Perl | Self::Icu | Self::TerrPerl | Self::Word)
    }
}
