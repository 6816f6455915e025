//! Names the few patterns of a set that could match a haystack.
//!
//! At first that is all of them. Two strategies can then be earned, as a single pattern's are: the
//! index of their [`literals`](super::literals), and after it one DFA for the patterns that the index
//! cannot tell apart. Benchmarks: `many-patterns`, `gap-many-patterns`.

use std::sync::{Mutex, PoisonError};

use once_cell::sync::OnceCell;
use regex_automata::MatchKind;
use regex_syntax::hir::Hir;

use super::literals::{LiteralIndex, Seen};
use crate::common::error::{Declined, Halt, SearchError};
use crate::common::meter::Meter;
use crate::common::text::Text;
use crate::engines::automata::dfa::{Dfa, DfaState, Purpose};
use crate::engines::automata::lower::{Ending, lower};
use crate::search::held::Held;
use crate::search::regex::Regex;
use crate::strategy::ledger::{Ledger, Work};
use crate::strategy::prices::{index_terms, shared_dfa_terms};
use crate::strategy::tuning::{Observer, STANDARD};

/// The bytes that trying a pattern covers in one step, at the very best.
const BEST_BYTES_PER_STEP: usize = 16;

/// What all threads share about some patterns of a set.
#[derive(Debug)]
pub struct Index {
    numbers: Vec<usize>,
    /// For narrow and for wide haystacks.
    tables: [OnceCell<Tables>; 2],
    /// Kept between calls, so that what has been earned lasts.
    idle: Mutex<Vec<Lanes>>,
}

#[derive(Debug)]
struct Tables {
    literals: LiteralIndex,
    /// The patterns of the DFA, in its order.
    shared: Vec<usize>,
    dfas: [OnceCell<Option<Dfa>>; Ending::COUNT],
    held: Held,
}

/// For narrow and for wide haystacks.
type Lanes = [Option<Box<Lane>>; 2];

/// How one thread has fared with one of the [`Tables`].
#[derive(Debug)]
struct Lane {
    index: Ledger,
    /// Opened once the index has shown which patterns it is for.
    dfa: Option<Ledger>,
    dfa_states: [Option<DfaState>; Ending::COUNT],
    seen: Seen,
    held: Held,
}

/// One thread's use of an [`Index`].
pub struct Shortlist<'s> {
    regexes: &'s [Regex],
    index: &'s Index,
    observer: Observer<'s>,
    lanes: Lanes,
    candidates: Vec<usize>,
}

impl Index {
    pub fn new(numbers: Vec<usize>) -> Self {
        Self { numbers, tables: Default::default(), idle: Mutex::default() }
    }
}

impl Tables {
    #[cold]
    fn new(
        regexes: &[Regex],
        numbers: &[usize],
        wide: bool,
        meter: &mut Meter,
    ) -> Result<Self, SearchError> {
        let literals = LiteralIndex::new(regexes, numbers, wide, meter)?;
        let held = Held::default();
        held.report(literals.memory_usage());
        let shared = [&literals.unfiled[..], &literals.crowded].concat();
        Ok(Self { literals, shared, dfas: Default::default(), held })
    }

    fn dfa(&self, regexes: &[Regex], wide: bool, ending: Ending) -> Result<&Dfa, Declined> {
        let build = || {
            // One that cannot be translated matches everywhere.
            let translate = |&number: &usize| {
                lower(&regexes[number].pattern.tree, wide, ending)
                    .map_or_else(Hir::empty, |(hir, _)| hir)
            };
            let hirs: Vec<Hir> = self.shared.iter().map(translate).collect();
            let dfa = Dfa::new(&hirs, Purpose::First, MatchKind::All)?;
            self.held.report(self.literals.memory_usage() + dfa.memory_usage());
            Some(dfa)
        };
        self.dfas[ending as usize]
            .get_or_init(build)
            .as_ref()
            .ok_or(Declined("the patterns are too large"))
    }

    fn open_ledger(&self, regexes: &[Regex], wide: bool, observer: Observer) -> Ledger {
        let patterns = self.shared.iter().map(|&number| &regexes[number].pattern);
        let terms = match self.shared.is_empty() {
            true => Err(Declined("literals tell all the patterns apart")),
            false => Ok(shared_dfa_terms(patterns, wide)),
        };
        Ledger::new("set_dfa", terms, observer)
    }
}

impl Lane {
    #[cold]
    fn new(regexes: &[Regex], numbers: &[usize], observer: Observer) -> Box<Self> {
        let terms = match numbers {
            [] | [_] => Err(Declined("there are no patterns to tell apart")),
            _ => Ok(index_terms(numbers.iter().map(|&number| &regexes[number].pattern))),
        };
        Box::new(Self {
            index: Ledger::new("set_index", terms, observer),
            dfa: None,
            dfa_states: Default::default(),
            seen: Seen::default(),
            held: Held::default(),
        })
    }

