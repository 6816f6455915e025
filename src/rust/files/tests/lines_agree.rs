//! Seeded random patterns, line ends and block sizes, against a search of each line by itself.

#[path = "../../engine/tests/support/generate.rs"]
mod generate;
mod support;

use rsregex_engine::{Dialect, Meter, Options, Regex, Text};
use rsregex_files::Request;
use support::{Row, run, stream};

/// Cuts lines as `readLines()` does.
fn lines_of(text: &str) -> Vec<String> {
    let text = text.replace("\r\r", "\n\n").replace("\r\n", "\n").replace('\r', "\n");
    text.lines().map(String::from).collect()
}

fn expected(request: &Request, source: usize, text: &str) -> Option<Vec<Row>> {
    let (lines, mut searcher, mut selected) =
        (lines_of(text), request.regex.searcher(), Vec::new());
    for (number, line) in (1_u64..).zip(&lines) {
        if searcher.is_match(Text::from_utf8(line), &mut Meter::default()).ok()? != request.invert {
            selected.push(number);
        }
    }
    selected.truncate(request.max_count.min(1 << 20) as usize);
    let is_near = |number: u64| selected.iter().any(|one| one.abs_diff(number) <= request.context);
    let near = (1..).zip(lines).filter(|(number, _)| is_near(*number));
    Some(
        near.map(|(number, line)| (source, number, line.into(), selected.contains(&number)))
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
        let pattern = generate::pattern(&mut rng, dialect, 2);
        let Ok(regex) = Regex::new(pattern.as_bytes(), Options { dialect, ..Options::default() })
        else {
            continue;
        };
        let texts = [rng.usize(..40), rng.usize(..4)].map(|lines| -> String {
            let ends = ["\n", "\n", "\r\n", "\r", "\r\r", ""];
            (0..lines).map(|_| generate::text(&mut rng) + ends[rng.usize(..ends.len())]).collect()
        });
        let request = Request {
            invert: rng.u8(..4) == 0,
            context: [0, 0, 1, 3, u64::MAX][rng.usize(..5)],
            max_count: [u64::MAX, u64::MAX, 0, 1, 4][rng.usize(..5)],
            helpers: [0, 0, 0, 2][rng.usize(..4)],
            block_bytes: 1 << rng.u8(..11),
            ..Request::new(&regex)
        };
        let wanted =
            texts.iter().enumerate().map(|(source, text)| expected(&request, source, text));
        let Some(wanted) = wanted.collect::<Option<Vec<_>>>() else { continue };
        let kept = run(request, texts.iter().map(|text| stream(text.as_bytes())).collect());
        assert_eq!(kept.unwrap().lines, wanted.concat(), "seed {seed}: {pattern:?} in {texts:?}");
        judged += 1;
    }
    assert!(judged > rounds / 2, "only {judged} searches were judged");
}
