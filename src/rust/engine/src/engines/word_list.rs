//! The search for a pattern that is a choice of plain words, by Aho-Corasick.
//!
//! `cat|dog|b[ae]d` qualifies; `\bcat|dog` and a caseless list, with its many spellings, do not.

use aho_corasick::{AhoCorasick, AhoCorasickKind, Input, MatchKind};

use crate::common::byteset::ByteSet;
use crate::common::charset::members;
use crate::common::error::SearchError;
use crate::common::meter::{Meter, WINDOW};
use crate::common::text::{Span, Text, encode};
use crate::tree::{EmptyMatch, Node, Preference, Tree};

/// See [`is_small`].
const SMALL_LIST_BYTES: usize = 50_000;
/// The words may take this many bytes for each element of the pattern.
const BYTES_PER_ELEMENT: u64 = 24;
/// Shorter words may be too common for a vector search to pay.
const RARE_WORD_BYTES: usize = 4;
/// What setting out costs, in steps.
const START_STEPS: usize = 4;

#[derive(Debug)]
pub struct WordList {
    automaton: AhoCorasick,
    starts: ByteSet,
    longest: usize,
    count: usize,
    /// See [`pad`].
    padding: usize,
}

/// Puts a word that stands for none before a long list, and says how many it has put there.
///
/// Aho-Corasick takes quadratic time to build when nearly every state ends a word, as with numbered
/// ids. One long word that no UTF-8 holds prevents that, but only if its states are made first.
fn pad(words: &mut Vec<Vec<u8>>) -> usize {
    let is_long = words.len() > 1000;
    if is_long {
        words.insert(0, vec![0xFF; words.len() / 16]);
    }
    is_long.into()
}

/// Whether Aho-Corasick's quicker and larger form is worth building.
fn is_small(words: &[Vec<u8>]) -> bool {
    words.iter().map(Vec::len).sum::<usize>() < SMALL_LIST_BYTES
}

fn automaton(words: &[Vec<u8>], kind: MatchKind) -> Option<AhoCorasick> {
    let form = if is_small(words) { AhoCorasickKind::DFA } else { AhoCorasickKind::ContiguousNFA };
    let prefilter = words.iter().all(|word| word.len() >= RARE_WORD_BYTES);
    AhoCorasick::builder().prefilter(prefilter).match_kind(kind).kind(Some(form)).build(words).ok()
}

/// In the order of preference.
type Words = Vec<Vec<u8>>;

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
                stems.retain_mut(|stem| encode(*c, self.wide, stem));
                return Some(stems);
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
                self.bytes_left = self.bytes_left.checked_sub(stem.len() as u64 + 1)?;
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
        let words = speller.extend(vec![Vec::new()], &tree.root)?;
        // A word that starts with this byte could lose to the one that stands for none.
        let is_odd = |word: &Vec<u8>| word.first().is_none_or(|&first| first == 0xFF);
        let is_usable = !words.iter().any(is_odd) && tree.rules.empty == EmptyMatch::Allowed;
        let kind = match tree.rules.preference {
            Preference::First => MatchKind::LeftmostFirst,
            Preference::Longest => MatchKind::LeftmostLongest,
        };
        let mut words = Some(words).filter(|_| is_usable)?;
        let starts =
            words.iter().fold(ByteSet::NOTHING, |set, word| set | ByteSet::single(word[0]));
        let longest = words.iter().map(Vec::len).max()?;
        let count = words.len();
        let padding = pad(&mut words);
        Some(Self { automaton: automaton(&words, kind)?, starts, longest, count, padding })
    }

    pub fn len(&self) -> usize {
        self.count
    }

    /// The first match from `from` on.
    #[inline]
    pub fn find(
        &self,
        haystack: Text,
        mut from: usize,
        meter: &mut Meter,
    ) -> Result<Option<Span>, SearchError> {
        while from < haystack.bytes.len() {
            let stop = haystack.bytes.len().min(from + WINDOW);
            let end = haystack.bytes.len().min(stop + self.longest);
            let first = self.starts.find(&haystack.bytes[..stop], from);
            let found = self
                .automaton
                .find(Input::new(haystack.bytes).span(first..end))
                .filter(|found| found.start() < stop);
            meter.charge(START_STEPS + (found.map_or(stop, |found| found.end()) - from) / 2)?;
            let Some(found) = found else {
                from = stop;
                continue;
            };
            if found.pattern().as_usize() >= self.padding {
                return Ok(Some(Span { start: found.start(), end: found.end() }));
            }
            from = found.start() + 1;
        }
        Ok(None)
    }

    pub fn memory_usage(&self) -> usize {
        self.automaton.memory_usage()
    }
}
