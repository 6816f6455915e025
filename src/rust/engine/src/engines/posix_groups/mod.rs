//! Places the groups of a POSIX match whose extent is known, where there is more than one way.
//!
//! The rules are base R's. In a sequence the last item starts as late as it can, then the one
//! before it; among branches the first that fits wins; a repeat takes long iterations first and
//! reports its last. So `(a|ab)(bc|c)` on `abc` gives `ab` and `c`. Each part of the tree costs at
//! most a few passes over its stretch of text. Benchmark: `groups-overlapping`.

mod retrace;
mod sweep;

use super::graph::Graph;
use crate::analysis::stretch::{Stretch, last_bytes};
use crate::analysis::width::Width;
use crate::common::byteset::ByteSet;
use crate::common::error::SearchError;
use crate::common::limits;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text};
use crate::tree::{Node, Quantifier, UNBOUNDED};
use retrace::{Gait, Retraced};
use sweep::{Front, Reach, Seed, sweep};

/// A node with what says where it can end and start.
#[derive(Debug)]
struct Part {
    shape: Shape,
    forward: Graph,
    backward: Graph,
    gait: Gait,
    stretch: Stretch,
    last_bytes: ByteSet,
}

/// A tree reduced to what matters for its groups.
#[derive(Debug)]
enum Shape {
    NoGroups,
    Group(u32, Box<Shape>),
    /// One sequence, or the choice among several.
    Branches(Vec<Vec<Part>>),
    Loop(Box<Part>, Quantifier),
}

#[derive(Debug)]
pub struct PosixGroups {
    shape: Shape,
    retraces: bool,
}

struct Builder {
    wide: bool,
    /// The number of states that all the graphs together may still have.
    room: u64,
}

impl Builder {
    fn part(&mut self, node: &Node) -> Result<Part, SearchError> {
        let (forward, backward) = (Graph::new(node, false)?, Graph::new(node, true)?);
        self.room =
            self.room.checked_sub(2 * forward.states.len() as u64).ok_or(SearchError::Memory)?;
        Ok(Part {
            shape: self.shape(node)?,
            forward,
            backward,
            gait: Gait::of(node, self.wide),
            stretch: Stretch::of(node, self.wide),
            last_bytes: last_bytes(node, self.wide).0,
        })
    }

    fn sequence(&mut self, node: &Node) -> Result<Vec<Part>, SearchError> {
        node.sequence().iter().map(|item| self.part(item)).collect()
    }

    fn shape(&mut self, node: &Node) -> Result<Shape, SearchError> {
        Ok(match node {
            Node::Group(number, body) => Shape::Group(*number, Box::new(self.shape(body)?)),
            _ if !node.has_groups() => Shape::NoGroups,
            Node::Concat(_) => Shape::Branches(vec![self.sequence(node)?]),
            Node::Alternate(branches) => Shape::Branches(
                branches.iter().map(|branch| self.sequence(branch)).collect::<Result<_, _>>()?,
            ),
            Node::Repeat(body, quantifier) => {
                // Repeats of a body that takes no text are all alike, so one stands for them.
                let most = if Width::of(body).max == 0 { 1 } else { UNBOUNDED };
                let (min, max) = (quantifier.min.min(most), quantifier.max.min(most));
                Shape::Loop(Box::new(self.part(body)?), Quantifier { min, max, ..*quantifier })
            }
            _ => Shape::NoGroups,
        })
    }
}

impl PosixGroups {
    /// `retraces` is false only for tests of the slower way.
    pub fn new(root: &Node, wide: bool, retraces: bool) -> Result<Self, SearchError> {
        Ok(Self { shape: Builder { wide, room: limits::EXPANDED_SIZE }.shape(root)?, retraces })
    }

    /// Calls `place` for each group that takes part in the match `span`.
    pub fn resolve(
        &self,
        text: Text,
        span: Span,
        meter: &mut Meter,
        place: &mut dyn FnMut(usize, Span),
    ) -> Result<(), SearchError> {
        Resolver { text, meter, place, retraces: self.retraces }.shape(&self.shape, span)
    }
}

struct Resolver<'a, 'm> {
    text: Text<'a>,
    meter: &'a mut Meter<'m>,
    place: &'a mut dyn FnMut(usize, Span),
    retraces: bool,
}

fn check_memory(sweeps: usize, span: Span) -> Result<(), SearchError> {
    let bytes = sweeps.saturating_mul(size_of::<u32>() * (span.end - span.start + 1));
    if bytes > limits::SEARCH_MEMORY { Err(SearchError::Memory) } else { Ok(()) }
}

