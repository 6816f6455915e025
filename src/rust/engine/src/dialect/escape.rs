//! The reverse of parsing: a pattern that matches exactly a given text.

use super::Dialect;

/// Quotes every byte of `text` that is special in `dialect`. Only ASCII is ever special, so the
/// text may be in any encoding that R has.
pub fn escape(text: &[u8], dialect: Dialect) -> Vec<u8> {
    let special: &[u8] = match dialect {
        Dialect::Fixed => b"",
        Dialect::Extended | Dialect::Terr => br".\|()[]{}^$*+?",
        // These three have a free-spacing mode, which gives white space and `#` a meaning.
        Dialect::Perl | Dialect::TerrPerl | Dialect::Icu => b".\\|()[]{}^$*+?# \t\n\x0B\x0C\r",
    };
    let mut pattern = Vec::with_capacity(text.len());
    for &byte in text {
        if special.contains(&byte) {
            pattern.push(b'\\');
        }
        pattern.push(byte);
    }
    pattern
}
