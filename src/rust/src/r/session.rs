//! One call from R: catching R's jumps and Rust's panics, and handing conditions back as data.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::failure::{Error, Failure, Fallible};
use super::heap::{Counts, Heap};
use super::value::Value;
use super::{constants, ffi, heap};

#[derive(Default)]
pub struct Session {
    counts: Counts,
    /// What a masked S4 method has answered.
    answer: Cell<Option<Value>>,
    /// Each with its class.
    warnings: RefCell<Vec<(&'static str, String)>>,
    /// The function whose answer this call's is to be compared with.
    original: Cell<Option<&'static str>>,
}

impl Session {
    /// Runs `body`, which may call R. If R jumps out, so that `body` never returns, the jump is
    /// held here and the caller unwinds in the ordinary way.
    #[inline]
    pub fn guard<T, F: FnOnce(Heap) -> T>(&self, body: F) -> Fallible<T> {
        struct Job<'s, F, T> {
            session: &'s Session,
            body: Option<F>,
            result: Option<T>,
        }
        extern "C" fn run<T, F: FnOnce(Heap) -> T>(job: *mut c_void) -> ffi::Sexp {
            // SAFETY: `guard` passes its own `Job` of this type, and waits for this call.
            let job = unsafe { &mut *job.cast::<Job<F, T>>() };
            if let Some(body) = job.body.take() {
                job.result =
                    catch_unwind(AssertUnwindSafe(|| body(Heap(&job.session.counts)))).ok();
            }
            // R stores this result in the token, where an inner guard may have left a jump's value.
            // SAFETY: the token is a preserved cons cell.
            unsafe { ffi::CAR(constants().unwind_token.0) }
        }
        let mut job = Job { session: self, body: Some(body), result: None };
        // SAFETY: a jump skips only `run` and `body`, which by this module's rule own nothing then.
        let jumped = unsafe {
            ffi::rsregex_catch_jump(run::<T, F>, (&raw mut job).cast(), constants().unwind_token.0)
        };
        if jumped == 0 { job.result.ok_or_else(Failure::internal) } else { Err(Failure::Jump) }
    }

    /// Runs `body`, then drops the protection of all that it kept.
    #[inline]
    pub fn scope<T>(&self, body: impl FnOnce() -> T) -> T {
        self.counts.scope(body)
    }

    pub fn warn(&self, message: impl Into<String>) {
        self.warnings.borrow_mut().push(("simpleWarning", message.into()));
    }

    /// Warns with a class of its own, unless the call has already given this warning.
    pub fn warn_as(&self, class: &'static str, message: impl Into<String>) {
        let (warning, mut warnings) = ((class, message.into()), self.warnings.borrow_mut());
        if warnings.last() != Some(&warning) {
            warnings.push(warning);
        }
    }

    /// The value of an option, or `NULL`.
    pub fn option(&self, name: Value) -> Value {
        // SAFETY: it looks a symbol up in a list, without allocating.
        Value(unsafe { ffi::Rf_GetOption1(name.0) })
    }

    /// Whether the user has asked for answers to be compared with the originals'.
    #[inline]
    pub fn verifies(&self) -> Fallible<bool> {
        let option = self.option(constants().verify_option);
        Ok(!option.is_null() && self.guard(|heap| heap.as_logical(option))? == Some(true))
    }

    /// Begins a call that stands in for the function `name` of base R or stringi. If the package
    /// masks an S4 method for the `arguments`, that answers and the call ends.
    #[inline]
    pub fn stand_in(&self, name: &'static str, arguments: &[Value]) -> Fallible<()> {
        if !arguments.iter().all(|argument| argument.is_plain_text() || argument.is_rx()) {
            let answer = self.guard(|heap| {
                heap.keep(heap.call(c"masked_method", &[heap.keep(heap.string_vector(name))]))
            })?;
            if !answer.is_null() {
                self.answer.set(Some(answer.only_element()));
                return Err(Failure::Answered);
            }
        }
        self.original.set(self.verifies()?.then_some(name));
        Ok(())
    }

    /// What `enter` must do once nothing of Rust's is left alive.
    fn conclude(&self, outcome: Fallible<Value>) -> Ending {
        let warnings = self.warnings.borrow();
        let (value, error) = match outcome {
            Ok(value) if warnings.is_empty() && self.original.get().is_none() => {
                return Ending::Return(value);
            }
            Ok(value) => (value, None),
            Err(Failure::Error(error)) => (Value::null(), Some(error)),
            Err(Failure::Answered) => {
                return Ending::Return(self.answer.get().unwrap_or(Value::null()));
            }
            Err(Failure::Jump) => return Ending::Resume,
        };
        let outcome = self.guard(|heap| {
            heap.keep(value);
            let text = |text: &str| heap.keep(heap.string_vector(text));
            let error =
                error.as_deref().map_or(Value::null(), |Error { classes, message, element }| {
                    let element = heap
                        .keep(element.map_or(Value::null(), |element| heap.real(element as f64)));
                    let classes =
                        heap.keep(heap.strings_of(classes.iter().map(|class| heap.text(class))));
                    heap.keep(heap.list_of(&[classes, text(message), element]))
                });
            let classes =
                heap.keep(heap.strings_of(warnings.iter().map(|(class, _)| heap.text(class))));
            let warnings =
                heap.keep(heap.strings_of(warnings.iter().map(|(_, message)| heap.text(message))));
            heap.set_attribute(warnings, constants().names, classes);
            heap.list_of(&[value, warnings, error, self.original.get().map_or(Value::null(), text)])
        });
        outcome.map_or(Ending::Resume, Ending::Deliver)
    }
}

enum Ending {
    Return(Value),
    /// Hand this list of the value, warnings, error and the original to verify against to `deliver()`.
    Deliver(Value),
    /// Go on with the jump that a guard caught.
    Resume,
}

/// Runs the body of a `.Call` routine.
#[inline]
pub fn enter(body: impl FnOnce(&Session) -> Fallible<Value>) -> Value {
    let ending = {
        let session = Session::default();
        let outcome = catch_unwind(AssertUnwindSafe(|| body(&session)))
            .unwrap_or_else(|_| Err(Failure::internal()));
        let ending = session.conclude(outcome);
        if !matches!(ending, Ending::Resume) {
            session.counts.release(0);
        }
        ending
    };
    // SAFETY: no Rust value is left to drop, so R may jump from here. `call` links its argument
    // into a protected list before it allocates anything else.
    unsafe {
        match ending {
            Ending::Return(value) => value,
            Ending::Deliver(outcome) => heap::call(c"deliver", &[outcome]),
            Ending::Resume => ffi::rsregex_resume_jump(constants().unwind_token.0),
        }
    }
}
