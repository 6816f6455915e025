//! What a panic said and where, on its way from any thread to an `rsregex_internal_error`.

use std::panic::PanicHookInfo;
use std::sync::{Mutex, PoisonError};

use super::failure::{Failure, Fault};

/// The first panic since the last was reported. Any others follow from it.
static FIRST: Mutex<Option<Fault>> = Mutex::new(None);

/// Keeps panics from the console. This library has a copy of Rust's runtime to itself, so the
/// hook is no other package's.
pub fn record_panics() {
    std::panic::set_hook(Box::new(|panic| {
        FIRST.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(|| fault(panic));
    }));
}

fn fault(panic: &PanicHookInfo) -> Fault {
    let payload = panic.payload();
    let literal = payload.downcast_ref::<&str>().copied();
    let message = literal.or_else(|| payload.downcast_ref::<String>().map(String::as_str));
    Fault {
        // R's strings cannot hold a zero byte.
        message: message.unwrap_or("no message").replace('\0', "<00>"),
        place: panic.location().map_or("an unknown place".into(), ToString::to_string),
    }
}

/// The failure for a panic that has just been caught.
#[cold]
pub(super) fn take_failure() -> Failure {
    let fault = FIRST.lock().unwrap_or_else(PoisonError::into_inner).take();
    fault.map_or_else(|| Failure::internal("a panic left no record"), Failure::of_fault)
}
