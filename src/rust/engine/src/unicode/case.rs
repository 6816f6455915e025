//! Case conversion, and the ways in which the dialects ignore case.

use caseless::Caseless;
use once_cell::sync::Lazy;
use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

#[cfg(target_os = "emscripten")]
pub use super::emscripten::{to_lower, to_upper};
use super::locale::ByteRules;
use super::property::table;
use crate::common::charset::{class_contains, class_of, class_of_chars, members, without};
use crate::common::text::Text;

/// Which characters count as the same letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Folding {
    /// Only `A` to `Z` have another case.
    Ascii,
    /// A letter matches its upper-case and lower-case forms, as the C library gives them.
    UpperLower,
    /// The same in a Turkish locale, where the capital of `i` has a dot.
    TurkishUpperLower,
    /// The same for single bytes, by a locale's table.
    Bytes(ByteRules),
    /// Unicode's simple folding: `k` also matches the Kelvin sign.
    Simple,
    /// The same, but never between ASCII and the rest.
    Restricted,
    /// Simple folding, but `i` goes with the dotted capital and `I` with the dotless small letter.
    Turkish,
    /// Unicode's full folding: `ss` also matches the sharp s.
    Full,
}

static CASED: Lazy<ClassUnicode> = Lazy::new(|| table(r"[\p{CWCM}\p{CWCF}]"));
static ASCII_LETTERS: Lazy<ClassUnicode> = Lazy::new(|| class_of(&[('A', 'Z'), ('a', 'z')]));

/// The characters that fold to several, by what they fold to.
pub static LONG_FOLDS: Lazy<FxHashMap<Vec<char>, Vec<char>>> = Lazy::new(|| {
    let mut folds = FxHashMap::<_, Vec<char>>::default();
    for c in members(&CASED) {
        let folded: Vec<char> = fold_fully(c).collect();
        if folded.len() > 1 {
            folds.entry(folded).or_default().push(c);
        }
    }
    folds
});

/// The full case folding of `c`: one to three characters.
pub fn fold_fully(c: char) -> impl Iterator<Item = char> {
    std::iter::once(c).default_case_fold()
}

/// The upper-case form of `c`, one character for one.
#[cfg(not(target_os = "emscripten"))]
pub fn to_upper(c: char) -> char {
    let shifted = |by: u32| char::from_u32(u32::from(c) + by).unwrap_or(c);
    let mut full = c.to_uppercase();
    match c {
        // Greek letters with an iota below have a one-character form beside their full one.
        '\u{1F80}'..='\u{1F87}' | '\u{1F90}'..='\u{1F97}' | '\u{1FA0}'..='\u{1FA7}' => shifted(8),
        '\u{1FB3}' | '\u{1FC3}' | '\u{1FF3}' => shifted(9),
        _ if full.len() == 1 => if_known(c, full.next()),
        _ => c,
    }
}

/// The lower-case form of `c`, one character for one.
#[cfg(not(target_os = "emscripten"))]
pub fn to_lower(c: char) -> char {
    if_known(c, c.to_lowercase().next())
}

/// The `other` case of `c`, unless one of the two is newer than our tables. Rust's own may be.
#[cfg(not(target_os = "emscripten"))]
fn if_known(c: char, other: Option<char>) -> char {
    use unicode_script::{Script, UnicodeScript};

    // The alphabets up to Cyrillic are complete, which spares them the search.
    let is_known = |c: char| c < '\u{530}' || c.script() != Script::Unknown;
    other.filter(|&other| other != c && is_known(other) && is_known(c)).unwrap_or(c)
}

impl Folding {
    /// The upper-case form of `c`, one character for one.
    pub fn upper(self, c: char) -> char {
        match self {
            Self::Ascii => c.to_ascii_uppercase(),
            Self::Bytes(rules) => rules.traits(c).map_or(c, |traits| traits.upper.into()),
            Self::TurkishUpperLower if c == 'i' => '\u{130}',
            _ => to_upper(c),
        }
    }

