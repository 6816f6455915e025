//! Places the groups of a POSIX match whose extent is known, where there is more than one way.
//!
//! The rules are base R's. In a sequence the last item starts as late as it can, then the one
//! before it; among branches the first that fits wins; a repeat takes long iterations first and
//! reports its last. So `(a|ab)(bc|c)` on `abc` gives `ab` and `c`. Each part of the tree costs a
//! few passes over its stretch of text.

use super::graph::{Graph, State, StateId, accepts};
use crate::analysis::width::Width;
use crate::tree::{Node, Quantifier, UNBOUNDED};
use crate::{Meter, SearchError, Span, Text, limits};

const UNREACHED: u32 = u32::MAX;

/// A node with graphs that say where it can end and start.
#[derive(Debug)]
struct Part {
    shape: Shape,
    forward: Graph,
    backward: Graph,
}

/// A tree reduced to what matters for its groups.
#[derive(Debug)]
enum Shape {
    NoGroups,
    Group(u32, Box<Shape>),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    Loop(Box<Part>, Quantifier),
}

#[derive(Debug)]
pub struct PosixGroups(Shape);

impl Part {
    /// `room` is the number of states that all the graphs together may still have.
    fn new(node: &Node, room: &mut u64) -> Result<Self, SearchError> {
        let (forward, backward) = (Graph::new(node, false)?, Graph::new(node, true)?);
        *room = room.checked_sub(2 * forward.states.len() as u64).ok_or(SearchError::Memory)?;
        Ok(Self { shape: Shape::new(node, room)?, forward, backward })
    }
}

impl Shape {
    fn new(node: &Node, room: &mut u64) -> Result<Self, SearchError> {
        let mut parts = |nodes: &[Node]| {
            nodes.iter().map(|node| Part::new(node, room)).collect::<Result<_, _>>()
        };
        Ok(match node {
            Node::Concat(items) if node.has_groups() => Self::Sequence(parts(items)?),
            Node::Alternate(branches) if node.has_groups() => Self::Choice(parts(branches)?),
            Node::Group(number, body) => Self::Group(*number, Box::new(Self::new(body, room)?)),
            Node::Repeat(body, quantifier) if node.has_groups() => {
                // Repeats of a body that takes no text are all alike, so one stands for them.
                let most = if Width::of(body).max == 0 { 1 } else { UNBOUNDED };
                let (min, max) = (quantifier.min.min(most), quantifier.max.min(most));
                Self::Loop(Box::new(Part::new(body, room)?), Quantifier { min, max, ..*quantifier })
            }
            _ => Self::NoGroups,
        })
    }
}

impl PosixGroups {
    pub fn new(root: &Node) -> Result<Self, SearchError> {
        let mut room = limits::EXPANDED_SIZE;
        Shape::new(root, &mut room).map(Self)
    }

    /// Calls `place` for each group that takes part in the match `span`.
    pub fn resolve(
        &self,
        text: Text,
        span: Span,
        meter: &mut Meter,
        place: &mut dyn FnMut(usize, Span),
    ) -> Result<(), SearchError> {
        Resolver { text, meter, place }.shape(&self.0, span)
    }
}

/// For each position of a span, the first seed from which a sweep reached it.
struct Reach {
    /// Where the sweep began. `seeds` runs from there, as far as anything was reached.
    origin: usize,
    seeds: Vec<u32>,
}

/// How a sweep stands at a position.
#[derive(Clone, Copy)]
struct Front {
    reached: bool,
    alive: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Seed {
    Here,
    NotHere,
    /// Nothing more is to be learnt.
    Finished,
}

impl Front {
    /// The choice for a sweep that may have `more` seeds to come.
    fn seed(self, here: bool, more: bool) -> Seed {
        match here {
            true => Seed::Here,
            false if self.alive || more => Seed::NotHere,
            false => Seed::Finished,
        }
    }
}

impl Reach {
    fn record(&mut self, at: usize, seed: u32) -> Result<(), SearchError> {
        if seed != UNREACHED {
            let place = at.abs_diff(self.origin);
            self.seeds.try_reserve(place + 1 - self.seeds.len())?;
            self.seeds.resize(place, UNREACHED);
            self.seeds.push(seed);
        }
        Ok(())
    }

    fn seed_of(&self, at: usize) -> Option<usize> {
        let seed = self.seeds.get(at.abs_diff(self.origin))?;
        (*seed != UNREACHED).then_some(*seed as usize)
    }

    /// Whether anything further from the origin than `at` was reached.
    fn goes_past(&self, at: usize) -> bool {
        at.abs_diff(self.origin) + 1 < self.seeds.len()
    }

    fn has(&self, at: usize) -> bool {
        self.seed_of(at).is_some()
    }
}

struct Resolver<'a, 'm> {
    text: Text<'a>,
    meter: &'a mut Meter<'m>,
    place: &'a mut dyn FnMut(usize, Span),
}

/// The live states of a sweep, those of the oldest seed first.
struct Threads<'g> {
    graph: &'g Graph,
    live: Vec<(StateId, u32)>,
    /// The position at which each state was last added.
    seen_at: Vec<usize>,
    pending: Vec<StateId>,
    accepted: u32,
}

