//! The index of a set: one pass over a haystack finds the keys of its patterns, and so which of them
//! may match and where. Benchmarks: `many-patterns`, `table-of-rules`, `every-term`.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::filing::{Filing, Place, file_all};
use crate::analysis::literals::has_caseless_letter;
use crate::analysis::stretch::Stretch;
use crate::common::error::SearchError;
use crate::common::limits;
use crate::common::meter::Meter;
use crate::common::text::{Text, is_continuation};
use crate::engines::glance::{FirstStep, Glance, GlanceWriter, Glances};
use crate::engines::keys::{Key, KeyFinder};
use crate::search::regex::Regex;

/// More patterns than this under one key, with the same needs, are told apart better by a DFA.
const CROWD: usize = 16;
/// A pattern that could start further than this before its key searches the haystack for itself.
const LONGEST_LEAD: usize = 32;
/// So do all, in a haystack with more keys or starts than this.
const MOST_NOTED: usize = 1 << 22;
const GLANCE_STEPS: usize = 6;
/// What building an index takes for each pattern, at the most.
const BYTES_PER_PATTERN: usize = 1 << 10;

/// A bit for each piece that is needed beside a key. Pieces may share a bit, which only lets more
/// patterns through.
type Sightings = u128;

/// A start at which one pattern may match.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub at: usize,
    pub number: u32,
    /// Whether it is known to match there, and where that match ends if that is known too.
    pub is_sure: bool,
    pub end: Option<usize>,
}

/// Where the patterns of a set may match one haystack. No pattern is in both lists.
#[derive(Debug, Default)]
pub struct Candidates {
    pub starts: Vec<Start>,
    /// The patterns that have to be searched for, in order.
    pub unplaced: Vec<usize>,
    /// How many glances have found nothing.
    pub misses: usize,
}

#[derive(Debug)]
pub struct Index {
    finder: KeyFinder,
    /// By the numbers of their keys.
    drawers: Vec<Drawer>,
    filed: Vec<Filed>,
    glances: Glances,
    patterns: usize,
    /// The patterns that have no rare literal, and so may match any haystack.
    pub unfiled: Vec<usize>,
    /// Those of the others that are in a crowd.
    pub crowded: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
struct Drawer {
    /// The pieces that its key is one of.
    sightings: Sightings,
    filed: Range<u32>,
}

#[derive(Clone, Debug)]
struct Filed {
    needs: Sightings,
    number: u32,
    place: Place,
    is_crowded: bool,
    check: Check,
    /// Whether its match may be longer than the one that a glance finds.
    seeks_longest: bool,
}

/// How a start that a key allows is checked.
#[derive(Clone, Copy, Debug)]
enum Check {
    /// The key, of so many bytes, is the whole pattern.
    IsKey(u8),
    Glance(FirstStep),
    /// By the pattern's own engines.
    Later,
}

/// One thread's memory for a pass.
#[derive(Debug, Default)]
pub struct Seen {
    /// The start and the number of each key that has patterns.
    keys: Vec<(usize, u32)>,
    /// For each key, the number of the pass that last saw it.
    passes: Vec<u64>,
    pass: u64,
}

impl Seen {
    /// Frees what a long haystack made it allocate, and gives the bytes that are left.
    pub fn trim(&mut self) -> usize {
        self.keys.clear();
        self.keys.shrink_to(1 << 10);
        size_of_val(&self.passes[..])
    }
}

impl Index {
    /// `sample` is some haystacks of the kind that will be searched, or nothing.
    pub fn new(
        regexes: &[Regex],
        wide: bool,
        sample: &[u8],
        meter: &mut Meter,
    ) -> Result<Self, SearchError> {
        if regexes.len() > 1000 && !limits::has_room(regexes.len() * BYTES_PER_PATTERN) {
            return Err(SearchError::Memory);
        }
        let blurs_case = regexes.iter().any(|regex| has_caseless_letter(&regex.pattern.tree.root));
        let filings = file_all(regexes, blurs_case, wide, sample, meter)?;

        let mut cabinet = Cabinet::default();
        let mut writer = GlanceWriter::new(wide);
        let mut unfiled = Vec::new();
        for (number, filing) in filings.into_iter().enumerate() {
            match filing {
                Some(filing) => {
                    cabinet.file(number, &regexes[number], filing, blurs_case, &mut writer)?
                }
                None => unfiled.push(number),
            }
        }
        let Cabinet { keys, mut drawers, mut filed, .. } = cabinet;
        filed.sort_by_key(|(key, filed)| (*key, filed.needs));
        let crowds = filed.chunk_by(|one, other| (one.0, one.1.needs) == (other.0, other.1.needs));
        let crowds = crowds.filter(|crowd| crowd.len() > CROWD).flatten();
        let mut crowded: Vec<usize> = crowds.map(|(_, filed)| filed.number as usize).collect();
        crowded.sort_unstable();
        crowded.dedup();
        for (place, (key, filed)) in (0..).zip(&mut filed) {
            filed.is_crowded = crowded.binary_search(&(filed.number as usize)).is_ok();
            let range = &mut drawers[*key as usize].filed;
            *range = if range.end == 0 { place } else { range.start }..place + 1;
        }
        let filed = filed.into_iter().map(|(_, filed)| filed).collect();
        let finder = KeyFinder::new(&keys, blurs_case, wide);
        Ok(Self {
            finder,
            drawers,
            filed,
            glances: writer.finish(),
            patterns: regexes.len(),
            unfiled,
            crowded,
        })
    }

