//! A pattern as the strategies see it: its tree, and what is known about that.

use once_cell::sync::OnceCell;

use crate::analysis::facts::Facts;
use crate::analysis::priority::first_is_longest;
use crate::tree::{Preference, Tree};

/// From this size on, as for a word list, the backtracker finds where a match starts at less cost
/// than building the states to read backwards. Benchmark: `word-list`.
const LARGE_PATTERN: u64 = 1000;

/// A way to run a pattern, for tests that must reach each one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Whatever pays as the work mounts.
    #[default]
    Planned,
    /// The quick backtracking program, until it proves slow.
    Backtrack,
    /// The memoising program, if the pattern allows it.
    Memoised,
    /// Landmarks from the first text on.
    Landmarks,
    /// DFAs from the first text on.
    Automata,
    /// All of them, each taken up and given up within a few bytes.
    Restless,
}

#[derive(Debug)]
pub struct Pattern {
    pub tree: Tree,
    pub facts: Facts,
    pub strategy: Strategy,
    /// Worked out at the first match whose place is wanted; many patterns never have one.
    needs_longest: OnceCell<bool>,
}

impl Pattern {
    pub fn new(tree: Tree, facts: Facts) -> Self {
        Self { tree, facts, strategy: Strategy::default(), needs_longest: OnceCell::new() }
    }

    /// Whether each start can be tried apart from the others, so that any may be passed over.
    pub fn has_separate_starts(&self) -> bool {
        let Facts { has_verbs, has_resume, approximate, .. } = self.facts;
        !has_verbs && !has_resume && !approximate && !self.tree.rules.skip_crlf
    }

    /// Whether the longest match is wanted and backtracking may find another first.
    #[inline]
    pub fn seeks_longest(&self) -> bool {
        self.tree.rules.preference == Preference::Longest
            && *self.needs_longest.get_or_init(|| !first_is_longest(&self.tree.root))
    }

    /// The same without working it out, and so false before the first match.
    #[inline]
    pub(super) fn known_to_seek_longest(&self) -> bool {
        self.needs_longest.get() == Some(&true)
    }

    #[inline]
    pub(super) fn is_large(&self) -> bool {
        self.facts.size >= LARGE_PATTERN || self.strategy == Strategy::Restless
    }

    /// Whether it may be a long list of plain words.
    pub(super) fn may_be_word_list(&self) -> bool {
        !self.facts.has_more_than_text
            && !self.facts.has_labels
            && self.has_separate_starts()
            && self.is_large()
    }
}
