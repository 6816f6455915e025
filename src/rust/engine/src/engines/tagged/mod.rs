//! Finds the longest match from a start and places its groups, with a DFA that is built as it goes.
//!
//! The rules are base R's. In a sequence the last item starts as late as it can, then the one
//! before it; among branches the first that fits wins; a repeat takes long iterations first and
//! reports its last. So `(a|ab)(bc|c)` on `abc` gives `ab` and `c`.
//!
//! Each step of the DFA says where each of its threads came from, and which groups it opened or
//! closed. A search notes its steps, and then follows the winner back through them.
//! Benchmarks: `groups-overlapping`, `groups-url`.

mod parts;
mod step;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::common::byteset::ByteSet;
use crate::common::error::SearchError;
use crate::common::meter::{BYTES_PER_STEP, Meter};
use crate::common::text::{Span, Text};
use crate::engines::backtrack::UNSET;
use crate::tree::Node;
use crate::tree::look::{Look, WordChars};
use parts::Parts;
use step::{Stepper, Way, Write};

/// The DFA is forgotten once it and the trail of a search take this much.
const MOST_BYTES: usize = 16 << 20;
/// What following a known step costs, and visiting a part for a new one.
const STEPS_PER_CHAR: usize = 3;
const STEPS_PER_VISIT: usize = 4;
/// A slot of which the trail has said nothing yet.
const UNKNOWN: u32 = UNSET - 1;

struct Step {
    next: usize,
    /// One for each thread of the next state, and the way to a match before the character.
    ways: Vec<Way>,
    accept: Option<Way>,
    writes: Vec<Write>,
    /// Bytes that are known to take this step again.
    repeats: ByteSet,
}

struct State {
    listing: Arc<[u32]>,
    /// The step for each symbol, which is a kind of character and the looks that hold.
    steps: Vec<Option<u32>>,
}

/// One thread's DFA for one pattern.
#[derive(Default)]
pub struct Tagged {
    parts: Parts,
    /// Whether inside the text its looks depend on nothing but the edges of words, and whether on those.
    has_local_looks: bool,
    has_edges: bool,
    entered: Vec<u64>,
    serial: u64,
    /// For each kind of character, the singles that accept it. The first is for none.
    kinds: Vec<Vec<bool>>,
    /// The kind of each character that has been met, by its code; 0 for the others.
    kind_of: Vec<u32>,
    /// The first is the start.
    states: Vec<State>,
    by_listing: FxHashMap<Arc<[u32]>, usize>,
    steps: Vec<Step>,
    bytes: usize,
    listing: Vec<u32>,
    /// Each step taken, and where its run began.
    trail: Vec<(u32, u32)>,
    /// The slots of each thread that was alive where the trail begins.
    inherited: Vec<u32>,
}

impl std::fmt::Debug for Tagged {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_list().entries(self.states.iter().map(|state| &state.listing)).finish()
    }
}

impl Tagged {
    pub fn new(root: &Node) -> Result<Self, SearchError> {
        let mut tagged = Self::default();
        tagged.entered = vec![0; tagged.parts.add(root)? + 1];
        tagged.kinds.push(vec![false; tagged.parts.singles.len()]);
        let inner =
            || tagged.parts.looks.iter().filter(|look| !matches!(look, Look::Start | Look::End));
        let is_edge =
            |look: &Look| matches!(look, Look::Word(_, chars) if *chars != WordChars::Segments);
        (tagged.has_local_looks, tagged.has_edges) = (inner().all(is_edge), inner().any(is_edge));
        tagged.forget();
        Ok(tagged)
    }

    pub fn memory_usage(&self) -> usize {
        self.bytes
            + size_of_val(&self.parts.all[..])
            + size_of_val(&self.kind_of[..])
            + 8 * self.trail.capacity()
    }

