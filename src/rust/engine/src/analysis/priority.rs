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
//! # An example
//!
//! `(.*)_([0-9]+)` has three links. On `a_1_23` they can end at (1, 2, 3), (3, 4, 5) or (3, 4, 6).
//! The last has the latest of each, and backtracking tries it first.
//!
//! `(a?)(ab)?` is no chain. On `ab` its parts can end at (1, 1) or (0, 2), but not at (1, 2).
//! Backtracking finds the first, and POSIX wants the second.
//!
//! A proof that fails costs time, never the answer. `tests/engines_agree.rs` tries shapes on both
//! sides of it. Benchmark: `groups-nth-field`.
//!
//! # Sources
//!
//! The two orders are those of Frisch and Cardelli, "Greedy regular expression matching" (2004), and
//! Vansummeren, "Type inference for unique pattern matching" (2006), who shows where they part. The
//! test for chains is this crate's own.

use super::width::Width;
use crate::tree::{Node, Quantifier};

/// Whether `node` is a chain.
pub fn first_is_longest(node: &Node) -> bool {
    match node {
        Node::Char(_) | Node::Class(_) | Node::Look(_) => true,
        Node::Concat(parts) => parts.iter().all(|part| part.is_single() || first_is_longest(part)),
        Node::Group(_, node) => first_is_longest(node),
        Node::Repeat(body, _) if body.is_single() => true,
        Node::Repeat(body, Quantifier { min, max, .. })
            if min == max && Width::of(body).min > 0 =>
        {
            first_is_longest(body)
        }
        _ => Width::of(node).is_fixed(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::extended;

    #[test]
    fn runs_and_parts_of_fixed_length_make_a_chain() {
        for source in ["(.*)_([0-9]+)", "^([^,]*,){9}([^,]*).*", "(ab|cd)x*"] {
            assert!(first_is_longest(&extended(source).root), "{source}");
        }
    }

    #[test]
    fn a_choice_of_lengths_does_not() {
        for source in ["a|ab", "(a?)(ab)?", "(ab)*"] {
            assert!(!first_is_longest(&extended(source).root), "{source}");
        }
    }
}
