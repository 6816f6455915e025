//! Names the few patterns of a set that could match a haystack, and where.
//!
//! In a small set that is all of them at first. Two strategies can then be earned, as a single pattern's
//! are: the [`index`](super::index) of their keys, and after it one DFA for the patterns that the index
//! cannot tell apart. An index whose keys often lead nowhere is built once more, with a sample of the
//! haystacks. Benchmarks: `many-patterns`, `gap-many-patterns`, `table-of-routes`.

use std::sync::{Mutex, PoisonError};

use once_cell::sync::OnceCell;
use regex_automata::MatchKind;
use regex_automata::hybrid::LazyStateID;
use regex_syntax::hir::Hir;
use rustc_hash::FxHashSet;

use super::index::{Candidates, Index, Seen};
use crate::common::error::{Declined, Halt, SearchError};
use crate::common::limits;
use crate::common::meter::Meter;
use crate::common::text::Text;
use crate::engines::automata::dfa::{Dfa, DfaState, Purpose};
use crate::engines::automata::lower::{Ending, lower};
use crate::search::held::Held;
use crate::search::regex::Regex;
use crate::strategy::ledger::{Ledger, Work};
use crate::strategy::prices::{index_terms, shared_dfa_terms};
use crate::strategy::tuning::{Admission, Change, Observer, STANDARD};

/// The bytes that trying a pattern covers in one step, at the very best.
const BEST_BYTES_PER_STEP: usize = 16;
/// What a key that leads nowhere costs, in steps.
const MISS_STEPS: usize = 12;
const SAMPLE_BYTES: usize = 32 << 10;
/// Each pattern that is searched for by itself takes about this much memory, which is asked for once
/// for so many of them.
const BYTES_PER_PLAN: usize = 16 << 10;
const PLANS_PER_PROBE: usize = 1024;

/// What all threads share about a set.
#[derive(Debug, Default)]
pub struct Shared {
    /// For narrow and for wide haystacks, by guessing and then from a sample.
    tables: [[OnceCell<Tables>; 2]; 2],
    /// Kept between calls, so that what has been earned lasts.
    idle: Mutex<Vec<Lanes>>,
}

#[derive(Debug)]
struct Tables {
    index: Index,
    /// The patterns of the DFA, in its order.
    shared: Vec<usize>,
    dfas: [OnceCell<Option<Dfa>>; Ending::COUNT],
    held: Held,
}

/// For narrow and for wide haystacks.
type Lanes = [Option<Box<Lane>>; 2];

/// How one thread has fared with one kind of haystack.
#[derive(Debug)]
struct Lane {
    index: Ledger,
    learning: Learning,
    /// Opened once the index has shown which patterns it is for.
    dfa: Option<Ledger>,
    dfa_states: [Option<DfaState>; Ending::COUNT],
    /// The states whose patterns have been added for this haystack. Each clearing of the cache renumbers them.
    matched_states: FxHashSet<(usize, LazyStateID)>,
    seen: Seen,
    held: Held,
}

#[derive(Debug)]
enum Learning {
    /// Keys that lead nowhere may cost this many more steps.
    Guessing(u64),
    Sampling(Vec<u8>),
    Done,
}

/// One thread's use of what is [`Shared`].
pub struct Shortlist<'s> {
    regexes: &'s [Regex],
    shared: &'s Shared,
    observer: Observer<'s>,
    lanes: Lanes,
    candidates: Candidates,
    /// The patterns that have been named for their first search since memory was last asked for.
    unplanned: usize,
}

impl Tables {
    #[cold]
    fn new(
        regexes: &[Regex],
        wide: bool,
        sample: &[u8],
        meter: &mut Meter,
    ) -> Result<Self, SearchError> {
        let index = Index::new(regexes, wide, sample, meter)?;
        let held = Held::default();
        held.report(index.memory_usage());
        let shared = [&index.unfiled[..], &index.crowded].concat();
        Ok(Self { index, shared, dfas: Default::default(), held })
    }

