//! Replacement texts, as base R and ICU read them.

use rsregex_engine::{
    ByteRules, ByteTraits, Dialect, Encoding, Locale, Meter, Options, Regex, Slip, Stepping,
    Template, TemplateError, Text,
};

fn regex(pattern: &str, dialect: Dialect) -> Regex {
    Regex::new(pattern.as_bytes(), Options { dialect, ..Options::default() }).unwrap()
}

fn replaced(regex: &Regex, template: &Template, text: Text) -> Vec<u8> {
    let mut out = Vec::new();
    regex
        .searcher()
        .replace(text, template, Stepping::Replace, &mut out, &mut Meter::default())
        .unwrap();
    out
}

fn by_base(regex: &Regex, replacement: &str, text: &str) -> String {
    let template = Template::for_base(replacement.as_bytes(), regex).unwrap();
    String::from_utf8(replaced(regex, &template, Text::from_utf8(text))).unwrap()
}

fn by_icu(pattern: &str, replacement: &str, text: &str) -> Result<String, TemplateError> {
    let regex = regex(pattern, Dialect::Icu);
    let template = Template::for_icu(replacement.as_bytes(), &regex)?;
    Ok(String::from_utf8(replaced(&regex, &template, Text::from_utf8(text))).unwrap())
}

#[test]
fn base_r_inserts_groups_and_with_perl_changes_their_case() {
    let replacement = r"\2\U\1\E\1\L\2\\";
    assert_eq!(by_base(&regex("(é)(B)", Dialect::Perl), replacement, "-éB-"), r"-BÉéb\-");
    assert_eq!(by_base(&regex("(é)(B)", Dialect::Extended), replacement, "-éB-"), r"-BUéEéLB\-");
    assert_eq!(by_base(&regex("a", Dialect::Fixed), replacement, "a"), replacement);
}

#[test]
fn case_follows_the_locale() {
    let perl = Options { dialect: Dialect::Perl, ..Options::default() };
    let turkish = Regex::new(b"(i)", Options { locale: Locale::Turkish, ..perl }).unwrap();
    assert_eq!(by_base(&turkish, r"\U\1", "i"), "İ");

    let traits = |byte: usize| {
        let upper = if byte == 0xE9 { 0xC9 } else { byte as u8 };
        ByteTraits { classes: 0, upper, lower: byte as u8 }
    };
    let locale = Locale::Bytes(ByteRules::new(std::array::from_fn(traits)).unwrap());
    let in_bytes = Options { locale, encoding: Encoding::Bytes, ..perl };
    let latin1 = Regex::new(b"(.)", in_bytes).unwrap();
    let template = Template::for_base(br"\U\1", &latin1).unwrap();
    assert_eq!(replaced(&latin1, &template, Text::new(b"\xE9", false)), b"\xC9");
    // A table of bytes says nothing of characters in UTF-8.
    assert_eq!(by_base(&Regex::new(b"(*UTF)(.)", in_bytes).unwrap(), r"\U\1", "é"), "é");
}

#[test]
fn what_base_r_would_misread_is_found() {
    let slip = |replacement: &str, dialect| {
        Template::slip_in(replacement.as_bytes(), &regex("(a)", dialect), 1)
    };
    assert_eq!(slip(r"\1\U\\\.", Dialect::Perl), None);
    assert_eq!(slip(r"\1\2", Dialect::Perl), Some(Slip::NoSuchGroup(2)));
    assert_eq!(slip(r"\U\1", Dialect::Extended), Some(Slip::NeedsPerl('U')));
    assert_eq!(slip(r"\g<a>", Dialect::Perl), Some(Slip::Unknown('g')));
    assert_eq!(slip(r"a\", Dialect::Perl), Some(Slip::LoneBackslash));
    assert_eq!(slip(r"\2", Dialect::Fixed), None);
}

#[test]
fn icu_reads_digits_for_as_long_as_they_name_a_group() {
    let twelve = "(.)".repeat(12);
    assert_eq!(by_icu(&twelve, "$12$13$0", "abcdefghijkl").unwrap(), "la3abcdefghijkl");
    assert_eq!(by_icu("(?<own>a)b", r"${own}\$", "ab").unwrap(), "a$");
    assert_eq!(by_icu("(a)", "$2", "a"), Err(TemplateError::NoSuchGroup));
    assert_eq!(by_icu("(a)", "${other}", "a"), Err(TemplateError::BadName));
}

#[test]
fn icu_reads_code_points_and_drops_those_that_are_malformed() {
    assert_eq!(by_icu("a", r"\u00e9\U0001F600\uD83D\uDE01", "a").unwrap(), "é😀😁");
    assert_eq!(by_icu("a", r"\u00zy", "a").unwrap(), "y");
}

#[test]
fn a_match_that_ends_where_its_search_began_is_left_behind() {
    assert_eq!(by_base(&regex(r"(?<=(?1))(?(DEFINE)(\Ka))", Dialect::Perl), "x", "abab"), "xbxb");
}