    /// Fills `slots` for the longest match that lies at the start of `span`. Gives its end, and how
    /// far the text had to be read.
    pub fn find(
        &mut self,
        text: Text,
        span: Span,
        slots: &mut [u32],
        meter: &mut Meter,
    ) -> Result<(Option<usize>, usize), SearchError> {
        let (mut state, mut at, mut end, mut unplaced) = (0, span.start, None, None);
        self.trail.clear();
        self.inherited.clear();
        loop {
            let next = text.char_at(at).filter(|_| at < span.end);
            let is_inner = self.has_local_looks && at > 0 && next.is_some();
            let looks = if is_inner && !self.has_edges { 0 } else { self.looks(text, at) };
            let kind = next.map_or(0, |(c, _)| self.kind(c));
            let (number, began, mut last) = (self.step(state, kind, looks, meter)?, at, at);
            if self.trail.last().is_none_or(|last| last.0 != number) {
                self.trail.push((number, at as u32));
            }
            at += next.map_or(0, |(_, width)| width);
            if is_inner && self.steps[number as usize].next == state && at == began + 1 {
                let byte = text.bytes[began];
                if !self.steps[number as usize].repeats.contains(byte) {
                    self.learn_repeat(number, byte, kind, meter)?;
                }
                at = self.steps[number as usize].repeats.skip(&text.bytes[..span.end], at);
                last = at - 1;
            }
            meter.charge(STEPS_PER_CHAR + (at - began) / BYTES_PER_STEP)?;
            let step = &self.steps[number as usize];
            if let Some(way) = step.accept {
                (end, unplaced) = (Some(last), Some((way, self.trail.len())));
            }
            let threads = step.ways.len();
            state = step.next;
            if threads > 0 && self.bytes + size_of_val(&self.trail[..]) < MOST_BYTES {
                continue;
            }
            if let Some(((way, length), end)) = unplaced.take().zip(end) {
                slots.fill(UNKNOWN);
                self.steps[self.trail[length - 1].0 as usize].write(way, end, slots);
                self.trace(text, way.origin, end, length, slots);
            }
            if threads == 0 {
                return Ok((end, at));
            }
            state = self.start_afresh(text, at, state, [threads, slots.len()])?;
        }
    }

    /// A bit for each look that holds.
    fn looks(&self, text: Text, at: usize) -> usize {
        self.parts
            .looks
            .iter()
            .rev()
            .fold(0, |bits, look| bits << 1 | usize::from(look.holds(text, at, 0)))
    }

    /// Notes that `byte` takes a step from a state to itself, if it does so whatever comes before it.
    #[inline(never)]
    fn learn_repeat(
        &mut self,
        number: u32,
        byte: u8,
        kind: usize,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        let state = self.steps[number as usize].next;
        for before in if self.has_edges { &b"a "[..] } else { &[] } {
            let looks = self.looks(Text::new(&[*before, byte], false), 1);
            if !byte.is_ascii() || self.step(state, kind, looks, meter)? != number {
                return Ok(());
            }
        }
        let repeats = &mut self.steps[number as usize].repeats;
        *repeats = *repeats | ByteSet::single(byte);
        Ok(())
    }

    #[inline]
    fn kind(&mut self, c: char) -> usize {
        if let Some(&kind @ 1..) = self.kind_of.get(c as usize) {
            return kind as usize;
        }
        let accepted: Vec<bool> =
            self.parts.singles.iter().map(|single| single.accepts(c)).collect();
        let known = self.kinds.iter().skip(1).position(|kind| *kind == accepted);
        self.kinds.extend(known.is_none().then_some(accepted));
        self.kind_of.resize(self.kind_of.len().max(c as usize + 1), 0);
        self.kind_of[c as usize] = known.map_or(self.kinds.len() - 1, |known| known + 1) as u32;
        self.kind_of[c as usize] as usize
    }

    #[inline]
    fn step(
        &mut self,
        state: usize,
        kind: usize,
        looks: usize,
        meter: &mut Meter,
    ) -> Result<u32, SearchError> {
        match self.states[state].steps.get(kind << self.parts.looks.len() | looks) {
            Some(&Some(number)) => Ok(number),
            _ => self.new_step(state, kind, looks, meter),
        }
    }

    #[cold]
    fn new_step(
        &mut self,
        state: usize,
        kind: usize,
        looks: usize,
        meter: &mut Meter,
    ) -> Result<u32, SearchError> {
        self.listing.clear();
        self.serial += 1;
        let mut stepper = Stepper {
            parts: &self.parts,
            accepted: &self.kinds[kind],
            looks,
            old: &self.states[state].listing,
            origin: 0,
            entered: &mut self.entered,
            serial: self.serial,
            listing: &mut self.listing,
            ways: Vec::new(),
            writes: Vec::new(),
            visits: 0,
        };
        let from = (state == 0).then_some(Way { origin: 0, write: None });
        let accept = stepper.visit(self.parts.all.len() - 1, from);
        let Stepper { ways, writes, visits, .. } = stepper;
        meter.charge(STEPS_PER_VISIT * visits)?;
        let (next, shift) = (self.state_of_listing(), self.parts.looks.len());
        // Symbols that do the same share a step, and so a run.
        let own = &mut self.states[state].steps;
        let step = Step { next, ways, accept, writes, repeats: ByteSet::NOTHING };
        let known = own
            .iter()
            .flatten()
            .copied()
            .find(|&number| self.steps[number as usize].is_like(&step));
        let number = known.unwrap_or_else(|| {
            self.bytes +=
                size_of::<Step>() + size_of_val(&step.ways[..]) + size_of_val(&step.writes[..]);
            self.steps.push(step);
            self.steps.len() as u32 - 1
        });
        let symbols = own.len().max((kind + 1) << shift);
        self.bytes += (symbols - own.len()) * size_of::<Option<u32>>();
        own.resize(symbols, None);
        Ok(*own[kind << shift | looks].insert(number))
    }

