//! Matching with a limited number of insertions, deletions and substitutions.
//!
//! The match with the lowest cost wins, then the one that starts first, then the longest.

mod graph;
mod paths;
mod rows;

use once_cell::sync::OnceCell;

use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::Text;
use crate::tree::{Edits, Node, Tree, UNBOUNDED};
use graph::Graph;
use rows::{MOST_STEPS, Rows};

#[derive(Debug)]
pub struct Approximate {
    root: Node,
    graph: OnceCell<Result<Graph, SearchError>>,
    slots: usize,
    /// Rules out the haystacks that are more edits away than any match may be.
    filter: Option<Rows>,
    /// Whether every text that the filter lets through has a match.
    decides: bool,
}

/// The most edits that a match can have, and whether any of that many meet the other limits too.
fn most_edits(edits: &Edits) -> (u32, bool) {
    let affordable = edits.costs.map(|cost| edits.max_cost.checked_div(cost).unwrap_or(UNBOUNDED));
    let by_kind = edits.max_each.into_iter().fold(0, u32::saturating_add);
    let most = affordable.into_iter().fold(0, u32::max).min(edits.max_edits).min(by_kind);
    (most, (0..3).all(|kind| affordable[kind].min(edits.max_each[kind]) >= most))
}

/// The most edits in a match of all of `node`.
fn edits_within(node: &Node) -> u32 {
    let mut inner = 0_u32;
    node.any_child(|child| {
        inner = inner.saturating_add(edits_within(child));
        false
    });
    match node {
        Node::Approximate(_, edits) => inner.saturating_add(most_edits(edits).0),
        Node::Repeat(_, quantifier) => inner.saturating_mul(quantifier.max),
        _ => inner,
    }
}

impl Approximate {
    pub fn new(tree: &Tree) -> Self {
        let root = tree.root.clone();
        let most = edits_within(&tree.root) as usize;
        let (parts, decides) = match &root {
            Node::Approximate(body, edits) => {
                let is_plain = !body
                    .contains(&mut |node| matches!(node, Node::Look(_) | Node::Approximate(..)));
                (body.sequence(), is_plain && most_edits(edits).1)
            }
            _ => (&[][..], false),
        };
        // A match of a long pattern holds one of its opening, with no more edits.
        let opening = (parts.len() > MOST_STEPS).then(|| Node::Concat(parts[..MOST_STEPS].into()));
        let filter = Graph::new(opening.as_ref().unwrap_or(&root)).ok();
        Self {
            filter: filter.and_then(|graph| Rows::new(&graph, most)),
            decides: decides && opening.is_none(),
            slots: 2 * (tree.groups as usize + 1),
            graph: OnceCell::new(),
            root,
        }
    }

    fn graph(&self) -> Result<&Graph, SearchError> {
        self.graph.get_or_init(|| Graph::new(&self.root)).as_ref().map_err(|error| *error)
    }

    pub fn is_bit_parallel(&self) -> bool {
        self.filter.is_some()
    }

    #[inline]
    fn may_match(&self, haystack: Text, meter: &mut Meter) -> Result<bool, SearchError> {
        self.filter.as_ref().map_or(Ok(true), |filter| filter.may_match(haystack, meter))
    }

    pub fn is_match(&self, haystack: Text, meter: &mut Meter) -> Result<bool, SearchError> {
        Ok(self.may_match(haystack, meter)?
            && ((self.decides && self.filter.is_some())
                || paths::search(self.graph()?, 0, haystack, 0, &mut 0, meter)?.is_some()))
    }

    /// The ends of the best match and of its groups.
    pub fn find(
        &self,
        haystack: Text,
        from: usize,
        least_cost: &mut u64,
        meter: &mut Meter,
    ) -> Result<Option<Vec<u32>>, SearchError> {
        if !self.may_match(haystack.slice(from..haystack.bytes.len()), meter)? {
            return Ok(None);
        }
        paths::search(self.graph()?, self.slots, haystack, from, least_cost, meter)
    }

    pub fn memory_usage(&self) -> usize {
        let graph = self.graph.get().and_then(|graph| graph.as_ref().ok());
        graph.map_or(0, |graph| size_of_val(&graph.states[..]))
            + self.filter.as_ref().map_or(0, Rows::memory_usage)
    }
}
