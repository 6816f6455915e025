//! The states and transitions that have been needed so far.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, InnerLooks, Symbol, looks_at};
use super::parts::Parts;
use super::threads::{Advance, Entered, Path, Tag};
use crate::common::byteset::ByteSet;
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::Text;
use crate::tree::Node;

/// What visiting one part of the pattern for a new transition costs.
const STEPS_PER_VISIT: usize = 4;

#[derive(Debug)]
pub struct Transition {
    pub next: usize,
    /// How each thread of the next state came about.
    pub paths: Vec<Path>,
    /// The best way to a match that ends before the character.
    pub accept: Option<Path>,
    tags: Vec<Tag>,
    /// If it leads back to its own state, the bytes that are known to take it again.
    repeats: ByteSet,
}

#[derive(Debug)]
struct State {
    /// Its threads; see `threads.rs`.
    listing: Arc<[u32]>,
    /// The number of the transition for each symbol.
    transitions: Vec<Option<u32>>,
}

#[derive(Debug)]
pub struct Dfa {
    parts: Parts,
    alphabet: Alphabet,
    entered: Entered,
    states: Vec<State>,
    by_listing: FxHashMap<Arc<[u32]>, usize>,
    transitions: Vec<Transition>,
    /// What the states and transitions take.
    bytes: usize,
}

impl Dfa {
    /// The state before the first character, which has no threads yet.
    pub const START: usize = 0;

    pub fn new(root: &Node) -> Result<Self, SearchError> {
        let parts = Parts::new(root)?;
        Ok(Self {
            alphabet: Alphabet::new(&parts),
            entered: Entered::new(&parts),
            parts,
            states: vec![State::new(Arc::default())],
            by_listing: FxHashMap::default(),
            transitions: Vec::new(),
            bytes: 0,
        })
    }

    pub fn memory_usage(&self) -> usize {
        self.bytes + size_of_val(&self.parts.all[..]) + self.alphabet.memory_usage()
    }

    #[inline]
    pub fn forgettable_bytes(&self) -> usize {
        self.bytes
    }

    #[inline(always)]
    pub fn symbol(&mut self, haystack: Text, at: usize, next: Option<char>) -> Symbol {
        self.alphabet.symbol(&self.parts, haystack, at, next)
    }

    #[inline]
    pub fn transition(&self, number: u32) -> &Transition {
        &self.transitions[number as usize]
    }

    /// The number of the transition from `state` on `symbol`.
    #[inline]
    pub fn follow(
        &mut self,
        state: usize,
        symbol: Symbol,
        meter: &mut Meter,
    ) -> Result<u32, SearchError> {
        match self.states[state].transitions.get(self.index_of(symbol)) {
            Some(&Some(number)) => Ok(number),
            _ => self.add_transition(state, symbol, meter),
        }
    }

    /// Whether a byte can say by itself which transition it takes inside the haystack.
    #[inline]
    pub fn can_skip_runs(&self) -> bool {
        self.alphabet.inner_looks != InnerLooks::Others
    }

    /// The bytes that take a transition from a state to itself, which `byte` has just taken as `symbol`.
    #[inline]
    pub fn bytes_that_repeat(
        &mut self,
        number: u32,
        byte: u8,
        symbol: Symbol,
        meter: &mut Meter,
    ) -> Result<&ByteSet, SearchError> {
        if !self.transition(number).repeats.contains(byte) {
            self.learn_repeat(number, byte, symbol.kind, meter)?;
        }
        Ok(&self.transition(number).repeats)
    }

    /// Forgets every transition and every other state, and gives the new number of `state`.
    #[cold]
    pub fn forget_all_but(&mut self, state: usize) -> usize {
        let listing = Arc::clone(&self.states[state].listing);
        self.states = vec![State::new(Arc::default())];
        self.by_listing = FxHashMap::default();
        self.transitions = Vec::new();
        self.bytes = 0;
        self.state_of(&listing)
    }

