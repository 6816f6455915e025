//! A few literals of which every match needs one, to rule most texts out with a vector scan.
//!
//! `(?<=Mr\. )\w+` needs `Mr. `, and a caseless `happy|sorrow` one of the spellings of `hap` and
//! `sor`; `\w+ \w+` has none worth looking for. Benchmarks: `detect-caseless`, `detect-russian`,
//! `detect-lookaround`.

use regex_automata::MatchKind;
use regex_automata::util::prefilter::Prefilter;
use regex_syntax::hir::literal::{Extractor, Seq};

use super::lower::lower_parts;
use crate::engines::class::WINDOW;
use crate::tree::{Node, Verb};
use crate::{Meter, SearchError, Text};

/// The most literals that the vector search (Teddy) takes.
const MOST_LITERALS: usize = 64;
/// Literals are read from this many places in a pattern, and this many parts at each.
const PLACES: usize = 24;

#[derive(Debug)]
pub struct Required(Prefilter);

/// The most telling set of literals of which every match of `node` needs one.
pub fn literals(node: &Node, wide: bool) -> Option<Vec<Vec<u8>>> {
    if node.contains(&mut |node| matches!(node, Node::Verb(Verb::Accept))) {
        return None;
    }
    let best = best_literals(node, wide)?;
    Some(best.literals()?.iter().map(|literal| literal.as_bytes().to_vec()).collect())
}

/// Longer literals are rarer, up to a point, and fewer are quicker to find.
fn merit(set: &Seq) -> (usize, std::cmp::Reverse<usize>) {
    (
        set.min_literal_len().unwrap_or(usize::MAX).min(8),
        std::cmp::Reverse(set.len().unwrap_or(usize::MAX)),
    )
}

fn flatten<'n>(node: &'n Node, parts: &mut Vec<&'n Node>) {
    match node {
        Node::Concat(inner) => inner.iter().for_each(|part| flatten(part, parts)),
        Node::Group(_, inner) | Node::Atomic(inner) => flatten(inner, parts),
        _ => parts.push(node),
    }
}

fn best_literals(node: &Node, wide: bool) -> Option<Seq> {
    let mut parts = Vec::new();
    flatten(node, &mut parts);
    let of_branches = |branches: &[Node]| {
        let share = MOST_LITERALS / branches.len();
        branches
            .iter()
            .filter(|_| share > 0)
            .try_fold(Seq::empty(), |mut all, branch| {
                all.union(&mut thinned(best_literals(branch, wide)?, share)?);
                Some(all)
            })
            .filter(|_| share > 0)
    };
    let candidates = (0..parts.len().min(PLACES)).flat_map(|place| {
        let inside = match parts[place] {
            Node::Alternate(branches) => of_branches(branches),
            Node::Around(around, branches) if !around.negated => of_branches(branches),
            Node::Repeat(body, quantifier) if quantifier.min > 0 && !body.is_single() => {
                best_literals(body, wide)
            }
            _ => None,
        };
        let continues_text = place > 0 && matches!(parts[place - 1], Node::Char(_));
        let from_here = (!continues_text).then(|| {
            let following: Vec<Node> =
                parts[place..].iter().take(PLACES).map(|&part| part.clone()).collect();
            Extractor::new()
                .limit_class(4)
                .limit_total(4 * MOST_LITERALS)
                .extract(&lower_parts(&following, wide))
        });
        inside.into_iter().chain(from_here)
    });
    candidates.filter_map(|set| thinned(set, MOST_LITERALS)).max_by_key(merit)
}

/// `set` with its literals cut short until there are at most `most`; `None` if that leaves nothing.
fn thinned(mut set: Seq, most: usize) -> Option<Seq> {
    set.make_inexact();
    set.sort();
    set.dedup();
    while set.len()? > most {
        set.keep_first_bytes(set.max_literal_len()?.min(16).checked_sub(1)?);
        set.dedup();
    }
    (set.min_literal_len() != Some(0)).then_some(set)
}

impl Required {
    pub fn new(root: &Node, wide: bool) -> Option<Self> {
        let literals = literals(root, wide)?;
        let shortest = literals.iter().map(Vec::len).min()?;
        Prefilter::new(MatchKind::LeftmostFirst, &literals)
            .filter(|_| shortest > 1 || literals.len() <= 3)
            .map(Self)
    }

    #[inline]
    pub fn occurs_in(&self, text: Text, meter: &mut Meter) -> Result<bool, SearchError> {
        let mut start = 0;
        loop {
            let end = text.bytes.len().min(start + WINDOW + self.0.max_needle_len());
            let found = self.0.find(text.bytes, (start..end).into());
            meter.charge((found.map_or(end, |span| span.end) - start) / 8)?;
            if found.is_some() || end == text.bytes.len() {
                return Ok(found.is_some());
            }
            start += WINDOW;
        }
    }

    pub fn memory_usage(&self) -> usize {
        self.0.memory_usage()
    }
}
