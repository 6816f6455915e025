//! Compiled patterns, kept between calls.

use std::cell::RefCell;
use std::sync::Arc;

use rsregex_engine::{Cache, Encoding, Options, Regex, Template, limits};

use crate::r::{Failure, Fallible, Session};

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

/// The compiled form of `source`, from the cache if it is there.
#[inline]
pub fn compile(session: &Session, source: &[u8], options: Options) -> Fallible<Arc<Regex>> {
    check_stack(session, source)?;
    CACHE
        .with_borrow_mut(|cache| cache.get(source, options))
        .map_err(|error| refusal(source, options, &error))
}

/// Walks of a pattern's tree recurse, and R cannot recover from an overflow inside Rust.
#[inline]
pub fn check_stack(session: &Session, source: &[u8]) -> Fallible<()> {
    limits::stack_bytes(source)
        .map_or(Ok(()), |bytes| session.guard(|heap| heap.check_stack(bytes)))
}

pub fn forget_patterns() {
    CACHE.take();
}

pub fn refusal(source: &[u8], options: Options, error: &rsregex_engine::SyntaxError) -> Failure {
    Failure::pattern(source, options.encoding == Encoding::Utf8, options.dialect, error)
}

/// A replacement as base R reads it.
pub fn template(source: &[u8], regex: &Regex) -> Fallible<Template> {
    Template::for_base(source, regex).map_err(|_| Failure::memory("the replacement"))
}
