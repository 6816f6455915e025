//! Anchors and word edges: tests of a position that need no sub-pattern.

use crate::common::charset::CharSet;
use crate::common::text::Text;
use crate::unicode::locale::ByteRules;
use crate::unicode::{classes, segment};

/// A test of the position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    /// The start of the text.
    Start,
    /// The end of the text.
    End,
    /// The end of the text, or before a line break that ends it.
    LastLineEnd(Newline),
    /// The start of the text, or after a line break that does not end it.
    LineStart(Newline),
    /// The start of the text, or after any line feed.
    AfterLineFeed,
    /// The end of the text, or before a line break.
    LineEnd(Newline),
    /// Anywhere but between CR and LF.
    OutsideCrlf,
    /// `\G`: where the search resumed.
    Resume,
    /// A test of the word characters on either side.
    Word(Edge, WordChars),
}

/// What breaks a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Newline {
    /// A line feed.
    #[default]
    Lf,
    /// A carriage return.
    Cr,
    /// The zero character.
    Nul,
    /// The pair CR LF only.
    Crlf,
    /// CR, LF or the pair.
    AnyCrlf,
    /// Any Unicode line break.
    Any,
    /// Any Unicode line break, except that neither half of CR LF is one by itself.
    AnyWhole,
}

/// Which positions a word test accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// A word character on exactly one side.
    Boundary,
    /// On both sides or neither.
    NoBoundary,
    /// Only after the position.
    Start,
    /// Only before it.
    End,
    /// A boundary, or either end of the text.
    BoundaryOrTextEnd,
    /// Neither a boundary nor an end of the text.
    NoBoundaryNorTextEnd,
}

/// What counts as part of a word. All but `Segments` agree on ASCII.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordChars {
    /// ASCII letters, digits and the underscore.
    Ascii,
    /// The C library's `alnum`, and the underscore.
    Posix,
    /// The same by R's own tables.
    OwnTables,
    /// The same by a locale's table of single bytes.
    Bytes(ByteRules),
    /// Unicode letters and numbers, and the underscore.
    LettersAndNumbers,
    /// Those, with non-spacing marks and all connecting punctuation.
    Perl,
    /// Word characters by Unicode's regex standard; a combining mark goes with its base.
    Unicode,
    /// Words by Unicode's text segmentation rules.
    Segments,
}

pub(crate) const LINE_BREAKS: &[(char, char)] =
    &[('\n', '\r'), ('\u{85}', '\u{85}'), ('\u{2028}', '\u{2029}')];

impl Newline {
    /// The characters that break a line on their own.
    pub(crate) fn singles(self) -> &'static [(char, char)] {
        match self {
            Self::Lf => &[('\n', '\n')],
            Self::Cr => &[('\r', '\r')],
            Self::Nul => &[('\0', '\0')],
            Self::Crlf => &[],
            Self::AnyCrlf => &[('\n', '\n'), ('\r', '\r')],
            Self::Any | Self::AnyWhole => LINE_BREAKS,
        }
    }

    pub(crate) fn has_pair(self) -> bool {
        !matches!(self, Self::Lf | Self::Cr | Self::Nul)
    }

    pub(crate) fn is_single(self, c: char) -> bool {
        self.singles().iter().any(|&(first, last)| (first..=last).contains(&c))
    }

    /// The length in bytes of the line break that starts at `at`.
    fn starts_at(self, text: Text, at: usize) -> Option<usize> {
        if self.has_pair() && text.bytes[at..].starts_with(b"\r\n") {
            return Some(2);
        }
        if self == Self::AnyWhole && inside_crlf(text, at) {
            return None;
        }
        text.char_at(at).filter(|&(c, _)| self.is_single(c)).map(|(_, width)| width)
    }

    pub(crate) fn ends_at(self, text: Text, at: usize) -> bool {
        if self == Self::AnyWhole && inside_crlf(text, at) {
            return false;
        }
        (self.has_pair() && text.bytes[..at].ends_with(b"\r\n"))
            || text.char_before(at).is_some_and(|(c, _)| self.is_single(c))
    }
}

#[inline(always)]
pub(crate) fn inside_crlf(text: Text, at: usize) -> bool {
    at > 0 && text.bytes[at - 1..].starts_with(b"\r\n")
}

