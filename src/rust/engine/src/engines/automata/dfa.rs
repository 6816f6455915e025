//! One of regex-automata's lazy DFAs, stepped here so that a search can be interrupted.

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::Hir;

use super::packed::Table;
use crate::engines::byteset::ByteSet;
use crate::{Meter, SearchError};

/// Larger automata take too long to build; the backtracker runs those patterns.
const NFA_BYTES: usize = 16 << 20;
/// Room for DFA states. When it fills, the DFA clears it and goes on, still in linear time.
const STATE_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Forwards from anywhere, to the end of the preferred match.
    First,
    /// Forwards from a known start, to the end of the longest match.
    Longest,
    /// Backwards from a known end, to the earliest start.
    Reverse,
}

#[derive(Debug)]
pub struct Dfa {
    dfa: DFA,
    purpose: Purpose,
    /// The bytes that can start a match, if they are rare enough to scan for.
    rare_starts: Option<ByteSet>,
    /// Bytes between two polls, fewer where building one state can take long.
    block: usize,
}

/// With no limit on clearing its cache and no byte to quit at, a lazy DFA never gives up.
fn infallible<T, E>(result: Result<T, E>) -> Result<T, SearchError> {
    result.map_err(|_| SearchError::Memory)
}

impl Dfa {
    pub fn new(
        patterns: &[Hir],
        purpose: Purpose,
        kind: MatchKind,
        rare_starts: Option<ByteSet>,
    ) -> Option<Self> {
        let nfa = thompson::Config::new()
            .utf8(false)
            .reverse(purpose == Purpose::Reverse)
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(Some(NFA_BYTES));
        let nfa = thompson::Compiler::new().configure(nfa).build_many_from_hir(patterns).ok()?;
        let block = ((1 << 20) / nfa.states().len()).clamp(4, 1 << 14);
        let config = DFA::config()
            .match_kind(kind)
            .cache_capacity(STATE_BYTES)
            .skip_cache_capacity_check(true)
            .specialize_start_states(rare_starts.is_some());
        Some(Self {
            dfa: DFA::builder().configure(config).build_from_nfa(nfa).ok()?,
            purpose,
            rare_starts,
            block,
        })
    }

    pub fn memory_usage(&self) -> usize {
        self.dfa.get_nfa().memory_usage()
    }

    #[inline]
    fn start(&self, cache: &mut Cache, context: Option<u8>) -> Result<LazyStateID, SearchError> {
        let anchored = if self.purpose == Purpose::First { Anchored::No } else { Anchored::Yes };
        infallible(
            self.dfa
                .start_state(cache, &start::Config::new().anchored(anchored).look_behind(context)),
        )
    }

    /// The DFA from the start of a text up to its first match, unless it has too many states.
    pub fn table(&self) -> Option<Table> {
        const MOST_STATES: usize = 48;
        let mut cache = self.dfa.create_cache();
        let mut states = vec![self.start(&mut cache, None).ok()?];
        let mut rows = vec![[Table::MATCHED; 257], [Table::DEAD; 257]];
        while let Some(&from) = states.get(rows.len() - usize::from(Table::START)) {
            let mut row = [Table::DEAD; 257];
            for (symbol, next) in row.iter_mut().enumerate() {
                let id = match u8::try_from(symbol) {
                    Ok(byte) => self.dfa.next_state(&mut cache, from, byte).ok()?,
                    Err(_) => self.dfa.next_eoi_state(&mut cache, from).ok()?,
                };
                if id.is_match() {
                    *next = Table::MATCHED;
                } else if !id.is_dead() && symbol < 256 {
                    let known = states.iter().position(|&state| state == id);
                    states.extend(known.is_none().then_some(id));
                    *next = Table::START + known.unwrap_or(states.len() - 1) as u8;
                }
                if states.len() > MOST_STATES || cache.clear_count() > 0 {
                    return None;
                }
            }
            rows.push(row);
        }
        Some(Table { rows })
    }

