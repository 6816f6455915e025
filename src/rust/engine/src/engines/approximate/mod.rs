//! Matching with a limited number of insertions, deletions and substitutions.
//!
//! The match with the lowest cost wins, then the one that starts first, then the longest.

mod bit_parallel;
mod graph;
mod paths;
mod rows;

use once_cell::sync::OnceCell;

use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::Text;
use crate::tree::{Edits, Node, Tree, UNBOUNDED};
use bit_parallel::BitParallel;
use graph::Graph;
use rows::Rows;

#[derive(Debug)]
pub struct Approximate {
    root: Node,
    graph: OnceCell<Result<Graph, SearchError>>,
    slots: usize,
    filter: Option<Filter>,
    /// Whether every text that the filter lets through has a match.
    decides: bool,
}

/// Rules out the texts that are more edits away than any match may be.
#[derive(Debug)]
enum Filter {
    Text(BitParallel),
    Pattern(Rows),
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
        let (root, most) = (tree.root.clone(), edits_within(&tree.root) as usize);
        let (text, decides) = match &root {
            Node::Approximate(body, edits) => {
                let is_plain = !body
                    .contains(&mut |node| matches!(node, Node::Look(_) | Node::Approximate(..)));
                (BitParallel::new(body.sequence(), most), is_plain && most_edits(edits).1)
            }
            _ => (None, false),
        };
        let slots = 2 * (tree.groups as usize + 1);
        let mut approximate =
            Self { root, graph: OnceCell::new(), slots, filter: text.map(Filter::Text), decides };
        if approximate.filter.is_none() {
            approximate.filter = approximate
                .graph()
                .ok()
                .and_then(|graph| Rows::new(graph, most))
                .map(Filter::Pattern);
        }
        approximate
    }

    fn graph(&self) -> Result<&Graph, SearchError> {
        self.graph.get_or_init(|| Graph::new(&self.root)).as_ref().map_err(|error| *error)
    }

    pub fn is_bit_parallel(&self) -> bool {
        self.filter.is_some()
    }

    #[inline]
    fn may_match(&self, text: Text, meter: &mut Meter) -> Result<bool, SearchError> {
        match &self.filter {
            Some(Filter::Text(filter)) => filter.may_match(text, meter),
            Some(Filter::Pattern(filter)) => filter.may_match(text, meter),
            None => Ok(true),
        }
    }

    pub fn is_match(&self, text: Text, meter: &mut Meter) -> Result<bool, SearchError> {
        Ok(self.may_match(text, meter)?
            && ((self.decides && self.filter.is_some())
                || paths::search(self.graph()?, 0, text, 0, &mut 0, meter)?.is_some()))
    }

    /// The ends of the best match and of its groups.
    pub fn find(
        &self,
        text: Text,
        from: usize,
        least_cost: &mut u64,
        meter: &mut Meter,
    ) -> Result<Option<Vec<u32>>, SearchError> {
        if !self.may_match(text.slice(from..text.bytes.len()), meter)? {
            return Ok(None);
        }
        paths::search(self.graph()?, self.slots, text, from, least_cost, meter)
    }

    pub fn memory_usage(&self) -> usize {
        let graph = self.graph.get().and_then(|graph| graph.as_ref().ok());
        graph.map_or(0, |graph| size_of_val(&graph.states[..]))
            + match &self.filter {
                Some(Filter::Text(filter)) => filter.memory_usage(),
                Some(Filter::Pattern(filter)) => filter.memory_usage(),
                None => 0,
            }
    }
}