    fn dfa(&self, regexes: &[Regex], wide: bool, ending: Ending) -> Result<&Dfa, Declined> {
        let build = || {
            if !limits::has_room(self.shared.len() * BYTES_PER_PLAN) {
                return None;
            }
            // One that cannot be translated matches everywhere.
            let translate = |&number: &usize| {
                lower(&regexes[number].pattern.tree, wide, ending)
                    .map_or_else(Hir::empty, |(hir, _)| hir)
            };
            let hirs: Vec<Hir> = self.shared.iter().map(translate).collect();
            let dfa = Dfa::new(&hirs, Purpose::First, MatchKind::All)?;
            self.held.report(self.index.memory_usage() + dfa.memory_usage());
            Some(dfa)
        };
        self.dfas[ending as usize]
            .get_or_init(build)
            .as_ref()
            .ok_or(Declined("the patterns are too large"))
    }

    fn open_ledger(&self, regexes: &[Regex], wide: bool, observer: Observer) -> Ledger {
        let patterns = self.shared.iter().map(|&number| &regexes[number].pattern);
        Ledger::new("set_dfa", Ok(shared_dfa_terms(patterns, wide)), observer)
    }
}

impl Lane {
    #[cold]
    fn new(regexes: &[Regex], observer: Observer) -> Box<Self> {
        let terms = index_terms(regexes.iter().map(|regex| &regex.pattern));
        let learning = match observer.admission("set_sample") {
            None => Learning::Guessing(2 * terms.price),
            Some(Admission::Never) => Learning::Guessing(u64::MAX),
            Some(Admission::Always) => Learning::Sampling(Vec::new()),
            Some(Admission::AtPrice(price)) => Learning::Guessing(price),
        };
        let terms = match regexes {
            [] | [_] => Err(Declined("there are no patterns to tell apart")),
            _ => Ok(terms),
        };
        Box::new(Self {
            index: Ledger::new("set_index", terms, observer),
            learning,
            dfa: None,
            dfa_states: Default::default(),
            matched_states: FxHashSet::default(),
            seen: Seen::default(),
            held: Held::default(),
        })
    }