static ASCII_WORD: [bool; 128] = {
    let mut table = [false; 128];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

impl WordChars {
    fn contains(self, c: char) -> bool {
        match self {
            _ if c.is_ascii() => ASCII_WORD[c as usize],
            Self::Ascii => false,
            Self::Posix => classes::POSIX_WORD.contains(c),
            Self::OwnTables => classes::OWN_TABLES_WORD.contains(c),
            Self::Bytes(rules) => classes::Named::Word.holds_byte(rules, c),
            Self::LettersAndNumbers => classes::LETTERS_AND_NUMBERS.contains(c),
            Self::Perl => classes::PERL_WORD.contains(c),
            Self::Unicode | Self::Segments => classes::UNICODE_WORD.contains(c),
        }
    }

    /// Whether `set` is just these characters, so that no edge lies inside a run of it.
    pub(crate) fn is_spelled_by(self, set: &CharSet) -> bool {
        match self {
            Self::Posix => *classes::POSIX_WORD == *set,
            Self::OwnTables => *classes::OWN_TABLES_WORD == *set,
            Self::LettersAndNumbers => *classes::LETTERS_AND_NUMBERS == *set,
            Self::Perl => *classes::PERL_WORD == *set,
            // Under the other rules an edge depends on more than its two neighbours.
            _ => false,
        }
    }

    /// Whether the characters before and after `at` are in a word.
    #[inline(always)]
    fn sides(self, text: Text, at: usize) -> (bool, bool) {
        let before = at.checked_sub(1).map_or(0, |previous| text.bytes[previous]);
        let after = text.bytes.get(at).copied().unwrap_or(0);
        if (before | after) < 0x80 && self != Self::Segments {
            return (ASCII_WORD[usize::from(before & 0x7F)], ASCII_WORD[usize::from(after & 0x7F)]);
        }
        self.sides_by_char(text, at)
    }

    fn sides_by_char(self, text: Text, mut at: usize) -> (bool, bool) {
        let after = text.char_at(at).map(|(c, _)| c);
        if self == Self::Segments {
            return (false, segment::is_word_break(text, at));
        }
        if self == Self::Unicode {
            if after.is_some_and(|c| classes::COMBINING.contains(c)) {
                return (false, false);
            }
            while let Some((_, width)) =
                text.char_before(at).filter(|&(c, _)| classes::COMBINING.contains(c))
            {
                at -= width;
            }
        }
        (
            text.char_before(at).is_some_and(|(c, _)| self.contains(c)),
            after.is_some_and(|c| self.contains(c)),
        )
    }
}

impl Look {
    fn holds_at_break(self, text: Text, at: usize) -> bool {
        let left = text.bytes.len() - at;
        match self {
            Self::LastLineEnd(newline) => left <= 3 && newline.starts_at(text, at) == Some(left),
            Self::LineStart(newline) => at == 0 || (left > 0 && newline.ends_at(text, at)),
            Self::LineEnd(newline) => newline.starts_at(text, at).is_some(),
            _ => false,
        }
    }

    /// Whether the test holds at byte `at`, in a search that resumed at `resume`.
    #[inline(always)]
    pub fn holds(&self, text: Text, at: usize, resume: usize) -> bool {
        let end = text.bytes.len();
        match *self {
            Self::Start => at == 0,
            Self::End => at == end,
            Self::LastLineEnd(_) | Self::LineEnd(_) if at == end => true,
            Self::LastLineEnd(_) | Self::LineStart(_) | Self::LineEnd(_) => {
                self.holds_at_break(text, at)
            }
            Self::AfterLineFeed => at == 0 || text.bytes[at - 1] == b'\n',
            Self::OutsideCrlf => !inside_crlf(text, at),
            Self::Resume => at == resume,
            Self::Word(edge, chars) => {
                let (before, after) = chars.sides(text, at);
                match edge {
                    Edge::Boundary => before != after,
                    Edge::NoBoundary => before == after,
                    Edge::Start => !before && after,
                    Edge::End => before && !after,
                    Edge::BoundaryOrTextEnd => before != after || at == 0 || at == end,
                    Edge::NoBoundaryNorTextEnd => before == after && at != 0 && at != end,
                }
            }
        }
    }
}