    fn state_of_listing(&mut self) -> usize {
        self.by_listing.get(&self.listing[..]).copied().unwrap_or_else(|| {
            let listing = Arc::<[u32]>::from(&self.listing[..]);
            self.bytes += 2 * size_of::<State>() + size_of_val(&*listing);
            self.by_listing.insert(Arc::clone(&listing), self.states.len());
            self.states.push(State { listing, steps: Vec::new() });
            self.states.len() - 1
        })
    }

    /// Fills the unknown `slots` for a thread that is alive at `at`, after `length` runs of the trail.
    fn trace(&self, text: Text, mut thread: u32, mut at: usize, length: usize, slots: &mut [u32]) {
        for &(number, began) in self.trail[..length].iter().rev() {
            let (step, began) = (&self.steps[number as usize], began as usize);
            while at > began {
                let way = step.ways[thread as usize];
                if way == (Way { origin: thread, write: None }) {
                    at = began;
                    break;
                }
                let before = text.previous(at).unwrap_or(0);
                step.write(way, before, slots);
                // The rest of the run could only repeat those writes, too early to count.
                (at, thread) = (if way.origin == thread { began } else { before }, way.origin);
            }
        }
        let inherited = self.inherited.get(thread as usize * slots.len()..).unwrap_or_default();
        for (place, slot) in slots.iter_mut().enumerate().filter(|(_, slot)| **slot == UNKNOWN) {
            *slot = inherited.get(place).copied().unwrap_or(UNSET);
        }
    }

    /// Sums up the trail in the slots of each thread, forgets all else, and gives `state`'s new number.
    #[cold]
    fn start_afresh(
        &mut self,
        text: Text,
        at: usize,
        state: usize,
        [threads, slots]: [usize; 2],
    ) -> Result<usize, SearchError> {
        let mut inherited = Vec::new();
        inherited.try_reserve_exact(threads * slots)?;
        inherited.resize(threads * slots, UNKNOWN);
        for (thread, slots) in (0..).zip(inherited.chunks_exact_mut(slots)) {
            self.trace(text, thread, at, self.trail.len(), slots);
        }
        (self.inherited, self.listing) = (inherited, self.states[state].listing.to_vec());
        self.forget();
        Ok(self.state_of_listing())
    }

    fn forget(&mut self) {
        self.states = vec![State { listing: Arc::default(), steps: Vec::new() }];
        (self.by_listing, self.steps, self.trail, self.bytes) = Default::default();
    }
}

impl Step {
    /// The writes of `way`, the last first.
    #[inline]
    fn writes_of(&self, way: Way) -> impl Iterator<Item = (Range<usize>, bool)> {
        let write = |number: Option<u32>| number.map(|number| &self.writes[number as usize]);
        std::iter::successors(write(way.write), move |last| write(last.earlier))
            .map(|Write { slots, unsets, .. }| (slots.start as usize..slots.end as usize, *unsets))
    }

    /// Makes those writes to the slots that are unknown.
    #[inline]
    fn write(&self, way: Way, at: usize, slots: &mut [u32]) {
        for (written, unsets) in self.writes_of(way) {
            for slot in slots[written].iter_mut().filter(|slot| **slot == UNKNOWN) {
                *slot = if unsets { UNSET } else { at as u32 };
            }
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        let (own, others) =
            (self.ways.iter().chain(&self.accept), other.ways.iter().chain(&other.accept));
        (self.next, self.accept.is_some()) == (other.next, other.accept.is_some())
            && own
                .zip(others)
                .all(|(&a, &b)| a.origin == b.origin && self.writes_of(a).eq(other.writes_of(b)))
    }
}
