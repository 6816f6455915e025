//! The equivalence classes of TERR's bracket expressions, such as `[[=e=]]`.

use once_cell::sync::Lazy;
use regex_syntax::hir::ClassUnicode;

use super::case::to_lower;
use super::property::table;
use crate::common::charset::{class_of_chars, members};

/// The letters that differ from `c` only in case and accents.
pub fn equivalents(c: char) -> ClassUnicode {
    fn base_letter(c: char) -> char {
        let mut first = None;
        unicode_normalization::char::decompose_canonical(c, |part| _ = first.get_or_insert(part));
        to_lower(first.unwrap_or(c))
    }
    static LETTERS: Lazy<Vec<(char, char)>> =
        Lazy::new(|| members(&table(r"\p{LC}")).map(|c| (base_letter(c), c)).collect());
    let base = base_letter(c);
    class_of_chars(
        LETTERS.iter().filter(|letter| letter.0 == base).map(|letter| letter.1).chain([c]),
    )
}
