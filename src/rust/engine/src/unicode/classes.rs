//! The named classes, such as `[:alpha:]` and `\w`, as each tradition fills them.

use once_cell::sync::{Lazy, OnceCell};
use regex_syntax::hir::ClassUnicode;

use super::locale::ByteRules;
use super::property::table;
use crate::common::charset::{CharSet, class_of, class_of_chars, union};

/// A class with a POSIX name, or one of the two that Perl adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the class of that name")]
pub enum Named {
    Alnum,
    Alpha,
    Ascii,
    Blank,
    Cntrl,
    Digit,
    Graph,
    Lower,
    Print,
    Punct,
    Space,
    Upper,
    Word,
    Xdigit,
}

/// Whose rules fill the named classes outside ASCII.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tradition {
    /// Nobody's: the classes hold ASCII only.
    #[default]
    Ascii,
    /// The GNU C library's, which base R uses on Linux. In webR they are those of its C library.
    Glibc,
    /// Those of R's own tables, which base R uses on Windows and macOS.
    OwnTables,
    /// The same up to U+00FF, where base R stops in a locale of single bytes.
    OwnTablesLatin1,
    /// PCRE2's under `(*UCP)`.
    Pcre,
    /// The same before PCRE2 10.43.
    OlderPcre,
    /// ICU's, after Unicode's regex standard.
    Icu,
    /// A locale's, for single bytes.
    Bytes(ByteRules),
}

pub static POSIX_WORD: Lazy<CharSet> = Lazy::new(|| Named::Word.class(Tradition::Glibc).into());
pub static OWN_TABLES_WORD: Lazy<CharSet> =
    Lazy::new(|| Named::Word.class(Tradition::OwnTables).into());
pub static LETTERS_AND_NUMBERS: Lazy<CharSet> =
    Lazy::new(|| Named::Word.class(Tradition::OlderPcre).into());
pub static PERL_WORD: Lazy<CharSet> = Lazy::new(|| Named::Word.class(Tradition::Pcre).into());
pub static UNICODE_WORD: Lazy<CharSet> = Lazy::new(|| Named::Word.class(Tradition::Icu).into());
/// Characters that belong to the one before them when looking for a word boundary.
pub static COMBINING: Lazy<CharSet> = Lazy::new(|| table(r"[\p{Grapheme_Extend}\p{Cf}]").into());

