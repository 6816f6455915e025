//! The check that every way of running a pattern gives the reference matcher's answer.

use rsregex_engine::{
    Meter, Options, Regex, SearchError, Span, Stepping, Strategy, Text, Want, parse,
};

use super::reference::{self, Groups};

const STRATEGIES: [Strategy; 6] = [
    Strategy::Backtrack,
    Strategy::Planned,
    Strategy::Memoised,
    Strategy::Landmarks,
    Strategy::Automata,
    Strategy::Restless,
];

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

/// Panics on a disagreement. Returns how many texts the reference matcher judged.
pub fn check(pattern: &str, options: Options, texts: &[String]) -> usize {
    let compile = |strategy| {
        Regex::new(pattern.as_bytes(), options).map(|regex| regex.with_strategy(strategy))
    };
    let (Ok(tree), Ok(regexes)) = (
        parse(pattern.as_bytes(), options),
        STRATEGIES.into_iter().map(compile).collect::<Result<Vec<_>, _>>(),
    ) else {
        return 0;
    };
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
        for (regex, strategy) in regexes.iter().zip(STRATEGIES) {
            let context = format!("{pattern:?} on {source:?} with {strategy:?}, {options:?}");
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