    /// Appends the patterns that the DFA lets through. False if it is not in use, or has given up.
    fn run_dfa(
        &mut self,
        tables: &Tables,
        (regexes, observer): (&[Regex], Observer),
        haystack: Text,
        candidates: &mut Vec<usize>,
        meter: &mut Meter,
    ) -> Result<bool, SearchError> {
        let wide = haystack.is_wide();
        let ledger = self.dfa.get_or_insert_with(|| tables.open_ledger(regexes, wide, observer));
        ledger.foresee(least_work(tables.literals.unfiled.len(), haystack), observer);
        if !ledger.is_in_use() {
            return Ok(false);
        }
        let ending = Ending::of(haystack);
        let outcome = tables.dfa(regexes, wide, ending).map_err(Halt::from).and_then(|dfa| {
            let state = self.dfa_states[ending as usize].get_or_insert_with(|| DfaState::new(dfa));
            dfa.forward(state, haystack.bytes, 0, ledger.budget(), meter, |_, cache, id| {
                candidates.extend(dfa.patterns(cache, id).map(|place| tables.shared[place]));
                if candidates.len() > 2 * regexes.len() {
                    put_in_order(candidates);
                }
                true
            })
        });
        match outcome {
            Ok(()) => return Ok(true),
            Err(Halt::Failed(error)) => return Err(error),
            Err(Halt::Declined(reason)) => ledger.decline(reason, observer),
            Err(Halt::OverBudget) => ledger.overspend(observer),
        }
        Ok(false)
    }
}

impl<'s> Shortlist<'s> {
    pub fn new(regexes: &'s [Regex], index: &'s Index) -> Self {
        let tuning = regexes.first().map_or(&STANDARD, |regex| regex.pattern.tuning());
        let lanes = index.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        Self {
            regexes,
            index,
            observer: Observer { tuning, pattern: b"" },
            lanes: lanes.unwrap_or_default(),
            candidates: Vec::new(),
        }
    }

    /// The patterns that may match `haystack`, in order. [`Self::record`] must follow their search.
    #[inline]
    pub fn candidates(
        &mut self,
        haystack: Text,
        meter: &mut Meter,
    ) -> Result<&[usize], SearchError> {
        let Self { regexes, index, observer, lanes, candidates } = self;
        let wide = haystack.is_wide();
        let lane = lanes[usize::from(wide)]
            .get_or_insert_with(|| Lane::new(regexes, &index.numbers, *observer));
        lane.index.foresee(least_work(index.numbers.len(), haystack), *observer);
        if !lane.index.is_in_use() {
            return Ok(&index.numbers);
        }
        let build = || Tables::new(regexes, &index.numbers, wide, meter);
        let tables = index.tables[usize::from(wide)].get_or_try_init(build)?;
        candidates.clear();
        let has_run_dfa =
            lane.run_dfa(tables, (regexes, *observer), haystack, candidates, meter)?;
        if !has_run_dfa {
            candidates.extend_from_slice(&tables.literals.unfiled);
        }
        tables.literals.find(haystack.bytes, !has_run_dfa, &mut lane.seen, candidates, meter)?;
        put_in_order(candidates);
        Ok(candidates)
    }

    /// Notes the `steps` that naming the candidates for `haystack` and trying them have taken.
    #[inline]
    pub fn record(&mut self, haystack: Text, steps: u64) {
        let Some(lane) = &mut self.lanes[usize::from(haystack.is_wide())] else { return };
        let work = Work::of_search(steps, haystack.bytes.len());
        let Some(dfa) = lane.dfa.as_mut().filter(|_| lane.index.is_in_use()) else {
            return lane.index.record(work, self.observer);
        };
        // The index has to stay while the DFA is on its way, or is being paid for.
        if dfa.has_declined() || dfa.has_failed() {
            lane.index.record(work, self.observer);
        }
        dfa.record(work, self.observer);
    }
}

impl Drop for Shortlist<'_> {
    fn drop(&mut self) {
        let lanes = std::mem::take(&mut self.lanes);
        for lane in lanes.iter().flatten() {
            lane.held.report(lane.dfa_states.iter().flatten().map(DfaState::memory_usage).sum());
        }
        self.index.idle.lock().unwrap_or_else(PoisonError::into_inner).push(lanes);
    }
}

/// The least that trying so many `patterns` can cost.
#[inline]
fn least_work(patterns: usize, haystack: Text) -> Work {
    let bytes = haystack.bytes.len();
    Work::of_search(patterns as u64 * (bytes / BEST_BYTES_PER_STEP) as u64, bytes)
}

#[inline]
fn put_in_order(candidates: &mut Vec<usize>) {
    candidates.sort_unstable();
    candidates.dedup();
}
