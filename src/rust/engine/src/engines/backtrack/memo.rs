//! Remembers how each choice turned out at each position, so that none is explored twice.
//!
//! Outside atomic groups and look-arounds only failure is worth knowing. Inside one, a state may
//! also be known to reach its end; the table then holds where that end was and which groups were
//! set on the way, so that `a(?=.*z)` reads the haystack once and not once for each `a`.
//!
//! The table lasts for all the searches of a haystack, which makes finding all its matches linear.
//! Between two of them `\G` moves, and `strsplit` cuts off what it has passed. That changes only
//! the outcomes near the new start, so those alone are filed under the number of their search.

use rustc_hash::FxHashMap;

use super::stack::{Frame, Stack};
use crate::common::error::SearchError;
use crate::common::limits;
use crate::engines::captures::UNSET;

const PAGE: u32 = 64;
/// Ends a chain of [`Write`]s; as a register, marks the write that holds the end position.
const NONE: u32 = u32::MAX;

/// A choice at a position.
#[derive(Clone, Copy)]
pub struct State {
    pub row: u32,
    /// In a look-behind of varying length, how far on it must end.
    pub target: u32,
    pub at: u32,
}

/// A row, a target, the search that it holds for or 0 for all, and a page of the whole haystack.
type PageKey = (u32, u32, u32, u32);

/// A page and a place in it.
type Address = (PageKey, u32);

#[derive(Debug, Default)]
struct StateSet(FxHashMap<PageKey, u64>);

impl StateSet {
    fn contains(&self, (page, place): Address) -> bool {
        self.0.get(&page).is_some_and(|bits| bits >> place & 1 == 1)
    }

    fn insert(&mut self, (page, place): Address) -> Result<(), SearchError> {
        self.0.try_reserve(1)?;
        *self.0.entry(page).or_default() |= 1 << place;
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
    failed: StateSet,
    /// In a search for the longest match, the states that have led to some match.
    matched: StateSet,
    /// The first [`Write`] of each state that reaches the end of its part.
    outcomes: FxHashMap<PageKey, [u32; PAGE as usize]>,
    writes: Vec<Write>,
    /// The bytes of the whole haystack before the part being searched.
    dropped: u32,
    resume: u32,
    /// The outcomes before this position hold for the current search only.
    near: u32,
    search: u32,
}

impl Memo {
    /// Begins a search of the haystack less its first `dropped` bytes, in which `\G` holds at `resume`.
    /// What lies before byte `near` of that can see either.
    pub fn restart(&mut self, dropped: usize, resume: usize, near: usize) {
        let origin = (dropped as u32, resume as u32);
        self.search += u32::from(self.search == 0 || (self.dropped, self.resume) != origin);
        (self.dropped, self.resume) = origin;
        self.near = u32::try_from(near).unwrap_or(u32::MAX);
    }

    fn address(&self, State { row, target, at }: State) -> Address {
        let search = if at < self.near { self.search } else { 0 };
        let at = at + self.dropped;
        ((row, target, search, at / PAGE), at % PAGE)
    }

    pub(super) fn has_failed(&self, state: State) -> bool {
        self.failed.contains(self.address(state))
    }

    pub(super) fn record_failure(&mut self, state: State) -> Result<(), SearchError> {
        self.failed.insert(self.address(state))
    }

    pub(super) fn has_matched(&self, state: State) -> bool {
        self.matched.contains(self.address(state))
    }

    pub(super) fn record_match(&mut self, state: State) -> Result<(), SearchError> {
        self.matched.insert(self.address(state))
    }

    #[inline]
    pub(super) fn forget_matched(&mut self) {
        if !self.matched.0.is_empty() {
            self.matched = StateSet::default();
        }
    }

    /// Records that every state on the stack above `bottom` leads to the end of its part at `end`.
    pub(super) fn record_success(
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
                    let (page, place) = self.address(State { row, target, at });
                    self.outcomes.entry(page).or_insert([NONE; PAGE as usize])[place as usize] =
                        chain;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn link(&mut self, write: Write) -> Result<u32, SearchError> {
        self.writes.try_reserve(1)?;
        let value = if write.value == UNSET { UNSET } else { write.value + self.dropped };
        self.writes.push(Write { value, ..write });
        Ok(self.writes.len() as u32 - 1)
    }

    /// If `state` is known to reach the end of its part, repeats its writes and returns that end.
    pub(super) fn replay(&self, state: State, stack: &mut Stack) -> Option<usize> {
        let (page, place) = self.address(state);
        let mut write = *self.writes.get(self.outcomes.get(&page)?[place as usize] as usize)?;
        while write.register != NONE {
            stack.set(
                write.register,
                if write.value == UNSET { UNSET } else { write.value - self.dropped },
            );
            write = self.writes[write.next as usize];
        }
        Some((write.value - self.dropped) as usize)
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
            let first = (start as u32 + self.dropped) / PAGE;
            let current = self.search;
            self.failed.0.retain(|&(_, _, search, page), _| {
                page >= first && (search == 0 || search == current)
            });
            self.failed.0.shrink_to_fit();
            (self.outcomes, self.writes) = Default::default();
            if self.memory_usage() > limits::SEARCH_MEMORY / 2 {
                return Err(SearchError::Memory);
            }
        }
        Ok(())
    }
}