    /// Adds the filed patterns that may match `haystack` to `candidates`, in no order and some more than
    /// once. Those in a crowd are left out unless they are asked for.
    #[inline]
    pub fn find(
        &self,
        haystack: Text,
        with_crowded: bool,
        seen: &mut Seen,
        candidates: &mut Candidates,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        let Seen { keys, passes, pass } = seen;
        keys.clear();
        let mut sightings = 0;
        *pass += 1;
        passes.resize(self.drawers.len(), 0);
        self.finder.each(haystack.bytes, meter, |at, key| {
            let drawer = &self.drawers[key as usize];
            sightings |= drawer.sightings;
            let mut is_new = || std::mem::replace(&mut passes[key as usize], *pass) != *pass;
            if !drawer.filed.is_empty() && (keys.len() < MOST_NOTED || is_new()) {
                keys.try_reserve(1)?;
                keys.push((at, key));
            }
            Ok(())
        })?;

        let has_every_key = keys.len() < MOST_NOTED;
        *pass += 1;
        for &(at, key) in keys.iter() {
            let Range { start, end } = self.drawers[key as usize].filed;
            let all = &self.filed[start as usize..end as usize];
            let is_first = std::mem::replace(&mut passes[key as usize], *pass) != *pass;
            let is_placing = has_every_key && all.len() <= CROWD;
            if !is_first && !is_placing {
                continue;
            }
            for filed in all.iter().filter(|filed| {
                filed.needs & !sightings == 0 && (with_crowded || !filed.is_crowded)
            }) {
                let starts = match filed.place {
                    Place::AtStart | Place::Anywhere if !is_first => continue,
                    _ if !is_placing || candidates.starts.len() >= MOST_NOTED => None,
                    ref place => starts_for(place, haystack, at),
                };
                match starts {
                    Some(starts) => {
                        candidates.try_starts(filed, &self.glances, haystack, starts, meter)?
                    }
                    None => candidates.add_unplaced(filed.number as usize, self.patterns),
                }
            }
            meter.charge(1 + all.len() / 2)?;
        }
        Ok(())
    }

    pub fn memory_usage(&self) -> usize {
        self.finder.memory_usage()
            + self.glances.memory_usage()
            + size_of_val(&self.drawers[..])
            + size_of_val(&self.filed[..])
    }
}

/// The starts that a key at `at` allows, if they are few.
#[inline(always)]
fn starts_for(place: &Place, haystack: Text, at: usize) -> Option<Range<usize>> {
    let only = |start: Option<usize>| start.map_or(0..0, |start| start..start + 1);
    match place {
        Place::Anywhere => None,
        Place::AtStart => Some(0..1),
        Place::Before(bytes) => Some(only(at.checked_sub(*bytes as usize))),
        Place::Within(offset, lead) => {
            let least = lead.iter().copied().fold(Stretch::EMPTY, Stretch::then).least;
            let literal = at.saturating_sub(*offset as usize);
            let Some(last) = literal.checked_sub(least) else { return Some(0..0) };
            let floor = last.saturating_sub(LONGEST_LEAD);
            let read_back =
                |end, stretch: &Stretch| stretch.earliest_start(haystack.bytes, floor, end);
            let first = lead.iter().rfold(literal, read_back);
            (first > floor || floor == 0).then_some(first..last + 1)
        }
    }
}

impl Candidates {
    #[inline(always)]
    fn try_starts(
        &mut self,
        filed: &Filed,
        glances: &Glances,
        haystack: Text,
        starts: Range<usize>,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        for at in starts {
            let end = match filed.check {
                Check::IsKey(length) => Some(at + usize::from(length)),
                _ if haystack.is_wide() && is_continuation(haystack.bytes[at]) => continue,
                Check::Later => None,
                Check::Glance(first_step) => {
                    meter.charge(GLANCE_STEPS)?;
                    match glances.glance(first_step, haystack, at, meter)? {
                        Glance::Match(end) => Some(end),
                        Glance::Unsure => None,
                        Glance::NoMatch => {
                            self.misses += 1;
                            continue;
                        }
                    }
                }
            };
            self.starts.try_reserve(1)?;
            let is_sure = end.is_some();
            self.starts.push(Start {
                at,
                number: filed.number,
                is_sure,
                end: end.filter(|_| !filed.seeks_longest),
            });
        }
        Ok(())
    }