    /// The lower-case form of `c`, one character for one.
    pub fn lower(self, c: char) -> char {
        match self {
            Self::Ascii => c.to_ascii_lowercase(),
            Self::Bytes(rules) => rules.traits(c).map_or(c, |traits| traits.lower.into()),
            Self::TurkishUpperLower if c == 'I' => '\u{131}',
            _ => to_lower(c),
        }
    }

    /// Whether each of `A` to `Z` goes with its own small letter.
    pub fn pairs_ascii_plainly(self) -> bool {
        !matches!(self, Self::Turkish | Self::TurkishUpperLower | Self::Bytes(_))
    }

    /// Adds to `class` the other cases of its members.
    pub fn close(self, class: &mut ClassUnicode) {
        // Folding visits every member, so leave out those that have no case.
        let mut letters = class.clone();
        match self {
            Self::Bytes(_) => letters.intersect(&class_of(&[('A', '\u{FF}')])),
            _ if self == Self::Ascii || class.is_ascii() => letters.intersect(&ASCII_LETTERS),
            _ => letters.intersect(&CASED),
        }
        match self {
            Self::Ascii | Self::UpperLower | Self::TurkishUpperLower | Self::Bytes(_) => {
                letters =
                    class_of_chars(members(&letters).flat_map(|c| [self.lower(c), self.upper(c)]));
            }
            Self::Simple | Self::Full => letters.case_fold_simple(),
            Self::Restricted => {
                let mut others = without(letters, &ASCII_LETTERS);
                others.case_fold_simple();
                letters = without(others, &ASCII_LETTERS);
                Self::Ascii.close(class);
            }
            Self::Turkish => {
                let pairs = [['i', '\u{130}'], ['I', '\u{131}']];
                letters.difference(&class_of_chars(pairs.concat()));
                letters.case_fold_simple();
                let present =
                    pairs.into_iter().filter(|pair| pair.iter().any(|&c| class_contains(class, c)));
                letters.union(&class_of_chars(present.flatten()));
            }
        }
        class.union(&letters);
    }

    /// The characters that match `c` alone.
    pub fn variants(self, c: char) -> ClassUnicode {
        match self {
            Self::Ascii | Self::UpperLower | Self::TurkishUpperLower | Self::Bytes(_) => {
                class_of_chars([self.upper(c), self.lower(c), c])
            }
            Self::Simple | Self::Full => {
                let mut class = class_of_chars([c]);
                class.case_fold_simple();
                class
            }
            Self::Restricted | Self::Turkish => {
                let mut class = class_of_chars([c]);
                self.close(&mut class);
                class
            }
        }
    }

    fn same_letter(self, a: char, b: char) -> bool {
        let plain = a.is_ascii() && b.is_ascii() && self.pairs_ascii_plainly();
        if a == b || plain || self == Self::Ascii {
            return a.eq_ignore_ascii_case(&b);
        }
        members(&self.variants(a)).any(|c| c == b)
    }

    /// Compares `wanted` with what starts at byte `at` of `text`.
    pub fn match_at(self, wanted: Text, text: Text, mut at: usize) -> Compared {
        let differs_at = |reached| Compared { is_same: false, reached };
        if self == Self::Full && text.is_wide() {
            let mut wanted = wanted.chars().default_case_fold().peekable();
            while wanted.peek().is_some() {
                let Some((c, width)) = text.char_at(at) else { return differs_at(at) };
                if !fold_fully(c).all(|folded| wanted.next() == Some(folded)) {
                    return differs_at(at);
                }
                at += width;
            }
        } else {
            for letter in wanted.chars() {
                match text.char_at(at) {
                    Some((c, width)) if self.same_letter(letter, c) => at += width,
                    _ => return differs_at(at),
                }
            }
        }
        Compared { is_same: true, reached: at }
    }
}

/// How far a text has been compared with another, ignoring case.
pub struct Compared {
    /// Whether it holds all of the other.
    pub is_same: bool,
    /// Where that ends in it, or where they differ.
    pub reached: usize,
}
