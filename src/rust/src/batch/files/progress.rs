//! Tells the user how far a long call has got through its files.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::r::new::{self, Field};
use crate::r::{Fallible, Session};

/// The time between two reports of progress, and before the first.
const INTERVAL: Duration = Duration::from_secs(1);

pub struct Progress {
    /// Those that have been searched.
    pub bytes: AtomicU64,
    /// The one that the result has reached.
    pub source: Cell<usize>,
    sources: usize,
    /// What the report says is being done.
    activity: &'static str,
    last_report: Cell<Instant>,
}

impl Progress {
    pub fn new(activity: &'static str, sources: usize) -> Self {
        Self {
            bytes: 0.into(),
            source: 0.into(),
            sources,
            activity,
            last_report: Instant::now().into(),
        }
    }

    /// Reports if that is due.
    pub fn report(&self, session: &Session) -> Fallible<()> {
        if self.last_report.get().elapsed() < INTERVAL {
            return Ok(());
        }
        self.last_report.set(Instant::now());
        let done = [
            (c"file", Field::Number(self.source.get() as f64 + 1.0)),
            (c"files", Field::Number(self.sources as f64)),
            (c"bytes", Field::Number(self.bytes.load(Ordering::Relaxed) as f64)),
            (c"activity", Field::Text(self.activity)),
        ];
        session.hold(new::call(c"show_progress", &done)).map(drop)
    }
}
