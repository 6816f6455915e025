//! One call from R: what it has made, and what it has to tell R when it ends.

use std::cell::{Cell, RefCell};

use super::constants::constants;
use super::failure::{Failure, Fallible};
use super::ffi::{self, SEXP};
use super::heap::{Heap, Jumped};
use super::imported::Imported;
use super::new;
use super::recipe::Recipe;
use super::value::{Symbol, Value};

/// Only `enter` makes one, on R's thread. What it makes is safe from collection while it lives.
pub struct Session {
    /// It is borrowed for the whole of a guard, so that guards do not nest.
    heap: RefCell<Heap>,
    /// What a masked S4 method has answered, which is kept.
    answer: Cell<Option<SEXP>>,
    /// Each with its class.
    pub(super) warnings: RefCell<Vec<(&'static str, String)>>,
    /// The function whose answer this call's is to be compared with.
    pub(super) original: RefCell<Option<String>>,
    pub(super) imported: Imported,
    pub(super) is_in_query: Cell<bool>,
}

/// An object that is safe from collection until this is dropped, which may be before the call ends.
pub struct Held(SEXP);

impl Held {
    pub fn value(&self) -> Value<'_> {
        // SAFETY: the object is preserved for as long as `self` is borrowed.
        unsafe { Value::new(self.0) }
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        // SAFETY: `hold` preserved it, and releasing neither allocates nor jumps.
        unsafe { ffi::R_ReleaseObject(self.0) }
    }
}

impl Session {
    #[inline]
    pub(super) fn new() -> Self {
        Self {
            heap: RefCell::default(),
            answer: Cell::new(None),
            warnings: RefCell::default(),
            original: RefCell::default(),
            imported: Imported::default(),
            is_in_query: Cell::new(false),
        }
    }

    /// # Safety
    /// As for [`Heap::guard`].
    #[inline]
    pub(super) unsafe fn guard<T: Copy>(&self, body: impl FnOnce(&mut Heap) -> T) -> Fallible<T> {
        // SAFETY: by this function's own terms.
        unsafe { self.heap.borrow_mut().guard(body) }.map_err(|Jumped| Failure::Jump)
    }

    /// Whether R has begun an error or an interrupt, which goes on when the call ends.
    #[inline]
    pub fn has_jumped(&self) -> bool {
        self.heap.borrow().has_jumped()
    }

    /// Makes an object that lasts for the rest of the call.
    #[inline]
    pub fn make(&self, recipe: impl Recipe) -> Fallible<Value<'_>> {
        // SAFETY: a recipe is fit for a guard, and the object is kept while the session lives.
        unsafe {
            let object = self.guard(|heap| {
                let object = recipe.make(heap);
                heap.keep(object)
            })?;
            Ok(Value::new(object))
        }
    }

    /// Makes an object that need not last, such as one batch of a connection's lines.
    pub fn hold(&self, recipe: impl Recipe) -> Fallible<Held> {
        // SAFETY: a recipe is fit for a guard, and R protects an object while it preserves it.
        let object = unsafe {
            self.guard(|heap| {
                let object = heap.temporarily(|heap| recipe.make(heap));
                if !heap.has_panicked() {
                    ffi::R_PreserveObject(object);
                }
                object
            })
        };
        object.map(Held)
    }

    /// Lets R act on Ctrl-C or a time limit.
    pub fn check_interrupt(&self) -> Fallible<()> {
        // SAFETY: the closure owns nothing.
        unsafe { self.guard(|_| ffi::R_CheckUserInterrupt()) }
    }

    /// Counts small pieces of work, and now and then checks for an interrupt.
    #[inline]
    pub fn tick(&self, ticks: usize) -> Fallible<()> {
        let is_due = self.heap.borrow_mut().is_check_due(ticks);
        if is_due { self.check_interrupt() } else { Ok(()) }
    }

    /// Raises R's error about the C stack unless this many more bytes of it are free.
    pub fn check_stack(&self, bytes: usize) -> Fallible<()> {
        // SAFETY: the closure owns nothing.
        unsafe { self.guard(|_| ffi::R_CheckStack2(bytes)) }
    }

    /// The value of an option, or `NULL`. It is kept, since R code could set another.
    #[inline]
    pub fn option(&self, name: Symbol) -> Fallible<Value<'_>> {
        // SAFETY: it looks a symbol up in a list, without allocating, and nothing else is
        // allocated before the value is kept.
        let option = unsafe { Value::new(ffi::Rf_GetOption1(name.0)) };
        if option.is_null() { Ok(option) } else { self.make(option) }
    }

    pub fn warn(&self, message: impl Into<String>) {
        self.warnings.borrow_mut().push(("simpleWarning", message.into()));
    }

    /// Warns with a class of its own, unless the call has already given this warning.
    pub fn warn_as(&self, class: &'static str, message: impl Into<String>) {
        let warning = (class, message.into());
        let mut warnings = self.warnings.borrow_mut();
        if warnings.last() != Some(&warning) {
            warnings.push(warning);
        }
    }

    /// Raises the warnings so far now, and not when the call has ended.
    pub fn raise_warnings(&self) -> Fallible<()> {
        for (class, message) in self.warnings.take() {
            self.make(new::call(
                c"warn",
                &[(c"message", new::Field::Text(&message)), (c"class", new::Field::Text(class))],
            ))?;
        }
        Ok(())
    }

    /// Whether the user has asked for answers to be compared with the originals'.
    #[inline]
    pub fn verifies(&self) -> Fallible<bool> {
        let option = self.option(constants().verify_option)?;
        // SAFETY: it takes any live object, and the closure owns nothing.
        Ok(!option.is_null() && unsafe { self.guard(|_| ffi::Rf_asLogical(option.0)) }? == 1)
    }

    /// Has this call's answer compared with that of the function `name`, if the user wants that.
    #[inline]
    pub fn verify_against(&self, name: &str) -> Fallible<()> {
        if self.verifies()? {
            self.original.replace(Some(name.into()));
        }
        Ok(())
    }

    /// Ends the call with `answer` as its value, however deep in it this is.
    pub fn answer_with(&self, answer: Value) -> Failure {
        match self.make(answer) {
            Ok(kept) => {
                self.answer.set(Some(kept.0));
                Failure::Answered
            }
            Err(failure) => failure,
        }
    }

    pub(super) fn answer(&self) -> Option<Value<'_>> {
        // SAFETY: `answer_with` has kept it.
        self.answer.get().map(|answer| unsafe { Value::new(answer) })
    }
}
