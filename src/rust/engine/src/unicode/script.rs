//! Script runs: text that could have been written in one writing system.

use once_cell::sync::Lazy;
use regex_syntax::hir::ClassUnicode;
use unicode_script::{Script, ScriptExtension, UnicodeScript};

use super::classes::{Named, Tradition};
use crate::common::text::Text;

/// Writing systems that mix Han with other scripts.
static MIXED: Lazy<[ScriptExtension; 3]> = Lazy::new(|| {
    let with_han = |scripts: &[Script]| {
        scripts
            .iter()
            .fold(ScriptExtension::from(Script::Han), |all, &script| all.union(script.into()))
    };
    [
        with_han(&[Script::Hiragana, Script::Katakana]),
        with_han(&[Script::Hangul]),
        with_han(&[Script::Bopomofo]),
    ]
});

/// The zero of the set of ten decimal digits that `c` belongs to.
fn digit_zero(c: char, digits: &ClassUnicode) -> Option<u32> {
    let range = digits.iter().find(|range| (range.start()..=range.end()).contains(&c))?;
    Some(u32::from(c) - (u32::from(c) - u32::from(range.start())) % 10)
}

/// Whether all of `text` is in one script, with digits from one set of ten.
pub fn is_script_run(text: Text) -> bool {
    if text.chars().nth(1).is_none() {
        return true;
    }
    static DIGITS: Lazy<ClassUnicode> = Lazy::new(|| Named::Digit.class(Tradition::Pcre));
    let mut zeros = text.chars().filter_map(|c| digit_zero(c, &DIGITS));
    let first_zero = zeros.next();
    let scripts = || text.chars().map(|c| c.script_extension());
    let one_script =
        scripts().reduce(ScriptExtension::intersection).is_some_and(|shared| !shared.is_empty());
    let one_system = || {
        MIXED.iter().any(|system| scripts().all(|script| !script.intersection(*system).is_empty()))
    };
    zeros.all(|zero| Some(zero) == first_zero) && (one_script || one_system())
}
