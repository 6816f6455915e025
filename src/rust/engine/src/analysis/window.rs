//! What a pattern demands of the bytes at fixed distances from the start of a match, with those that
//! its look-arounds read on either side.

use crate::common::byteset::ByteSet;
use crate::common::charset::class_of_chars;
use crate::tree::{Around, Node, Side};

/// Each demand costs one pass over the text.
const MOST_DEMANDS: usize = 12;

/// What must hold of one byte.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// From the start of the match.
    pub offset: isize,
    pub bytes: ByteSet,
    /// Whether the byte must not be one of those. Having no byte there then does too.
    pub negated: bool,
}

#[derive(Debug)]
pub struct Window {
    pub demands: Vec<Demand>,
    /// The bytes in every match, if the demands are all that the pattern makes.
    pub exact_width: Option<usize>,
}

struct Reader {
    wide: bool,
    demands: Vec<Demand>,
    is_exact: bool,
    has_look_around: bool,
}

impl Window {
    /// Gives nothing unless a look-around adds a demand.
    pub fn of(root: &Node, wide: bool) -> Option<Self> {
        let mut reader =
            Reader { wide, demands: Vec::new(), is_exact: true, has_look_around: false };
        let width = reader.forwards(root, 0);
        let exact_width =
            width.filter(|&width| reader.is_exact && width > 0).map(isize::unsigned_abs);
        reader.has_look_around.then_some(Self { demands: reader.demands, exact_width })
    }
}

impl Reader {
    /// The bytes that a character of `node` can start with, and whether each is a whole character.
    fn first_bytes(&self, node: &Node) -> Option<(ByteSet, bool)> {
        let bytes = match node {
            Node::Char(c) => crate::CharSet::from(class_of_chars([*c])).starts(self.wide),
            Node::Class(set) => set.starts(self.wide),
            _ => return None,
        };
        Some((bytes, !self.wide || bytes & ByteSet::ASCII == bytes))
    }

    fn demand(&mut self, offset: isize, bytes: ByteSet, negated: bool) -> Option<()> {
        (self.demands.len() < MOST_DEMANDS)
            .then(|| self.demands.push(Demand { offset, bytes, negated }))
    }

    /// Reads `node` from `offset`, and gives where it ends if that is fixed.
    fn forwards(&mut self, node: &Node, offset: isize) -> Option<isize> {
        match node {
            Node::Empty => Some(offset),
            Node::Group(_, body) => self.forwards(body, offset),
            Node::Concat(parts) => {
                parts.iter().try_fold(offset, |offset, part| self.forwards(part, offset))
            }
            Node::Repeat(body, times) if body.is_single() => {
                let end = (0..times.min).try_fold(offset, |offset, _| self.forwards(body, offset));
                end.filter(|_| times.min == times.max)
            }
            Node::Look(_) => {
                self.is_exact = false;
                Some(offset)
            }
            Node::Around(around, branches) => {
                let demands_before = self.demands.len();
                self.is_exact &= self.look_around(*around, branches, offset).is_some();
                self.has_look_around |= self.demands.len() > demands_before;
                Some(offset)
            }
            _ => {
                let (bytes, is_one_byte) = self.first_bytes(node)?;
                self.demand(offset, bytes, false)?;
                is_one_byte.then_some(offset + 1)
            }
        }
    }

    /// Reads `node` backwards from `offset`, and gives where it starts if that is fixed.
    fn backwards(&mut self, node: &Node, offset: isize) -> Option<isize> {
        match node {
            Node::Concat(parts) => {
                parts.iter().try_rfold(offset, |offset, part| self.backwards(part, offset))
            }
            Node::Repeat(body, times) if body.is_single() => {
                let start =
                    (0..times.min).try_fold(offset, |offset, _| self.backwards(body, offset));
                start.filter(|_| times.min == times.max)
            }
            _ => {
                let (bytes, _) = self.first_bytes(node).filter(|&(_, is_one_byte)| is_one_byte)?;
                self.demand(offset - 1, bytes, false).map(|()| offset - 1)
            }
        }
    }

    /// Gives nothing if the demands that it adds are not all that the look-around makes.
    fn look_around(&mut self, around: Around, branches: &[Node], offset: isize) -> Option<()> {
        let [body] = branches else { return None };
        let is_ahead = around.side == Side::Ahead;
        if !around.negated {
            let end =
                if is_ahead { self.forwards(body, offset) } else { self.backwards(body, offset) };
            return end.map(drop);
        }
        let (bytes, is_one_byte) = self.first_bytes(body)?;
        let certain = if is_one_byte { bytes } else { bytes & ByteSet::ASCII };
        self.demand(if is_ahead { offset } else { offset - 1 }, certain, true)?;
        is_one_byte.then_some(())
    }
}
