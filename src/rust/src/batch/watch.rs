//! What ends a search early: an interrupt, or the work limit.

use std::cell::Cell;
use std::time::Instant;

use rsregex_engine::{Meter, SearchError, limits};
use rsregex_threads::CHECK_INTERVAL;

use crate::input::flags::count_option;
use crate::r::{Failure, Fallible, Session, constants};

/// Checks for an interrupt on R's thread, but not more often than is worth while.
pub struct Watch<'s> {
    session: &'s Session,
    last_check: Cell<Option<Instant>>,
}

impl<'s> Watch<'s> {
    pub fn new(session: &'s Session) -> Self {
        Self { session, last_check: Cell::new(None) }
    }

    pub fn should_stop(&self) -> bool {
        if self.last_check.get().is_none_or(|last| last.elapsed() > CHECK_INTERVAL) {
            // The session remembers the jump.
            _ = self.session.check_interrupt();
            self.last_check.set(Some(Instant::now()));
        }
        self.session.has_jumped()
    }

    pub fn check(&self) -> Fallible<()> {
        if self.should_stop() { Err(Failure::Jump) } else { Ok(()) }
    }
}

/// The steps that a pattern with no linear-time guarantee may take on one text.
#[inline]
pub fn work_limit(session: &Session, linear: bool) -> Fallible<u64> {
    let option = if linear {
        None
    } else {
        count_option(session, constants().work_limit_option, "rsregex.work_limit")?
    };
    Ok(option.map_or(limits::DEFAULT_WORK, |limit| limit as u64))
}

/// Runs the search of a single text on R's thread.
#[inline]
pub fn metered<T>(
    session: &Session,
    linear: bool,
    search: impl FnOnce(&mut Meter) -> Result<T, SearchError>,
) -> Fallible<T> {
    let watch = Watch::new(session);
    search(&mut Meter::new(work_limit(session, linear)?, &|| watch.should_stop()))
        .map_err(|error| Failure::search(error, 0))
}