impl Resolver<'_, '_> {
    fn shape(&mut self, shape: &Shape, span: Span) -> Result<(), SearchError> {
        match shape {
            Shape::NoGroups => {}
            Shape::Group(number, body) => {
                (self.place)(*number as usize, span);
                self.shape(body, span)?;
            }
            Shape::Branches(branches) => {
                for items in branches {
                    let Some(starts) = self.starts(items, span)? else { continue };
                    let ends = starts[1..].iter().chain([&span.end]);
                    for (item, (&start, &end)) in items.iter().zip(starts.iter().zip(ends)) {
                        self.shape(&item.shape, Span { start, end })?;
                    }
                    break;
                }
            }
            Shape::Loop(body, quantifier) => {
                if let Some(last) = self.last_iteration(body, *quantifier, span)? {
                    self.shape(&body.shape, last)?;
                }
            }
        }
        Ok(())
    }

    /// Where each item of a sequence starts, if together they can match `span`.
    fn starts(&mut self, items: &[Part], span: Span) -> Result<Option<Vec<usize>>, SearchError> {
        match if self.retraces { self.retrace(items, span)? } else { Retraced::GaveUp } {
            Retraced::Starts(starts) => Ok(Some(starts)),
            Retraced::Misfit => Ok(None),
            Retraced::GaveUp => self.starts_by_sweeping(items, span),
        }
    }

    fn starts_by_sweeping(
        &mut self,
        items: &[Part],
        mut span: Span,
    ) -> Result<Option<Vec<usize>>, SearchError> {
        check_memory(items.len(), span)?;
        // Where each item can start, given those before it.
        let mut places = vec![Reach::only(span.start)];
        for (number, item) in items[..items.len() - 1].iter().enumerate() {
            let before = &places[number];
            let seeds = |at, front: Front| front.seed(before.has(at), before.goes_past(at));
            places.push(sweep(&item.forward, self.text, span, self.meter, seeds)?);
        }
        let mut starts = vec![0; items.len()];
        for ((item, before), start) in items.iter().zip(places).zip(&mut starts).rev() {
            let reach = sweep(&item.backward, self.text, span, self.meter, |at, front| match at {
                _ if front.reached && before.has(at) => Seed::Finished,
                _ => front.seed(at == span.end, false),
            })?;
            let Some(latest) = (span.start..=span.end).rfind(|&at| before.has(at) && reach.has(at))
            else {
                return Ok(None);
            };
            (*start, span.end) = (latest, latest);
        }
        Ok(Some(starts))
    }

    fn last_iteration(
        &mut self,
        body: &Part,
        Quantifier { min, max, .. }: Quantifier,
        span: Span,
    ) -> Result<Option<Span>, SearchError> {
        if span.is_empty() {
            // `?` and `*` prefer an empty iteration to none; `{0,2}` does not.
            let iterates = min > 0 || max == 1 || max == UNBOUNDED;
            let fits = iterates
                && body.stretch.least == 0
                && sweep(&body.forward, self.text, span, self.meter, |_, _| Seed::Here)?
                    .has(span.end);
            return Ok(fits.then_some(span));
        }
        if max == 1 {
            return Ok(Some(span));
        }
        let unbounded = max == UNBOUNDED || (max - min) as usize >= span.end - span.start;
        let counted = if unbounded { min } else { max } as usize;
        check_memory(counted + 1, span)?;
        // From the last iteration to the first: the furthest that each can reach from any place
        // and still leave the rest a way to the end.
        let mut furthest: Vec<Reach> = Vec::new();
        if unbounded {
            furthest.push(sweep(&body.backward, self.text, span, self.meter, |at, front| {
                front.seed(front.reached || at == span.end, false)
            })?);
        }
        for done in (1..=counted).rev() {
            let can_finish = |at, front: Front| {
                let rest = furthest.last();
                let here = (at == span.end && done >= min as usize)
                    || rest.is_some_and(|rest| rest.has(at));
                front.seed(here, rest.is_some_and(|rest| rest.goes_past(at)))
            };
            let reach = sweep(&body.backward, self.text, span, self.meter, can_finish)?;
            furthest.push(reach);
        }
        let mut last = Span { start: span.start, end: span.start };
        for done in 0.. {
            let reach = &furthest[furthest.len().saturating_sub(done + 1)];
            match reach.seed_of(last.end) {
                Some(end) if last.end < span.end || done < min as usize => {
                    last = Span { start: last.end, end }
                }
                _ => break,
            }
        }
        Ok(Some(last))
    }
}