    /// The list never grows far beyond the number of `patterns`.
    #[inline]
    pub fn add_unplaced(&mut self, number: usize, patterns: usize) {
        self.unplaced.push(number);
        if self.unplaced.len() > 2 * patterns {
            self.settle_unplaced();
        }
    }

    #[inline]
    fn settle_unplaced(&mut self) {
        self.unplaced.sort_unstable();
        self.unplaced.dedup();
    }

    /// Leaves each pattern in one list.
    #[inline]
    pub fn settle(&mut self) {
        if !self.unplaced.is_empty() {
            self.settle_unplaced();
            self.starts
                .retain(|start| self.unplaced.binary_search(&(start.number as usize)).is_err());
        }
    }

    /// Each pattern once and in order, with whether it is sure to match.
    #[inline]
    pub fn patterns(&mut self) -> impl Iterator<Item = (usize, bool)> {
        self.sort_starts(|start| (start.number, !start.is_sure));
        self.starts.dedup_by_key(|start| start.number);
        let mut placed =
            self.starts.iter().map(|start| (start.number as usize, start.is_sure)).peekable();
        let mut unplaced = self.unplaced.iter().map(|&number| (number, false)).peekable();
        std::iter::from_fn(move || {
            placed
                .next_if(|next| unplaced.peek().is_none_or(|other| next < other))
                .or_else(|| unplaced.next())
        })
    }

    /// Puts the starts in the order of `key`, each once.
    #[inline]
    pub fn sort_starts<K: Ord>(&mut self, key: impl Fn(&Start) -> K) {
        if !self.starts.is_sorted_by(|one, next| key(one) < key(next)) {
            self.starts.sort_unstable_by_key(&key);
            self.starts.dedup_by_key(|start| key(start));
        }
    }
}

/// An index that is being built.
#[derive(Default)]
struct Cabinet {
    keys: Vec<Key>,
    drawers: Vec<Drawer>,
    /// Each with the number of its key.
    filed: Vec<(u32, Filed)>,
    numbers: FxHashMap<Key, u32>,
    bits: FxHashMap<Vec<Key>, Sightings>,
}

impl Cabinet {
    fn number_of(&mut self, key: Key) -> u32 {
        *self.numbers.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.drawers.push(Drawer::default());
            self.keys.len() as u32 - 1
        })
    }

    fn bit_of(&mut self, piece: Vec<Key>) -> Sightings {
        let next = 1 << (self.bits.len() as u32 % Sightings::BITS);
        let bit = self.bits.get(&piece).copied().unwrap_or(next);
        for &key in &piece {
            let number = self.number_of(key);
            self.drawers[number as usize].sightings |= bit;
        }
        self.bits.insert(piece, bit);
        bit
    }

    fn file(
        &mut self,
        number: usize,
        regex: &Regex,
        Filing { keys, place, needs }: Filing,
        blurs_case: bool,
        writer: &mut GlanceWriter,
    ) -> Result<(), SearchError> {
        let needs = needs.into_iter().fold(0, |needs, piece| needs | self.bit_of(piece));
        let is_exact = !blurs_case && matches!(place, Place::Before(0));
        let text_bytes = is_exact.then(|| regex.pattern.text_bytes()).flatten();
        let pattern = &regex.pattern;
        let check = match keys[..] {
            [key] if text_bytes == Some(key.len()) => Check::IsKey(key.len() as u8),
            _ if matches!(place, Place::Anywhere) => Check::Later,
            _ => Check::Glance(writer.add(&pattern.tree.root, pattern.facts.size as usize)?),
        };
        for key in keys {
            let filed = Filed {
                needs,
                number: number as u32,
                place: place.clone(),
                is_crowded: false,
                seeks_longest: pattern.seeks_longest(),
                check,
            };
            let key = self.number_of(key);
            self.filed.push((key, filed));
        }
        Ok(())
    }
}
