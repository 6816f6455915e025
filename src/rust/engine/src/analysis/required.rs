//! The bytes that every match holds, and guesses at how common bytes and literals are.
//!
//! `\w+@\w+` requires `@`, and `ab|cb` requires `b`. `a?` and `a|b` require nothing.

use super::facts::{Facts, is_unpredictable};
use crate::common::byteset::ByteSet;
use crate::tree::{Node, Side, Tree};

/// How much likelier a letter is after the one before it in a real word than on its own.
const COHESION: f64 = 2.0;
/// Later bytes of a literal say little more about how common it is.
const TELLING_BYTES: usize = 8;

/// A guess at the share of a text's bytes that are `byte`. Where it is far out, the strategy gives up.
pub fn frequency(byte: u8, wide: bool) -> f64 {
    match byte {
        b' ' => 0.15,
        b'e' | b't' | b'a' | b'o' | b'i' | b'n' | b's' | b'h' | b'r' => 0.06,
        b'j' | b'k' | b'q' | b'v' | b'x' | b'z' => 0.003,
        b'a'..=b'z' | b',' | b'.' | b'\n' => 0.016,
        b'0'..=b'9' => 0.006,
        0x80..0xC0 if wide => 0.03,
        0xC3 | 0xCE..=0xD1 | 0xD7..=0xD9 | 0xE0..=0xE9 if wide => 0.3,
        _ => 0.002,
    }
}

/// A guess at the share of a text's bytes at which `literal` starts.
pub fn literal_share(literal: &[u8], wide: bool) -> f64 {
    let shares = literal.iter().take(TELLING_BYTES).map(|&byte| frequency(byte, wide));
    shares.reduce(|product, share| product * share * COHESION).unwrap_or(1.0)
}

/// The ASCII characters that a haystack must hold, from where a match starts.
pub fn required_bytes(tree: &Tree, facts: &Facts) -> ByteSet {
    match facts.has_verbs && is_unpredictable(&tree.root) {
        true => ByteSet::NOTHING,
        false => required_by(&tree.root),
    }
}

fn required_by(node: &Node) -> ByteSet {
    match node {
        Node::Char(c) if c.is_ascii() => ByteSet::starting_char(*c),
        Node::Concat(parts) => {
            parts.iter().fold(ByteSet::NOTHING, |all, part| all | required_by(part))
        }
        Node::Alternate(branches) => required_by_each(branches),
        Node::Around(around, branches) if !around.negated && around.side == Side::Ahead => {
            required_by_each(branches)
        }
        Node::Group(_, body) | Node::Atomic(body) => required_by(body),
        Node::Repeat(body, quantifier) if quantifier.min > 0 => required_by(body),
        _ => ByteSet::NOTHING,
    }
}

fn required_by_each(branches: &[Node]) -> ByteSet {
    let mut shared = ByteSet::ASCII;
    for branch in branches {
        shared = shared & required_by(branch);
        if shared == ByteSet::NOTHING {
            break;
        }
    }
    shared
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::perl;

    #[test]
    fn a_byte_must_be_on_every_path() {
        let required = |source| {
            let tree = perl(source);
            required_bytes(&tree, &Facts::of(&tree).unwrap()).iter().collect::<Vec<u8>>()
        };
        assert_eq!(required(r"\w+@(?:ab|cb)(?=!)"), b"!@b");
        assert_eq!(required("a?(?<=b)(?!c)"), b"");
        assert_eq!(required("a(*ACCEPT)b"), b"");
    }
}
