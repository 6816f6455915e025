//! Finds the lines of a haystack that the patterns of a set may match.

use crate::analysis::lines::for_lines;
use crate::search::regex::Regex;
use crate::tree::{Node, Tree};

/// More patterns than this are ruled out better by their index, line by line.
const MOST_PATTERNS: usize = 8;

/// A search of many lines at once, joined by line feeds, for those that some patterns may match.
#[derive(Debug)]
pub struct LineFilter {
    /// It takes linear time, and no match of it holds a line feed.
    pub regex: Regex,
    /// Whether one of the patterns does match every line in which this one does.
    pub exact: bool,
}

impl LineFilter {
    pub(super) fn new(regexes: &[Regex]) -> Option<Self> {
        let (first, others) = regexes.split_first().filter(|_| regexes.len() <= MOST_PATTERNS)?;
        let (tree, mut exact) = for_lines(&first.pattern.tree)?;
        let mut branches = vec![tree.root];
        for regex in others {
            let (other, is_exact) = for_lines(&regex.pattern.tree)?;
            branches.push(other.root);
            exact &= is_exact;
        }
        let tree = Tree { root: Node::alternate(branches), ..tree };
        Some(Self { regex: first.derive(tree, first.source())?, exact })
    }
}
