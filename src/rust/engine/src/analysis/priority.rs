//! Proves, where it can, that backtracking finds POSIX's match and groups at its first success.
//!
//! `(.*)_([0-9]+)` and `^([^,]*,){9}([^,]*).*` qualify; `a|ab` and `(a?)(ab)?` do not, and pay for a
//! search of all their matches. A proof that fails costs time, never the answer.
//! Benchmark: `groups-nth-field`.

use super::width::Width;
use crate::tree::{Node, Quantifier};

/// It does for a chain: a sequence of parts of fixed length and runs of one class. Of any two ways
/// to match that, the later of each boundary is a way too; so greed finds each at its latest.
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
