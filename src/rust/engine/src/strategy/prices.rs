//! What the strategies that have to be earned cost to build, and how quick a search can be before
//! they gain nothing on it.

use super::ledger::{RATE_BYTES, Terms};
use super::pattern::Pattern;
use crate::analysis::ends::Ends;
use crate::analysis::facts::Facts;
use crate::tree::{Node, UNBOUNDED};

/// What choosing the literals and building their search costs, in steps.
const LANDMARK_PRICE: u64 = 8_000;
const LANDMARK_PRICE_PER_ELEMENT: u64 = 100;
/// The scan itself takes a step for 32 bytes or so.
const LANDMARK_LEAST_RATE: u64 = RATE_BYTES / 24;
/// What building the automata and their first states costs, in steps.
const DFA_PRICE: u64 = 30_000;
const DFA_PRICE_PER_ELEMENT: u64 = 60;
/// In UTF-8, each range of a class becomes states of its own.
const DFA_PRICE_PER_RANGE: u64 = 200;
/// A DFA covers two to four bytes in the time of a step.
const DFA_LEAST_RATE: u64 = RATE_BYTES * 2 / 5;
/// Below what building costs. That is less than reading the list has cost already, so building too
/// soon at worst doubles the time, and each step in a large trie is a miss of the processor's cache.
const WORD_LIST_PRICE_PER_ELEMENT: u64 = 8;

pub fn landmark_terms(facts: &Facts) -> Terms {
    Terms {
        price: LANDMARK_PRICE + LANDMARK_PRICE_PER_ELEMENT * facts.size,
        least_rate: LANDMARK_LEAST_RATE,
    }
}

pub fn dfa_terms(pattern @ Pattern { tree, facts, .. }: &Pattern, wide: bool, ends: Ends) -> Terms {
    fn ranges(node: &Node) -> u64 {
        let mut inner = 0_u64;
        node.any_child(|child| {
            inner = inner.saturating_add(ranges(child));
            false
        });
        match node {
            Node::Class(set) => set.class().ranges().len() as u64 / 8,
            Node::Repeat(_, times) => inner.saturating_mul(
                if times.max == UNBOUNDED { times.min.max(1) } else { times.max }.into(),
            ),
            _ => inner,
        }
    }
    let classes = if wide { 8 * DFA_PRICE_PER_RANGE * ranges(&tree.root).min(1 << 16) } else { 0 };
    // From the end it reads few bytes, however many there are.
    let least_rate = if ends == Ends::Anywhere { DFA_LEAST_RATE } else { 0 };
    let each = if pattern.may_be_word_list() {
        WORD_LIST_PRICE_PER_ELEMENT
    } else {
        DFA_PRICE_PER_ELEMENT
    };
    Terms { price: DFA_PRICE + each * facts.size + classes, least_rate }
}

/// The terms for one DFA that says which of several patterns may match.
pub fn shared_dfa_terms<'p>(patterns: impl Iterator<Item = &'p Pattern>, wide: bool) -> Terms {
    let prices = patterns.map(|pattern| dfa_terms(pattern, wide, Ends::Anywhere).price - DFA_PRICE);
    prices.reduce(u64::saturating_add).map_or(Terms::NEVER, |price| Terms {
        price: DFA_PRICE + price.min(1 << 32),
        least_rate: DFA_LEAST_RATE,
    })
}
