//! The steps that run inside a guard, where R may allocate and so may jump.
//!
//! Only [`Heap::guard`] lends a `&mut Heap` to them. A jump skips their frames, so none of those owns
//! anything, and none panics: code from outside this folder runs through [`Heap::ask`].

use std::any::Any;
use std::ffi::c_void;
use std::mem::needs_drop;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::ffi::{self, SEXP, cetype_t};
use super::recent::{Key, Recent};
use super::value::{Element, Mark};

/// Small pieces of work between two checks for an interrupt.
const TICKS_PER_CHECK: usize = 1 << 14;
const EXISTING_PER_TICK: usize = 256;
/// R's protection stack is small, so a call keeps further objects in a chain.
const MOST_ON_STACK: i32 = 64;

/// What is to be one string of a character vector.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    /// A string that R has already.
    Existing(Element<'a>),
    Text(&'a [u8], Mark),
    /// Text that the call is likely to make again, such as a word.
    Recurring(&'a [u8], Mark),
}

impl<'a> Piece<'a> {
    #[inline]
    pub fn missing() -> Self {
        Self::Existing(Element::missing())
    }

    pub fn utf8(text: &'a str) -> Self {
        Self::Text(text.as_bytes(), Mark::Utf8)
    }
}

/// R has begun a jump, which is held until the call ends.
pub struct Jumped;

/// One call's share of R's memory.
#[derive(Default)]
pub struct Heap {
    /// The call's entries on top of R's protection stack.
    on_stack: i32,
    /// The last of those once they are many: a pairlist of all that has been kept since.
    chain: Option<SEXP>,
    has_jumped: bool,
    ticks: usize,
    recent: Recent,
    /// Whether the strings being made could die before the call ends.
    is_making_temporaries: bool,
    panic: Option<Box<dyn Any + Send>>,
}

impl Heap {
    /// Runs `body`. If R jumps out of it, the jump is held, and R is called no more.
    ///
    /// # Safety
    /// `body` must own nothing that needs dropping while it calls R, and must not panic. But for
    /// [`Self::keep`], it must leave the protection stack as it found it.
    #[inline]
    pub(super) unsafe fn guard<T: Copy, F: FnOnce(&mut Self) -> T>(
        &mut self,
        body: F,
    ) -> Result<T, Jumped> {
        const { assert!(!needs_drop::<F>(), "R may jump over this, so it must own nothing") };
        struct Job<'h, F, T> {
            heap: &'h mut Heap,
            body: Option<F>,
            result: Option<T>,
        }
        unsafe extern "C-unwind" fn run<T: Copy, F: FnOnce(&mut Heap) -> T>(
            job: *mut c_void,
        ) -> SEXP {
            // SAFETY: `guard` passes its own `Job` of this type, and waits for this call.
            let job = unsafe { &mut *job.cast::<Job<F, T>>() };
            if let Some(body) = job.body.take() {
                job.result = Some(body(job.heap));
            }
            // SAFETY: R sets it before any package loads, and never again.
            unsafe { ffi::R_NilValue }
        }
        if self.has_jumped {
            return Err(Jumped);
        }
        let on_stack = self.on_stack;
        let mut job = Job { heap: self, body: Some(body), result: None };
        // SAFETY: a jump skips only `run` and `body`, which own nothing.
        let jumped = unsafe { ffi::rsregex_catch_jump(run::<T, F>, (&raw mut job).cast()) } != 0;
        let Some(result) = job.result.filter(|_| !jumped) else {
            // R has cut its stack back to where the guard began.
            self.on_stack = on_stack;
            self.has_jumped = true;
            return Err(Jumped);
        };
        if let Some(panic) = self.panic.take() {
            // What was half made is not kept, and neither are its strings.
            self.recent = Recent::default();
            resume_unwind(panic);
        }
        Ok(result)
    }

    pub(super) fn has_jumped(&self) -> bool {
        self.has_jumped
    }

    /// Runs code from outside this folder. It cannot reach R, since the heap is borrowed, and it has
    /// returned before R is called again. If it panics, the guard goes on with that when it ends.
    #[inline(always)]
    pub(super) fn ask<T>(&mut self, question: impl FnOnce() -> T) -> Option<T> {
        const { assert!(!needs_drop::<T>(), "R may jump over this, so it must own nothing") };
        match catch_unwind(AssertUnwindSafe(question)) {
            Ok(answer) => Some(answer),
            Err(panic) => {
                self.hold_panic(panic);
                None
            }
        }
    }

    #[cold]
    fn hold_panic(&mut self, panic: Box<dyn Any + Send>) {
        self.panic.get_or_insert(panic);
    }

    /// Whether something that was asked has panicked, so that what is being made is not whole.
    #[inline]
    pub(super) fn has_panicked(&self) -> bool {
        self.panic.is_some()
    }

    /// Protects `object` until the call ends.
    ///
    /// # Safety
    /// Inside a guard that has nothing else on the protection stack, for a live object.
    #[inline]
    pub(super) unsafe fn keep(&mut self, object: SEXP) -> SEXP {
        // SAFETY: `Rf_cons` protects its arguments, and the chain is on the stack.
        unsafe {
            if self.on_stack < MOST_ON_STACK {
                ffi::Rf_protect(object);
                self.on_stack += 1;
            } else if let Some(chain) = self.chain {
                ffi::SETCDR(chain, ffi::Rf_cons(object, ffi::CDR(chain)));
            } else {
                self.chain = Some(ffi::Rf_protect(ffi::Rf_cons(object, ffi::R_NilValue)));
                self.on_stack += 1;
            }
        }
        object
    }

    /// Runs `body` for an object that may be dropped, or replaced, before the call ends.
    #[inline]
    pub(super) fn temporarily(&mut self, body: impl FnOnce(&mut Self) -> SEXP) -> SEXP {
        let before = std::mem::replace(&mut self.is_making_temporaries, true);
        let object = body(self);
        self.is_making_temporaries = before;
        object
    }

    /// Counts small pieces of work, and says whether it is time to check for an interrupt.
    #[inline]
    pub(super) fn is_check_due(&mut self, ticks: usize) -> bool {
        self.ticks = self.ticks.saturating_add(ticks);
        let is_due = self.ticks >= TICKS_PER_CHECK;
        if is_due {
            self.ticks = 0;
        }
        is_due
    }

    /// Counts one small piece of work, and now and then lets R act on an interrupt.
    ///
    /// # Safety
    /// Inside a guard. R may collect garbage.
    #[inline]
    pub(super) unsafe fn tick(&mut self) {
        if self.is_check_due(1) {
            // SAFETY: the guard catches the jump.
            unsafe { ffi::R_CheckUserInterrupt() }
        }
    }

    /// The string for `piece`, which is to go in place `index`. R refuses text that holds a zero byte.
    ///
    /// # Safety
    /// Inside a guard. The caller must store the string at once, and never replace it.
    #[inline(always)]
    pub(super) unsafe fn string(&mut self, index: usize, piece: Piece) -> SEXP {
        // SAFETY: by this function's own terms, which keep each string in `recent` alive.
        unsafe {
            // Counting each string that R has already would take as long as storing it. Benchmark: `factor-replace`.
            if !matches!(piece, Piece::Existing(_)) || index % EXISTING_PER_TICK == 0 {
                self.tick();
            }
            match piece {
                Piece::Existing(element) => element.0,
                Piece::Text(bytes, mark) => new_string(bytes, mark),
                Piece::Recurring(bytes, mark) => {
                    let Some(key) = Key::of(bytes, mark) else { return new_string(bytes, mark) };
                    if let Some(string) = self.recent.get(key) {
                        return string;
                    }
                    let string = new_string(bytes, mark);
                    if !self.is_making_temporaries {
                        self.recent.insert(key, string);
                    }
                    string
                }
            }
        }
    }
}

impl Drop for Heap {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: outside a guard, just these entries of the call's are on top of the stack.
        unsafe { ffi::Rf_unprotect(self.on_stack) }
    }
}

/// # Safety
/// Inside a guard.
#[inline]
pub(super) unsafe fn new_string(bytes: &[u8], mark: Mark) -> SEXP {
    let encoding = match mark {
        Mark::Native | Mark::Ascii => cetype_t::CE_NATIVE,
        Mark::Utf8 => cetype_t::CE_UTF8,
        Mark::Latin1 => cetype_t::CE_LATIN1,
        Mark::Bytes => cetype_t::CE_BYTES,
    };
    // SAFETY: R copies the bytes, and the guard catches its errors.
    unsafe {
        let Ok(length) = i32::try_from(bytes.len()) else {
            ffi::Rf_error(c"R's strings hold at most 2^31 - 1 bytes".as_ptr())
        };
        ffi::Rf_mkCharLenCE(bytes.as_ptr().cast(), length, encoding)
    }
}
