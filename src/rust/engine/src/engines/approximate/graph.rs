//! A regular tree as a graph of states over characters, for following every path at once.

use crate::common::error::SearchError;
use crate::common::limits;
use crate::tree::look::Look;
use crate::tree::{Edits, Greed, Node, Quantifier, UNBOUNDED};

pub type StateId = usize;

#[derive(Clone, Debug)]
pub enum State {
    /// Consumes a character that the [`Node::Char`] or [`Node::Class`] accepts.
    Step(Node, StateId),
    /// Goes both ways; the first is preferred.
    Fork(StateId, StateId),
    Look(Look, StateId),
    /// Notes the position as one end of a group.
    Mark(u32, StateId),
    /// Starts a part with its own allowance of edits.
    Allow(Box<Edits>, StateId),
    /// Ends that part.
    Disallow(StateId),
    Accept,
}

#[derive(Debug)]
pub struct Graph {
    pub states: Vec<State>,
    pub start: StateId,
}

impl Graph {
    pub fn new(node: &Node) -> Result<Self, SearchError> {
        let mut graph = Self { states: vec![State::Accept], start: 0 };
        graph.start = graph.node(node, 0)?;
        Ok(graph)
    }

    fn add(&mut self, state: State) -> Result<StateId, SearchError> {
        if self.states.len() as u64 > limits::EXPANDED_SIZE {
            return Err(SearchError::Memory);
        }
        self.states.try_reserve(1)?;
        self.states.push(state);
        Ok(self.states.len() - 1)
    }

    /// Adds the states that match `node` and go on to `next`, and returns the first.
    fn node(&mut self, node: &Node, next: StateId) -> Result<StateId, SearchError> {
        let state = match node {
            Node::Char(_) | Node::Class(_) => State::Step(node.clone(), next),
            Node::Look(look) => State::Look(*look, next),
            Node::Concat(parts) => {
                return parts.iter().rev().try_fold(next, |next, part| self.node(part, next));
            }
            Node::Alternate(branches) => {
                let last = self.node(&branches[branches.len() - 1], next)?;
                return branches.iter().rev().skip(1).try_fold(last, |others, branch| {
                    let first = self.node(branch, next)?;
                    self.add(State::Fork(first, others))
                });
            }
            Node::Repeat(body, quantifier) => return self.repeat(body, *quantifier, next),
            Node::Group(number, body) => {
                let close = self.add(State::Mark(2 * number + 1, next))?;
                State::Mark(2 * number, self.node(body, close)?)
            }
            Node::Approximate(body, edits) => {
                let close = self.add(State::Disallow(next))?;
                State::Allow(edits.clone(), self.node(body, close)?)
            }
            _ => return Ok(next),
        };
        self.add(state)
    }

    fn repeat(
        &mut self,
        body: &Node,
        Quantifier { min, max, greed }: Quantifier,
        next: StateId,
    ) -> Result<StateId, SearchError> {
        let fork = |again| {
            if greed == Greed::Lazy { State::Fork(next, again) } else { State::Fork(again, next) }
        };
        let mut first = next;
        let mut copies = min;
        if max == UNBOUNDED {
            let top = self.add(State::Accept)?;
            let again = self.node(body, top)?;
            self.states[top] = fork(again);
            (first, copies) = if min == 0 { (top, 0) } else { (again, min - 1) };
        } else {
            for _ in min..max {
                let again = self.node(body, first)?;
                first = self.add(fork(again))?;
            }
        }
        (0..copies).try_fold(first, |next, _| self.node(body, next))
    }
}
