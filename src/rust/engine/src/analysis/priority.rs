//! Proves, where it can, that backtracking finds POSIX's match and groups at its first success.
//!
//! `(.*)_([0-9]+)`, `(ab|c)+d` and `^([^,]*,){9}([^,]*).*` qualify; `a|ab` and `(a?)(ab)?` do not,
//! and pay for a search of all their matches. A proof that fails costs time, never the answer.
//! Benchmarks: `groups-nth-field`, `groups-optional`, `groups-nested`.

use super::width::Width;
use crate::common::byteset::ByteSet;
use crate::tree::{Greed, Node, Quantifier, UNBOUNDED};

/// A pattern is a head and then a chain. From a later start a chain has all its boundaries at least
/// as late, so it is enough that backtracking tries the ends of the head from the latest down.
pub fn first_is_longest(root: &Node) -> bool {
    if is_chain(root, Laziness::Allowed) || starts(root, Starts::NOTHING).is_some() {
        return true;
    }
    let mut head = Vec::new();
    root.flatten(&mut head);
    while head.last().is_some_and(|last| is_chain(last, Laziness::Forbidden)) {
        head.pop();
    }
    let is_settled =
        || head.iter().rev().try_fold(Starts::NOTHING, |follow, part| starts(part, follow));
    ends_in_optional_chain(&head) || is_settled().is_some()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Laziness {
    Allowed,
    Forbidden,
}

/// A chain is a sequence of parts of fixed length and runs of one class. Of any two ways to match
/// it, the later of each boundary is a way too; so greed finds every boundary at its latest.
fn is_chain(node: &Node, laziness: Laziness) -> bool {
    match node {
        Node::Char(_) | Node::Class(_) | Node::Look(_) => true,
        Node::Concat(parts) => {
            parts.iter().all(|part| part.is_single() || is_chain(part, laziness))
        }
        Node::Group(_, node) => is_chain(node, laziness),
        Node::Repeat(body, quantifier) if body.is_single() => {
            quantifier.greed == Greed::Greedy || laziness == Laziness::Allowed
        }
        Node::Repeat(body, Quantifier { min, max, .. })
            if min == max && Width::of(body).min > 0 =>
        {
            is_chain(body, laziness)
        }
        _ => Width::of(node).is_fixed(),
    }
}

/// As in `^(.*/)?`: the option has one place to start, and taking it ends later than leaving it.
/// Another may come before it, as in `^([a-z]+://)?(www\.)?`, if that has one way to match and is
/// never the shorter of the two.
fn ends_in_optional_chain(head: &[&Node]) -> bool {
    fn optional(node: &Node) -> Option<&Node> {
        match node {
            Node::Repeat(body, Quantifier { min: 0, max: 1, greed: Greed::Greedy }) => Some(body),
            _ => None,
        }
    }
    let Some((last, mut before)) = head.split_last() else { return false };
    let Some(chain) = optional(last).filter(|body| is_chain(body, Laziness::Forbidden)) else {
        return false;
    };
    let outlasts = |body: &Node| {
        let (mut parts, width) = (Vec::new(), Width::of(chain));
        body.flatten(&mut parts);
        parts.last().is_some_and(|part| part.is_single())
            && starts(body, Starts::NOTHING).is_some()
            && width.min > 0
            && width.max <= Width::of(body).min
    };
    if let [earlier @ .., option] = before {
        before = if optional(option).is_some_and(outlasts) { earlier } else { before };
    }
    before.iter().all(|part| Width::of(part).is_fixed())
}

/// The first bytes, in UTF-8, of whatever may be consumed next.
type Starts = ByteSet;

/// What `node` followed by `follow` can start with, if the next character settles every choice
/// in it. There is then one path through the text, and greed follows it as far as it goes.
fn starts(node: &Node, follow: Starts) -> Option<Starts> {
    match node {
        Node::Empty | Node::Look(_) => Some(follow),
        Node::Char(c) => Some(ByteSet::starting_char(*c)),
        Node::Class(set) => Some(set.starts(true)),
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
            starts(body, if quantifier.max > 1 { first | follow } else { follow })
                .or_else(|| starts_of_token(body, *quantifier, follow))?;
            let settled = quantifier.min == quantifier.max || !first.overlaps(follow);
            settled.then_some(if quantifier.min == 0 { first | follow } else { first })
        }
        _ => None,
    }
}

/// The same for the body of a loop such as `([a-z]+ ?)+`. It could cut its first run into several
/// iterations, but that reaches no new end, and POSIX too takes long iterations first.
fn starts_of_token(body: &Node, repeats: Quantifier, follow: Starts) -> Option<Starts> {
    let mut parts = Vec::new();
    body.flatten(&mut parts);
    let (run @ Node::Repeat(class, Quantifier { min: 1, max: UNBOUNDED, .. }), rest) =
        parts.split_first()?
    else {
        return None;
    };
    if !class.is_single() || repeats.min > 1 || repeats.max != UNBOUNDED {
        return None;
    }
    let through_rest =
        |follow| rest.iter().rev().try_fold(follow, |follow, part| starts(part, follow));
    through_rest(leading(class) | follow)?;
    starts(run, through_rest(follow)?)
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
