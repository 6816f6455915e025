//! Finds the match of a long list of plain words with Aho-Corasick.
//!
//! Applies to `cat|dog|...` with no anchor, group or repeat, and is earned and given up in place of
//! the DFA. Benchmark: `word-list`.

use super::plan::General;
use super::{Pattern, Search, Starts, Verdict, dfa};
use crate::SearchError;

/// Below what building costs. That is less than reading the list has cost already, so building too
/// soon at worst doubles the time, and each step in a large trie is a miss of the processor's cache.
pub const PRICE_PER_ELEMENT: u64 = 8;

pub fn may_apply(pattern: &Pattern) -> bool {
    !pattern.facts.has_more_than_text
        && !pattern.facts.has_labels
        && pattern.has_separate_starts()
        && dfa::is_large(pattern)
}

#[inline(always)]
pub fn find(search: &mut Search, plan: &General, starts: Starts) -> Result<Verdict, SearchError> {
    let is_earned = plan.may_be_word_list && dfa::is_active(search, plan);
    let Some(words) = is_earned.then(|| plan.word_list(search.pattern)).flatten() else {
        return Ok(Verdict::Try(starts));
    };
    let found = words.find(search.text, starts.first, search.meter)?;
    Ok(found.map_or(Verdict::NoMatch, |(span, _)| Verdict::Match(span)))
}
