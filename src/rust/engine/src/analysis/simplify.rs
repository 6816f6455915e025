//! Rewrites alternations so that every engine does less: `a|b` becomes `[ab]`, and a word list
//! becomes a trie. The order of preference among matches is kept.

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

use crate::common::charset::{class_of_chars, members};
use crate::tree::{Greed, Node, Quantifier, Test, Tree};

/// Fewer branches than this are tried one by one at less cost than factoring them.
const TRIE_BRANCHES: usize = 8;
/// Up to this many words, few share a first letter. Putting those together is then as good as a trie,
/// and far cheaper for a list that is used once. Benchmark: `word-list-once`.
const SORTED_BRANCHES: usize = 100;
/// Each level of a trie adds to the depth of the tree, which every later walk has on its stack.
const TRIE_DEPTH: u32 = 12;
/// A branch with more nodes or spellings than these is not copied for each spelling.
const SPELLED_NODES: usize = 64;
const SPELLINGS: usize = 8;
/// A caseless letter has up to this many forms. Larger classes only join their neighbour in a trie.
pub const LETTER_FORMS: usize = 4;

pub fn simplify(tree: &mut Tree) {
    rewrite(&mut tree.root);
}

/// Rewrites `node`, and says whether it holds a group or a verb, which tie branches to their order.
fn rewrite(node: &mut Node) -> bool {
    if let Some(run) = as_possessive(node) {
        *node = run;
    }
    let all = |nodes: &mut [Node]| {
        nodes
            .iter_mut()
            .filter(|node| !node.is_single())
            .fold(false, |pinned, node| rewrite(node) | pinned)
    };
    match node {
        Node::Concat(parts) | Node::Around(_, parts) => all(parts),
        Node::Alternate(branches) => {
            let pinned = all(branches);
            if !pinned {
                *node = alternation(std::mem::take(branches), TRIE_DEPTH);
            }
            pinned
        }
        Node::Group(_, inner) => rewrite(inner) | true,
        Node::Repeat(inner, _)
        | Node::Atomic(inner)
        | Node::InGroup(_, inner)
        | Node::ScriptRun(inner) => rewrite(inner),
        Node::Conditional(choice) => {
            let test = if let Test::Holds(test) = &mut choice.test { rewrite(test) } else { false };
            test | rewrite(&mut choice.yes) | rewrite(&mut choice.no)
        }
        Node::Verb(_) | Node::Approximate(..) => true,
        _ => false,
    }
}

/// `\w++` for `(?>\w+)`.
fn as_possessive(node: &Node) -> Option<Node> {
    let Node::Atomic(body) = node else { return None };
    let Node::Repeat(single, quantifier) = &**body else { return None };
    (single.is_single() && quantifier.greed != Greed::Lazy)
        .then(|| (**single).clone().repeat(Quantifier { greed: Greed::Possessive, ..*quantifier }))
}

pub fn class_of_single(node: &Node) -> ClassUnicode {
    match node {
        Node::Char(c) => class_of_chars([*c]),
        Node::Class(set) => set.class().clone(),
        _ => ClassUnicode::empty(),
    }
}

fn alternation(mut branches: Vec<Node>, depth: u32) -> Node {
    if branches.len() > 1 && branches.iter().all(Node::is_single) {
        let ranges = branches.iter().flat_map(|branch| class_of_single(branch).ranges().to_vec());
        return Node::Class(ClassUnicode::new(ranges).into());
    }
    if branches.len() < TRIE_BRANCHES || depth == 0 {
        return Node::alternate(branches);
    }
    let is_short_list = depth == TRIE_DEPTH && branches.len() <= SORTED_BRANCHES;
    if is_short_list && branches.iter().all(|branch| first_letter(branch).is_some()) {
        branches.sort_by_key(first_letter);
        return Node::Alternate(branches);
    }
    // Each branch is kept backwards, so that taking its first part is cheap.
    let mut buckets = Buckets::default();
    for branch in branches {
        let mut parts = Vec::new();
        flatten_backwards(branch, &mut parts);
        match parts.last() {
            Some(Node::Alternate(_)) if is_worth_spelling_out(&parts) => {
                let Some(Node::Alternate(spellings)) = parts.pop() else { continue };
                for spelling in spellings {
                    let mut spelled = parts.clone();
                    flatten_backwards(spelling, &mut spelled);
                    buckets.add(spelled);
                }
            }
            _ => buckets.add(parts),
        }
    }
    Node::alternate(buckets.all.into_iter().map(|bucket| factor(bucket, depth)).collect())
}

/// The letter that `branch` starts with, whatever its case. Branches that differ in it never match at one place.
#[inline(always)]
fn first_letter(branch: &Node) -> Option<char> {
    match branch.sequence().first()? {
        Node::Char(c) => without_case(*c),
        Node::Class(set) => shared_letter(set.class()),
        _ => None,
    }
}

#[inline(always)]
fn without_case(c: char) -> Option<char> {
    match c.is_ascii() {
        true => Some(c.to_ascii_lowercase()),
        false => c.to_uppercase().flat_map(char::to_lowercase).next(),
    }
}

fn shared_letter(class: &ClassUnicode) -> Option<char> {
    let mut letters = members(class).map(without_case);
    let first = letters.next()?;
    first.filter(|_| letters.all(|letter| letter == first))
}

