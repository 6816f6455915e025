//! Names, in one pass over a text, the few patterns of a set that could match it.
//!
//! A pattern with telling literals is found through them with Aho-Corasick. The rest share one
//! DFA, which is earned and given up as a single pattern's is; without it each of them is tried.
//! So are all the patterns until that has cost what the index does.
//! Benchmarks: `many-patterns`, `gap-many-patterns`.

use std::sync::atomic::{AtomicI64, Ordering};

use aho_corasick::AhoCorasick;
use once_cell::sync::OnceCell;
use regex_automata::MatchKind;
use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use crate::common::error::SearchError;
use crate::common::meter::{Meter, WINDOW};
use crate::common::text::Text;
use crate::engines::automata::dfa::{Dfa, DfaState, Purpose};
use crate::engines::automata::lower::{Ending, lower};
use crate::engines::{landmarks, word_list};
use crate::search::held::Held;
use crate::search::regex::Regex;
use crate::strategy::ledger::{Ledger, Terms, Work};
use crate::strategy::prices::{landmark_terms, shared_dfa_terms};

/// With no more patterns than this, trying each is as quick.
const FEW_PATTERNS: usize = 3;
/// It is for three times as many on a text this long, where their vector scans outrun the index.
const LONG_TEXT: usize = 1024;
/// What trying a pattern costs beside reading the text.
const TRY_STEPS: usize = 12;
/// Literals are cut to this length, which bounds the index and how far scans overlap.
const LONGEST_LITERAL: usize = 24;

/// What all threads share about some patterns of a set.
#[derive(Debug)]
pub struct Index {
    numbers: Vec<usize>,
    /// The steps that may still be spent on trying each pattern, before the tables have paid.
    unearned: AtomicI64,
    held: [Held; 2],
    /// For narrow and for wide text.
    tables: [OnceCell<Tables>; 2],
}

#[derive(Debug)]
struct Tables {
    literals: Option<AhoCorasick>,
    /// The patterns that each literal stands for.
    owners: Vec<Vec<usize>>,
    /// The patterns with no telling literals.
    others: Vec<usize>,
    terms: Terms,
    /// For those, and for each way in which a text can end.
    dfas: [OnceCell<Option<Dfa>>; 3],
}

/// One thread's use of an [`Index`].
pub struct Shortlist<'s> {
    regexes: &'s [Regex],
    index: &'s Index,
    /// For narrow and for wide text.
    lanes: [(Ledger, [Option<Box<DfaState>>; 3]); 2],
    candidates: Vec<usize>,
    is_candidate: Vec<bool>,
}

impl Index {
    pub fn new(regexes: &[Regex], numbers: Vec<usize>) -> Self {
        // Each pattern would soon build landmarks of its own, for twice as much.
        let prices =
            numbers.iter().map(|&number| landmark_terms(&regexes[number].pattern.facts).price / 2);
        let unearned = AtomicI64::new(prices.sum::<u64>() as i64);
        Self { numbers, unearned, held: Default::default(), tables: Default::default() }
    }
}

impl Tables {
    fn new(
        regexes: &[Regex],
        numbers: &[usize],
        wide: bool,
        meter: &mut Meter,
    ) -> Result<Self, SearchError> {
        let (mut owners, mut others) = (FxHashMap::<Vec<u8>, Vec<usize>>::default(), Vec::new());
        for &number in numbers {
            meter.pass(1000)?;
            let Some(literals) = landmarks::rare_literals(&regexes[number].pattern.tree.root, wide)
            else {
                others.push(number);
                continue;
            };
            for mut literal in literals {
                literal.truncate(LONGEST_LITERAL);
                owners.entry(literal).or_default().push(number);
            }
        }
        let (literals, owners): (Vec<Vec<u8>>, Vec<_>) = owners.into_iter().unzip();
        let build = || {
            word_list::automaton(literals, aho_corasick::MatchKind::Standard)
                .ok_or(SearchError::Memory)
        };
        Ok(Self {
            literals: (!owners.is_empty()).then(build).transpose()?,
            owners,
            terms: shared_dfa_terms(others.iter().map(|&number| &regexes[number].pattern), wide),
            others,
            dfas: Default::default(),
        })
    }

