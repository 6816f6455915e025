//! Compiled patterns kept between calls, bounded in entries and in bytes.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::regex::held_bytes;
use crate::{Options, Regex, SyntaxError};

/// A clock cache: each new entry replaces one that has not been used since the hand last passed.
#[derive(Debug)]
pub struct Cache {
    entries: Vec<Entry>,
    by_hash: FxHashMap<u64, usize>,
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
        Self { entries: Vec::new(), by_hash: FxHashMap::default(), hand: 0, max_entries, max_bytes }
    }

    /// The compiled form of `pattern`, from the cache if it is there.
    pub fn get(&mut self, pattern: &[u8], options: Options) -> Result<Arc<Regex>, SyntaxError> {
        let hash = FxBuildHasher.hash_one((pattern, options));
        if let Some(&index) = self.by_hash.get(&hash) {
            let entry = &mut self.entries[index];
            if entry.regex.is_compiled_from(pattern, options) {
                entry.used = true;
                let regex = Arc::clone(&entry.regex);
                self.trim(self.max_entries);
                return Ok(regex);
            }
            self.remove(index);
        }
        self.trim(self.max_entries - 1);
        let regex = Arc::new(Regex::new(pattern, options)?);
        regex.report_memory(&[]);
        self.by_hash.insert(hash, self.entries.len());
        self.entries.push(Entry { hash, regex: Arc::clone(&regex), used: false });
        Ok(regex)
    }

    /// Evicts down to the bounds. One entry may pass the bound on bytes, so that a loop over one
    /// huge pattern compiles it once.
    fn trim(&mut self, max_entries: usize) {
        while self.entries.len() > max_entries
            || (self.entries.len() > 1 && held_bytes() > self.max_bytes)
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
            get(&mut cache, &format!("new{number}"));
            assert!(cache.entries.len() <= 8);
        }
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
