//! Matching with a limited number of insertions, deletions and substitutions.
//!
//! The match with the lowest cost wins, then the one that starts first, then the longest.

mod bit_parallel;
mod paths;

use super::graph::Graph;
use crate::tree::{Node, Tree};
use crate::{Meter, SearchError, Text};
use bit_parallel::BitParallel;

/// How many approximate parts may lie inside one another.
pub const MAX_DEPTH: usize = 4;

#[derive(Debug)]
pub struct Approximate {
    graph: Result<Graph, SearchError>,
    slots: usize,
    /// For a pattern that is one approximate text.
    scan: Option<BitParallel>,
}

impl Approximate {
    pub fn new(tree: &Tree) -> Self {
        let scan = match &tree.root {
            Node::Approximate(body, edits) => BitParallel::new(body.sequence(), edits),
            _ => None,
        };
        Self { graph: Graph::new(&tree.root, false), slots: 2 * (tree.groups as usize + 1), scan }
    }

    pub fn is_bit_parallel(&self) -> bool {
        self.scan.is_some()
    }

    pub fn is_match(&self, text: Text, meter: &mut Meter) -> Result<bool, SearchError> {
        match &self.scan {
            Some(scan) if scan.decides => scan.may_match(text, 0, meter),
            _ => Ok(self.search(text, 0, 0, &mut 0, meter)?.is_some()),
        }
    }

    /// The ends of the best match and of its groups.
    pub fn find(
        &self,
        text: Text,
        from: usize,
        least_cost: &mut u64,
        meter: &mut Meter,
    ) -> Result<Option<Vec<u32>>, SearchError> {
        self.search(text, from, self.slots, least_cost, meter)
    }

    fn search(
        &self,
        text: Text,
        from: usize,
        slots: usize,
        least_cost: &mut u64,
        meter: &mut Meter,
    ) -> Result<Option<Vec<u32>>, SearchError> {
        match &self.scan {
            Some(scan) if !scan.may_match(text, from, meter)? => Ok(None),
            _ => paths::search(
                self.graph.as_ref().map_err(|error| *error)?,
                slots,
                text,
                from,
                least_cost,
                meter,
            ),
        }
    }

    pub fn memory_usage(&self) -> usize {
        self.graph.as_ref().map_or(0, |graph| size_of_val(&graph.states[..]))
            + self.scan.as_ref().map_or(0, BitParallel::memory_usage)
    }
}
