//! Every table holds one version of Unicode, whichever crate it is from and whichever Rust builds it.

use rsregex_engine::{Dialect, Folding, Meter, Options, Regex, Text};

/// The first capital of Garay, which came with Unicode 16, and that of Beria Erfe, which came with 17.
const LAST_KNOWN: char = '\u{10D50}';
const FIRST_UNKNOWN: char = '\u{16EA0}';

/// `None` if the pattern is refused.
fn matches(pattern: &str, c: char) -> Option<bool> {
    let regex =
        Regex::new(pattern.as_bytes(), Options { dialect: Dialect::Icu, ..Options::default() })
            .ok()?;
    regex.searcher().is_match(Text::from_utf8(&c.to_string()), &mut Meter::default()).ok()
}

#[test]
fn the_crates_that_state_a_version_state_16() {
    assert_eq!(caseless::UNICODE_VERSION, (16, 0, 0));
    assert_eq!(unicode_bidi::UNICODE_VERSION, (16, 0, 0));
    assert_eq!(unicode_normalization::UNICODE_VERSION, (16, 0, 0));
    assert_eq!(unicode_script::UNICODE_VERSION, (16, 0, 0));
    assert_eq!(unicode_segmentation::UNICODE_VERSION, (16, 0, 0));
}

#[test]
fn the_other_tables_know_16_and_not_17() {
    assert_eq!(matches(r"\p{Lu}", LAST_KNOWN), Some(true));
    assert_eq!(matches(r"\p{Lu}", FIRST_UNKNOWN), Some(false));
    assert_eq!(matches(r"\p{InGaray}", LAST_KNOWN), Some(true));
    assert_eq!(matches(r"\p{InBeriaErfe}", FIRST_UNKNOWN), None);
    assert_eq!(matches(r"\N{GARAY CAPITAL LETTER A}", LAST_KNOWN), Some(true));
    assert_eq!(matches(r"\N{BERIA ERFE CAPITAL LETTER ARKAB}", FIRST_UNKNOWN), None);
    assert_eq!(Folding::UpperLower.lower(LAST_KNOWN), '\u{10D70}');
    assert_eq!(Folding::UpperLower.lower(FIRST_UNKNOWN), FIRST_UNKNOWN);
    assert_eq!(Folding::UpperLower.upper('\u{A7D3}'), '\u{A7D3}');
}
