//! One of regex-automata's lazy DFAs. It is stepped here, block by block, so that a search can be
//! interrupted, have its work counted, and stop when building states costs more than it saves.

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::Hir;

use super::packed::Table;
use crate::common::error::{Halt, SearchError};
use crate::common::meter::{Budget, Meter, RATE_BYTES};

/// Larger automata take too long to build; the backtracker runs those patterns.
const NFA_BYTES: usize = 16 << 20;
/// Room for DFA states. When it fills, the DFA clears it and goes on.
const STATE_BYTES: usize = 16 << 20;
/// Bytes that a DFA reads in the time of one step.
const BYTES_PER_STEP: usize = 2;
/// What setting out costs, in steps.
const START_STEPS: usize = 10;
/// What building states costs, in steps for each byte by which they grow the cache.
const STEPS_PER_STATE_BYTE: usize = 2;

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
    /// Bytes between two looks at the budget, fewer where building one state can take long.
    block: usize,
}

/// With no limit on clearing its cache and no byte to quit at, a lazy DFA never gives up.
fn infallible<T, E>(result: Result<T, E>) -> Result<T, SearchError> {
    result.map_err(|_| SearchError::Memory)
}

impl Dfa {
    pub fn new(patterns: &[Hir], purpose: Purpose, kind: MatchKind) -> Option<Self> {
        let nfa = thompson::Config::new()
            .utf8(false)
            .reverse(purpose == Purpose::Reverse)
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(Some(NFA_BYTES));
        let nfa = thompson::Compiler::new().configure(nfa).build_many_from_hir(patterns).ok()?;
        let block = ((1 << 20) / nfa.states().len()).clamp(4, 512);
        let config = DFA::config()
            .match_kind(kind)
            .cache_capacity(STATE_BYTES)
            .skip_cache_capacity_check(true);
        let dfa = DFA::builder().configure(config).build_from_nfa(nfa).ok()?;
        Some(Self { dfa, purpose, block })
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

    /// The DFA from the start of a haystack up to its first match, unless it has too many states.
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

    /// Runs forwards from `from`, calling `matched` with each match's end and the state there,
    /// until it returns false or no match can follow.
    #[inline(always)]
    pub fn forward(
        &self,
        state: &mut DfaState,
        bytes: &[u8],
        from: usize,
        mut budget: Budget,
        meter: &mut Meter,
        mut matched: impl FnMut(usize, &Cache, LazyStateID) -> bool,
    ) -> Result<(), Halt> {
        let mut id =
            self.start(&mut state.cache, from.checked_sub(1).map(|before| bytes[before]))?;
        let mut at = from;
        loop {
            let cache = &mut state.cache;
            let began = at;
            let block = &bytes[..bytes.len().min(at + self.block)];
            let mut over = false;
            let mut detours = 0;
            while !over {
                while let Some(&byte) = block.get(at).filter(|_| !id.is_tagged()) {
                    match self.dfa.next_state_untagged(cache, id, byte) {
                        next if next.is_tagged() => break,
                        next => (id, at) = (next, at + 1),
                    }
                }
                let Some(&byte) = block.get(at) else { break };
                id = infallible(self.dfa.next_state(cache, id, byte))?;
                // A state reports the match that ended one byte earlier.
                over = id.is_dead() || (id.is_match() && !matched(at, cache, id));
                at += 1;
                detours += 1;
            }
            meter.charge(detours)?;
            if !over && at == bytes.len() {
                id = infallible(self.dfa.next_eoi_state(cache, id))?;
                if id.is_match() {
                    matched(at, cache, id);
                }
                over = true;
            }
            let within_budget = state.pay(at - began, self.block, &mut budget, meter)?;
            if over {
                return Ok(());
            }
            if !within_budget {
                return Err(Halt::OverBudget);
            }
        }
    }

    /// The patterns that match in a state.
    pub fn patterns(&self, cache: &Cache, id: LazyStateID) -> impl Iterator<Item = usize> {
        let count = self.dfa.match_len(cache, id);
        (0..count).map(move |index| self.dfa.match_pattern(cache, id, index).as_usize())
    }

    /// The earliest start at or after `floor` of a match that ends at `end`.
    #[inline(always)]
    pub fn backward(
        &self,
        state: &mut DfaState,
        bytes: &[u8],
        floor: usize,
        end: usize,
        mut budget: Budget,
        meter: &mut Meter,
    ) -> Result<Option<usize>, Halt> {
        let mut id = self.start(&mut state.cache, bytes.get(end).copied())?;
        let mut at = end;
        let mut start = None;
        // The byte before `floor` only settles whether a match starts there.
        let stop = floor.saturating_sub(1);
        while at > stop && !id.is_dead() {
            let began = at;
            let block_start = stop.max(at.saturating_sub(self.block));
            for &byte in bytes[block_start..at].iter().rev() {
                id = infallible(self.dfa.next_state(&mut state.cache, id, byte))?;
                if id.is_match() {
                    start = Some(at);
                } else if id.is_dead() {
                    break;
                }
                at -= 1;
            }
            let within_budget = state.pay(began - at, self.block, &mut budget, meter)?;
            if !within_budget && at > stop && !id.is_dead() {
                return Err(Halt::OverBudget);
            }
        }
        let from_first =
            floor == 0 && infallible(self.dfa.next_eoi_state(&mut state.cache, id))?.is_match();
        Ok(if from_first { Some(0) } else { start })
    }
}

/// One thread's share of a [`Dfa`]: the states built so far.
#[derive(Debug)]
pub struct DfaState {
    cache: Cache,
    /// The size of the cache when it was last paid for.
    paid_bytes: usize,
    next_payment: u64,
    /// All the bytes of text that it has read.
    pub bytes_read: u64,
}

impl DfaState {
    pub fn new(dfa: &Dfa) -> Self {
        let cache = dfa.dfa.create_cache();
        Self { paid_bytes: cache.memory_usage(), cache, next_payment: 0, bytes_read: 0 }
    }

    /// Charges for reading `bytes`, and after each `block` of them for the states that were built.
    /// False once the budget is spent.
    #[inline(always)]
    fn pay(
        &mut self,
        bytes: usize,
        block: usize,
        budget: &mut Budget,
        meter: &mut Meter,
    ) -> Result<bool, SearchError> {
        let mut steps = START_STEPS + bytes / BYTES_PER_STEP;
        self.bytes_read += bytes as u64;
        if self.bytes_read >= self.next_payment {
            let size = self.cache.memory_usage();
            steps += STEPS_PER_STATE_BYTE * size.saturating_sub(self.paid_bytes);
            self.paid_bytes = size;
            self.next_payment = self.bytes_read + block as u64;
        }
        meter.charge(steps)?;
        let earned = budget.rate * bytes as u64 / RATE_BYTES;
        let left = budget.steps.saturating_add(earned).checked_sub(steps as u64);
        budget.steps = left.unwrap_or(0);
        Ok(left.is_some())
    }

    pub fn memory_usage(&self) -> usize {
        self.cache.memory_usage()
    }
}
