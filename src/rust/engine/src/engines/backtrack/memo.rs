//! Remembers how each choice turned out at each position, so that none is explored twice.
//!
//! Outside atomic groups and look-arounds only failure is worth knowing. Inside one, a state may
//! also be known to reach its end; the table then holds where that end was and which groups were
//! set on the way, so that `a(?=.*z)` reads the text once and not once for each `a`.

use rustc_hash::FxHashMap;

use super::stack::{Frame, Stack};
use crate::{SearchError, limits};

const PAGE: u32 = 64;
/// Ends a chain of [`Write`]s; as a register, marks the write that holds the end position.
const NONE: u32 = u32::MAX;

/// A choice at a position.
#[derive(Clone, Copy)]
pub struct State {
    pub row: u32,
    pub target: u32,
    pub at: u32,
}

type PageKey = (u32, u32, u32);

impl State {
    fn page(self) -> PageKey {
        (self.row, self.target, self.at / PAGE)
    }

    fn bit(self) -> u64 {
        1 << (self.at % PAGE)
    }
}

#[derive(Debug, Default)]
pub struct StateSet(FxHashMap<PageKey, u64>);

impl StateSet {
    pub fn contains(&self, state: State) -> bool {
        self.0.get(&state.page()).is_some_and(|bits| bits & state.bit() != 0)
    }

    pub fn insert(&mut self, state: State) -> Result<(), SearchError> {
        self.0.try_reserve(1)?;
        *self.0.entry(state.page()).or_default() |= state.bit();
        Ok(())
    }
}

/// One link of what happens between a state and the end of its part.
#[derive(Clone, Copy, Debug)]
struct Write {
    register: u32,
    value: u32,
    next: u32,
}

#[derive(Debug, Default)]
pub struct Memo {
    pub failed: StateSet,
    /// In a search for the longest match, the states that have led to some match.
    pub matched: StateSet,
    /// The first [`Write`] of each state that reaches the end of its part.
    outcomes: FxHashMap<PageKey, [u32; PAGE as usize]>,
    writes: Vec<Write>,
}

impl Memo {
    /// Records that every state on the stack above `bottom` leads to the end of its part at `end`.
    pub fn record_success(
        &mut self,
        stack: &Stack,
        bottom: usize,
        end: u32,
        slots: u32,
    ) -> Result<(), SearchError> {
        let mut chain = self.link(Write { register: NONE, value: end, next: NONE })?;
        let mut written = Vec::new();
        for frame in stack.frames[bottom..].iter().rev() {
            match *frame {
                Frame::Undo { register, .. }
                    if register < slots && !written.contains(&register) =>
                {
                    written.push(register);
                    chain =
                        self.link(Write { register, value: stack.get(register), next: chain })?;
                }
                Frame::Memo { row, target, at } => {
                    self.outcomes.try_reserve(1)?;
                    let page = self
                        .outcomes
                        .entry(State { row, target, at }.page())
                        .or_insert([NONE; PAGE as usize]);
                    page[(at % PAGE) as usize] = chain;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn link(&mut self, write: Write) -> Result<u32, SearchError> {
        self.writes.try_reserve(1)?;
        self.writes.push(write);
        Ok(self.writes.len() as u32 - 1)
    }

    /// If `state` is known to reach the end of its part, repeats its writes and returns that end.
    pub fn replay(&self, state: State, stack: &mut Stack) -> Option<usize> {
        let mut write = *self
            .writes
            .get(self.outcomes.get(&state.page())?[(state.at % PAGE) as usize] as usize)?;
        while write.register != NONE {
            stack.set(write.register, write.value);
            write = self.writes[write.next as usize];
        }
        Some(write.value as usize)
    }

    pub fn memory_usage(&self) -> usize {
        let entry = size_of::<(PageKey, u64)>();
        (self.failed.0.capacity() + self.matched.0.capacity()) * entry
            + self.outcomes.capacity() * size_of::<(PageKey, [u32; PAGE as usize])>()
            + size_of_val(&self.writes[..])
    }

    /// Keeps within the limit on memory, by forgetting what lies before `start` if need be. Only a
    /// look-behind could ask about that again.
    pub fn trim(&mut self, start: usize) -> Result<(), SearchError> {
        if self.memory_usage() > limits::SEARCH_MEMORY {
            let is_ahead = |page: &PageKey| page.2 >= start as u32 / PAGE;
            self.failed.0.retain(|page, _| is_ahead(page));
            self.failed.0.shrink_to_fit();
            (self.outcomes, self.writes) = Default::default();
            if self.memory_usage() > limits::SEARCH_MEMORY / 2 {
                return Err(SearchError::Memory);
            }
        }
        Ok(())
    }
}
