//! The index of a set's literals: one Aho-Corasick pass says which patterns have all that they need.
//!
//! Each pattern is filed under its *key*, the choice of literals that tells it apart best. In a table
//! of rules such as `ACME\s+BANK` and `APEX\s+BANK` that is the name, though `BANK` may be longer: what
//! many patterns share is taken to be common in their haystacks too. Its next best choices only have
//! to have been seen. Benchmarks: `many-patterns`, `table-of-rules`.

use aho_corasick::automaton::Automaton;
use aho_corasick::nfa::{contiguous, noncontiguous};
use aho_corasick::{Anchored, dfa};
use rustc_hash::FxHashMap;

use crate::analysis::literals::{Choice, Spelling, has_caseless_letter, required_literals};
use crate::analysis::required::literal_share;
use crate::common::error::SearchError;
use crate::common::meter::{Meter, WINDOW};
use crate::engines::word_list;
use crate::search::regex::Regex;

/// Literals that start at more than this share of a text's bytes are in nearly every line.
const RARE_SHARE: f64 = 0.01;
/// The usual length of a haystack, to turn that share into the chance of holding a literal.
const USUAL_BYTES: f64 = 50.0;
/// How many choices of a pattern are looked for, its key among them.
const MOST_CHOICES: usize = 3;
/// More patterns than this with the very same literals are told apart better by a DFA.
const CROWD: usize = 16;

/// A bit for each choice that is no key. Choices may share a bit, which only lets more patterns through.
type Sightings = u128;

#[derive(Debug)]
pub struct LiteralIndex {
    automaton: Form,
    /// By their numbers in the automaton.
    literals: Vec<Literal>,
    /// The patterns that have no rare literal, and so may match any haystack.
    pub unfiled: Vec<usize>,
    /// Those of the others that are in a crowd.
    pub crowded: Vec<usize>,
}

#[derive(Debug)]
enum Form {
    Dfa(dfa::DFA),
    Compact(contiguous::NFA),
}

#[derive(Debug, Default)]
struct Literal {
    /// The choices that it is in.
    sightings: Sightings,
    /// The patterns whose key it is in.
    filed: Vec<Filed>,
}

#[derive(Clone, Copy, Debug)]
struct Filed {
    number: usize,
    needs: Sightings,
    is_crowded: bool,
}

/// One thread's memory for a pass.
#[derive(Debug, Default)]
pub struct Seen {
    keys: Vec<usize>,
    is_seen: Vec<bool>,
}

impl LiteralIndex {
    /// The index of the patterns with the given `numbers`.
    pub fn new(
        regexes: &[Regex],
        numbers: &[usize],
        wide: bool,
        meter: &mut Meter,
    ) -> Result<Self, SearchError> {
        let tree = |number: usize| &regexes[number].pattern.tree;
        let folds_case = numbers.iter().any(|&number| has_caseless_letter(&tree(number).root));
        let mut required = Vec::new();
        for &number in numbers {
            meter.pass(1000)?;
            let mut choices = required_literals(tree(number), Spelling { wide, folds_case });
            choices.retain(|choice| share(choice, wide) < RARE_SHARE);
            required.push(choices);
        }
        let best = best_choices(&required, wide);
        let mut crowds = FxHashMap::<&[&Choice], usize>::default();
        best.iter().for_each(|choices| *crowds.entry(choices).or_default() += 1);
        let mut filing = Filing::default();
        let mut unfiled = Vec::new();
        let mut crowded = Vec::new();
        for (&number, choices) in numbers.iter().zip(&best) {
            let Some((key, others)) = choices.split_first() else {
                unfiled.push(number);
                continue;
            };
            let is_crowded = crowds[&choices[..]] > CROWD;
            crowded.extend(is_crowded.then_some(number));
            let needs = others.iter().fold(0, |needs, other| needs | filing.bit_of(other));
            filing.file(key, Filed { number, needs, is_crowded });
        }
        let Filing { mut texts, mut literals, .. } = filing;
        for _ in 0..word_list::pad(&mut texts) {
            literals.insert(0, Literal::default());
        }
        let automaton = Form::new(&texts, folds_case).ok_or(SearchError::Memory)?;
        Ok(Self { automaton, literals, unfiled, crowded })
    }

    /// Appends the filed patterns that may match `haystack`, in no order and some more than once.
    #[inline]
    pub fn find(
        &self,
        haystack: &[u8],
        with_crowded: bool,
        seen: &mut Seen,
        candidates: &mut Vec<usize>,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        if self.literals.is_empty() {
            return Ok(());
        }
        let Seen { keys, is_seen } = seen;
        is_seen.resize(self.literals.len(), false);
        keys.drain(..).for_each(|key| is_seen[key] = false);
        let mut sightings = 0;
        let note = |number: usize| {
            let literal = &self.literals[number];
            sightings |= literal.sightings;
            if !literal.filed.is_empty() && !std::mem::replace(&mut is_seen[number], true) {
                keys.push(number);
            }
        };
        match &self.automaton {
            Form::Dfa(automaton) => each_occurrence(automaton, haystack, meter, note)?,
            Form::Compact(automaton) => each_occurrence(automaton, haystack, meter, note)?,
        }
        for &key in keys.iter() {
            let filed = &self.literals[key].filed;
            let may_match = |filed: &&Filed| {
                filed.needs & !sightings == 0 && (with_crowded || !filed.is_crowded)
            };
            candidates.extend(filed.iter().filter(may_match).map(|filed| filed.number));
            meter.charge(1 + filed.len() / 2)?;
        }
        Ok(())
    }

