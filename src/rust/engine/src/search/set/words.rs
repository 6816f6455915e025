//! Joins the patterns of a set that are words into one alternation, which then costs what a word
//! list does. `\bcat\b` and `colou?r` qualify; `\w+ing` and `(a)\1` do not.
//! Benchmarks: `table-of-words`, `table-of-letters`.

use std::cmp::Reverse;

use crate::analysis::simplify::{LETTER_FORMS, same_step};
use crate::analysis::width::Width;
use crate::common::charset::members;
use crate::search::regex::Regex;
use crate::tree::{Node, Preference, Rules, Tree};

/// Words with other tests before them make other lists, up to this many.
const MOST_LISTS: usize = 8;

#[derive(Debug)]
pub struct Words {
    /// Each branch ends in a label with its pattern's number. It says which pattern matches first
    /// and where that starts, but has no groups and no longest match.
    pub joined: Regex,
    pub numbers: Vec<usize>,
}

/// What the words of one list have in common.
struct Kind<'r> {
    /// The tests of the position before the first letter.
    tests: Vec<&'r Node>,
    rules: Rules,
}

impl<'r> Kind<'r> {
    /// `None` if the pattern is not a word.
    fn of(regex: &'r Regex) -> Option<Self> {
        let tree = &regex.pattern.tree;
        if !regex.is_linear() || !regex.starts_where_tried() {
            return None;
        }
        let mut parts = Vec::new();
        tree.root.flatten(&mut parts);
        let first =
            parts.iter().position(|part| !matches!(part, Node::Look(_) | Node::Around(..)))?;
        starts_with_letter(parts[first])
            .then(|| Self { tests: parts[..first].to_vec(), rules: tree.rules })
    }

    fn is_same(&self, other: &Self) -> bool {
        self.rules == other.rules
            && self.tests.len() == other.tests.len()
            && self.tests.iter().zip(&other.tests).all(|(a, b)| same_step(a, b))
    }
}

fn starts_with_letter(node: &Node) -> bool {
    match node {
        Node::Char(_) => true,
        Node::Class(set) => members(set.class()).nth(LETTER_FORMS).is_none(),
        Node::Concat(parts) => starts_with_letter(&parts[0]),
        Node::Alternate(branches) => branches.iter().all(starts_with_letter),
        Node::Group(_, body) => starts_with_letter(body),
        _ => false,
    }
}

/// The lists of words among `regexes`, and the numbers of the patterns that are in none.
///
/// A list finds the first of its words that matches. Within an entry that has to be the longest, so
/// those are put in order of length, and one whose length varies stays by itself.
pub fn join(regexes: &[Regex], entries: &[u32]) -> (Vec<Words>, Vec<usize>) {
    let mut lists = Vec::<(Kind, Vec<usize>)>::new();
    let mut others = Vec::new();
    let width = |number: usize| Width::of(&regexes[number].pattern.tree.root);
    for (number, regex) in regexes.iter().enumerate() {
        let neighbours = &entries[number.saturating_sub(1)..entries.len().min(number + 2)];
        let has_rivals = neighbours.iter().filter(|&&entry| entry == entries[number]).count() > 1;
        let can_be_ordered = !has_rivals || width(number).is_fixed();
        let Some(kind) = Kind::of(regex).filter(|_| can_be_ordered) else {
            others.push(number);
            continue;
        };
        match lists.iter().position(|(known, _)| known.is_same(&kind)) {
            Some(list) => lists[list].1.push(number),
            None if lists.len() < MOST_LISTS => lists.push((kind, vec![number])),
            None => others.push(number),
        }
    }
    let mut all = Vec::new();
    for (_, mut numbers) in lists {
        for entry in
            numbers.chunk_by_mut(|&a, &b| entries[a] == entries[b]).filter(|entry| entry.len() > 1)
        {
            entry.sort_by_cached_key(|&number| Reverse(width(number).max));
        }
        match (numbers.len() > 1).then(|| alternation(regexes, &numbers)).flatten() {
            Some(joined) => all.push(Words { joined, numbers }),
            None => others.extend(numbers),
        }
    }
    others.sort_unstable();
    (all, others)
}

fn alternation(regexes: &[Regex], numbers: &[usize]) -> Option<Regex> {
    let branch = |&number: &usize| {
        let word = regexes[number].pattern.tree.root.without_groups(&mut |_| None);
        Node::Concat(vec![word, Node::Label(number as u32)])
    };
    let first = &regexes[numbers[0]];
    let rules = Rules { preference: Preference::First, ..first.pattern.tree.rules };
    let root = Node::Alternate(numbers.iter().map(branch).collect());
    first.derive(Tree { root, groups: 0, names: Vec::new(), rules }, b"")
}