    fn dfa(&self, regexes: &[Regex], wide: bool, ending: Ending) -> Option<&Dfa> {
        let build = || {
            let lowered = |&number: &usize| lower(&regexes[number].pattern.tree, wide, ending);
            // One that cannot be translated matches everywhere.
            let hirs: Vec<_> = self
                .others
                .iter()
                .map(|number| lowered(number).map_or_else(Hir::empty, |(hir, _)| hir))
                .collect();
            Dfa::new(&hirs, Purpose::First, MatchKind::All)
        };
        self.dfas[ending as usize].get_or_init(build).as_ref()
    }
}

impl<'s> Shortlist<'s> {
    pub fn new(regexes: &'s [Regex], index: &'s Index) -> Self {
        Self {
            regexes,
            index,
            lanes: Default::default(),
            candidates: Vec::new(),
            is_candidate: vec![false; regexes.len()],
        }
    }

    /// Has `search` try the patterns that may match `text`, in order, and notes what that cost.
    pub fn with_candidates<T>(
        &mut self,
        text: Text,
        meter: &mut Meter,
        search: impl FnOnce(&[usize], &mut Meter) -> Result<T, SearchError>,
    ) -> Result<T, SearchError> {
        let Self { regexes, index, lanes, candidates, is_candidate } = self;
        if index.numbers.len() <= FEW_PATTERNS * if text.bytes.len() < LONG_TEXT { 1 } else { 3 } {
            return search(&index.numbers, meter);
        }
        let offered = index.numbers.len() * (TRY_STEPS + text.bytes.len() / 2);
        if index.unearned.load(Ordering::Relaxed) > 0
            && index.unearned.fetch_sub(offered as i64, Ordering::Relaxed) > offered as i64
        {
            return search(&index.numbers, meter);
        }
        let build = || {
            let tables = Tables::new(regexes, &index.numbers, text.is_wide(), meter)?;
            index.held[usize::from(text.is_wide())]
                .report(tables.literals.as_ref().map_or(0, AhoCorasick::memory_usage));
            Ok::<_, SearchError>(tables)
        };
        let tables = index.tables[usize::from(text.is_wide())].get_or_try_init(build)?;
        candidates.drain(..).for_each(|number| is_candidate[number] = false);
        let mut add = |number: usize| {
            if !std::mem::replace(&mut is_candidate[number], true) {
                candidates.push(number);
            }
        };
        for start in (0..text.bytes.len()).step_by(WINDOW) {
            let window = &text.bytes[start..text.bytes.len().min(start + WINDOW + LONGEST_LITERAL)];
            let Some(literals) = &tables.literals else { break };
            for found in literals.find_overlapping_iter(window) {
                let owners = word_list::item_of(literals, found, &tables.owners);
                let owners = owners.map_or(&[][..], Vec::as_slice);
                owners.iter().copied().for_each(&mut add);
                meter.pass(owners.len())?;
            }
            meter.pass(window.len())?;
        }
        let ((ledger, states), before) = (&mut lanes[usize::from(text.is_wide())], meter.steps());
        let (ending, mut is_sifted) = (Ending::of(text), false);
        if let Some(dfa) = ledger
            .is_active(tables.terms)
            .then(|| tables.dfa(regexes, text.is_wide(), ending))
            .flatten()
        {
            let state = states[ending as usize].get_or_insert_with(|| Box::new(DfaState::new(dfa)));
            let budget = ledger.budget(tables.terms);
            let sifted = dfa.forward(state, text.bytes, 0, budget, meter, |_, cache, id| {
                dfa.patterns(cache, id).for_each(|pattern| add(tables.others[pattern]));
                true
            });
            is_sifted = sifted?.is_ok();
        }
        if !is_sifted {
            tables.others.iter().copied().for_each(&mut add);
            if ledger.is_active(tables.terms) {
                ledger.give_up();
            }
        }
        candidates.sort_unstable();
        let found = search(candidates, meter)?;
        ledger.record(Work::new(meter.steps() - before, text.bytes.len()), tables.terms);
        Ok(found)
    }
}