    /// The tables for `haystack`, which joins the sample if one is being taken.
    #[inline]
    fn tables<'s>(
        &mut self,
        shortlist: (&[Regex], &'s Shared, Observer),
        haystack: Text,
        meter: &mut Meter,
    ) -> Result<&'s Tables, SearchError> {
        let (regexes, shared, observer) = shortlist;
        let wide = haystack.is_wide();
        let [guessed, learnt] = &shared.tables[usize::from(wide)];
        if let Learning::Sampling(sample) = &mut self.learning {
            sample.extend(haystack.bytes.iter().take(SAMPLE_BYTES).chain(b"\n"));
            if sample.len() >= SAMPLE_BYTES || observer.admission("set_sample").is_some() {
                learnt.get_or_try_init(|| Tables::new(regexes, wide, sample, meter))?;
                observer.note("set_sample", Change::TakenUp, "the guessed keys often led nowhere");
                self.learning = Learning::Done;
                self.dfa = None;
                self.dfa_states = Default::default();
            }
        }
        match learnt.get().filter(|_| matches!(self.learning, Learning::Done)) {
            Some(tables) => Ok(tables),
            None => guessed.get_or_try_init(|| Tables::new(regexes, wide, &[], meter)),
        }
    }

    #[inline]
    fn note_misses(&mut self, misses: usize) {
        if let Learning::Guessing(steps) = &mut self.learning {
            match steps.checked_sub((misses * MISS_STEPS) as u64) {
                Some(left) => *steps = left,
                None => self.learning = Learning::Sampling(Vec::new()),
            }
        }
    }

    /// Adds the patterns that the DFA lets through. False if it is not in use, or has given up.
    #[inline]
    fn run_dfa(
        &mut self,
        tables: &Tables,
        (regexes, observer): (&[Regex], Observer),
        haystack: Text,
        candidates: &mut Candidates,
        meter: &mut Meter,
    ) -> Result<bool, SearchError> {
        let wide = haystack.is_wide();
        let ledger = self.dfa.get_or_insert_with(|| tables.open_ledger(regexes, wide, observer));
        ledger.foresee(least_work(tables.index.unfiled.len(), haystack), observer);
        if !ledger.is_in_use() {
            return Ok(false);
        }
        let ending = Ending::of(haystack);
        let outcome = tables.dfa(regexes, wide, ending).map_err(Halt::from).and_then(|dfa| {
            let state = self.dfa_states[ending as usize].get_or_insert_with(|| DfaState::new(dfa));
            self.matched_states.clear();
            dfa.forward(state, haystack.bytes, 0, ledger.budget(), meter, |_, cache, id| {
                if self.matched_states.insert((cache.clear_count(), id)) {
                    for place in dfa.patterns(cache, id) {
                        candidates.add_unplaced(tables.shared[place], regexes.len());
                    }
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
    pub fn new(regexes: &'s [Regex], shared: &'s Shared) -> Self {
        let tuning = regexes.first().map_or(&STANDARD, |regex| regex.pattern.tuning());
        let lanes = shared.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        Self {
            regexes,
            shared,
            observer: Observer { tuning, pattern: b"" },
            lanes: lanes.unwrap_or_default(),
            candidates: Candidates::default(),
            unplanned: 0,
        }
    }

    /// Where the patterns may match `haystack`. [`Self::record`] must follow their search.
    #[inline]
    pub fn candidates(
        &mut self,
        haystack: Text,
        meter: &mut Meter,
    ) -> Result<&mut Candidates, SearchError> {
        let Self { regexes, shared, observer, lanes, candidates, unplanned } = self;
        let wide = haystack.is_wide();
        let lane = lanes[usize::from(wide)].get_or_insert_with(|| Lane::new(regexes, *observer));
        lane.index.foresee(least_work(regexes.len(), haystack), *observer);
        candidates.starts.clear();
        candidates.unplaced.clear();
        candidates.misses = 0;
        if !lane.index.is_in_use() {
            candidates.unplaced.extend(0..regexes.len());
            return Ok(candidates);
        }
        let tables = lane.tables((regexes, shared, *observer), haystack, meter)?;
        let has_run_dfa = !tables.shared.is_empty()
            && lane.run_dfa(tables, (regexes, *observer), haystack, candidates, meter)?;
        if !has_run_dfa {
            candidates.unplaced.extend_from_slice(&tables.index.unfiled);
        }
        let unkeyed = candidates.unplaced.len();
        tables.index.find(haystack, !has_run_dfa, &mut lane.seen, candidates, meter)?;
        // One pattern that has to be searched for is as likely as not the one that matches.
        lane.note_misses(candidates.misses + candidates.unplaced.len().saturating_sub(unkeyed + 1));
        candidates.settle();

        if regexes.len() > PLANS_PER_PROBE {
            let unsure = candidates.starts.iter().filter(|start| start.end.is_none());
            let searched = candidates
                .unplaced
                .iter()
                .copied()
                .chain(unsure.map(|start| start.number as usize));
            *unplanned += searched.filter(|&number| !regexes[number].plans.has(wide)).count();
            if *unplanned >= PLANS_PER_PROBE {
                let plans = std::mem::take(unplanned).min(regexes.len()) + PLANS_PER_PROBE;
                limits::has_room(plans * BYTES_PER_PLAN)
                    .then_some(())
                    .ok_or(SearchError::Memory)?;
            }
        }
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
        let mut lanes = std::mem::take(&mut self.lanes);
        for lane in lanes.iter_mut().flatten() {
            lane.matched_states = FxHashSet::default();
            let states: usize = lane.dfa_states.iter().flatten().map(DfaState::memory_usage).sum();
            lane.held.report(states + lane.seen.trim());
        }
        self.shared.idle.lock().unwrap_or_else(PoisonError::into_inner).push(lanes);
    }
}

/// The least that trying so many `patterns` can cost.
#[inline]
fn least_work(patterns: usize, haystack: Text) -> Work {
    let bytes = haystack.bytes.len();
    Work::of_search(patterns as u64 * (bytes / BEST_BYTES_PER_STEP) as u64, bytes)
}
