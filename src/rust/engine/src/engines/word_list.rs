//! The search for a pattern that is a choice of plain words, by Aho-Corasick.
//!
//! `cat|dog|b[ae]d` qualifies; `\bcat|dog` and a caseless list, with its many spellings, do not.

use aho_corasick::{AhoCorasick, AhoCorasickKind, Input, Match, MatchKind};

use crate::common::byteset::ByteSet;
use crate::common::charset::members;
use crate::common::error::SearchError;
use crate::common::meter::{Meter, WINDOW};
use crate::common::text::{Span, Text, encode};
use crate::tree::{EmptyMatch, Node, Preference, Tree};

/// Up to this many bytes of words, Aho-Corasick's quicker and larger form is worth building.
const SMALL_LIST_BYTES: usize = 50_000;
/// The words may take this many bytes for each element of the pattern.
const BYTES_PER_ELEMENT: u64 = 24;
/// Shorter words may be too common for a vector search to pay. Benchmark: `table-of-letters`.
const RARE_WORD_BYTES: usize = 4;
/// What setting out costs, in steps.
const START_STEPS: usize = 4;

#[derive(Debug)]
pub struct WordList {
    automaton: AhoCorasick,
    starts: ByteSet,
    longest: usize,
    /// The [`Node::Label`] that ends each word.
    labels: Vec<u32>,
}

/// An automaton of `words`, which may put one that stands for none before them.
pub fn automaton(mut words: Vec<Vec<u8>>, kind: MatchKind) -> Option<AhoCorasick> {
    // It takes quadratic time to build when nearly every state ends a word, as with numbered ids.
    // One long word that no UTF-8 holds prevents that, but only if its states are made first.
    if words.len() > 1000 {
        words.insert(0, vec![0xFF; words.len() / 16]);
    }
    let small = words.iter().map(Vec::len).sum::<usize>() < SMALL_LIST_BYTES;
    let form = if small { AhoCorasickKind::DFA } else { AhoCorasickKind::ContiguousNFA };
    let prefilter = words.iter().all(|word| word.len() >= RARE_WORD_BYTES);
    AhoCorasick::builder().prefilter(prefilter).match_kind(kind).kind(Some(form)).build(&words).ok()
}

/// What goes with the word that an [`automaton`] has found, of `items` that go with all its words.
#[inline]
pub fn item_of<'i, T>(automaton: &AhoCorasick, found: Match, items: &'i [T]) -> Option<&'i T> {
    items.get(found.pattern().as_usize().checked_sub(automaton.patterns_len() - items.len())?)
}

/// Words with their labels, in the order of preference.
type Words = Vec<(Vec<u8>, u32)>;

struct Speller {
    wide: bool,
    bytes_left: u64,
}

impl Speller {
    /// Each of `stems` continued by each word of `node`; `None` if those are not few and plain.
    fn extend(&mut self, mut stems: Words, node: &Node) -> Option<Words> {
        let choices: Vec<Node>;
        let branches = match node {
            Node::Empty => return Some(stems),
            Node::Char(c) => {
                self.bytes_left = self.bytes_left.checked_sub(stems.len() as u64)?;
                stems.retain_mut(|(stem, _)| encode(*c, self.wide, stem));
                return Some(stems);
            }
            Node::Label(label) => {
                return Some(stems.into_iter().map(|(stem, _)| (stem, *label)).collect());
            }
            Node::Concat(parts) => {
                return parts.iter().try_fold(stems, |stems, part| self.extend(stems, part));
            }
            Node::Alternate(branches) => branches,
            Node::Class(set) => {
                choices = members(set.class()).take(257).map(Node::Char).collect();
                Some(&choices).filter(|choices| choices.len() <= 256)?
            }
            _ => return None,
        };
        let mut words = Vec::new();
        for stem in stems {
            for branch in branches {
                self.bytes_left = self.bytes_left.checked_sub(stem.0.len() as u64 + 1)?;
                words.append(&mut self.extend(vec![stem.clone()], branch)?);
            }
        }
        Some(words)
    }
}

impl WordList {
    /// `size` is the number of elements in the pattern.
    pub fn new(tree: &Tree, size: u64, wide: bool) -> Option<Self> {
        let mut speller = Speller { wide, bytes_left: BYTES_PER_ELEMENT * size };
        let (words, labels): (Vec<_>, _) =
            speller.extend(vec![(Vec::new(), 0)], &tree.root)?.into_iter().unzip();
        // A word that starts with this byte could lose to the one that stands for none.
        let is_odd = |word: &Vec<u8>| word.first().is_none_or(|&first| first == 0xFF);
        let is_usable = !words.iter().any(is_odd) && tree.rules.empty == EmptyMatch::Allowed;
        let kind = match tree.rules.preference {
            Preference::First => MatchKind::LeftmostFirst,
            Preference::Longest => MatchKind::LeftmostLongest,
        };
        let words = Some(words).filter(|_| is_usable)?;
        let starts =
            words.iter().fold(ByteSet::NOTHING, |set, word| set | ByteSet::single(word[0]));
        let longest = words.iter().map(Vec::len).max()?;
        Some(Self { automaton: automaton(words, kind)?, starts, longest, labels })
    }

    /// The first match from `from` on, and its label.
    #[inline]
    pub fn find(
        &self,
        text: Text,
        mut from: usize,
        meter: &mut Meter,
    ) -> Result<Option<(Span, u32)>, SearchError> {
        while from < text.bytes.len() {
            let stop = text.bytes.len().min(from + WINDOW);
            let end = text.bytes.len().min(stop + self.longest);
            let first = self.starts.find(&text.bytes[..stop], from);
            let found = self
                .automaton
                .find(Input::new(text.bytes).span(first..end))
                .filter(|found| found.start() < stop);
            meter.charge(START_STEPS + (found.map_or(stop, |found| found.end()) - from) / 2)?;
            match found.map(|found| (found, item_of(&self.automaton, found, &self.labels))) {
                Some((found, Some(&label))) => {
                    return Ok(Some((Span { start: found.start(), end: found.end() }, label)));
                }
                Some((padding, None)) => from = padding.start() + 1,
                None => from = stop,
            }
        }
        Ok(None)
    }

    pub fn memory_usage(&self) -> usize {
        self.automaton.memory_usage() + size_of_val(&self.labels[..])
    }
}
