//! The start and end of a `.Call`: Rust's panics are caught, and R's jumps and conditions go on
//! once nothing of Rust's is left alive.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::failure::{Error, Failure, Fallible};
use super::ffi::{self, SEXP};
use super::new::{self, Field};
use super::panics;
use super::session::Session;
use super::value::Value;

/// An argument of a routine. Only R makes these, and it protects them until the routine returns.
#[repr(transparent)]
pub struct Argument(SEXP);

impl Argument {
    #[inline]
    pub fn value(self, _: &Session) -> Value<'_> {
        // SAFETY: the routine's session ends before the routine does.
        unsafe { Value::new(self.0) }
    }
}

/// What is left to do when the session has ended. Its object is no longer protected.
#[derive(Clone, Copy)]
enum Ending {
    Return(SEXP),
    /// Hand this to `deliver()`, which raises the conditions.
    Deliver(SEXP),
    /// Go on with the jump that a guard caught.
    Resume,
}

/// Runs the body of a `.Call` routine.
///
/// # Safety
/// R jumps out of this for every error, so only a routine that R has called may call it, as its
/// last act and with nothing left to drop.
#[inline]
pub unsafe fn enter(body: impl FnOnce(&Session) -> Fallible<Value>) -> SEXP {
    // SAFETY: by this function's own terms. Nothing is allocated before the object is protected
    // again or returned.
    unsafe {
        match run(body) {
            Ending::Return(value) => value,
            Ending::Deliver(outcome) => new::call_now(c"deliver", outcome),
            Ending::Resume => ffi::rsregex_resume_jump(),
        }
    }
}

#[inline]
fn run(body: impl FnOnce(&Session) -> Fallible<Value>) -> Ending {
    let session = Session::new();
    let outcome = catch_unwind(AssertUnwindSafe(|| body(&session)));
    match outcome.unwrap_or_else(|_| Err(panics::take_failure())) {
        // Whatever the body made of it, a jump that R has begun has to go on.
        _ if session.has_jumped() => Ending::Resume,
        Ok(value) if !has_more_to_say(&session) => Ending::Return(value.0),
        outcome => conclude(&session, outcome),
    }
}

#[inline]
fn has_more_to_say(session: &Session) -> bool {
    !session.warnings.borrow().is_empty() || session.original.borrow().is_some()
}

#[cold]
fn conclude(session: &Session, outcome: Fallible<Value>) -> Ending {
    let report = match (outcome, session.answer()) {
        (Ok(value), _) => report(session, value, None),
        (Err(Failure::Error(error)), _) => report(session, Value::null(), Some(&error)),
        (Err(Failure::Answered), Some(answer)) => return Ending::Return(answer.0),
        (Err(Failure::Answered | Failure::Jump), _) => {
            return conclude(session, Err(Failure::internal("a call stopped for no reason")));
        }
    };
    report.map_or(Ending::Resume, |report| Ending::Deliver(report.0))
}

/// The list that `deliver()` takes.
fn report<'s>(session: &'s Session, value: Value, error: Option<&Error>) -> Fallible<Value<'s>> {
    let warnings = session.warnings.take();
    let classes = session.make(new::texts(warnings.iter().map(|warning| warning.0)))?;
    let messages = session.make(new::texts(warnings.iter().map(|warning| &*warning.1)))?;
    let error = error.map_or(Ok(Value::null()), |error| describe(session, error))?;
    let original = session.original.take();
    session.make(new::record(&[
        ("value", Field::Value(value)),
        ("warnings", Field::Value(messages)),
        ("warning_classes", Field::Value(classes)),
        ("error", Field::Value(error)),
        ("original", original.as_deref().map_or(Field::null(), Field::Text)),
    ]))
}

/// The message and classes of an error, and the other fields of its condition.
fn describe<'s>(session: &'s Session, error: &Error) -> Fallible<Value<'s>> {
    let element = error.element.map_or(Field::null(), |element| Field::Number(element as f64));
    let mut fields = vec![("element", element)];
    if let Some(fault) = &error.fault {
        fields.push(("fault", Field::Text(&fault.message)));
        fields.push(("place", Field::Text(&fault.place)));
    }
    let fields = session.make(new::record(&fields))?;
    let classes = session.make(new::texts(error.classes.iter().copied()))?;
    session.make(new::record(&[
        ("message", Field::Text(&error.message)),
        ("classes", Field::Value(classes)),
        ("fields", Field::Value(fields)),
    ]))
}
