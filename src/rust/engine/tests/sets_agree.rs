//! Seeded random sets beside searches by each of their patterns. `ROUNDS=100000` runs more of them.

#[path = "support/generate.rs"]
mod generate;

use std::cmp::Reverse;
use std::sync::Arc;

use fastrand::Rng;
use rsregex_engine::{
    Admission, Dialect, Meter, Options, Output, Regex, RegexSet, Scan, SetMatch, Span, Stepping,
    Template, Text, Tuning, Want,
};

/// The match that wins from `from` on among the patterns with the given `numbers`, and its pattern.
fn winner(set: &RegexSet, numbers: &[usize], text: Text, from: usize) -> Option<(usize, Span)> {
    let mut meter = Meter::default();
    let found = numbers.iter().filter_map(|&number| {
        let span = set.regexes()[number].searcher().scan(text, Want::Span, &mut meter).find(from);
        Some((number, span.unwrap()?))
    });
    found.min_by_key(|&(number, span)| (span.start, set.entries()[number], Reverse(span.end)))
}

fn replace_plainly(set: &RegexSet, numbers: &[usize], text: Text) -> Option<Vec<u8>> {
    let mut out = Vec::new();
    let mut copied = None;
    let mut from = 0;
    while let Some((number, Span { start, end })) = winner(set, numbers, text, from) {
        if copied < Some(end) {
            out.extend(&text.bytes[copied.unwrap_or(0)..start]);
            out.extend(format!("<{number}>").bytes());
            copied = Some(end);
        }
        if end == text.bytes.len() {
            break;
        }
        from = if start == end { text.next(end) } else { end };
    }
    out.extend(&text.bytes[copied?..]);
    Some(out)
}

fn locate_plainly(
    set: &RegexSet,
    entries: &[&[usize]],
    text: Text,
    overlap: bool,
) -> Vec<SetMatch> {
    let mut matches = Vec::new();
    // Matches that may overlap do not compete, until the longest at each start is taken.
    let alone = entries.iter().flat_map(|numbers| numbers.chunks(1));
    let competing: Vec<&[usize]> = if overlap { alone.collect() } else { entries.to_vec() };
    for numbers in competing {
        let mut from = 0;
        while let Some((number, span)) = winner(set, numbers, text, from) {
            matches.push(SetMatch { number, span });
            from = if overlap || span.is_empty() { text.next(span.start) } else { span.end };
            if from >= text.bytes.len() {
                break;
            }
        }
    }
    let entry_of = |found: &SetMatch| set.entries()[found.number];
    matches.sort_by_key(|found| (found.span.start, entry_of(found), Reverse(found.span.end)));
    if overlap {
        matches.dedup_by_key(|found| (found.span.start, entry_of(found)));
    }
    matches
}

fn draw_set(rng: &mut Rng) -> (Vec<String>, RegexSet) {
    let dialect = [Dialect::Extended, Dialect::Perl, Dialect::Icu][rng.usize(..3)];
    let options = Options { dialect, ignore_case: rng.u8(..4) == 0, ..Options::default() };
    let draw = |rng: &mut Rng| {
        let start = ["", "a", "b", "ab", r"\bc", r"\ba", "A", "c a", "abca", "éa", "a b c"]
            [rng.usize(..11)];
        let rest = if rng.u8(..3) == 0 {
            "bc"[..rng.usize(..3)].into()
        } else {
            generate::pattern(rng, dialect, 1)
        };
        format!("{start}{rest}")
    };
    let count = if rng.u8(..20) == 0 { 80 } else { rng.usize(1..14) };
    let mut patterns: Vec<String> = (0..count).map(|_| draw(rng)).collect();
    // These depend on where a search began, which differs between the two ways, or can fail.
    patterns.retain(|pattern| !["(*", r"\K", "(?1)"].iter().any(|part| pattern.contains(part)));
    // A long one with a back reference can reach the work limit.
    let suits = |pattern: &String, regex: Regex| regex.is_linear() || pattern.len() < 40;
    patterns.retain(|pattern| {
        Regex::new(pattern.as_bytes(), options).is_ok_and(|regex| suits(pattern, regex))
    });
    let mut admission =
        || [Admission::Never, Admission::Always, Admission::AtPrice(50)][rng.usize(..3)];
    let admissions =
        ["set_index", "set_sample", "set_dfa"].map(|name| (name.into(), admission())).into();
    let tuning = Arc::new(Tuning { admissions, ..Tuning::default() });
    let compile = |pattern: &String| {
        Regex::new(pattern.as_bytes(), options).unwrap().with_tuning(tuning.clone())
    };
    let entry_size = [1, 1, 3, 100][rng.usize(..4)];
    let entries = (0..patterns.len() as u32).map(|number| number / entry_size).collect();
    let set = RegexSet::with_entries(patterns.iter().map(compile).collect(), entries);
    (patterns, set)
}