impl Named {
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            "alnum" => Self::Alnum,
            "alpha" => Self::Alpha,
            "ascii" => Self::Ascii,
            "blank" => Self::Blank,
            "cntrl" => Self::Cntrl,
            "digit" => Self::Digit,
            "graph" => Self::Graph,
            "lower" => Self::Lower,
            "print" => Self::Print,
            "punct" => Self::Punct,
            "space" => Self::Space,
            "upper" => Self::Upper,
            "word" => Self::Word,
            "xdigit" => Self::Xdigit,
            _ => return None,
        })
    }

    /// The class of `\d`, `\s` or `\w`, and whether the letter is the negating capital.
    pub(crate) fn from_escape(letter: char) -> Option<(Self, bool)> {
        let named = match letter.to_ascii_lowercase() {
            'd' => Self::Digit,
            's' => Self::Space,
            'w' => Self::Word,
            _ => return None,
        };
        Some((named, letter.is_ascii_uppercase()))
    }

    /// The members of the class.
    pub(crate) fn class(self, tradition: Tradition) -> ClassUnicode {
        static BUILT: [[OnceCell<ClassUnicode>; 14]; 5] =
            [const { [const { OnceCell::new() }; 14] }; 5];
        let (row, build): (usize, fn(Self) -> ClassUnicode) = match tradition {
            Tradition::Ascii => return self.ascii(),
            Tradition::Bytes(rules) => {
                return class_of_chars(('\0'..='\u{FF}').filter(|&c| self.holds_byte(rules, c)));
            }
            Tradition::OwnTablesLatin1 => {
                let mut class = self.class(Tradition::OwnTables);
                class.intersect(&class_of(&[('\0', '\u{FF}')]));
                return class;
            }
            Tradition::Glibc => (0, Self::glibc),
            Tradition::Pcre => (1, Self::pcre),
            Tradition::OlderPcre => (2, Self::older_pcre),
            Tradition::Icu => (3, Self::icu),
            Tradition::OwnTables => (4, Self::own_tables),
        };
        BUILT[row][self as usize].get_or_init(|| build(self)).clone()
    }

    pub(crate) fn holds_byte(self, rules: ByteRules, c: char) -> bool {
        rules.traits(c).is_some_and(|traits| traits.classes >> self as u16 & 1 == 1)
    }

    fn ascii(self) -> ClassUnicode {
        class_of(match self {
            Self::Alnum => &[('0', '9'), ('A', 'Z'), ('a', 'z')],
            Self::Alpha => &[('A', 'Z'), ('a', 'z')],
            Self::Ascii => &[('\0', '\x7F')],
            Self::Blank => &[('\t', '\t'), (' ', ' ')],
            Self::Cntrl => &[('\0', '\x1F'), ('\x7F', '\x7F')],
            Self::Digit => &[('0', '9')],
            Self::Graph => &[('!', '~')],
            Self::Lower => &[('a', 'z')],
            Self::Print => &[(' ', '~')],
            Self::Punct => &[('!', '/'), (':', '@'), ('[', '`'), ('{', '~')],
            Self::Space => &[('\t', '\r'), (' ', ' ')],
            Self::Upper => &[('A', 'Z')],
            Self::Word => &[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')],
            Self::Xdigit => &[('0', '9'), ('A', 'F'), ('a', 'f')],
        })
    }

    #[cfg(target_os = "emscripten")]
    fn glibc(self) -> ClassUnicode {
        let name = match self {
            Self::Alnum => c"alnum",
            Self::Alpha => c"alpha",
            Self::Blank => c"blank",
            Self::Cntrl => c"cntrl",
            Self::Graph => c"graph",
            Self::Lower => c"lower",
            Self::Print => c"print",
            Self::Punct => c"punct",
            Self::Space => c"space",
            Self::Upper => c"upper",
            Self::Word => return union(Self::Alnum.glibc(), &class_of_chars(['_'])),
            Self::Ascii | Self::Digit | Self::Xdigit => return self.ascii(),
        };
        super::emscripten::class(name)
    }

    #[cfg(not(target_os = "emscripten"))]
    fn glibc(self) -> ClassUnicode {
        use super::case::{to_lower, to_upper};
        use crate::common::charset::members;

        const BREAKING: &str = r"[\p{Zs}--[\xA0\x{2007}\x{202F}]]";
        const PRINT: &str = r"[^\p{Cn}\p{Cc}\p{Zl}\p{Zp}]";
        let titles = |converts: fn(char) -> char| {
            class_of_chars(members(&table(r"\p{Lt}")).filter(|&c| converts(c) != c))
        };
        match self {
            Self::Alnum => table(r"[\p{Alphabetic}\p{Nd}]"),
            Self::Alpha => table(r"[\p{Alphabetic}\p{Nd}--0-9]"),
            Self::Blank => table(&format!(r"[\t{BREAKING}]")),
            Self::Cntrl => table(r"[\p{Cc}\p{Zl}\p{Zp}]"),
            Self::Graph => table(&format!("[{PRINT}--{BREAKING}]")),
            Self::Lower => union(table(r"\p{Lowercase}"), &titles(to_upper)),
            Self::Print => table(PRINT),
            Self::Punct => table(&format!(r"[{PRINT}--[{BREAKING}\p{{Alphabetic}}\p{{Nd}}]]")),
            Self::Space => table(&format!(r"[\t-\r\p{{Zl}}\p{{Zp}}{BREAKING}]")),
            Self::Upper => union(table(r"\p{Uppercase}"), &titles(to_lower)),
            Self::Word => table(r"[\p{Alphabetic}\p{Nd}_]"),
            Self::Ascii | Self::Digit | Self::Xdigit => self.ascii(),
        }
    }

    /// They go by general category alone, so a vowel sign is punctuation and no letter.
    fn own_tables(self) -> ClassUnicode {
        table(match self {
            Self::Alnum => r"[\pL\p{Nd}\p{Nl}]",
            Self::Alpha => r"[\pL\p{Nd}\p{Nl}--0-9]",
            Self::Lower => r"\p{Ll}",
            Self::Punct => r"[\pP\pS\pM\p{No}\p{Cf}]",
            Self::Upper => r"\p{Lu}",
            Self::Word => r"[\pL\p{Nd}\p{Nl}_]",
            _ => return self.glibc(),
        })
    }

    fn pcre(self) -> ClassUnicode {
        table(match self {
            Self::Alnum => r"[\pL\pN]",
            Self::Alpha => r"\pL",
            Self::Blank => r"[\t\p{Zs}\x{180E}]",
            Self::Cntrl => r"\p{Cc}",
            Self::Digit => r"\p{Nd}",
            Self::Graph => r"[\pL\pM\pN\pP\pS\p{Cf}--[\x{61C}\x{180E}\x{2066}-\x{2069}]]",
            Self::Lower => r"\p{Ll}",
            Self::Print => r"[\pL\pM\pN\pP\pS\p{Cf}\p{Zs}--[\x{61C}\x{2066}-\x{2069}]]",
            Self::Punct => r"[\pP[:punct:]]",
            Self::Space => r"[\pZ\t-\r\x85\x{180E}]",
            Self::Upper => r"\p{Lu}",
            Self::Word => r"[\pL\pN\p{Mn}\p{Pc}]",
            Self::Xdigit => r"\p{Hex_Digit}",
            Self::Ascii => return self.ascii(),
        })
    }

    fn older_pcre(self) -> ClassUnicode {
        match self {
            Self::Word => table(r"[\pL\pN_]"),
            Self::Xdigit => self.ascii(),
            _ => self.pcre(),
        }
    }

    fn icu(self) -> ClassUnicode {
        table(match self {
            Self::Alnum => r"[\p{Alphabetic}\p{Nd}]",
            Self::Alpha => r"\p{Alphabetic}",
            Self::Ascii => return self.ascii(),
            Self::Blank => r"[\t\p{Zs}]",
            Self::Cntrl => r"\p{Cc}",
            Self::Digit => r"\p{Nd}",
            Self::Graph => r"[^\pZ\p{Cc}\p{Cn}]",
            Self::Lower => r"\p{Lowercase}",
            Self::Print => r"[^\p{Zl}\p{Zp}\p{Cc}\p{Cn}]",
            Self::Punct => r"\pP",
            Self::Space => r"\p{White_Space}",
            Self::Upper => r"\p{Uppercase}",
            Self::Word => r"[\p{Alphabetic}\pM\p{Nd}\p{Pc}\x{200C}\x{200D}]",
            Self::Xdigit => r"[\p{Nd}\p{Hex_Digit}]",
        })
    }
}
