//! Many patterns at once. One pass over a text names the few that could match; only those run.
//!
//! A pattern with telling literals is found through them with Aho-Corasick, and the rest share
//! one DFA. Benchmark: `many-patterns`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use aho_corasick::{AhoCorasick, AhoCorasickKind};
use once_cell::sync::OnceCell;
use regex_automata::MatchKind;
use rustc_hash::FxHashMap;

use crate::engines::automata::dfa::{Dfa, DfaState, Purpose};
use crate::engines::automata::{has_open_last_line, lower, required};
use crate::engines::class::WINDOW;
use crate::replace::Output;
use crate::{Meter, Regex, SearchError, Span, Stepping, Template, Text, Want};

/// Shorter literals occur in too many texts to say much.
const SHORTEST_LITERAL: usize = 2;
/// Literals are cut to this length, which bounds the index and how far scans overlap.
const LONGEST_LITERAL: usize = 24;

/// Patterns in order of precedence.
#[derive(Debug)]
pub struct RegexSet {
    regexes: Vec<Regex>,
    /// For narrow and for wide text.
    indexes: [OnceCell<Index>; 2],
}

#[derive(Debug, Default)]
struct Index {
    literals: Option<AhoCorasick>,
    /// The patterns that each literal stands for.
    owners: Vec<Vec<usize>>,
    dfa: Option<Dfa>,
    /// The pattern that each of the DFA's stands for.
    in_dfa: Vec<usize>,
    /// Patterns about which the DFA says nothing when the text ends in a line break.
    need_open_last_line: Vec<usize>,
    /// Patterns that nothing rules out.
    always: Vec<usize>,
}

/// One thread's use of a [`RegexSet`].
pub struct SetSearcher<'s> {
    set: &'s RegexSet,
    dfa_states: [Option<DfaState>; 2],
    candidates: Vec<usize>,
    is_candidate: Vec<bool>,
}

impl Index {
    fn new(regexes: &[Regex], wide: bool, meter: &mut Meter) -> Result<Self, SearchError> {
        let (mut index, mut hirs) = (Self::default(), Vec::new());
        let mut owners = FxHashMap::<Vec<u8>, Vec<usize>>::default();
        for (number, regex) in regexes.iter().enumerate() {
            meter.pass(1000)?;
            let telling = |literals: &Vec<Vec<u8>>| {
                literals.iter().all(|literal| literal.len() >= SHORTEST_LITERAL)
            };
            if let Some(literals) = required::literals(&regex.tree.root, wide).filter(telling) {
                for mut literal in literals {
                    literal.truncate(LONGEST_LITERAL);
                    owners.entry(literal).or_default().push(number);
                }
            } else if let Some((hir, fidelity)) = lower::lower(&regex.tree, wide) {
                hirs.push(hir);
                index.in_dfa.push(number);
                index.need_open_last_line.extend(fidelity.needs_open_last_line.then_some(number));
            } else {
                index.always.push(number);
            }
        }
        let literals: Vec<Vec<u8>>;
        // Aho-Corasick takes quadratic time to build when nearly every state ends a literal, as
        // with numbered ids. One long literal that stands for no pattern prevents that.
        let padding = (owners.len() > 1000).then(|| (vec![0xFF; owners.len() / 16], Vec::new()));
        (literals, index.owners) = padding.into_iter().chain(owners).unzip();
        if !literals.is_empty() {
            let small = literals.iter().map(Vec::len).sum::<usize>() < 50_000;
            let kind = if small { AhoCorasickKind::DFA } else { AhoCorasickKind::ContiguousNFA };
            index.literals = Some(
                AhoCorasick::builder()
                    .kind(Some(kind))
                    .build(&literals)
                    .map_err(|_| SearchError::Memory)?,
            );
        }
        index.dfa = (!hirs.is_empty())
            .then(|| Dfa::new(&hirs, Purpose::First, MatchKind::All, None))
            .flatten();
        if index.dfa.is_none() {
            index.always.append(&mut index.in_dfa);
        }
        Ok(index)
    }
}

impl RegexSet {
    /// A set of the given patterns.
    pub fn new(regexes: Vec<Regex>) -> Self {
        Self { regexes, indexes: Default::default() }
    }

    /// The patterns.
    pub fn regexes(&self) -> &[Regex] {
        &self.regexes
    }

    /// Takes memory for searching on this thread.
    pub fn searcher(&self) -> SetSearcher<'_> {
        SetSearcher {
            set: self,
            dfa_states: [None, None],
            candidates: Vec::new(),
            is_candidate: vec![false; self.regexes.len()],
        }
    }
}