impl Threads<'_> {
    fn add(&mut self, state: StateId, seed: u32, text: Text, at: usize) {
        self.pending.push(state);
        while let Some(state) = self.pending.pop() {
            if std::mem::replace(&mut self.seen_at[state], at) == at {
                continue;
            }
            match self.graph.states[state] {
                State::Step(..) => self.live.push((state, seed)),
                State::Fork(first, second) => self.pending.extend([first, second]),
                State::Look(look, next) => {
                    self.pending.extend(look.holds(text, at, 0).then_some(next))
                }
                State::Mark(_, next) | State::Allow(_, next) | State::Disallow(next) => {
                    self.pending.push(next)
                }
                State::Accept => self.accepted = seed,
            }
        }
    }
}

impl Resolver<'_, '_> {
    /// Runs `graph` across `span`, starting anew at each position where `seeds` says so. That is
    /// told whether an earlier seed has reached the position, and whether any is still under way.
    fn sweep(
        &mut self,
        graph: &Graph,
        span: Span,
        backwards: bool,
        seeds: impl Fn(usize, Front) -> Seed,
    ) -> Result<Reach, SearchError> {
        let mut reach =
            Reach { origin: if backwards { span.end } else { span.start }, seeds: Vec::new() };
        let seen_at = vec![usize::MAX; graph.states.len()];
        let mut threads =
            Threads { graph, live: Vec::new(), seen_at, pending: Vec::new(), accepted: UNREACHED };
        let mut stepping = Vec::new();
        let (mut at, stop) =
            if backwards { (span.end, span.start) } else { (span.start, span.end) };
        loop {
            let front =
                Front { reached: threads.accepted != UNREACHED, alive: !threads.live.is_empty() };
            let seed = seeds(at, front);
            if seed == Seed::Here {
                threads.add(graph.start, at as u32, self.text, at);
            }
            reach.record(at, std::mem::replace(&mut threads.accepted, UNREACHED))?;
            let next = if backwards { self.text.char_before(at) } else { self.text.char_at(at) };
            let Some((c, width)) = next.filter(|_| at != stop && seed != Seed::Finished) else {
                return Ok(reach);
            };
            at = if backwards { at - width } else { at + width };
            self.meter.charge(1 + threads.live.len())?;
            std::mem::swap(&mut stepping, &mut threads.live);
            for (state, seed) in stepping.drain(..) {
                match &graph.states[state] {
                    State::Step(single, next) if accepts(single, c) => {
                        threads.add(*next, seed, self.text, at)
                    }
                    _ => {}
                }
            }
        }
    }

    fn fits(&mut self, part: &Part, span: Span) -> Result<bool, SearchError> {
        Ok(self
            .sweep(&part.forward, span, false, |at, front| front.seed(at == span.start, false))?
            .has(span.end))
    }

    fn check_memory(sweeps: usize, span: Span) -> Result<(), SearchError> {
        let bytes = sweeps.saturating_mul(size_of::<u32>() * (span.end - span.start + 1));
        if bytes > limits::SEARCH_MEMORY { Err(SearchError::Memory) } else { Ok(()) }
    }

    fn shape(&mut self, shape: &Shape, span: Span) -> Result<(), SearchError> {
        match shape {
            Shape::NoGroups => Ok(()),
            Shape::Group(number, body) => {
                (self.place)(*number as usize, span);
                self.shape(body, span)
            }
            Shape::Choice(branches) => {
                for branch in branches {
                    if self.fits(branch, span)? {
                        return self.shape(&branch.shape, span);
                    }
                }
                Ok(())
            }
            Shape::Sequence(items) => self.sequence(items, span),
            Shape::Loop(body, quantifier) => match self.last_iteration(body, *quantifier, span)? {
                Some(last) => self.shape(&body.shape, last),
                None => Ok(()),
            },
        }
    }

    fn sequence(&mut self, items: &[Part], mut span: Span) -> Result<(), SearchError> {
        Self::check_memory(items.len(), span)?;
        // Where each item but the last can end, given those before it.
        let mut ends: Vec<Reach> = Vec::new();
        for item in &items[..items.len() - 1] {
            let reach = self.sweep(&item.forward, span, false, |at, front| match ends.last() {
                Some(before) => front.seed(before.has(at), before.goes_past(at)),
                None => front.seed(at == span.start, false),
            })?;
            ends.push(reach);
        }
        for item in items.iter().rev() {
            let mut start = span.start;
            if let Some(before) = ends.pop() {
                let starts = self.sweep(&item.backward, span, true, |at, front| match at {
                    _ if front.reached && before.has(at) => Seed::Finished,
                    _ => front.seed(at == span.end, false),
                })?;
                start = (span.start..=span.end)
                    .rfind(|&at| before.has(at) && starts.has(at))
                    .unwrap_or(start);
            }
            self.shape(&item.shape, Span { start, end: span.end })?;
            span.end = start;
        }
        Ok(())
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
            return Ok((iterates && self.fits(body, span)?).then_some(span));
        }
        let unbounded = max == UNBOUNDED || (max - min) as usize >= span.end - span.start;
        let counted = if unbounded { min } else { max } as usize;
        Self::check_memory(counted + 1, span)?;
        // From the last iteration to the first: the furthest that each can reach from any place
        // and still leave the rest a way to the end.
        let mut furthest: Vec<Reach> = Vec::new();
        if unbounded {
            furthest.push(self.sweep(&body.backward, span, true, |at, front| {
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
            let reach = self.sweep(&body.backward, span, true, can_finish)?;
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
