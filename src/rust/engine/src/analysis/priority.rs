//! Proves, where it can, that backtracking finds POSIX's match and groups at its first success.
//!
//! `(.*)_([0-9]+)` and `(ab|c)+d` qualify; `a|ab` and `(a?)(ab)?` do not, and pay for a search
//! of all their matches. A proof that fails costs time, never the answer.

use super::width::Width;
use crate::engines::byteset::ByteSet;
use crate::tree::{Greed, Node};

pub fn first_is_longest(root: &Node) -> bool {
    is_chain(root) || starts(root, Starts::NOTHING).is_some()
}

/// A chain is a sequence of parts of fixed length and runs of one class. Of any two ways to match
/// it, the later of each boundary is a way too; so greed finds every boundary at its latest.
fn is_chain(node: &Node) -> bool {
    match node {
        Node::Char(_) | Node::Class(_) | Node::Look(_) => true,
        Node::Concat(parts) => parts.iter().all(|part| part.is_single() || is_chain(part)),
        Node::Group(_, node) => is_chain(node),
        Node::Repeat(body, _) if body.is_single() => true,
        _ => Width::of(node).is_fixed(),
    }
}

/// The first bytes, in UTF-8, of whatever may be consumed next.
type Starts = ByteSet;

/// What `node` followed by `follow` can start with, if the next character settles every choice
/// in it. There is then one path through the text, and greed follows it as far as it goes.
fn starts(node: &Node, follow: Starts) -> Option<Starts> {
    match node {
        Node::Empty | Node::Look(_) => Some(follow),
        Node::Char(c) => Some(ByteSet::starting_char(*c)),
        Node::Class(set) => Some(ByteSet::starting(set.class(), true)),
        Node::Group(_, node) => starts(node, follow),
        Node::Concat(parts) => {
            // Of several single characters in a row only the first matters.
            let runs = parts.chunk_by(|a, b| a.is_single() && b.is_single());
            runs.rev().try_fold(follow, |follow, run| starts(&run[0], follow))
        }
        Node::Alternate(branches) => branches.iter().try_fold(Starts::NOTHING, |seen, branch| {
            let first = starts(branch, follow).filter(|_| Width::of(branch).min > 0)?;
            (!first.overlaps(seen)).then_some(first | seen)
        }),
        Node::Repeat(body, quantifier)
            if quantifier.greed == Greed::Greedy && Width::of(body).min > 0 =>
        {
            let first = leading(body);
            starts(body, if quantifier.max > 1 { first | follow } else { follow })?;
            let settled = quantifier.min == quantifier.max || !first.overlaps(follow);
            settled.then_some(if quantifier.min == 0 { first | follow } else { first })
        }
        _ => None,
    }
}

/// What a match of `node` can start with.
fn leading(node: &Node) -> Starts {
    match node {
        Node::Char(_) | Node::Class(_) => {
            starts(node, Starts::NOTHING).unwrap_or(Starts::EVERYTHING)
        }
        Node::Concat(parts) => {
            let reached = parts
                .iter()
                .position(|part| Width::of(part).min > 0)
                .map_or(parts.len(), |last| last + 1);
            parts[..reached].iter().fold(Starts::NOTHING, |all, part| all | leading(part))
        }
        _ => {
            let mut all = Starts::NOTHING;
            node.any_child(|child| {
                all = all | leading(child);
                false
            });
            all
        }
    }
}
