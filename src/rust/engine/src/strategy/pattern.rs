//! A pattern as the strategies see it: its tree, and what is known about that.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::tuning::{Observer, STANDARD, Tuning};
use crate::analysis::facts::Facts;
use crate::analysis::priority::first_is_longest;
use crate::tree::{Node, Preference, Tree};

#[derive(Debug)]
pub struct Pattern {
    pub source: Box<[u8]>,
    pub tree: Tree,
    pub facts: Facts,
    /// `None` for the standard one.
    pub tuning: Option<Arc<Tuning>>,
    /// Worked out at the first match whose place is wanted; many patterns never have one.
    needs_longest: OnceCell<bool>,
}

impl Pattern {
    pub fn new(source: &[u8], tree: Tree, facts: Facts) -> Self {
        Self { source: source.into(), tree, facts, tuning: None, needs_longest: OnceCell::new() }
    }

    #[inline]
    pub fn tuning(&self) -> &Tuning {
        self.tuning.as_deref().unwrap_or(&STANDARD)
    }

    #[inline]
    pub(crate) fn observer(&self) -> Observer<'_> {
        Observer { tuning: self.tuning(), pattern: &self.source }
    }

    /// Whether each start can be tried apart from the others, so that any may be passed over.
    #[inline]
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
    pub fn known_to_seek_longest(&self) -> bool {
        self.needs_longest.get() == Some(&true)
    }

    /// Whether the tagged DFA can run it.
    #[inline]
    pub fn can_be_tagged(&self) -> bool {
        self.facts.regular && !self.facts.has_lazy
    }

    /// Whether it also stays small there, where repeats of one character are written out too.
    #[inline]
    pub fn is_cheap_to_tag(&self) -> bool {
        const MOST_PARTS: u64 = 10_000;
        self.can_be_tagged()
            && self.facts.size * u64::from(self.facts.most_copies.max(1)) <= MOST_PARTS
    }

    /// See [`Tuning::large_pattern`].
    #[inline]
    pub fn is_large(&self) -> bool {
        self.facts.size >= self.tuning().large_pattern
    }

    /// The length of the pattern in UTF-8, if it is plain text.
    pub fn text_bytes(&self) -> Option<usize> {
        let bytes = |part: &Node| match part {
            Node::Char(c) if c.is_ascii() || self.tree.rules.utf8 => Some(c.len_utf8()),
            _ => None,
        };
        self.tree.root.sequence().iter().map(bytes).sum()
    }

    /// Whether it may be a long list of plain words.
    #[inline]
    pub fn may_be_word_list(&self) -> bool {
        !self.facts.has_more_than_text && self.has_separate_starts() && self.is_large()
    }
}
