//! Proves, where it can, that backtracking finds POSIX's match and groups at its first success.
//!
//! # The idea
//!
//! Perl takes the first match that backtracking finds, and POSIX the longest. Finding that and
//! placing its groups is several times dearer, so it pays to know when the two are the same.
//!
//! They are for a *chain*: a sequence of links, each a part of fixed length or a run of one class.
//! A way to match a chain is the list of the places where its links end. Given two ways, the later
//! place for each link makes a way too. So there is one way in which every link ends as late as it
//! ever does. That is the longest match, and it has POSIX's groups. It is also the first that greed
//! finds, since greed ends the first link as late as it can, then the second, and so on.
//!
//! What matters is that of two ways through a link, the later start and the later end make a way too,
//! and that the longest is tried first. So these are links as well:
//!
//! - A choice of words of which none can lie inside another, except at its end: `(of|into)`.
//! - An optional part that can start anywhere within what it matches: `(.*[a-z])?` and `([0-9]+)?`.
//! - A repeat whose first iteration can take all that several would: `(.+ )+`.
//!
//! # An example
//!
//! `(.*)_([0-9]+)` has three links. On `a_1_23` they can end at (1, 2, 3), (3, 4, 5) or (3, 4, 6).
//! The last has the latest of each, and backtracking tries it first.
//!
//! `(a?)(ab)?` is no chain. On `ab` its parts can end at (1, 1) or (0, 2), but not at (1, 2).
//! Backtracking finds the first, and POSIX wants the second.
//!
//! A pattern that is no chain may still pass the test in `determinism.rs`.
//!
//! A proof that fails costs time, never the answer. `tests/engines_agree.rs` tries shapes on both
//! sides of it. Benchmark: `groups-nth-field`.
//!
//! # Sources
//!
//! The two orders are those of Frisch and Cardelli, "Greedy regular expression matching" (2004), and
//! Vansummeren, "Type inference for unique pattern matching" (2006), who shows where they part. The
//! test for chains is this crate's own.

use super::determinism::is_deterministic;
use super::simplify::class_of_single;
use super::width::Width;
use crate::tree::{Greed, Node, Quantifier, UNBOUNDED};

/// Each word of a choice is compared with each other, so a larger one is not looked at.
const MOST_WORDS: usize = 16;
const LONGEST_WORD: usize = 32;

pub fn first_is_longest(root: &Node) -> bool {
    is_chain(root) || is_deterministic(root)
}

fn is_chain(node: &Node) -> bool {
    match node {
        Node::Char(_) | Node::Class(_) | Node::Look(_) => true,
        Node::Concat(parts) => parts.iter().all(|part| part.is_single() || is_chain(part)),
        Node::Group(_, node) => is_chain(node),
        Node::Repeat(body, _) if body.is_single() => true,
        Node::Repeat(body, Quantifier { min, max, .. })
            if min == max && Width::of(body).min > 0 =>
        {
            is_chain(body)
        }
        _ if Width::of(node).is_fixed() => true,
        Node::Repeat(body, quantifier) if quantifier.greed == Greed::Greedy => {
            is_like_a_run(body, *quantifier)
        }
        Node::Alternate(_) => words_of(node).is_some_and(|words| !has_nested_word(&words)),
        _ => false,
    }
}

fn is_like_a_run(body: &Node, quantifier: Quantifier) -> bool {
    let mut parts = Vec::new();
    body.flatten(&mut parts);
    let Quantifier { min, max, .. } = quantifier;
    match parts[..] {
        [only] if only.is_single() => true,
        _ if min > 1 => false,
        [run] => run_of(run, 1).is_some(),
        [run, last] if last.is_single() => {
            let class = run_of(run, 0).or(run_of(run, min));
            class.is_some_and(|class| max == 1 || lies_within(last, class))
        }
        _ => false,
    }
}

/// What `node` repeats, if it is a greedy run of at `least` so many with no upper bound.
fn run_of(node: &Node, least: u32) -> Option<&Node> {
    let Node::Repeat(single, quantifier) = node else { return None };
    (single.is_single() && *quantifier == Quantifier::greedy(least, UNBOUNDED)).then_some(single)
}

/// Whether one single node takes nothing that the other does not.
fn lies_within(inner: &Node, outer: &Node) -> bool {
    let mut beyond = class_of_single(inner);
    beyond.difference(&class_of_single(outer));
    beyond.ranges().is_empty()
}

/// A character or a class for each place.
type Word<'n> = Vec<&'n Node>;

/// All that `node` matches, if that is a few words.
fn words_of(node: &Node) -> Option<Vec<Word<'_>>> {
    let mut words = Vec::new();
    match node {
        Node::Char(_) | Node::Class(_) => words.push(vec![node]),
        Node::Group(_, body) => return words_of(body),
        Node::Alternate(branches) if branches.len() <= MOST_WORDS => {
            for branch in branches {
                words.extend(words_of(branch)?);
            }
        }
        Node::Concat(parts) if parts.len() <= LONGEST_WORD => {
            words.push(Vec::new());
            for part in parts {
                if part.is_single() {
                    words.iter_mut().for_each(|word| word.push(part));
                    continue;
                }
                let endings =
                    words_of(part).filter(|endings| endings.len() * words.len() <= MOST_WORDS)?;
                words = words
                    .iter()
                    .flat_map(|word| endings.iter().map(|ending| [&word[..], ending].concat()))
                    .collect();
            }
        }
        _ => return None,
    }
    (words.len() <= MOST_WORDS && words.iter().all(|word| word.len() <= LONGEST_WORD))
        .then_some(words)
}

/// Whether some word can lie inside another, and end before that does. Where the choices within a
/// word would not be the same by both rules, as in `(a|ab)(bc|c)`, that shows as two equal words.
fn has_nested_word(words: &[Word]) -> bool {
    let may_be_same =
        |one: &[&Node], other: &[&Node]| one.iter().zip(other).all(|(a, b)| may_share_char(a, b));
    words.iter().enumerate().any(|(place, outer)| {
        let is_inside = |inner: &Word| {
            outer[..outer.len() - 1].windows(inner.len()).any(|part| may_be_same(part, inner))
        };
        let is_equal = |other: &Word| other.len() == outer.len() && may_be_same(other, outer);
        words.iter().any(is_inside) || words[..place].iter().any(is_equal)
    })
}

fn may_share_char(one: &Node, other: &Node) -> bool {
    match (one, other) {
        (Node::Char(c), single) | (single, Node::Char(c)) => single.accepts(*c),
        _ => {
            let mut shared = class_of_single(one);
            shared.intersect(&class_of_single(other));
            !shared.ranges().is_empty()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::extended;

    #[test]
    fn runs_and_parts_of_fixed_length_make_a_chain() {
        for source in ["(.*)_([0-9]+)", "^([^,]*,){9}([^,]*).*", "(ab|cd)x*"] {
            assert!(is_chain(&extended(source).root), "{source}");
        }
    }

    #[test]
    fn so_do_words_that_cannot_nest_and_optional_runs() {
        for source in
            ["(.*) (of|into) (.*)", "(b|ab)c*", "a*(.*[a-z])?b*", "a*([0-9]+)?(-)*", "(.+ )+"]
        {
            assert!(is_chain(&extended(source).root), "{source}");
        }
    }

    #[test]
    fn a_choice_of_lengths_does_not() {
        for source in ["a|ab", "(a?)(ab)?", "(ab)*", "a*(b|abc)", "[A-Z]*(.+s)?", "(a*)?", "(a+b)+"]
        {
            assert!(!is_chain(&extended(source).root), "{source}");
        }
    }
}