impl SetSearcher<'_> {
    /// Fills `candidates`, in order, with the patterns that may match `text`.
    fn shortlist(&mut self, text: Text, meter: &mut Meter) -> Result<(), SearchError> {
        let lane = usize::from(text.wide);
        let index = self.set.indexes[lane]
            .get_or_try_init(|| Index::new(&self.set.regexes, text.wide, meter))?;
        self.candidates.drain(..).for_each(|number| self.is_candidate[number] = false);
        let mut add = |number: usize| {
            if !std::mem::replace(&mut self.is_candidate[number], true) {
                self.candidates.push(number);
            }
        };
        index.always.iter().copied().for_each(&mut add);
        if !has_open_last_line(text) {
            index.need_open_last_line.iter().copied().for_each(&mut add);
        }
        for start in (0..text.bytes.len()).step_by(WINDOW) {
            let window = &text.bytes[start..text.bytes.len().min(start + WINDOW + LONGEST_LITERAL)];
            for found in
                index.literals.iter().flat_map(|literals| literals.find_overlapping_iter(window))
            {
                let owners = &index.owners[found.pattern().as_usize()];
                owners.iter().copied().for_each(&mut add);
                meter.pass(owners.len())?;
            }
            meter.pass(window.len())?;
        }
        if let Some(dfa) = &index.dfa {
            let state = self.dfa_states[lane].get_or_insert_with(|| DfaState::new(dfa));
            dfa.forward(state, text.bytes, 0, meter, |_, patterns| {
                patterns.iter().for_each(|pattern| add(index.in_dfa[pattern]));
                true
            })?;
        }
        self.candidates.sort_unstable();
        Ok(())
    }

    /// Calls `found` with each pattern that matches `text`, in order, until it returns false.
    pub fn matching(
        &mut self,
        text: Text,
        meter: &mut Meter,
        mut found: impl FnMut(usize) -> Result<bool, SearchError>,
    ) -> Result<(), SearchError> {
        self.shortlist(text, meter)?;
        for &number in &self.candidates {
            meter.pass(16)?;
            if self.set.regexes[number].searcher().is_match(text, meter)? && !found(number)? {
                break;
            }
        }
        Ok(())
    }

    /// Appends `text` with the matches of all patterns replaced in one pass: the leftmost wins,
    /// then the earlier pattern. `template_of` gets each winner's number and gives its template.
    /// With no match it appends nothing and gives false.
    pub fn replace<'t>(
        &mut self,
        text: Text,
        mut template_of: impl FnMut(usize) -> &'t Template,
        bytes: &mut Vec<u8>,
        meter: &mut Meter,
    ) -> Result<bool, SearchError> {
        self.shortlist(text, meter)?;
        let regexes = &self.set.regexes;
        // Each pattern's next match, and where the search that found it began.
        let mut upcoming = BinaryHeap::new();
        let search = |number: usize, from: usize, meter: &mut Meter| {
            meter.pass(16)?;
            let found = regexes[number].searcher().scan(text, Want::Span, meter).find(from)?;
            Ok::<_, SearchError>(
                found.map(|Span { start, end }| Reverse((start, number, end, from))),
            )
        };
        for &number in &self.candidates {
            upcoming.extend(search(number, 0, meter)?);
        }
        let (mut out, mut copied, mut from) = (Output::new(bytes), None, 0);
        while let Some(Reverse((start, number, end, began))) = upcoming.pop() {
            let span = Span { start, end };
            if start < from && began < from {
                upcoming.extend(search(number, from, meter)?);
                continue;
            }
            // As in `gsub`, an empty match that touches the previous one inserts nothing.
            if copied < Some(end) {
                out.append(text.bytes.get(copied.unwrap_or(0)..start).unwrap_or_default(), meter)?;
                copied = Some(end);
                let (template, mut searcher) = (template_of(number), regexes[number].searcher());
                let mut scan = searcher.scan(text, template.want(), meter);
                if template.want() == Want::Groups {
                    scan.find(began)?;
                }
                template.expand(&mut scan, span, &mut out)?;
            }
            let Some(next) = Stepping::Replace.next_start(span, text) else { break };
            from = next.max(text.next(from).min(text.bytes.len()));
            upcoming.extend(search(number, from, meter)?);
        }
        copied.map_or(Ok(false), |copied| out.append(&text.bytes[copied..], meter).map(|()| true))
    }
}
