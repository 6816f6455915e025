//! One call from R: catching R's jumps and Rust's panics, and handing conditions back as data.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Heap, Value, constants, ffi, heap};
use crate::failure::{Error, Failure, Fallible};

#[derive(Default)]
pub struct Session {
    pub(super) kept: Cell<i32>,
    pub(super) ticks: Cell<u32>,
    warnings: RefCell<Vec<String>>,
    verify: Cell<bool>,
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
                job.result = catch_unwind(AssertUnwindSafe(|| body(Heap(job.session)))).ok();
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

    /// Drops protections until `remaining` are left.
    #[inline]
    pub(super) fn release(&self, remaining: i32) {
        // SAFETY: `kept` counts this call's entries on top of R's protection stack.
        unsafe { ffi::Rf_unprotect(self.kept.replace(remaining) - remaining) }
    }

    pub fn warn(&self, message: impl Into<String>) {
        self.warnings.borrow_mut().push(message.into());
    }

    /// The value of an option, or `NULL`.
    pub fn option(&self, name: Value) -> Value {
        // SAFETY: it looks a symbol up in a list, without allocating.
        Value(unsafe { ffi::Rf_GetOption1(name.0) })
    }

    /// Has the R wrapper compare this call with base R's, if the user has asked for that.
    pub fn offer_verification(&self) -> Fallible<()> {
        let option = self.option(constants().verify_option);
        self.verify.set(!option.is_null() && option.is_true(self)?);
        Ok(())
    }

    /// What `enter` must do once nothing of Rust's is left alive.
    fn conclude(&self, outcome: Fallible<Value>) -> Ending {
        let warnings = self.warnings.borrow();
        let (value, error) = match outcome {
            Ok(value) if warnings.is_empty() && !self.verify.get() => return Ending::Return(value),
            Ok(value) => (value, None),
            Err(Failure::Error(error)) => (Value::null(), Some(error)),
            Err(Failure::Jump) => return Ending::Resume,
        };
        let outcome = self.guard(|heap| {
            heap.keep(value);
            let text = |text: &str| heap.keep(heap.string_vector(text));
            let error =
                error.as_deref().map_or(Value::null(), |Error { class, message, element }| {
                    let element = heap
                        .keep(element.map_or(Value::null(), |element| heap.real(element as f64)));
                    heap.keep(heap.list_of(&[text(class), text(message), element]))
                });
            let warnings =
                heap.keep(heap.strings_of(warnings.iter().map(|warning| heap.text(warning))));
            heap.list_of(&[value, warnings, error, Value::of_logical(self.verify.get())])
        });
        outcome.map_or(Ending::Resume, Ending::Deliver)
    }
}

enum Ending {
    Return(Value),
    /// Hand this list of the value, warnings, error and whether to verify to `deliver()`.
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
            session.release(0);
        }
        ending
    };
    // SAFETY: no Rust value is left to drop, so R may jump from here. `call` links its argument
    // into a protected list before it allocates anything else.
    unsafe {
        match ending {
            Ending::Return(value) => value,
            Ending::Deliver(outcome) => heap::call(c"deliver", &[outcome]),
            Ending::Resume => ffi::R_ContinueUnwind(constants().unwind_token.0),
        }
    }
}
