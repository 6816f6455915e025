//! Rewrites repeats that promise the engines more paths than can ever be taken.
//!
//! `(.+ )+` becomes `(.+ )`, and `(?>\w+)` becomes `\w++`; `(\w+ )+` stays. Matches and groups are
//! the same by Perl's rules and by POSIX's. Benchmark: `groups-ambiguous`.

use super::width::Width;
use crate::common::charset::{CharSet, without};
use crate::tree::{Greed, Node, Quantifier, UNBOUNDED};

/// What can stand for `node`, if it is such a repeat. `merges_paths` is false if the pattern
/// [`minds_paths`].
pub fn plainer(node: &mut Node, merges_paths: bool) -> Option<Node> {
    match node {
        Node::Repeat(body, repeats) if merges_paths && swallows_repeats(body, *repeats) => {
            let body = std::mem::replace(&mut **body, Node::Empty);
            Some(if repeats.min == 1 { body } else { body.repeat(Quantifier::greedy(0, 1)) })
        }
        Node::Atomic(body) => as_possessive(body),
        _ => None,
    }
}

/// Whether a loop over `body` reaches nothing that its first iteration does not reach sooner: the
/// body opens with a greedy run that could take all of its text.
fn swallows_repeats(body: &Node, repeats: Quantifier) -> bool {
    if body.is_single() || repeats.min > 1 || repeats.max < 2 || repeats.greed != Greed::Greedy {
        return false;
    }
    let mut first = body;
    loop {
        first = match first {
            Node::Group(_, inner) => inner,
            Node::Concat(parts) => &parts[0],
            Node::Repeat(run, Quantifier { max: UNBOUNDED, greed: Greed::Greedy, .. }) => {
                return matches!(&**run, Node::Class(set) if lies_within(body, set) && Width::of(body).min > 0);
            }
            _ => return false,
        };
    }
}

/// Whether `node` is regular and greedy, and consumes only members of `set`.
fn lies_within(node: &Node, set: &CharSet) -> bool {
    !node.contains(&mut |part| match part {
        Node::Char(c) => !set.contains(*c),
        Node::Class(own) => {
            own != set && !without(own.class().clone(), set.class()).ranges().is_empty()
        }
        Node::Repeat(_, quantifier) => quantifier.greed != Greed::Greedy,
        Node::Empty | Node::Look(_) | Node::Concat(_) | Node::Alternate(_) | Node::Group(..) => {
            false
        }
        _ => true,
    })
}

/// Whether anything in the pattern can tell the paths to one place apart.
pub fn minds_paths(root: &Node) -> bool {
    root.contains(&mut |node| {
        matches!(
            node,
            Node::BackRef(_)
                | Node::Conditional(_)
                | Node::InGroup(..)
                | Node::Verb(_)
                | Node::Approximate(..)
        )
    })
}

/// The possessive run that is the same as an atomic group around `body`, if there is one.
fn as_possessive(body: &Node) -> Option<Node> {
    match body {
        Node::Repeat(single, quantifier)
            if single.is_single() && quantifier.greed != Greed::Lazy =>
        {
            Some((**single).clone().repeat(Quantifier { greed: Greed::Possessive, ..*quantifier }))
        }
        _ => None,
    }
}