    pub fn memory_usage(&self) -> usize {
        let automaton = match &self.automaton {
            Form::Dfa(automaton) => automaton.memory_usage(),
            Form::Compact(automaton) => automaton.memory_usage(),
        };
        let own = |literal: &Literal| size_of::<Literal>() + size_of_val(&literal.filed[..]);
        automaton + self.literals.iter().map(own).sum::<usize>()
    }
}

impl Form {
    fn new(texts: &[Vec<u8>], folds_case: bool) -> Option<Self> {
        let mut builder = noncontiguous::Builder::new();
        let trie = builder.prefilter(false).ascii_case_insensitive(folds_case).build(texts).ok()?;
        match word_list::is_small(texts) {
            true => dfa::Builder::new().build_from_noncontiguous(&trie).ok().map(Self::Dfa),
            false => {
                contiguous::Builder::new().build_from_noncontiguous(&trie).ok().map(Self::Compact)
            }
        }
    }
}

/// The automaton is stepped here, since its own iterator starts a new search for each occurrence.
#[inline(always)]
fn each_occurrence(
    automaton: &impl Automaton,
    haystack: &[u8],
    meter: &mut Meter,
    mut found: impl FnMut(usize),
) -> Result<(), SearchError> {
    let mut state = automaton.start_state(Anchored::No).map_err(|_| SearchError::Memory)?;
    for window in haystack.chunks(WINDOW) {
        let mut occurrences = 0;
        for &byte in window {
            state = automaton.next_state(Anchored::No, state, byte);
            if automaton.is_match(state) {
                let count = automaton.match_len(state);
                (0..count)
                    .for_each(|index| found(automaton.match_pattern(state, index).as_usize()));
                occurrences += count;
            }
        }
        meter.charge(window.len() + 2 * occurrences)?;
    }
    Ok(())
}

fn share(choice: &Choice, wide: bool) -> f64 {
    choice.iter().map(|literal| literal_share(literal, wide)).sum()
}

/// For each pattern, the few of its choices that a haystack is least likely to hold, the best first.
fn best_choices(required: &[Vec<Choice>], wide: bool) -> Vec<Vec<&Choice>> {
    let mut users = FxHashMap::<&[u8], usize>::default();
    for literal in required.iter().flatten().flatten() {
        *users.entry(literal).or_default() += 1;
    }
    let chance = |choice: &Choice| {
        let sharers: usize = choice.iter().map(|literal| users[&literal[..]] - 1).sum();
        sharers as f64 / required.len() as f64 + USUAL_BYTES * share(choice, wide)
    };
    let mut best = Vec::new();
    for choices in required {
        let mut ranked: Vec<(f64, &Choice)> =
            choices.iter().map(|choice| (chance(choice), choice)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Beside a key, what nearly every haystack holds is not worth stopping at.
        let telling = ranked.iter().skip(1).take_while(|(chance, _)| *chance < 0.9).count();
        best.push(
            ranked.iter().take(MOST_CHOICES.min(1 + telling)).map(|&(_, choice)| choice).collect(),
        );
    }
    best
}

/// The literals of an index that is being built.
#[derive(Default)]
struct Filing<'c> {
    texts: Vec<Vec<u8>>,
    literals: Vec<Literal>,
    numbers: FxHashMap<&'c [u8], usize>,
    bits: FxHashMap<&'c Choice, Sightings>,
}

impl<'c> Filing<'c> {
    fn literal(&mut self, text: &'c [u8]) -> &mut Literal {
        let number = *self.numbers.entry(text).or_insert(self.texts.len());
        if number == self.texts.len() {
            self.texts.push(text.to_vec());
            self.literals.push(Literal::default());
        }
        &mut self.literals[number]
    }

    fn file(&mut self, key: &'c Choice, filed: Filed) {
        key.iter().for_each(|text| self.literal(text).filed.push(filed));
    }

    fn bit_of(&mut self, choice: &'c Choice) -> Sightings {
        let next = 1 << (self.bits.len() as u32 % Sightings::BITS);
        let bit = *self.bits.entry(choice).or_insert(next);
        choice.iter().for_each(|text| self.literal(text).sightings |= bit);
        bit
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::Options;

    fn index_of(sources: &[String]) -> LiteralIndex {
        let compile = |source: &String| Regex::new(source.as_bytes(), Options::default()).unwrap();
        let regexes: Vec<Regex> = sources.iter().map(compile).collect();
        let numbers: Vec<usize> = (0..sources.len()).collect();
        LiteralIndex::new(&regexes, &numbers, false, &mut Meter::default()).unwrap()
    }

    #[test]
    fn rules_are_told_apart_by_what_they_do_not_share() {
        let rule =
            |number: usize| format!(r"N{number}X\s+{}", ["PHARMACY", "RESTAURANT"][number % 2]);
        let index = index_of(&(0..100).map(rule).collect::<Vec<_>>());
        let mut candidates = Vec::new();
        let haystack = b"N4X N7X PHARMACY";
        index
            .find(haystack, true, &mut Seen::default(), &mut candidates, &mut Meter::default())
            .unwrap();
        assert_eq!(candidates, [4]);
    }

    #[test]
    fn patterns_with_no_literal_or_the_same_are_left_to_a_dfa() {
        let mut sources: Vec<String> =
            (1..30).map(|digits| format!("ID[0-9]{{{digits}}}")).collect();
        sources.push("[0-9]+".into());
        let index = index_of(&sources);
        assert_eq!((index.crowded.len(), index.unfiled), (29, vec![29]));
    }
}
