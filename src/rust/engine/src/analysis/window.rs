//! What a pattern demands of the bytes at fixed distances from the start of a match, with those that
//! its look-arounds read on either side.

use crate::common::byteset::ByteSet;
use crate::common::charset::{CharSet, class_of_chars};
use crate::tree::{Around, Greed, Node, Side, UNBOUNDED};

/// Each demand costs one pass over the text.
const MOST_DEMANDS: usize = 12;

/// What must hold of one byte.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// From the start of the match, or from its end.
    pub offset: isize,
    pub bytes: ByteSet,
    /// Whether the byte must not be one of those. Having no byte there then does too.
    pub negated: bool,
}

#[derive(Debug)]
pub struct Window {
    pub demands: Vec<Demand>,
    /// What a start that meets them matches, if they are all that the pattern makes.
    pub outcome: Option<Outcome>,
}

/// A match takes so many bytes, and then as many as it can of some.
#[derive(Debug)]
pub struct Outcome {
    pub width: usize,
    pub run: Option<ByteSet>,
    /// What must hold from the end of that run. It cannot hold inside it.
    pub after: Vec<Demand>,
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
        let mut parts = Vec::new();
        root.flatten(&mut parts);
        let mut reader = Reader::new(wide);
        let mut offset = 0;
        let mut rest = &parts[..];
        while let [part, later @ ..] = rest {
            let Some(end) = reader.forwards(part, offset) else { break };
            (offset, rest) = (end, later);
        }
        let outcome = match rest {
            [] => Some(Outcome { width: offset.unsigned_abs(), run: None, after: Vec::new() }),
            [run, after @ ..] => Outcome::of_run(offset.unsigned_abs(), run, after, wide),
        };
        let outcome = outcome.filter(|outcome| reader.is_exact && outcome.width > 0);
        let looks_ahead = outcome.as_ref().is_some_and(|outcome| !outcome.after.is_empty());
        (reader.has_look_around || looks_ahead).then_some(Self { demands: reader.demands, outcome })
    }
}

impl Demand {
    /// The bytes that meet it.
    #[inline(always)]
    pub fn allowed(&self) -> ByteSet {
        if self.negated { !self.bytes } else { self.bytes }
    }

    #[inline(always)]
    pub fn holds(&self, bytes: &[u8], at: usize) -> bool {
        let byte = at.checked_add_signed(self.offset).and_then(|at| bytes.get(at));
        byte.is_some_and(|&byte| self.bytes.contains(byte)) != self.negated
    }
}

impl Outcome {
    /// The outcome of so many `bytes_before` a `run` of one class, with only look-arounds `after` it.
    fn of_run(bytes_before: usize, run: &Node, after: &[&Node], wide: bool) -> Option<Self> {
        let Node::Repeat(body, times) = run else { return None };
        let mut reader = Reader::new(wide);
        let (bytes, is_one_byte) = reader.first_bytes(body)?;
        for part in after {
            reader.forwards(part, 0).filter(|_| matches!(part, Node::Around(..)))?;
        }
        let fails_inside =
            |demand: &Demand| demand.offset == 0 && !demand.allowed().overlaps(bytes);
        let gives_none_back = after.is_empty() || reader.demands.iter().any(fails_inside);
        let takes_all = times.max == UNBOUNDED && times.greed != Greed::Lazy;
        (is_one_byte && takes_all && gives_none_back && reader.is_exact).then(|| Self {
            width: bytes_before + times.min as usize,
            run: Some(bytes),
            after: reader.demands,
        })
    }
}

impl Reader {
    fn new(wide: bool) -> Self {
        Self { wide, demands: Vec::new(), is_exact: true, has_look_around: false }
    }

    /// The bytes that a character of `node` can start with, and whether each is a whole character.
    fn first_bytes(&self, node: &Node) -> Option<(ByteSet, bool)> {
        let bytes = match node {
            Node::Char(c) => CharSet::from(class_of_chars([*c])).starts(self.wide),
            Node::Class(set) => set.starts(self.wide),
            _ => return None,
        };
        Some((bytes, !self.wide || bytes & ByteSet::ASCII == bytes))
    }

    fn demand(&mut self, offset: isize, bytes: ByteSet, negated: bool) -> Option<()> {
        let has_room = self.demands.len() < MOST_DEMANDS;
        self.is_exact &= has_room;
        has_room.then(|| self.demands.push(Demand { offset, bytes, negated }))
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
