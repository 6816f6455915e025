//! The check that every way of running a pattern gives the reference matcher's answer.

use std::sync::atomic::AtomicU64;
use std::sync::{Arc, LazyLock};

use rsregex_engine::{
    Admission, Meter, Options, Regex, STRATEGIES, SearchError, Sifted, Span, Stepping, Text,
    Tuning, Want, parse,
};

use super::reference::{self, Groups};

/// The backtracker, and the strategies that `admission` lets in.
fn admitting(admission: impl Fn(&str) -> Admission) -> Tuning {
    let mut admissions: Vec<_> =
        STRATEGIES.iter().map(|&name| (name.into(), admission(name))).collect();
    admissions.push(("direct".into(), Admission::Never));
    Tuning { admissions, ..Tuning::default() }
}

pub fn backtracker_alone() -> Tuning {
    let mut tuning = admitting(|_| Admission::Never);
    tuning.admissions.push(("one_pass".into(), Admission::Never));
    tuning
}

/// The verdicts that each strategy has given where it ran with the backtracker alone.
pub static VERDICTS: LazyLock<Arc<[AtomicU64]>> =
    LazyLock::new(|| STRATEGIES.iter().map(|_| AtomicU64::new(0)).collect());

/// Each is named for the message of a test that fails. The first is what the others are held to.
static TUNINGS: LazyLock<Vec<(&str, Arc<Tuning>)>> = LazyLock::new(|| {
    // Each strategy is taken up and given up within a few bytes.
    let restless = Tuning {
        round_bytes: 2,
        most_quick_steps: 40,
        large_pattern: 0,
        ..admitting(|_| Admission::AtPrice(6))
    };
    let mut tunings = vec![
        ("the backtracker alone", backtracker_alone()),
        ("the standard tuning", Tuning::default()),
        ("the memo", Tuning { most_quick_steps: 0, ..backtracker_alone() }),
        ("stalling at once", Tuning { most_round_steps: 0, ..Tuning::default() }),
        ("stalling alone", Tuning { most_round_steps: 0, ..backtracker_alone() }),
        ("every strategy", Tuning { large_pattern: 0, ..admitting(|_| Admission::Always) }),
        ("restless strategies", restless),
    ];
    for &only in STRATEGIES {
        let admission =
            |name: &str| if name == only { Admission::Always } else { Admission::Never };
        let verdicts = Some(Arc::clone(&VERDICTS));
        tunings.push((only, Tuning { verdicts, ..admitting(admission) }));
    }
    tunings.into_iter().map(|(name, tuning)| (name, Arc::new(tuning))).collect()
});

fn pieces(regex: &Regex, text: Text) -> Result<Vec<Span>, SearchError> {
    let (mut pieces, mut meter) = (Vec::new(), Meter::new(100_000, &|| false));
    regex.searcher().scan(text, Want::Span, &mut meter).split(|span| {
        pieces.push(span);
        Ok(())
    })?;
    Ok(pieces)
}

fn all_matches(regex: &Regex, text: Text, want: Want) -> Result<Vec<Groups>, SearchError> {
    matches_within(regex, text, want, &mut Meter::new(100_000, &|| false))
}

pub fn matches_within(
    regex: &Regex,
    text: Text,
    want: Want,
    meter: &mut Meter,
) -> Result<Vec<Groups>, SearchError> {
    let mut matches = Vec::new();
    regex.searcher().scan(text, want, meter).each(Stepping::Replace, |scan, span| {
        matches.push(
            std::iter::once(Some(span))
                .chain((1..=regex.groups()).map(|group| scan.group(group)))
                .collect(),
        );
        Ok(())
    })?;
    Ok(matches)
}

/// Whatever the sieve says of a text must be so.
fn check_sieve(pattern: &str, options: Options, texts: &[String]) {
    let Ok(regex) = Regex::new(pattern.as_bytes(), options) else { return };
    let admissions = vec![("sieve".into(), Admission::Always)];
    let regex = regex.with_tuning(Tuning { admissions, ..Tuning::default() }.into());
    let is_wide = regex.reads_utf8();
    let meter = &mut Meter::default();
    let mut sieve = regex.sieve();
    if !sieve.begin(meter) {
        return;
    }
    let mut sifted = Vec::new();
    let haystacks = texts.iter().map(|text| Some(text.as_bytes()));
    sieve.sift(haystacks, texts.concat().len(), is_wide, &mut sifted, meter).unwrap();
    for (source, said) in texts.iter().zip(sifted).filter(|(_, said)| *said != Sifted::Unknown) {
        let text = Text::new(source.as_bytes(), is_wide && !source.is_ascii());
        assert_eq!(
            regex.searcher().is_match(text, meter),
            Ok(said == Sifted::Matches),
            "the sieve for {pattern:?} on {source:?}, {options:?}"
        );
    }
}

/// Panics on a disagreement. Returns how many texts the reference matcher judged.
pub fn check(pattern: &str, options: Options, texts: &[String]) -> usize {
    let compile = |(_, tuning): &(&str, Arc<Tuning>)| {
        Regex::new(pattern.as_bytes(), options).map(|regex| regex.with_tuning(Arc::clone(tuning)))
    };
    let (Ok(tree), Ok(regexes)) = (
        parse(pattern.as_bytes(), options),
        TUNINGS.iter().map(compile).collect::<Result<Vec<_>, _>>(),
    ) else {
        return 0;
    };
    check_sieve(pattern, options, texts);
    let mut judged = 0;
    for source in texts {
        let text = Text::new(source.as_bytes(), tree.rules.utf8 && !source.is_ascii());
        let Ok(expected) = all_matches(&regexes[0], text, Want::Groups) else { continue };
        if let Ok(first) = reference::find(&tree, text, 0) {
            assert_eq!(
                expected.first(),
                first.as_ref(),
                "{pattern:?} on {source:?} against the reference, {options:?}"
            );
            judged += 1;
        }
        let expected_pieces = pieces(&regexes[0], text);
        for (regex, (tuning, _)) in regexes.iter().zip(&*TUNINGS) {
            let context = format!("{pattern:?} on {source:?} with {tuning}, {options:?}");
            let (Ok(groups), Ok(spans)) =
                (all_matches(regex, text, Want::Groups), all_matches(regex, text, Want::Span))
            else {
                assert!(!regex.is_linear(), "{context}");
                continue;
            };
            assert_eq!(groups, expected, "{context}");
            if let (Ok(own), Ok(expected)) = (pieces(regex, text), &expected_pieces) {
                assert_eq!(own, *expected, "the pieces of {context}");
            }
            assert!(
                spans.iter().map(|found| found[0]).eq(expected.iter().map(|found| found[0])),
                "{spans:?} for {expected:?}: {context}"
            );
            assert_eq!(
                regex.searcher().is_match(text, &mut Meter::default()),
                Ok(!expected.is_empty()),
                "{context}"
            );
        }
    }
    judged
}
