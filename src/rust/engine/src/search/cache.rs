//! Compiled patterns and sets kept between calls, bounded in entries and in bytes.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::held::held_bytes;
use super::regex::Regex;
use super::set::RegexSet;
use crate::common::error::SyntaxError;
use crate::dialect::Options;
use crate::strategy::tuning::Tuning;

/// A pattern or set shorter than this is cheap enough to compile twice.
const CHEAP_BYTES: usize = 64 << 10;
/// Up to this share of its bounds, the cache takes in whatever comes.
const OPEN_SHARE: usize = 128;

/// A clock cache: a new entry replaces one that has not been used since the hand last passed.
///
/// After the first few, a pattern or set gets in only when it comes a second time. A stream of
/// patterns that are used once then evicts nothing, and each is freed while its memory is still
/// in the processor's cache. Benchmarks: `loop-new-patterns`, `names-once`.
#[derive(Debug)]
pub struct Cache {
    /// The pattern last asked for, whether or not it got in.
    latest: Option<Arc<Regex>>,
    entries: Vec<Entry>,
    by_hash: FxHashMap<u64, usize>,
    /// The hashes of those that were lately turned away.
    turned_away: FxHashSet<u64>,
    hand: usize,
    max_entries: usize,
    max_bytes: usize,
    /// For every pattern that it compiles.
    tuning: Option<Arc<Tuning>>,
}

#[derive(Debug)]
struct Entry {
    hash: u64,
    compiled: Compiled,
    used: bool,
}

#[derive(Debug)]
enum Compiled {
    One(Arc<Regex>),
    Set(Arc<RegexSet>),
}

/// One pattern of a set, before it is compiled.
#[derive(Clone, Copy, Debug)]
pub struct Member<'p> {
    /// Its text.
    pub source: &'p [u8],
    /// How that is read.
    pub options: Options,
    /// The number of its entry.
    pub entry: u32,
}

/// The members nearly always share their options, so only those of the first are hashed.
fn hash_of_set(members: &[Member]) -> u64 {
    let options = FxBuildHasher.hash_one(members.first().map(|first| first.options));
    members
        .iter()
        .fold(options, |hash, member| FxBuildHasher.hash_one((hash, member.source, member.entry)))
}

impl Default for Cache {
    fn default() -> Self {
        Self::new(2048, 128 << 20)
    }
}

impl Cache {
    /// An empty cache with the given bounds.
    pub fn new(max_entries: usize, max_bytes: usize) -> Self {
        Self {
            latest: None,
            entries: Vec::new(),
            by_hash: FxHashMap::default(),
            turned_away: FxHashSet::default(),
            hand: 0,
            max_entries,
            max_bytes,
            tuning: None,
        }
    }

    /// An empty cache whose patterns all get `tuning`.
    pub fn with_tuning(tuning: Tuning) -> Self {
        Self { tuning: Some(Arc::new(tuning)), ..Self::default() }
    }

    /// Compiles `pattern` without keeping it, as for a set.
    #[inline]
    pub fn compile(&self, pattern: &[u8], options: Options) -> Result<Regex, SyntaxError> {
        match &self.tuning {
            None => Regex::new(pattern, options),
            Some(tuning) => Ok(Regex::new(pattern, options)?.with_tuning(Arc::clone(tuning))),
        }
    }

    /// The compiled form of `pattern`, from the cache if it is there.
    #[inline]
    pub fn get(&mut self, pattern: &[u8], options: Options) -> Result<Arc<Regex>, SyntaxError> {
        let regex =
            match self.latest.take().filter(|latest| latest.is_compiled_from(pattern, options)) {
                Some(latest) => latest,
                None => self.look_up(pattern, options)?,
            };
        Ok(Arc::clone(self.latest.insert(regex)))
    }

    fn look_up(&mut self, pattern: &[u8], options: Options) -> Result<Arc<Regex>, SyntaxError> {
        let hash = FxBuildHasher.hash_one((pattern, options));
        match self.entry(hash) {
            Some(Compiled::One(regex)) if regex.is_compiled_from(pattern, options) => {
                return Ok(Arc::clone(regex));
            }
            _ => {}
        }
        let regex = Arc::new(self.compile(pattern, options)?);
        if self.admits(hash, pattern.len()) {
            self.insert(hash, Compiled::One(Arc::clone(&regex)));
            regex.report_memory(&[]);
        }
        Ok(regex)
    }

    /// The set of these patterns, if it has been kept. The caller compiles a new one, since that can
    /// take long enough to need interrupting.
    pub fn set(&mut self, members: &[Member]) -> Option<Arc<RegexSet>> {
        let Compiled::Set(set) = self.entry(hash_of_set(members))? else { return None };
        let is_same = set.entries().iter().eq(members.iter().map(|member| &member.entry))
            && (set.regexes().iter().zip(members))
                .all(|(regex, member)| regex.is_compiled_from(member.source, member.options));
        is_same.then(|| Arc::clone(set))
    }

