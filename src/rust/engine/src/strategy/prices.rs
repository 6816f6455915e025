//! What the strategies that have to be earned cost to build, and how quick a search can be before
//! they gain nothing on it. Prices are in steps, and rates in steps for [`RATE_BYTES`].

use super::ledger::{Entry, Role, Terms};
use super::pattern::Pattern;
use crate::common::meter::RATE_BYTES;
use crate::tree::Node;

/// One walk of the tree.
const MARKS_FIRST_PRICE: u64 = 200;
const MARKS_PRICE_PER_ELEMENT: u64 = 16;
/// Judged by fewer steps than these, it would come and go by chance, and each time set the others' waits back.
const MARKS_PRICE: u64 = 3_000;
/// Choosing the literals and building their search.
const PREFILTER_PRICE: u64 = 8_000;
const PREFILTER_PRICE_PER_ELEMENT: u64 = 100;
/// A vector scan takes a step for 32 bytes or so.
const SCAN_LEAST_RATE: u64 = RATE_BYTES / 24;
/// Reading a few classes from the start of a pattern.
const WINDOW_PRICE: u64 = 4_000;

/// Building the automata and their first states.
const DFA_PRICE: u64 = 30_000;
const DFA_PRICE_PER_ELEMENT: u64 = 60;
/// In UTF-8, each range of a class becomes states of its own.
const DFA_PRICE_PER_RANGE: u64 = 200;
/// A DFA covers two to four bytes in the time of a step.
const DFA_LEAST_RATE: u64 = RATE_BYTES * 2 / 5;
/// Below what building costs. That is less than reading the list has cost already, so building too
/// soon at worst doubles the time, and each step in a large trie is a miss of the processor's cache.
const WORD_LIST_PRICE_PER_ELEMENT: u64 = 8;
/// Finding a pattern's literals and adding them to the index of a set.
const INDEX_PRICE_PER_PATTERN: u64 = 1_000;
const INDEX_PRICE_PER_ELEMENT: u64 = 50;
/// The index covers about three bytes in the time of a step.
const INDEX_LEAST_RATE: u64 = RATE_BYTES / 3;
/// Readying this many patterns for a search each takes far more memory than their index does.
const MANY_PATTERNS: usize = 2048;

pub fn marks_terms(pattern: &Pattern) -> Terms {
    let walk = MARKS_PRICE_PER_ELEMENT * pattern.facts.size;
    Terms {
        role: Role::Filter,
        entry: Entry::Early(MARKS_FIRST_PRICE + walk),
        price: MARKS_PRICE + walk,
        least_rate: SCAN_LEAST_RATE,
    }
}

pub fn prefilter_terms(pattern: &Pattern) -> Terms {
    Terms {
        role: Role::Filter,
        entry: Entry::Earned,
        price: PREFILTER_PRICE + PREFILTER_PRICE_PER_ELEMENT * pattern.facts.size,
        least_rate: SCAN_LEAST_RATE,
    }
}

pub fn window_terms() -> Terms {
    Terms {
        role: Role::Filter,
        entry: Entry::Earned,
        price: WINDOW_PRICE,
        least_rate: SCAN_LEAST_RATE,
    }
}

/// The sieve's own pattern has to earn a prefilter anew.
pub fn sieve_terms<'p>(patterns: impl Iterator<Item = &'p Pattern>) -> Terms {
    let elements: u64 = patterns.map(|pattern| pattern.facts.size).sum();
    Terms {
        role: Role::Filter,
        entry: Entry::Earned,
        price: 2 * (PREFILTER_PRICE + PREFILTER_PRICE_PER_ELEMENT * elements),
        least_rate: SCAN_LEAST_RATE,
    }
}

pub fn dfa_terms(pattern: &Pattern, wide: bool) -> Terms {
    Terms {
        role: Role::Finder,
        entry: Entry::Earned,
        price: DFA_PRICE + states_price(pattern, wide),
        least_rate: DFA_LEAST_RATE,
    }
}

/// The terms for the index of the literals of several patterns.
pub fn index_terms<'p>(patterns: impl ExactSizeIterator<Item = &'p Pattern>) -> Terms {
    let price =
        |pattern: &Pattern| INDEX_PRICE_PER_PATTERN + INDEX_PRICE_PER_ELEMENT * pattern.facts.size;
    Terms {
        role: Role::Filter,
        entry: if patterns.len() < MANY_PATTERNS { Entry::Earned } else { Entry::Permanent },
        price: PREFILTER_PRICE + patterns.map(price).sum::<u64>().min(1 << 32),
        least_rate: INDEX_LEAST_RATE,
    }
}

/// The terms for one DFA that says which of several patterns may match.
pub fn shared_dfa_terms<'p>(patterns: impl Iterator<Item = &'p Pattern>, wide: bool) -> Terms {
    let prices = patterns.map(|pattern| states_price(pattern, wide));
    Terms {
        role: Role::Filter,
        entry: Entry::Earned,
        price: DFA_PRICE + prices.fold(0, u64::saturating_add).min(1 << 32),
        least_rate: DFA_LEAST_RATE,
    }
}

/// What a pattern adds to the price of a DFA.
fn states_price(pattern: &Pattern, wide: bool) -> u64 {
    let per_element = match pattern.may_be_word_list() {
        true => WORD_LIST_PRICE_PER_ELEMENT,
        false => DFA_PRICE_PER_ELEMENT,
    };
    let ranges = if wide { class_ranges(&pattern.tree.root).min(1 << 19) } else { 0 };
    per_element * pattern.facts.size + DFA_PRICE_PER_RANGE * ranges
}

/// The ranges in the large classes of `node`, with its counted repeats written out.
fn class_ranges(node: &Node) -> u64 {
    const SMALL_CLASS_RANGES: usize = 8;
    let mut inner = 0_u64;
    node.any_child(|child| {
        inner = inner.saturating_add(class_ranges(child));
        false
    });
    match node {
        Node::Class(set) if set.class().ranges().len() < SMALL_CLASS_RANGES => 0,
        Node::Class(set) => set.class().ranges().len() as u64,
        Node::Repeat(_, times) => inner.saturating_mul(times.copies().into()),
        _ => inner,
    }
}