    #[inline]
    fn index_of(&self, symbol: Symbol) -> usize {
        symbol.kind << self.parts.looks.len() | symbol.looks
    }

    /// Notes that `byte` takes the transition, if it does so whatever comes before it.
    #[inline(never)]
    fn learn_repeat(
        &mut self,
        number: u32,
        byte: u8,
        kind: usize,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        if self.alphabet.inner_looks == InnerLooks::WordEdges {
            let state = self.transition(number).next;
            for before in [b'a', b' '] {
                let looks = looks_at(&self.parts, Text::new(&[before, byte], false), 1);
                if !byte.is_ascii() || self.follow(state, Symbol { kind, looks }, meter)? != number
                {
                    return Ok(());
                }
            }
        }
        let repeats = &mut self.transitions[number as usize].repeats;
        *repeats = *repeats | ByteSet::single(byte);
        Ok(())
    }

    #[cold]
    fn add_transition(
        &mut self,
        state: usize,
        symbol: Symbol,
        meter: &mut Meter,
    ) -> Result<u32, SearchError> {
        let accepted = self.alphabet.singles_that_accept(symbol.kind);
        let old = &self.states[state].listing;
        let mut advance = Advance::new(&self.parts, accepted, symbol.looks, old, &mut self.entered);
        let accept = if state == Self::START { advance.enter() } else { advance.go_on() };
        let Advance { listing, paths, tags, visits, .. } = advance;
        meter.charge(STEPS_PER_VISIT * visits)?;
        let next = self.state_of(&listing);
        let number = self
            .number_of(state, Transition { next, paths, accept, tags, repeats: ByteSet::NOTHING });
        let index = self.index_of(symbol);
        let table = &mut self.states[state].transitions;
        if table.len() <= index {
            self.bytes += (index + 1 - table.len()) * size_of::<Option<u32>>();
            table.resize(index + 1, None);
        }
        table[index] = Some(number);
        Ok(number)
    }

    /// Symbols that do the same in a state share a transition, and so a run.
    fn number_of(&mut self, state: usize, transition: Transition) -> u32 {
        let mut known = self.states[state].transitions.iter().flatten();
        if let Some(&number) = known.find(|&&number| self.transition(number).is_like(&transition)) {
            return number;
        }
        self.bytes += size_of::<Transition>();
        self.bytes += size_of_val(&transition.paths[..]) + size_of_val(&transition.tags[..]);
        self.transitions.push(transition);
        self.transitions.len() as u32 - 1
    }

    fn state_of(&mut self, listing: &[u32]) -> usize {
        if let Some(&state) = self.by_listing.get(listing) {
            return state;
        }
        let listing = Arc::<[u32]>::from(listing);
        self.bytes += 2 * size_of::<State>() + size_of_val(&*listing);
        self.by_listing.insert(Arc::clone(&listing), self.states.len());
        self.states.push(State::new(listing));
        self.states.len() - 1
    }
}

impl State {
    fn new(listing: Arc<[u32]>) -> Self {
        Self { listing, transitions: Vec::new() }
    }
}

impl Transition {
    /// The slots that the tags on `path` write, and whether each unsets them. The last comes first.
    #[inline]
    pub fn tags_on(&self, path: Path) -> impl Iterator<Item = (Range<usize>, bool)> {
        let tag = |number: Option<u32>| number.map(|number| &self.tags[number as usize]);
        std::iter::successors(tag(path.last_tag), move |later| tag(later.earlier))
            .map(|tag| (tag.slots.start as usize..tag.slots.end as usize, tag.unsets))
    }

    fn is_like(&self, other: &Self) -> bool {
        let has_same_end =
            self.next == other.next && self.accept.is_some() == other.accept.is_some();
        let own_paths = self.paths.iter().chain(&self.accept);
        let mut pairs = own_paths.zip(other.paths.iter().chain(&other.accept));
        has_same_end
            && pairs.all(|(&a, &b)| a.origin == b.origin && self.tags_on(a).eq(other.tags_on(b)))
    }
}
