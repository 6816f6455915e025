//! For developers: a trace of what becomes of each strategy in real calls. See `R/trace.R`.

use std::cell::RefCell;
use std::sync::Arc;

use rsregex_engine::{Admission, Cache, Change, Event, Trace, Tuning, switchable};

use crate::input::arguments::arguments;
use crate::input::compiled::replace_cache;
use crate::r::new::{self, Field};
use crate::r::{Failure, Fallible, Session, Value};

arguments! {
    Start { without }
}

thread_local! {
    static TRACE: RefCell<Arc<Trace>> = RefCell::default();
}

/// From here on patterns are compiled anew, with a trace and `without` the strategies named.
pub fn start<'s>(session: &'s Session, Start { without }: Start<'s>) -> Fallible<Value<'s>> {
    let mut admissions = Vec::new();
    for name in without.strings(session, "without")? {
        let name = String::from_utf8_lossy(name.bytes()).into_owned();
        if !switchable().any(|known| known == name) {
            let known = switchable().collect::<Vec<_>>().join(", ");
            return Err(Failure::argument(format!("'{name}' is none of {known}")));
        }
        admissions.push((name, Admission::Never));
    }
    let trace = Arc::<Trace>::default();
    TRACE.set(Arc::clone(&trace));
    replace_cache(Cache::with_tuning(Tuning {
        admissions,
        trace: Some(trace),
        ..Tuning::default()
    }));
    Ok(without)
}

/// Ends the trace, and gives its columns.
pub fn end(session: &Session) -> Fallible<Value<'_>> {
    replace_cache(Cache::default());
    let events = TRACE.take().events();
    let texts = |field: fn(&Event) -> &str| session.make(new::texts(events.iter().map(field)));
    let numbers = |field: fn(&Event) -> u64| {
        let column: Vec<f64> = events.iter().map(|event| field(event) as f64).collect();
        session.make(new::reals(&column))
    };
    session.make(new::record(&[
        ("pattern", Field::Value(texts(|event| &event.pattern)?)),
        ("strategy", Field::Value(texts(|event| event.strategy)?)),
        ("change", Field::Value(texts(|event| name_of(event.change))?)),
        ("steps", Field::Value(numbers(|event| event.steps)?)),
        ("bytes", Field::Value(numbers(|event| event.bytes)?)),
        ("reason", Field::Value(texts(|event| event.reason)?)),
    ]))
}

fn name_of(change: Change) -> &'static str {
    match change {
        Change::Declined => "declined",
        Change::TakenUp => "taken up",
        Change::SetAside => "set aside",
        Change::GivenUp => "given up",
    }
}