#[test]
fn sets_agree_with_their_patterns() {
    let rounds = std::env::var("ROUNDS").map_or(2000, |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let mut rng = Rng::with_seed(seed);
        let (patterns, set) = draw_set(&mut rng);
        let numbered =
            |(number, regex)| Template::for_base(format!("<{number}>").as_bytes(), regex).ok();
        let templates: Vec<Option<Template>> =
            set.regexes().iter().enumerate().map(numbered).collect();
        let all: Vec<usize> = (0..patterns.len()).collect();
        let entries: Vec<&[usize]> =
            all.chunk_by(|&a, &b| set.entries()[a] == set.entries()[b]).collect();
        let mut searcher = set.searcher();
        let mut meter = Meter::default();
        for _ in 0..6 {
            let source = generate::text(&mut rng);
            let text = Text::from_utf8(&source);
            let context = format!("{patterns:?} as {:?} on {source:?}, seed {seed}", set.entries());

            let mut out = Vec::new();
            let fill = &mut |_, _: &Scan, _: &mut Output| unreachable!("each has a template");
            let is_changed =
                searcher.replace(text, &templates, fill, &mut out, &mut meter).unwrap();
            assert_eq!(is_changed.then_some(out), replace_plainly(&set, &all, text), "{context}");

            let mut matching = Vec::new();
            let note = |entry| {
                matching.push(entry);
                Ok(true)
            };
            searcher.matching(text, &mut meter, note).unwrap();
            let matches = |&entry: &usize| winner(&set, entries[entry], text, 0).is_some();
            assert!((0..entries.len()).filter(matches).eq(matching), "{context}");

            for overlap in [false, true] {
                let mut found = Vec::new();
                searcher.locate(text, overlap, &mut found, &mut meter).unwrap();
                let has_resume = patterns.iter().any(|pattern| pattern.contains(r"\G"));
                if !has_resume {
                    assert_eq!(
                        found,
                        locate_plainly(&set, &entries, text, overlap),
                        "{overlap}: {context}"
                    );
                }
            }

            if patterns.len() <= 11 && source.len() < 8 {
                let mut expected = source.clone();
                for numbers in &entries {
                    if let Some(replaced) =
                        replace_plainly(&set, numbers, Text::from_utf8(&expected))
                    {
                        expected = String::from_utf8(replaced).unwrap();
                    }
                    if expected.len() > 2000 {
                        break;
                    }
                }
                if expected.len() <= 2000 {
                    let mut out = Vec::new();
                    searcher
                        .replace_in_turn(
                            text,
                            &templates,
                            Stepping::Replace,
                            None,
                            &mut out,
                            &mut meter,
                        )
                        .unwrap();
                    assert!(
                        out == expected.as_bytes() || (out.is_empty() && expected == source),
                        "{context}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_pattern_resumes_after_the_match_of_any_other() {
    let options = Options { dialect: Dialect::Perl, ..Options::default() };
    let set = RegexSet::new(
        [r"\Ga", "b"].map(|pattern| Regex::new(pattern.as_bytes(), options).unwrap()).into(),
    );
    let templates = [b"1", b"2"].map(|text| Template::plain(text).ok());
    let fill = &mut |_, _: &Scan, _: &mut Output| unreachable!("each has a template");
    let mut out = Vec::new();
    set.searcher()
        .replace(Text::from_utf8("aba a"), &templates, fill, &mut out, &mut Meter::default())
        .unwrap();
    assert_eq!(out, b"121 a");
}
