//! What the unit tests of the strategies share.

use super::contract::{Progress, Search, Starts, Strategy, Verdict, Want};
use super::pattern::Pattern;
use crate::analysis::facts::Facts;
use crate::analysis::testing;
use crate::common::error::Halt;
use crate::common::meter::{Budget, Meter};
use crate::common::text::{Span, Text};
use crate::engines::captures::Captures;
use crate::tree::Tree;

fn pattern(source: &str, tree: Tree) -> Pattern {
    let facts = Facts::of(&tree).unwrap();
    Pattern::new(source.as_bytes(), tree, facts)
}

pub fn perl(source: &str) -> Pattern {
    pattern(source, testing::perl(source))
}

pub fn extended(source: &str) -> Pattern {
    pattern(source, testing::extended(source))
}

pub fn matched(start: usize, end: usize) -> Result<Verdict, Halt> {
    Ok(Verdict::Match(Span { start, end }))
}

pub fn searching<T>(
    pattern: &Pattern,
    haystack: &str,
    want: Want,
    run: impl FnOnce(&mut Search) -> T,
) -> T {
    run(&mut Search {
        pattern,
        haystack: Text::from_utf8(haystack),
        want,
        resume: 0,
        progress: &mut Progress::default(),
        captures: &mut Captures::default(),
        meter: &mut Meter::default(),
    })
}

/// What one strategy says by itself about where the first match is.
pub fn verdict<S: Strategy>(pattern: &Pattern, haystack: &str) -> Result<Verdict, Halt> {
    let strategy = S::new(pattern, !haystack.is_ascii())?;
    let starts = Starts { first: 0, last: haystack.len() };
    searching(pattern, haystack, Want::Span, |search| {
        strategy.find(&mut S::State::default(), search, starts, Budget::UNLIMITED)
    })
}

pub fn declines<S: Strategy>(pattern: &Pattern) -> bool {
    matches!(verdict::<S>(pattern, ""), Err(Halt::Declined(_)))
}
