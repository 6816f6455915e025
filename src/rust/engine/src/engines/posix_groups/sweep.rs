//! Follows every path through a [`Graph`] at once, across a stretch of text.

use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text};
use crate::engines::graph::{Graph, State, StateId, accepts};

const UNREACHED: u32 = u32::MAX;
const STEPS_PER_THREAD: usize = 2;

/// For each position of a span, the first seed from which a sweep reached it.
pub struct Reach {
    /// Where the sweep began. `seeds` runs from there, as far as anything was reached.
    origin: usize,
    seeds: Vec<u32>,
}

/// How a sweep stands at a position.
#[derive(Clone, Copy)]
pub struct Front {
    pub reached: bool,
    pub alive: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Seed {
    Here,
    NotHere,
    /// Nothing more is to be learnt.
    Finished,
}

impl Front {
    /// The choice for a sweep that may have `more` seeds to come.
    pub fn seed(self, here: bool, more: bool) -> Seed {
        match here {
            true => Seed::Here,
            false if self.alive || more => Seed::NotHere,
            false => Seed::Finished,
        }
    }
}

impl Reach {
    pub fn only(at: usize) -> Self {
        Self { origin: at, seeds: vec![at as u32] }
    }

    fn record(&mut self, at: usize, seed: u32) -> Result<(), SearchError> {
        if seed != UNREACHED {
            let place = at.abs_diff(self.origin);
            self.seeds.try_reserve(place + 1 - self.seeds.len())?;
            self.seeds.resize(place, UNREACHED);
            self.seeds.push(seed);
        }
        Ok(())
    }

    pub fn seed_of(&self, at: usize) -> Option<usize> {
        let seed = self.seeds.get(at.abs_diff(self.origin))?;
        (*seed != UNREACHED).then_some(*seed as usize)
    }

    /// Whether anything further from the origin than `at` was reached.
    pub fn goes_past(&self, at: usize) -> bool {
        at.abs_diff(self.origin) + 1 < self.seeds.len()
    }

    pub fn has(&self, at: usize) -> bool {
        self.seed_of(at).is_some()
    }
}

/// The live states of a sweep, those of the oldest seed first.
pub struct Threads<'g> {
    graph: &'g Graph,
    live: Vec<(StateId, u32)>,
    stepping: Vec<(StateId, u32)>,
    pending: Vec<StateId>,
    /// Counts the positions visited, and says at which of them each state was last added.
    visit: usize,
    seen_in: Vec<usize>,
    accepted: u32,
}

impl<'g> Threads<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        let (live, stepping, pending) = Default::default();
        let seen_in = vec![0; graph.states.len()];
        Self { graph, live, stepping, pending, visit: 1, seen_in, accepted: UNREACHED }
    }

    pub fn front(&self) -> Front {
        Front { reached: self.accepted != UNREACHED, alive: !self.live.is_empty() }
    }

    /// Drops every thread, and starts one at `at`.
    pub fn restart(&mut self, text: Text, at: usize) {
        self.live.clear();
        (self.visit, self.accepted) = (self.visit + 1, UNREACHED);
        self.add(self.graph.start, at as u32, text, at);
    }

    fn add(&mut self, state: StateId, seed: u32, text: Text, at: usize) {
        let mut next = Some(state);
        while let Some(state) = next.take().or_else(|| self.pending.pop()) {
            if std::mem::replace(&mut self.seen_in[state], self.visit) == self.visit {
                continue;
            }
            match self.graph.states[state] {
                State::Step(..) => self.live.push((state, seed)),
                State::Fork(first, second) => {
                    self.pending.push(first);
                    next = Some(second);
                }
                State::Look(look, then) => next = look.holds(text, at, 0).then_some(then),
                State::Mark(_, then) | State::Allow(_, then) | State::Disallow(then) => {
                    next = Some(then)
                }
                State::Accept => self.accepted = seed,
            }
        }
    }

    /// Moves from `at` over one character, in the graph's direction, and says where that ends.
    pub fn advance(
        &mut self,
        text: Text,
        at: usize,
        meter: &mut Meter,
    ) -> Result<usize, SearchError> {
        let next = if self.graph.backwards { text.char_before(at) } else { text.char_at(at) };
        let Some((c, width)) = next else { return Ok(at) };
        let at = if self.graph.backwards { at - width } else { at + width };
        meter.charge(STEPS_PER_THREAD * (1 + self.live.len()))?;
        (self.visit, self.accepted) = (self.visit + 1, UNREACHED);
        let mut stepping = std::mem::replace(&mut self.live, std::mem::take(&mut self.stepping));
        for (state, seed) in stepping.drain(..) {
            match &self.graph.states[state] {
                State::Step(single, next) if accepts(single, c) => self.add(*next, seed, text, at),
                _ => {}
            }
        }
        self.stepping = stepping;
        Ok(at)
    }
}

/// Runs `graph` across `span`, starting anew at each position where `seeds` says so. That is told
/// whether an earlier seed has reached the position, and whether any is still under way.
pub fn sweep(
    graph: &Graph,
    text: Text,
    span: Span,
    meter: &mut Meter,
    seeds: impl Fn(usize, Front) -> Seed,
) -> Result<Reach, SearchError> {
    let (mut at, stop) =
        if graph.backwards { (span.end, span.start) } else { (span.start, span.end) };
    let (mut reach, mut threads) = (Reach { origin: at, seeds: Vec::new() }, Threads::new(graph));
    loop {
        let seed = seeds(at, threads.front());
        if seed == Seed::Here {
            threads.add(graph.start, at as u32, text, at);
        }
        reach.record(at, threads.accepted)?;
        if at == stop || seed == Seed::Finished {
            return Ok(reach);
        }
        at = threads.advance(text, at, meter)?;
    }
}
