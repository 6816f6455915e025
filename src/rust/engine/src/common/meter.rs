//! Counts the work of searches, so that they can be limited, interrupted and tested for linearity.

use super::error::SearchError;
use crate::common::limits;

/// Steps between two calls of the callback: well under a millisecond of ordinary matching.
pub(crate) const POLL_STEPS: u64 = 1 << 15;

/// Bytes that a scan covers between two charges of the meter.
pub(crate) const WINDOW: usize = 1 << 20;

/// Bytes that a vector scan covers in the time of one step.
pub(crate) const BYTES_PER_STEP: usize = 32;

/// A rate is the steps for this many bytes.
pub(crate) const RATE_BYTES: u64 = 256;

/// The steps that one way of searching may take before it gives up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub steps: u64,
    /// What it earns on top for each [`RATE_BYTES`] that it reads.
    pub rate: u64,
}

impl Budget {
    pub const UNLIMITED: Self = Self { steps: u64::MAX, rate: 0 };
}

/// One thread's count of steps. A step is one instruction of the backtracker, or other work that
/// takes as long: two or three nanoseconds.
pub struct Meter<'a> {
    steps: u64,
    next_poll: u64,
    work_limit: u64,
    should_stop: &'a dyn Fn() -> bool,
}

impl<'a> Meter<'a> {
    /// A meter that calls `should_stop` now and then, and ends the search when it says so.
    pub fn new(work_limit: u64, should_stop: &'a dyn Fn() -> bool) -> Self {
        Self { steps: 0, next_poll: POLL_STEPS, work_limit, should_stop }
    }

    /// Steps counted so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Steps allowed on one text to a pattern with no linear-time guarantee.
    pub(crate) fn work_limit(&self, text_bytes: usize) -> u64 {
        self.work_limit.saturating_add(limits::WORK_PER_BYTE * text_bytes as u64)
    }

    /// Counts `steps`, and fails if a stop was asked for.
    #[inline]
    pub fn charge(&mut self, steps: usize) -> Result<(), SearchError> {
        self.steps += steps as u64;
        if self.steps < self.next_poll { Ok(()) } else { self.poll() }
    }

    /// Brings the next poll nearer for work that is not matching, and so counts against no limit.
    #[inline]
    pub fn pass(&mut self, steps: usize) -> Result<(), SearchError> {
        self.next_poll = self.next_poll.saturating_sub(steps as u64);
        self.charge(0)
    }

    #[cold]
    pub(crate) fn poll(&mut self) -> Result<(), SearchError> {
        self.next_poll = self.steps + POLL_STEPS;
        if (self.should_stop)() { Err(SearchError::Interrupted) } else { Ok(()) }
    }
}

impl Default for Meter<'_> {
    fn default() -> Self {
        Self::new(limits::DEFAULT_WORK, &|| false)
    }
}
