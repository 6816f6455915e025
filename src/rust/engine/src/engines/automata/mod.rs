//! Searches with lazy DFAs: a table lookup for each byte, however many branches a pattern has.
//!
//! For `[a-z]+@[a-z]+` they find the match. For `(a+)\1` or `a(?=b)` they find only where one may
//! start.

pub mod dfa;
pub mod lower;
mod packed;

use once_cell::sync::OnceCell;
use regex_automata::MatchKind;
use regex_syntax::hir::Hir;

use crate::analysis::facts::Facts;
use crate::analysis::width::Width;
use crate::common::error::{Declined, Halt};
use crate::common::meter::{Budget, Meter};
use crate::common::text::{Span, Text};
use crate::tree::Tree;
use dfa::{Dfa, DfaState, Purpose};
use lower::{Ending, Fidelity};
use packed::Packed;

#[derive(Debug)]
pub struct Automata {
    hir: Hir,
    pub fidelity: Fidelity,
    sees_behind: bool,
    /// The most bytes in a match, if there is a most.
    pub most_bytes: Option<usize>,
    /// Whether every match has that many.
    pub is_fixed: bool,
    /// Built when first needed; `None` if too large.
    dfas: [OnceCell<Option<Dfa>>; 3],
    packed: OnceCell<Option<Packed>>,
}

/// One thread's share of the [`Automata`].
#[derive(Debug, Default)]
pub struct AutomataState([Option<Box<DfaState>>; 3]);

impl AutomataState {
    pub fn memory_usage(&self) -> usize {
        self.0.iter().flatten().map(|state| state.memory_usage()).sum()
    }
}

/// The DFAs at work on one haystack.
pub struct Run<'a, 'm> {
    pub automata: &'a Automata,
    pub state: &'a mut AutomataState,
    pub haystack: Text<'a>,
    pub budget: Budget,
    pub meter: &'a mut Meter<'m>,
    /// A count to which it adds the bytes that it reads.
    pub bytes_read: &'a mut u64,
}

impl Automata {
    pub fn new(tree: &Tree, facts: &Facts, wide: bool, ending: Ending) -> Result<Self, Declined> {
        let unpredictable = Declined("(*ACCEPT) or \\C lets a match end anywhere");
        let (hir, fidelity) = lower::lower(tree, wide, ending).ok_or(unpredictable)?;
        let least_bytes = hir.properties().minimum_len();
        let most_bytes = hir.properties().maximum_len();
        let width = Width::of(&tree.root);
        Ok(Self {
            hir,
            fidelity,
            sees_behind: facts.sees_behind,
            most_bytes,
            is_fixed: width.is_fixed() && least_bytes.is_some() && least_bytes == most_bytes,
            dfas: Default::default(),
            packed: OnceCell::new(),
        })
    }

    pub fn memory_usage(&self) -> usize {
        self.dfas.iter().filter_map(|dfa| dfa.get()?.as_ref()).map(Dfa::memory_usage).sum()
    }

    /// Builds the DFA that reads forwards, to see whether that can be done.
    pub fn check_size(&self) -> Result<(), Declined> {
        self.dfa(Purpose::First).map(drop)
    }

    #[inline]
    fn dfa(&self, purpose: Purpose) -> Result<&Dfa, Declined> {
        let kind =
            if purpose == Purpose::First { MatchKind::LeftmostFirst } else { MatchKind::All };
        let build = || Dfa::new(std::slice::from_ref(&self.hir), purpose, kind);
        let dfa = self.dfas[purpose as usize].get_or_init(build).as_ref();
        dfa.ok_or(Declined("the pattern is too large"))
    }

    /// The packed DFA, if there is one and it may start at `from` as if the haystack began there.
    #[inline]
    fn packed(&self, from: usize) -> Option<&Packed> {
        let build = || Packed::new(&self.dfa(Purpose::First).ok()?.table()?);
        (from == 0 || !self.sees_behind).then(|| self.packed.get_or_init(build).as_ref())?
    }
}

impl Run<'_, '_> {
    #[inline(always)]
    fn with<T>(
        &mut self,
        purpose: Purpose,
        search: impl FnOnce(&Dfa, &mut DfaState, &mut Meter) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let dfa = self.automata.dfa(purpose)?;
        let state = match &mut self.state.0[purpose as usize] {
            Some(state) => state,
            unbuilt => unbuilt.insert(Box::new(DfaState::new(dfa))),
        };
        let before = state.bytes_read;
        let found = search(dfa, state, self.meter);
        *self.bytes_read += state.bytes_read - before;
        found
    }

    #[inline(always)]
    fn forward(
        &mut self,
        purpose: Purpose,
        from: usize,
        go_on: bool,
    ) -> Result<Option<usize>, Halt> {
        let bytes = self.haystack.bytes;
        let budget = self.budget;
        let mut end = None;
        self.with(purpose, |dfa, state, meter| {
            dfa.forward(state, bytes, from, budget, meter, |at, _, _| {
                end = Some(at);
                go_on
            })
        })?;
        Ok(end)
    }

    /// The earliest end of any match from `from` on.
    #[inline]
    pub fn earliest_end(&mut self, from: usize) -> Result<Option<usize>, Halt> {
        let Some(packed) = self.automata.packed(from) else {
            return self.forward(Purpose::First, from, false);
        };
        let length = packed.earliest_end(&self.haystack.bytes[from..], self.meter)?;
        *self.bytes_read += length.unwrap_or(0) as u64;
        Ok(length.map(|length| from + length))
    }

    /// The match that starts first from `from` on, and of those the one that comes first in the
    /// pattern's order. `anchored` says that it can start nowhere else.
    #[inline]
    pub fn leftmost(&mut self, from: usize, anchored: bool) -> Result<Option<Span>, Halt> {
        let Some(end) = self.forward(Purpose::First, from, true)? else { return Ok(None) };
        let start = if anchored { None } else { self.earliest_start(from, end)? };
        Ok(Some(Span { start: start.unwrap_or(from), end }))
    }

    /// The end of the longest match that starts at `start`.
    #[inline]
    pub fn longest_end(&mut self, start: usize) -> Result<Option<usize>, Halt> {
        self.forward(Purpose::Longest, start, true)
    }

    /// The earliest start, from `from` on, of a match that ends at `end`.
    #[inline]
    pub fn earliest_start(&mut self, from: usize, end: usize) -> Result<Option<usize>, Halt> {
        let bytes = self.haystack.bytes;
        let budget = self.budget;
        self.with(Purpose::Reverse, |dfa, state, meter| {
            dfa.backward(state, bytes, from, end, budget, meter)
        })
    }
}