fn flatten_backwards(node: Node, parts: &mut Vec<Node>) {
    match node {
        Node::Concat(mut word) if parts.is_empty() && word.iter().all(Node::is_single) => {
            word.reverse();
            *parts = word;
        }
        Node::Concat(all) => all.into_iter().rev().for_each(|part| flatten_backwards(part, parts)),
        Node::Empty => {}
        _ => parts.push(node),
    }
}

/// Whether a branch is a word with a few spellings, as ICU's caseless `st` has. Writing out those
/// of its first part lets each join a bucket. Benchmark: `one-curly-quote`.
fn is_worth_spelling_out(parts: &[Node]) -> bool {
    let mut nodes = 0;
    let mut spellings = 1;
    let too_many = parts.iter().any(|part| {
        part.contains(&mut |node| {
            nodes += 1;
            spellings *= if let Node::Alternate(branches) = node { branches.len() } else { 1 };
            nodes > SPELLED_NODES || spellings > SPELLINGS
        })
    });
    !too_many
}

/// Whether two nodes are the same character, class or test of the position.
pub fn same_step(a: &Node, b: &Node) -> bool {
    fn all_same(a: &[Node], b: &[Node]) -> bool {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same_test(a, b))
    }
    /// Inside an atomic look-around, choices cannot change the order of matches.
    fn same_test(a: &Node, b: &Node) -> bool {
        match (a, b) {
            (Node::Concat(a), Node::Concat(b)) | (Node::Alternate(a), Node::Alternate(b)) => {
                all_same(a, b)
            }
            (Node::Repeat(a, times), Node::Repeat(b, others)) => times == others && same_test(a, b),
            _ => same_step(a, b),
        }
    }
    match (a, b) {
        (Node::Char(a), Node::Char(b)) => a == b,
        (Node::Class(a), Node::Class(b)) => a == b,
        (Node::Look(a), Node::Look(b)) => a == b,
        (Node::Around(a, tests), Node::Around(b, others)) => {
            a.atomic
                && b.atomic
                && (a.side, a.negated) == (b.side, b.negated)
                && all_same(tests, others)
        }
        _ => false,
    }
}

/// Whether two branches, which are kept backwards, take the same first step.
fn start_alike(a: &[Node], b: &[Node]) -> bool {
    a.last().zip(b.last()).is_some_and(|(a, b)| same_step(a, b))
}

/// Branches gathered by their first step. A branch joins an earlier bucket only by passing
/// buckets that cannot match where it does.
#[derive(Default)]
struct Buckets {
    all: Vec<Vec<Vec<Node>>>,
    /// The open bucket for each first character. No two open buckets share one.
    open: FxHashMap<char, usize>,
    first_chars: Vec<char>,
}

impl Buckets {
    fn add(&mut self, branch: Vec<Node>) {
        let chars = &mut self.first_chars;
        chars.clear();
        match branch.last() {
            Some(Node::Char(c)) => chars.push(*c),
            Some(Node::Class(set)) => chars.extend(members(set.class()).take(LETTER_FORMS + 1)),
            _ => {}
        }
        let candidate =
            chars.first().and_then(|c| self.open.get(c).copied()).or(self.all.len().checked_sub(1));
        if let Some(index) = candidate.filter(|&index| start_alike(&branch, &self.all[index][0])) {
            return self.all[index].push(branch);
        }
        let small = (1..=LETTER_FORMS).contains(&chars.len());
        if !small || chars.iter().any(|c| self.open.contains_key(c)) {
            self.open = FxHashMap::default();
        }
        self.open.extend(chars.iter().filter(|_| small).map(|&c| (c, self.all.len())));
        self.all.push(vec![branch]);
    }
}

/// The steps that all of `branches` share, then the choice among their rests.
fn factor(mut branches: Vec<Vec<Node>>, depth: u32) -> Node {
    let mut shared = Vec::new();
    while branches.len() > 1 && branches[1..].iter().all(|other| start_alike(&branches[0], other)) {
        shared.extend(branches.iter_mut().filter_map(Vec::pop).fold(None, |_, step| Some(step)));
    }
    branches.iter_mut().for_each(|parts| parts.reverse());
    match alternation(branches.into_iter().map(Node::concat).collect(), depth - 1) {
        rest if shared.is_empty() => return rest,
        Node::Empty => {}
        rest => shared.push(rest),
    }
    Node::concat(shared)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::perl;

    #[test]
    fn single_characters_become_a_class() {
        assert!(matches!(perl("a|b|[cd]").root, Node::Class(_)));
    }

    #[test]
    fn a_long_list_shares_its_first_letters_unless_it_has_groups() {
        let branches = |source: &str| match perl(source).root {
            Node::Alternate(branches) => branches.len(),
            _ => 1,
        };
        let list = ["an|be|as|by|at|bid|all|box"; 20].join("|");
        assert_eq!(branches(&list), 2);
        assert_eq!(branches(&format!("{list}|(box)")), 161);
    }

    #[test]
    fn a_short_list_is_put_in_order_of_first_letters_only() {
        for list in ["by|at|bid|all|be|an|box|as", "by|At|(?i:bid)|all|Be|[aA]n|box|as"] {
            let Node::Alternate(branches) = perl(list).root else { panic!() };
            let second = |word: &Node| first_letter(&word.sequence()[1]).unwrap();
            assert_eq!(branches.iter().map(second).collect::<String>(), "tlnsyieo");
        }
        assert_eq!(first_letter(&perl("[ab]y").root), None);
    }
}