    /// Counts `bytes` steps, and polls at least once a block.
    #[inline]
    fn charge(
        &self,
        bytes: usize,
        unpolled: &mut usize,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        *unpolled += bytes + 1;
        if *unpolled > self.block {
            *unpolled = 0;
            meter.poll()?;
        }
        meter.charge(bytes)
    }

    /// Runs forwards from `from`, calling `matched` with each match's end and the patterns that
    /// end there, until it returns false or no match can follow.
    #[inline(always)]
    pub fn forward(
        &self,
        state: &mut DfaState,
        bytes: &[u8],
        from: usize,
        meter: &mut Meter,
        mut matched: impl FnMut(usize, Patterns) -> bool,
    ) -> Result<(), SearchError> {
        let DfaState { cache, unpolled } = state;
        let skip = |at| self.rare_starts.map_or(at, |starts| starts.find(bytes, at));
        let mut at = skip(from);
        let mut id = self.start(cache, at.checked_sub(1).map(|before| bytes[before]))?;
        while at < bytes.len() {
            let (began, block) = (at, &bytes[..bytes.len().min(at + self.block)]);
            while let Some(&byte) = block.get(at) {
                id = infallible(self.dfa.next_state(cache, id, byte))?;
                at += 1;
                if !id.is_tagged() {
                    continue;
                }
                // A state reports the match that ended one byte earlier.
                if id.is_dead()
                    || (id.is_match() && !matched(at - 1, Patterns { dfa: &self.dfa, cache, id }))
                {
                    return self.charge(at - began, unpolled, meter);
                }
                let next = if id.is_start() { skip(at) } else { at };
                if next > at {
                    at = next;
                    id = self.start(cache, Some(bytes[at - 1]))?;
                }
            }
            self.charge(at.min(block.len()) - began, unpolled, meter)?;
        }
        id = infallible(self.dfa.next_eoi_state(cache, id))?;
        if id.is_match() {
            matched(bytes.len(), Patterns { dfa: &self.dfa, cache, id });
        }
        Ok(())
    }

    /// The earliest start at or after `floor` of a match that ends at `end`.
    pub fn backward(
        &self,
        state: &mut DfaState,
        bytes: &[u8],
        floor: usize,
        end: usize,
        meter: &mut Meter,
    ) -> Result<Option<usize>, SearchError> {
        let DfaState { cache, unpolled } = state;
        let mut id = self.start(cache, bytes.get(end).copied())?;
        let (mut at, mut start) = (end, None);
        // The byte before `floor` only settles whether a match starts there.
        let stop = floor.saturating_sub(1);
        while at > stop {
            let (began, block_start) = (at, stop.max(at.saturating_sub(self.block)));
            for &byte in bytes[block_start..at].iter().rev() {
                id = infallible(self.dfa.next_state(cache, id, byte))?;
                if id.is_match() {
                    start = Some(at);
                } else if id.is_dead() {
                    return self.charge(began - at, unpolled, meter).map(|()| start);
                }
                at -= 1;
            }
            self.charge(began - at, unpolled, meter)?;
        }
        Ok(if floor == 0 && infallible(self.dfa.next_eoi_state(cache, id))?.is_match() {
            Some(0)
        } else {
            start
        })
    }
}

/// One thread's share of a [`Dfa`]: the states built so far.
#[derive(Debug)]
pub struct DfaState {
    cache: Cache,
    unpolled: usize,
}

impl DfaState {
    pub fn new(dfa: &Dfa) -> Self {
        Self { cache: dfa.dfa.create_cache(), unpolled: 0 }
    }

    pub fn memory_usage(&self) -> usize {
        self.cache.memory_usage()
    }
}

/// The patterns that match in one state.
pub struct Patterns<'a> {
    dfa: &'a DFA,
    cache: &'a Cache,
    id: LazyStateID,
}

impl Patterns<'_> {
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        (0..self.dfa.match_len(self.cache, self.id))
            .map(|index| self.dfa.match_pattern(self.cache, self.id, index).as_usize())
    }
}
