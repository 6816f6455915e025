//! Seeded random patterns, records, line ends and block sizes, against a search of each line or
//! record by itself.

#[path = "../../engine/tests/support/generate.rs"]
mod generate;
mod support;

use std::sync::Arc;

use rsregex_engine::{Admission, Dialect, Meter, Options, Regex, RegexSet, Text, Tuning};
use rsregex_files::Request;
use rsregex_files::search::Query;
use support::{Row, run, stream};

/// Cuts lines as `readLines()` does.
fn lines_of(text: &str) -> Vec<String> {
    let text = text.replace("\r\r", "\n\n").replace("\r\n", "\n").replace('\r', "\n");
    text.lines().map(String::from).collect()
}

fn matches(regex: &Regex, text: &str) -> Option<bool> {
    regex.searcher().is_match(Text::from_utf8(text), &mut Meter::default()).ok()
}

fn expected(query: &Query, source: usize, text: &str) -> Option<Vec<Row>> {
    let mut records = Vec::<(u64, String)>::new();
    for (number, line) in (1..).zip(lines_of(text)) {
        let is_first = query.record.map_or(Some(true), |record| matches(record, &line))?;
        match records.last_mut() {
            Some((_, record)) if !is_first => *record += &format!("\n{line}"),
            _ => records.push((number, line)),
        }
    }
    let mut selected = Vec::new();
    for (place, (_, record)) in (0_u64..).zip(&records) {
        let each = query.patterns.regexes().iter().map(|regex| matches(regex, record));
        if each.collect::<Option<Vec<_>>>()?.contains(&true) != query.invert {
            selected.push(place);
        }
    }
    selected.truncate(query.max_count.min(1 << 20) as usize);
    let is_near = |place: u64| selected.iter().any(|one| one.abs_diff(place) <= query.context);
    let near = (0..).zip(records).filter(|(place, _)| is_near(*place));
    Some(
        near.map(|(place, (number, text))| {
            (source, number, text.into(), selected.contains(&place))
        })
        .collect(),
    )
}

#[test]
fn blocks_give_the_lines_that_single_searches_do() {
    let rounds = std::env::var("ROUNDS").map_or(6000, |rounds| rounds.parse().unwrap());
    let mut judged = 0;
    for seed in 0..rounds {
        let mut rng = fastrand::Rng::with_seed(seed);
        let dialect =
            [Dialect::Extended, Dialect::Perl, Dialect::Perl, Dialect::Icu][rng.usize(..4)];
        let compile = |pattern: &str| {
            Regex::new(pattern.as_bytes(), Options { dialect, ..Options::default() })
        };
        let count = [1, 1, 1, 2, 12][rng.usize(..5)];
        let patterns: Vec<_> =
            (0..count).map(|_| generate::pattern(&mut rng, dialect, 2)).collect();
        // Texts this short would never earn the sieve.
        let admission = [Admission::Always, Admission::Never][rng.usize(..2)];
        let admissions = vec![("sieve".into(), admission)];
        let tuning = Arc::new(Tuning { admissions, ..Tuning::default() });
        let regexes = patterns.iter().flat_map(|pattern| compile(pattern));
        let set = RegexSet::new(regexes.map(|regex| regex.with_tuning(tuning.clone())).collect());
        let record =
            compile(["^a", "^b c", "é", "^$"][rng.usize(..4)]).ok().filter(|_| rng.u8(..3) == 0);
        let texts = [rng.usize(..40), rng.usize(..4)].map(|lines| -> String {
            let ends = ["\n", "\n", "\r\n", "\r", "\r\r", ""];
            (0..lines).map(|_| generate::text(&mut rng) + ends[rng.usize(..ends.len())]).collect()
        });
        let query = Query {
            invert: rng.u8(..4) == 0,
            context: [0, 0, 1, 3, u64::MAX][rng.usize(..5)],
            max_count: [u64::MAX, u64::MAX, 0, 1, 4][rng.usize(..5)],
            record: record.as_ref(),
            ..Query::new(&set)
        };
        let request = Request {
            helpers: [0, 0, 0, 2][rng.usize(..4)],
            block_bytes: 1 << rng.u8(..11),
            ..Request::default()
        };
        let wanted = texts.iter().enumerate().map(|(source, text)| expected(&query, source, text));
        let Some(wanted) = wanted.collect::<Option<Vec<_>>>() else { continue };
        let kept = run(query, request, texts.iter().map(|text| stream(text.as_bytes())).collect());
        assert_eq!(kept.unwrap().lines, wanted.concat(), "seed {seed}: {patterns:?} in {texts:?}");
        judged += 1;
    }
    assert!(judged > rounds / 2, "only {judged} searches were judged");
}
