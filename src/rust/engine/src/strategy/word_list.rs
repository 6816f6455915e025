//! Finds the match of a long list of plain words with Aho-Corasick.
//!
//! Applies to `cat|dog|...` with no anchor, group or repeat, and is earned and given up in place of
//! the DFA. Benchmark: `word-list`.

use super::automata;
use super::plan::General;
use super::state::{Search, Starts, Verdict};
use crate::common::error::SearchError;

#[inline(always)]
pub fn find(search: &mut Search, plan: &General, starts: Starts) -> Result<Verdict, SearchError> {
    let is_earned = plan.may_be_word_list && automata::are_active(search, plan);
    let Some(words) = is_earned.then(|| plan.word_list(search.pattern)).flatten() else {
        return Ok(Verdict::Try(starts));
    };
    let found = words.find(search.text, starts.first, search.meter)?;
    Ok(found.map_or(Verdict::NoMatch, |(span, _)| Verdict::Match(span)))
}
