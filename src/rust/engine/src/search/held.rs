//! The bytes that all live patterns and sets hold. They grow as they build automata, long after the
//! cache took them in, so they report here and the cache reads the total.

use std::sync::atomic::{AtomicUsize, Ordering};

static TOTAL: AtomicUsize = AtomicUsize::new(0);

pub fn held_bytes() -> usize {
    TOTAL.load(Ordering::Relaxed)
}

/// One holder's share of the total, for as long as it lives.
#[derive(Debug, Default)]
pub struct Held(AtomicUsize);

impl Held {
    pub fn report(&self, bytes: usize) {
        if self.0.load(Ordering::Relaxed) != bytes {
            let before = self.0.swap(bytes, Ordering::Relaxed);
            TOTAL.fetch_add(bytes.wrapping_sub(before), Ordering::Relaxed);
        }
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        self.report(0);
    }
}
