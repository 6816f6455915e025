//! Literal text under full case folding, as an ordinary tree: `ss` becomes `[Ss][Ss]|[ßẞ]`.

use crate::common::charset::class_of_chars;
use crate::dialect::options::Encoding;
use crate::dialect::parser::{self, KEPT_RANGE_COST, Parsed, Parser};
use crate::tree::Node;
use crate::unicode::case::{Folding, LONG_FOLDS, fold_fully};

/// The longest stretch of overlapping folds that is expanded; the tree grows with its square.
/// Only a run of `s` or `f` is longer, and that is folded as it is matched.
const LONGEST_CLUSTER: usize = 8;

/// The tree that matches any text with the same folding as `text`.
pub fn caseless(parser: &Parser, text: &[char]) -> Parsed<Node> {
    let folded: Vec<char> = text.iter().flat_map(|&c| fold_fully(c)).collect();
    if parser.options.encoding == Encoding::Ascii {
        return Ok(Node::concat(folded.into_iter().map(letter).collect()));
    }
    let mut clusters = Vec::new();
    let mut start = 0;
    for end in 1..=folded.len() {
        if folds_across(&folded[start..], end - start).next().is_none() {
            parser.spend(4 * KEPT_RANGE_COST * (LONGEST_CLUSTER.min(end - start).pow(2) - 1));
            parser.check_work()?;
            clusters.push(match &folded[start..end] {
                short if short.len() <= LONGEST_CLUSTER => cluster(short),
                long => Node::Folded(long.iter().collect::<String>().into()),
            });
            start = end;
        }
    }
    Ok(Node::concat(clusters))
}

fn letter(c: char) -> Node {
    parser::letter(Folding::Full, c)
}

/// The stretches of `folded` that reach over `split` and that one character folds to.
fn folds_across(
    folded: &[char],
    split: usize,
) -> impl Iterator<Item = (usize, usize, &'static Vec<char>)> {
    [(1, 1), (1, 2), (2, 1)].into_iter().filter_map(move |(before, after)| {
        let start = split.checked_sub(before)?;
        let end = split + after;
        Some((start, end, LONG_FOLDS.get(folded.get(start..end)?)?))
    })
}

/// Either a character ends at the middle of `folded`, or one reaches over it.
fn cluster(folded: &[char]) -> Node {
    if folded.len() <= 1 {
        return folded.first().map_or(Node::Empty, |&c| letter(c));
    }
    let middle = folded.len() / 2;
    let mut ways = vec![Node::Concat(vec![cluster(&folded[..middle]), cluster(&folded[middle..])])];
    for (start, end, chars) in folds_across(folded, middle) {
        let one = Node::Class(class_of_chars(chars.iter().copied()).into());
        ways.push(Node::Concat(vec![cluster(&folded[..start]), one, cluster(&folded[end..])]));
    }
    Node::alternate(ways)
}
