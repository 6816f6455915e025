//! Finds the match of a long list of plain words with Aho-Corasick.
//!
//! Applies to `cat|dog|...` with no anchor, group or repeat. Gives up when it is no quicker than the
//! backtracker's trie was. Benchmark: `word-list`.

use once_cell::sync::OnceCell;

use crate::common::error::{Declined, Halt};
use crate::common::meter::Budget;
use crate::engines::word_list::WordList;
use crate::strategy::contract::{Search, Starts, Strategy, Verdict};
use crate::strategy::ledger::Terms;
use crate::strategy::pattern::Pattern;
use crate::strategy::prices::dfa_terms;

#[derive(Debug)]
pub struct FindWords {
    wide: bool,
    words: OnceCell<Option<Box<WordList>>>,
}

impl FindWords {
    #[inline]
    fn words(&self, pattern: &Pattern) -> Result<&WordList, Declined> {
        let build = || WordList::new(&pattern.tree, pattern.facts.size, self.wide).map(Box::new);
        let words = self.words.get_or_init(build).as_deref();
        words.ok_or(Declined("a word is empty, or the words have too many spellings"))
    }
}

impl Strategy for FindWords {
    const TITLE: &'static str = "A search for many words";
    type State = ();

    fn new(pattern: &Pattern, wide: bool) -> Result<Self, Declined> {
        match pattern.may_be_word_list() {
            true => Ok(Self { wide, words: OnceCell::new() }),
            false => Err(Declined("it is not a long list of plain words")),
        }
    }

    fn terms(&self, pattern: &Pattern) -> Terms {
        dfa_terms(pattern, self.wide)
    }

    #[inline(never)]
    fn find(
        &self,
        _: &mut (),
        search: &mut Search,
        starts: Starts,
        _: Budget,
    ) -> Result<Verdict, Halt> {
        let found =
            self.words(search.pattern)?.find(search.haystack, starts.first, search.meter)?;
        Ok(found.map_or(Verdict::NoMatch, Verdict::Match))
    }

    fn describe(&self, pattern: &Pattern) -> Result<String, Declined> {
        let count = self.words(pattern)?.len();
        Ok(format!(
            "looks for all {count} words at once, once there is enough text to pay for that"
        ))
    }

    fn memory_usage(&self) -> usize {
        self.words.get().and_then(Option::as_deref).map_or(0, WordList::memory_usage)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strategy::testing::{declines, matched, perl, verdict};

    fn words() -> String {
        (0..1000).map(|number| format!("w{number}x")).collect::<Vec<_>>().join("|")
    }

    #[test]
    fn a_long_list_of_words_qualifies() {
        assert_eq!(verdict::<FindWords>(&perl(&words()), "w1y w12x"), matched(4, 8));
    }

    #[test]
    fn a_short_list_or_one_with_edges_does_not() {
        assert!(declines::<FindWords>(&perl("cat|dog")));
        assert!(declines::<FindWords>(&perl(&format!(r"\b(?:{})", words()))));
    }
}