    /// Offers the set that was compiled from `members`.
    pub fn offer_set(&mut self, set: &Arc<RegexSet>, members: &[Member]) {
        let hash = hash_of_set(members);
        if self.admits(hash, members.iter().map(|member| member.source.len()).sum()) {
            self.insert(hash, Compiled::Set(Arc::clone(set)));
            set.regexes().iter().for_each(|regex| regex.report_memory(&[]));
        }
    }

    fn admits(&mut self, hash: u64, bytes: usize) -> bool {
        // A loop over more patterns than there is room for must still get some of them in.
        if self.turned_away.len() > 4 * self.max_entries {
            self.turned_away.clear();
        }
        let is_open = self.entries.len() <= self.max_entries / OPEN_SHARE
            && held_bytes() <= self.max_bytes / OPEN_SHARE;
        let is_back = !self.turned_away.insert(hash) && self.turned_away.remove(&hash);
        is_open || is_back || bytes >= CHEAP_BYTES
    }

    fn entry(&mut self, hash: u64) -> Option<&Compiled> {
        self.trim(self.max_entries);
        let entry = &mut self.entries[*self.by_hash.get(&hash)?];
        entry.used = true;
        Some(&entry.compiled)
    }

    fn insert(&mut self, hash: u64, compiled: Compiled) {
        if let Some(&index) = self.by_hash.get(&hash) {
            self.remove(index);
        }
        self.trim(self.max_entries - 1);
        self.by_hash.insert(hash, self.entries.len());
        self.entries.push(Entry { hash, compiled, used: false });
    }

    /// Evicts down to the bounds.
    fn trim(&mut self, max_entries: usize) {
        while self.entries.len() > max_entries
            || (!self.entries.is_empty() && held_bytes() > self.max_bytes)
        {
            self.hand = (self.hand + 1) % self.entries.len();
            if !std::mem::take(&mut self.entries[self.hand].used) {
                self.remove(self.hand);
            }
        }
    }

    fn remove(&mut self, index: usize) {
        self.by_hash.remove(&self.entries.swap_remove(index).hash);
        if let Some(moved) = self.entries.get(index) {
            self.by_hash.insert(moved.hash, index);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn get(cache: &mut Cache, pattern: &str) -> Arc<Regex> {
        cache.get(pattern.as_bytes(), Options::default()).unwrap()
    }

    #[test]
    fn a_pattern_in_use_outlives_many_new_ones() {
        let mut cache = Cache::new(8, usize::MAX);
        let kept = get(&mut cache, "kept");
        for number in 0..100 {
            assert!(Arc::ptr_eq(&kept, &get(&mut cache, "kept")));
            for pattern in [format!("new{number}"), "other".into(), format!("new{number}")] {
                get(&mut cache, &pattern);
            }
            assert!(cache.entries.len() <= 8);
        }
    }

    #[test]
    fn a_later_pattern_gets_in_when_it_comes_again() {
        let mut cache = Cache::new(2, usize::MAX);
        let [.., second, _, third] =
            ["a", "b", "c", "a", "c", "a", "c"].map(|pattern| get(&mut cache, pattern));
        assert!(Arc::ptr_eq(&second, &third));
    }

    #[test]
    fn large_patterns_are_evicted_by_size() {
        let mut cache = Cache::new(1000, 1 << 20);
        for number in 0..20 {
            get(&mut cache, &format!("{number}{}", "x".repeat(20_000)));
        }
        assert!(cache.entries.len() <= 3);
    }

    #[test]
    fn several_sets_are_kept_at_once() {
        let mut cache = Cache::default();
        let options = Options::default();
        let lists = [["a", "b"], ["b", "a"], ["a", "c"]].map(|list| {
            [0, 1].map(|entry| Member { source: list[entry as usize].as_bytes(), options, entry })
        });
        let sets = lists.map(|members| {
            assert!(cache.set(&members).is_none());
            let regexes = members.map(|member| Regex::new(member.source, options).unwrap());
            let set = Arc::new(RegexSet::new(regexes.into()));
            (0..2).for_each(|_| cache.offer_set(&set, &members));
            set
        });
        for (members, set) in lists.iter().zip(&sets) {
            assert!(Arc::ptr_eq(&cache.set(members).unwrap(), set));
        }
        let mut caseless = lists[0];
        caseless[1].options.ignore_case = true;
        assert!(cache.set(&caseless).is_none());
    }

    #[test]
    fn options_tell_entries_apart() {
        let mut cache = Cache::default();
        let caseless =
            cache.get(b"a", Options { ignore_case: true, ..Options::default() }).unwrap();
        assert!(!Arc::ptr_eq(&caseless, &get(&mut cache, "a")));
    }
}
