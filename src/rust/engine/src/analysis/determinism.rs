//! Shows that the next character settles each choice of a pattern, as Brüggemann-Klein and Wood's
//! "One-unambiguous regular languages" (1998) define it.
//!
//! A text then has one way through the pattern, and its matches are the places on that way at which it
//! could stop. If every choice tries going on before stopping, backtracking finds the longest of them
//! first, and there is no other way to place its groups.
//!
//! `([a-z]+)(\.[a-z]+)*(@|$)` qualifies. `(a|ab)c` does not, nor does `(|a)`, which stops first.
//! Benchmark: `dotted-name`.

use crate::common::byteset::ByteSet;
use crate::tree::{Greed, Node};

/// How a part of a pattern can begin. Characters are told apart by their first byte in UTF-8.
#[derive(Clone, Copy)]
struct Opening {
    bytes: ByteSet,
    may_be_empty: bool,
}

impl Opening {
    const EMPTY: Self = Self { bytes: ByteSet::NOTHING, may_be_empty: true };
    const ANY: Self = Self { bytes: ByteSet::EVERYTHING, may_be_empty: true };

    fn of(node: &Node) -> Self {
        match node {
            Node::Char(c) => Self { bytes: ByteSet::starting_char(*c), may_be_empty: false },
            Node::Class(set) => Self { bytes: set.starts(true), may_be_empty: false },
            Node::Empty | Node::Look(_) => Self::EMPTY,
            Node::Group(_, body) => Self::of(body),
            Node::Concat(parts) => {
                let mut all = Self::EMPTY;
                for part in parts.iter().map(Self::of) {
                    all = Self { bytes: all.bytes | part.bytes, ..part };
                    if !all.may_be_empty {
                        break;
                    }
                }
                all
            }
            Node::Alternate(branches) => {
                let either = |one: Self, other: Self| Self {
                    bytes: one.bytes | other.bytes,
                    may_be_empty: one.may_be_empty || other.may_be_empty,
                };
                branches.iter().map(Self::of).reduce(either).unwrap_or(Self::ANY)
            }
            Node::Repeat(body, times) => {
                let body = Self::of(body);
                Self { may_be_empty: body.may_be_empty || times.min == 0, ..body }
            }
            _ => Self::ANY,
        }
    }

    /// The bytes that can come first, if one of `later` comes after it.
    fn before(self, later: ByteSet) -> ByteSet {
        if self.may_be_empty { self.bytes | later } else { self.bytes }
    }
}

pub fn is_deterministic(root: &Node) -> bool {
    settles_choices(root, ByteSet::NOTHING)
}

/// `later` are the bytes that can come next after `node`.
fn settles_choices(node: &Node, mut later: ByteSet) -> bool {
    match node {
        Node::Empty | Node::Char(_) | Node::Class(_) | Node::Look(_) => true,
        Node::Group(_, body) => settles_choices(body, later),
        Node::Concat(parts) => parts.iter().rev().all(|part| {
            let is_settled = settles_choices(part, later);
            later = Opening::of(part).before(later);
            is_settled
        }),
        Node::Alternate(branches) => {
            let mut taken = ByteSet::NOTHING;
            branches.iter().enumerate().all(|(place, branch)| {
                let opening = Opening::of(branch);
                let is_apart = !taken.overlaps(opening.before(later));
                taken = taken | opening.bytes;
                is_apart
                    && (!opening.may_be_empty || place + 1 == branches.len())
                    && settles_choices(branch, later)
            })
        }
        Node::Repeat(body, times) => {
            let opening = Opening::of(body);
            let is_settled = times.min == times.max || !opening.bytes.overlaps(later);
            let after_body = if times.max > 1 { later | opening.bytes } else { later };
            times.greed == Greed::Greedy
                && !opening.may_be_empty
                && is_settled
                && settles_choices(body, after_body)
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::extended;

    #[test]
    fn choices_that_the_next_character_settles_qualify() {
        for source in [r"([a-z]+)(\.([a-z]+))*(@|\b)", "(a|b(cd)?)*e?", "((ab){2}a)+"] {
            assert!(is_deterministic(&extended(source).root), "{source}");
        }
    }

    #[test]
    fn those_that_it_leaves_open_or_that_stop_first_do_not() {
        for source in ["(ab)*a", "((a)|(ab))c", "(b*|(a))", "(a*)*", "(ab?)(b)?", "(a+)+", "(ab)+?"]
        {
            assert!(!is_deterministic(&extended(source).root), "{source}");
        }
    }
}
