//! A regular tree with its counted repeats written out, and a number for each part.

use std::ops::Range;

use crate::analysis::simplify::same_step;
use crate::analysis::width::Width;
use crate::common::error::SearchError;
use crate::common::limits;
use crate::tree::look::Look;
use crate::tree::{Node, Quantifier, UNBOUNDED};

#[derive(Debug)]
pub enum Part {
    /// One of [`Parts::singles`].
    Single(usize),
    /// One of [`Parts::looks`].
    Look(usize),
    /// Its number and its body.
    Group(u32, usize),
    Sequence(Vec<usize>),
    Choice(Vec<usize>),
    Loop(Loop),
}

#[derive(Debug)]
pub struct Loop {
    /// The body, once for each iteration. If it is unbounded, the last is repeated.
    pub copies: Vec<usize>,
    pub min: usize,
    pub is_unbounded: bool,
    /// `?` and `*` prefer an empty iteration to none; `{0,2}` does not.
    pub prefers_empty: bool,
    /// The slots of the groups in the body, which each iteration unsets.
    pub slots: Range<u32>,
}

#[derive(Debug, Default)]
pub struct Parts {
    pub all: Vec<Part>,
    /// The distinct characters, classes and tests of the position.
    pub singles: Vec<Node>,
    pub looks: Vec<Look>,
}

fn place_of<T: Clone>(item: &T, all: &mut Vec<T>, is_same: impl Fn(&T, &T) -> bool) -> usize {
    all.iter().rposition(|other| is_same(item, other)).unwrap_or_else(|| {
        all.push(item.clone());
        all.len() - 1
    })
}

impl Parts {
    pub fn new(root: &Node) -> Result<Self, SearchError> {
        let mut parts = Self::default();
        parts.add(root)?;
        Ok(parts)
    }

    /// The whole pattern, which is added after all that is in it.
    pub fn root(&self) -> usize {
        self.all.len() - 1
    }

    fn add(&mut self, node: &Node) -> Result<usize, SearchError> {
        let mut each =
            |nodes: &[Node]| nodes.iter().map(|node| self.add(node)).collect::<Result<_, _>>();
        let part = match node {
            Node::Concat(items) => Part::Sequence(each(items)?),
            Node::Alternate(branches) => Part::Choice(each(branches)?),
            Node::Char(_) | Node::Class(_) => {
                Part::Single(place_of(node, &mut self.singles, same_step))
            }
            Node::Look(look) => Part::Look(place_of(look, &mut self.looks, Look::eq)),
            Node::Group(number, body) => Part::Group(*number, self.add(body)?),
            Node::Repeat(body, Quantifier { min, max, .. }) => {
                // Repeats of a body that takes no text are all alike, so one stands for them.
                let most = if Width::of(body).max == 0 { 1 } else { UNBOUNDED };
                let min = most.min(*min);
                let max = most.min(*max);
                let groups = body.group_numbers();
                let count = if max == UNBOUNDED { min.max(1) } else { max };
                Part::Loop(Loop {
                    copies: (0..count).map(|_| self.add(body)).collect::<Result<_, _>>()?,
                    min: min as usize,
                    is_unbounded: max == UNBOUNDED,
                    prefers_empty: count == 1,
                    slots: 2 * groups.start..2 * groups.end,
                })
            }
            _ => Part::Sequence(Vec::new()),
        };
        if self.all.len() as u64 > limits::EXPANDED_SIZE {
            return Err(SearchError::Memory);
        }
        self.all.try_reserve(1)?;
        self.all.push(part);
        Ok(self.all.len() - 1)
    }
}
