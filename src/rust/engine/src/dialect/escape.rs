//! The reverse of parsing: a pattern that matches exactly a given text.

use super::options::Dialect;
use crate::common::error::SearchError;

/// Quotes every character of `text` that is special in `dialect`. Only ASCII is ever special, but
/// in some encodings a later byte of a character looks like ASCII, so `char_bytes` gives the length
/// of the character that a piece of the text starts with.
pub fn escape(
    mut text: &[u8],
    dialect: Dialect,
    char_bytes: impl Fn(&[u8]) -> usize,
) -> Result<Vec<u8>, SearchError> {
    let special: &[u8] = match dialect {
        Dialect::Fixed => b"",
        Dialect::Word => br"\*?",
        Dialect::Extended | Dialect::Terr => br".\|()[]{}^$*+?",
        // These three have a free-spacing mode, which gives white space and `#` a meaning.
        Dialect::Perl | Dialect::TerrPerl | Dialect::Icu => b".\\|()[]{}^$*+?# \t\n\x0B\x0C\r",
    };
    let mut pattern = Vec::new();
    while let Some(first) = text.first() {
        let (character, rest) = text.split_at(char_bytes(text));
        pattern.try_reserve(1 + character.len())?;
        pattern.extend(special.contains(first).then_some(b'\\'));
        pattern.extend_from_slice(character);
        text = rest;
    }
    Ok(pattern)
}
