//! Compiled patterns kept between calls, bounded in entries and in bytes.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::regex::Regex;
use crate::common::error::SyntaxError;
use crate::dialect::Options;
use crate::search::regex::held_bytes;

/// A pattern shorter than this is cheap enough to compile twice.
const CHEAP_BYTES: usize = 256;

/// A clock cache: a new entry replaces one that has not been used since the hand last passed.
///
/// Once it is full, a short pattern gets in only when it comes a second time. A stream of
/// patterns that are used once then evicts nothing, and each is freed while its memory is still
/// in the processor's cache. Benchmark: `loop-new-patterns`.
#[derive(Debug)]
pub struct Cache {
    /// The pattern last asked for, whether or not it got in.
    latest: Option<Arc<Regex>>,
    entries: Vec<Entry>,
    by_hash: FxHashMap<u64, usize>,
    /// The hashes of patterns that were turned away, each in the slot that it maps to.
    turned_away: Vec<u64>,
    hand: usize,
    max_entries: usize,
    max_bytes: usize,
}

#[derive(Debug)]
struct Entry {
    hash: u64,
    regex: Arc<Regex>,
    used: bool,
}

impl Default for Cache {
    fn default() -> Self {
        Self::new(2048, 128 << 20)
    }
}

impl Cache {
    /// An empty cache with the given bounds.
    pub fn new(max_entries: usize, max_bytes: usize) -> Self {
        let (entries, by_hash, turned_away) =
            (Vec::new(), FxHashMap::default(), vec![0; max_entries]);
        Self { latest: None, entries, by_hash, turned_away, hand: 0, max_entries, max_bytes }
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
        self.trim(self.max_entries);
        let hash = FxBuildHasher.hash_one((pattern, options));
        if let Some(&index) = self.by_hash.get(&hash) {
            let entry = &mut self.entries[index];
            if entry.regex.is_compiled_from(pattern, options) {
                entry.used = true;
                return Ok(Arc::clone(&entry.regex));
            }
            self.remove(index);
        }
        let regex = Arc::new(Regex::new(pattern, options)?);
        let must_wait = self.entries.len() == self.max_entries && pattern.len() < CHEAP_BYTES;
        if !must_wait
            || std::mem::replace(&mut self.turned_away[hash as usize % self.max_entries], hash)
                == hash
        {
            self.trim(self.max_entries - 1);
            regex.report_memory(&[]);
            self.by_hash.insert(hash, self.entries.len());
            self.entries.push(Entry { hash, regex: Arc::clone(&regex), used: false });
        }
        Ok(regex)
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
    fn a_full_cache_takes_a_pattern_in_when_it_comes_again() {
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
    fn options_tell_entries_apart() {
        let mut cache = Cache::default();
        let caseless =
            cache.get(b"a", Options { ignore_case: true, ..Options::default() }).unwrap();
        assert!(!Arc::ptr_eq(&caseless, &get(&mut cache, "a")));
    }
}
