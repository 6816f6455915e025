//! Compiled patterns, kept between calls.

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::Arc;

use rsregex_engine::{Cache, Encoding, Options, Regex, RegexSet, Template, limits};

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
    limits::stack_bytes(source).map_or(Ok(()), |bytes| session.check_stack(bytes))
}

pub fn forget_patterns() {
    CACHE.take();
}

/// For a trace, which must see patterns from their first search on.
pub fn replace_cache(cache: Cache) {
    CACHE.set(cache);
}

pub fn refusal(source: &[u8], options: Options, error: &rsregex_engine::SyntaxError) -> Failure {
    Failure::pattern(source, options.encoding == Encoding::Utf8, options.dialect, error)
}

/// A replacement as base R reads it.
pub fn template(source: &[u8], regex: &Regex) -> Fallible<Template> {
    Template::for_base(source, regex).map_err(|_| Failure::memory("the replacement"))
}

/// The same for many patterns. With more than one, an error says which is malformed.
pub fn compile_set(
    session: &Session,
    sources: &[Cow<[u8]>],
    options: Options,
) -> Fallible<Arc<RegexSet>> {
    sources.iter().try_for_each(|source| check_stack(session, source))?;
    let entries: Vec<u32> = (0..sources.len() as u32).collect();
    if let Some(set) = CACHE.with_borrow_mut(|cache| cache.set(sources, &entries, options)) {
        return Ok(set);
    }
    let compile = |(index, source): (usize, &Cow<[u8]>)| {
        session.check_interrupt()?;
        CACHE.with_borrow(|cache| cache.compile(source, options)).map_err(|error| {
            match refusal(source, options, &error) {
                failure if sources.len() > 1 => failure.about_pattern(index),
                failure => failure,
            }
        })
    };
    let set = Arc::new(RegexSet::new(for_each_pattern(sources.iter().enumerate().map(compile))?));
    CACHE.with_borrow_mut(|cache| cache.offer_set(&set, options));
    Ok(set)
}

/// Collects one item for each pattern.
pub fn for_each_pattern<T>(items: impl ExactSizeIterator<Item = Fallible<T>>) -> Fallible<Vec<T>> {
    let mut all = Vec::new();
    all.try_reserve_exact(items.len()).map_err(|_| Failure::memory("this many patterns"))?;
    for item in items {
        all.push(item?);
    }
    Ok(all)
}
