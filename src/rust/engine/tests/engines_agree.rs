//! Seeded random patterns through every strategy. `ROUNDS=100000 cargo test` runs more of them.

mod support;

use std::sync::atomic::Ordering;

use rsregex_engine::{Dialect, Encoding, Meter, Options, Regex, STRATEGIES, Text, Want, parse};
use support::{agreement, generate};

/// Checks `rounds` patterns that `draw` makes, each on a few random texts.
fn agree_on(rounds: u64, draw: impl Fn(&mut fastrand::Rng) -> (String, Options)) {
    let rounds = std::env::var("ROUNDS").map_or(rounds, |rounds| rounds.parse().unwrap());
    let mut judged = 0;
    for seed in 0..rounds {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (pattern, options) = draw(&mut rng);
        let texts: Vec<String> = (0..8).map(|_| generate::text(&mut rng)).collect();
        judged += agreement::check(&pattern, options, &texts);
    }
    assert!(judged as u64 > rounds, "only {judged} searches were judged");
}

fn agree(dialect: Dialect, encoding: Encoding) {
    agree_on(2500, |rng| {
        let options =
            Options { dialect, encoding, ignore_case: rng.u8(..8) == 0, ..Options::default() };
        (generate::pattern(rng, dialect, 2), options)
    });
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

#[test]
fn word() {
    agree_on(1000, |rng| {
        let pieces = ["a", "b", "ab", "é", "*", "?", " ", "c"];
        let pattern = (0..rng.usize(1..5)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        (pattern, Options { dialect: Dialect::Word, ignore_case: rng.bool(), ..Options::default() })
    });
}

/// Look-arounds at fixed distances, on texts that span several blocks of starts.
#[test]
fn edge_look_arounds() {
    let items: Vec<&str> = r"(?<=a) (?<![ab]) (?<=é) (?<![aé]) (?<=[bc]\s) (?=b) (?!c) (?![^a]) (?=(a)b?) a [ab] [aé] é [a-c]{2} (b) [ab]+ [^b]* c+? \b a{13}"
        .split(' ')
        .collect();
    for seed in 0..600 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let pattern: String =
            (0..rng.usize(2..5)).map(|_| items[rng.usize(..items.len())]).collect();
        let texts: Vec<String> = (0..4)
            .map(|_| (0..rng.usize(..40)).map(|_| generate::text(&mut rng)).collect())
            .collect();
        let encoding = if seed % 4 == 0 { Encoding::Bytes } else { Encoding::Utf8 };
        let options = Options { dialect: Dialect::Perl, encoding, ..Options::default() };
        assert!(agreement::check(&pattern, options, &texts) > 0, "{pattern}");
    }
}

/// The backtracker remembers where its last long run ended, and the memoising program has no such runs.
#[test]
fn long_runs() {
    let patterns = [
        r"a[^c]*c ",
        r"(a)[^c]{3,}(b| )|b",
        r"(?<=b)[^c]*+c|é",
        r"b[^cß]+ß|^.",
        r"^.{0,900}a[^c]*+c",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let stretch = |rng: &mut fastrand::Rng| {
        ["ab", "aé ", "b", "c", "c ", "ß"][rng.usize(..6)].repeat([1, 150][rng.usize(..2)])
    };
    let texts: Vec<String> = (0..60).map(|_| (0..4).map(|_| stretch(&mut rng)).collect()).collect();
    for pattern in patterns {
        let options = Options { dialect: Dialect::Perl, ..Options::default() };
        assert!(agreement::check(pattern, options, &texts) > 0, "{pattern}");
    }
}

/// What fails at one start decides which others are tried, so none may be passed over.
#[test]
fn starts_that_depend_on_those_before() {
    let options = Options { dialect: Dialect::Perl, ..Options::default() };
    for pattern in [".(*COMMIT)b", "..(*SKIP)b", r"\G.b"] {
        let regex = Regex::new(pattern.as_bytes(), options).unwrap();
        assert_eq!(
            regex.searcher().is_match(Text::from_utf8("aacb"), &mut Meter::default()),
            Ok(false)
        );
        agreement::check(pattern, options, &["acb", "aacb", "cab", "ab c"].map(String::from));
    }
}

/// A strategy that no random pattern reaches would agree with anything.
#[test]
#[cfg(debug_assertions)]
fn every_strategy_gives_verdicts() {
    assert_eq!(STRATEGIES.last(), Some(&"backtrack"), "it leaves nothing to those after it");
    agree_on(500, |rng| {
        let options = Options { dialect: Dialect::Perl, ..Options::default() };
        (generate::pattern(rng, Dialect::Perl, 2), options)
    });
    agree_on(30, |rng| {
        let word = |_| (0..rng.usize(1..4)).map(|_| rng.char('a'..='c')).collect::<String>();
        ((0..800).map(word).collect::<Vec<_>>().join("|"), Options::default())
    });
    for (strategy, verdicts) in STRATEGIES.iter().zip(agreement::VERDICTS.iter()) {
        assert!(verdicts.load(Ordering::Relaxed) >= 50, "{strategy} gave too few verdicts");
    }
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

/// Sequences whose groups can mostly be placed in several ways.
#[test]
fn ambiguous_sequences() {
    let items: Vec<&str> = r".* (.*) (.+) ([^b]*) (\w+) [aé]{1,3} (a|ab) (é|éa|c) (\w+b)* (a*b)? (.+a){2} \b $ (b?) a é |"
        .split(' ')
        .collect();
    agree_on(1500, |rng| {
        let pattern = (0..rng.usize(2..6)).map(|_| items[rng.usize(..items.len())]).collect();
        (pattern, Options { encoding: Encoding::Utf8, ..Options::default() })
    });
}

/// The groups are placed from a late start, when the pattern opens with `.*`.
#[test]
fn middles_between_runs_of_anything() {
    let items: Vec<&str> =
        r"(a|ab) (é|éa|c) (\w+b)* (a*b)? ([aé]+) \b b? a{0,2} [^b]* (b.*)? (\s|c+)"
            .split(' ')
            .collect();
    let tails = ["", "$", ".*", ".*$", "(.*)", "(b?.*)$", "[^b]*", ".+"];
    agree_on(1000, |rng| {
        let middle: String =
            (0..rng.usize(1..4)).map(|_| items[rng.usize(..items.len())]).collect();
        let pattern = format!(".*{middle}{}", tails[rng.usize(..tails.len())]);
        (pattern, Options { encoding: Encoding::Utf8, ..Options::default() })
    });
}

/// Shapes on both sides of the proof that backtracking finds the longest match first.
#[test]
fn heads_and_chains() {
    let heads = [
        "(a[bc]*,){2}",
        "(ab)?(c )?",
        "((a+) ?)+",
        "([ab]+c?)*",
        "^(.* )?",
        "(a|bc)*",
        "(a|ab)",
        "(a*b)?",
        "^([ab]+ )?(ab?)?",
        "(a+b)?(aa)?",
        "(a)?(ab)?",
        "(.+ )+",
        "(.+b){2}",
        "((a*)b?a){2}",
        "(.*(a|ab))*",
        "(([^ ]+)b?){0,2}",
        "([ab]*b\\b)+",
        "a*(.*b)?",
        "[^b]*([ab]*[b ])?",
        "a*([ab]+)?",
        "a?(.+b)?",
        "(a)*(.)?",
        "a*(.*b)*",
        "a?([ab]+b)+",
        "a*(.+b)*",
        "([ab]*c)+",
        ".*(b|ab|c a)",
        "a*((a)b|( )?c)",
        "a*(ab|b(a|c ))",
        ".*(b|abc)",
        "a*(a|[ab]b)",
        "([ab]|c.)*",
        "(c |[ab])+",
        "([ab]|ab| )+b",
        "([^ ]|a ?)*",
        "(a+)( (b+))*(c|\\b)",
        "(a(b)?)*",
        "(c*|(a))",
        "(ab?)+",
    ];
    let parts = ["", "(a*)", "([^b]*)", ".*", "(b?)", "b", "(a|b)", "([ab]+)", "$", "(a+)b?"];
    let mut rng = fastrand::Rng::with_seed(1);
    for head in heads {
        for chain in parts.iter().flat_map(|first| parts.map(|second| format!("{first}{second}"))) {
            let texts: Vec<String> =
                (0..20).map(|_| generate::text(&mut rng).replace('c', ",")).collect();
            let others: Vec<String> = (0..20).map(|_| generate::text(&mut rng)).collect();
            let texts = [texts, others].concat();
            for dialect in [Dialect::Extended, Dialect::Perl] {
                let options = Options { dialect, ..Options::default() };
                assert!(agreement::check(&format!("{head}{chain}"), options, &texts) > 0);
            }
        }
    }
}

#[test]
fn unrolled_loops_with_calls_and_references() {
    let patterns = [
        r"a([^ab]|(?R))*b",
        r"(a(?:[^ab]|(?1))*+b)",
        r"([ab]|c\1)+",
        r"([ab]|c(?=a))*\1",
        r"^(?:(c.|[ab])* )+$",
        r"([ab]|c(?1))*",
        r"(?>([ab]| c)*)(?(1)b|c)",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let texts: Vec<String> = (0..1000).map(|_| generate::text(&mut rng)).collect();
    for pattern in patterns {
        let options = Options { dialect: Dialect::Perl, ..Options::default() };
        assert!(agreement::check(pattern, options, &texts) > 0, "{pattern}");
    }
}

/// Texts long enough for each strategy to be earned, given up and earned again.
#[test]
fn long_texts() {
    let steps_and_matches = |regex: &Regex, text: Text, want| {
        let mut meter = Meter::new(1_000_000, &|| false);
        let matches = agreement::matches_within(regex, text, want, &mut meter);
        matches.map(|matches| (meter.steps(), matches))
    };
    let mut rng = fastrand::Rng::with_seed(1);
    let word = |rng: &mut fastrand::Rng| (0..7).map(|_| rng.char('a'..='c')).collect::<String>();
    let words = (0..400).map(|_| word(&mut rng)).collect::<Vec<_>>().join("|");
    // The prefilter, a DFA, a DFA from the end and a word list: each must be seen to save steps.
    let earners = [r"\w+ccccb", r"[ab]+c[ab]+ [ab]+c", r"[ab]+c*$", &words].map(String::from);
    let rounds = std::env::var("ROUNDS").map_or(2500, |rounds| rounds.parse().unwrap()) / 25;
    for round in 0..rounds {
        let dialect = [Dialect::Perl, Dialect::Extended, Dialect::Icu][round % 3];
        let options = Options { dialect, ..Options::default() };
        let drawn = generate::pattern(&mut rng, dialect, 2);
        let pattern = earners.get(round).unwrap_or(&drawn);
        let Ok(planned) = Regex::new(pattern.as_bytes(), options) else { continue };
        let plain = Regex::new(pattern.as_bytes(), options)
            .unwrap()
            .with_tuning(agreement::backtracker_alone().into());
        let source: String = (0..6000).map(|_| generate::text(&mut rng)).collect();
        let source = if round % 2 == 0 { source.replace(['é', 'ß'], "b") } else { source };
        for want in [Want::Span, Want::Groups] {
            let [own, expected] = [&planned, &plain]
                .map(|regex| steps_and_matches(regex, Text::from_utf8(&source), want));
            let (Ok(own), Ok(expected)) = (own, expected) else { continue };
            assert!(own.1 == expected.1, "{pattern:?} as {dialect:?}");
            assert!(
                round >= earners.len() || want == Want::Span || own.0 < expected.0,
                "{pattern:?}"
            );
        }
    }
}

/// The tagged DFA has more states here than it may keep, before and after the match ends.
#[test]
fn groups_outlast_a_dfa_that_is_forgotten() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: String = (0..150_000).map(|_| if rng.bool() { 'a' } else { 'b' }).collect();
    let pattern = b"(x|xy)(([ab]*)a[ab]{18}(c|cd))?";
    let regex = Regex::new(pattern, Options::default()).unwrap();
    let (tail, end) = (format!("a{}cd", "b".repeat(18)), noise.len() + 23);
    let whole = [(0, end), (0, 2), (2, end), (2, end - 21), (end - 2, end)].map(Some);
    let early = [Some((0, 2)), Some((0, 2)), None, None, None];
    for (text, expected) in [(format!("xy{noise}{tail}"), whole), (format!("xy{noise}"), early)] {
        let found = agreement::matches_within(
            &regex,
            Text::from_utf8(&text),
            Want::Groups,
            &mut Meter::default(),
        );
        let ends = found.unwrap()[0]
            .iter()
            .map(|span| span.map(|span| (span.start, span.end)))
            .collect::<Vec<_>>();
        assert_eq!(ends, expected);
    }
}
