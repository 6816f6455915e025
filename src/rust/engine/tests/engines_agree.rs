//! Seeded random patterns through every strategy. `ROUNDS=100000 cargo test` runs more of them.

mod support;

use rsregex_engine::{Dialect, Encoding, Options, parse};
use support::{agreement, generate};

fn agree(dialect: Dialect, encoding: Encoding) {
    let rounds = std::env::var("ROUNDS").map_or(2500, |rounds| rounds.parse().unwrap());
    let mut judged = 0;
    for seed in 0..rounds {
        let mut rng = fastrand::Rng::with_seed(seed);
        let options =
            Options { dialect, encoding, ignore_case: rng.u8(..8) == 0, ..Options::default() };
        let pattern = generate::pattern(&mut rng, dialect, 2);
        let texts: Vec<String> = (0..8).map(|_| generate::text(&mut rng)).collect();
        judged += agreement::check(&pattern, options, &texts);
    }
    assert!(judged as u64 > rounds, "only {judged} searches were judged");
}

#[test]
fn extended() {
    agree(Dialect::Extended, Encoding::Utf8);
}

#[test]
fn extended_on_bytes() {
    agree(Dialect::Extended, Encoding::Bytes);
}

#[test]
fn perl() {
    agree(Dialect::Perl, Encoding::Utf8);
}

#[test]
fn perl_on_bytes() {
    agree(Dialect::Perl, Encoding::Bytes);
}

#[test]
fn icu() {
    agree(Dialect::Icu, Encoding::Utf8);
}

#[test]
fn terr() {
    agree(Dialect::Terr, Encoding::Utf8);
}

#[test]
fn fixed() {
    agree(Dialect::Fixed, Encoding::Utf8);
}

/// Inputs on which the fuzzers found a fault.
#[test]
fn fuzz_findings() {
    let findings = [
        (Dialect::Extended, r"~|~0\0|~", "|~0|?"),
        (Dialect::Terr, "(){0,2}", "a"),
        (Dialect::Extended, "(){0,2}(a|ab)(c|bc)", "abc"),
    ];
    for (dialect, pattern, text) in findings {
        let options = Options { dialect, ..Options::default() };
        assert_eq!(agreement::check(pattern, options, &[text.into()]), 1, "{pattern}");
    }
    let icu = Options { dialect: Dialect::Icu, ..Options::default() };
    assert!(parse(br"\N{-e}", icu).is_err());
}
