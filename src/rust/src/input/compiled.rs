//! Compiled patterns, kept between calls.

use std::cell::RefCell;
use std::sync::Arc;

use rsregex_engine::{Cache, Encoding, Member, Options, Regex, RegexSet, Template, limits};

use crate::r::{Failure, Fallible, Session};

/// While a set is compiled, this much memory must be free for each run of so many patterns.
const PROBE_BYTES: usize = 32 << 20;
const PATTERNS_PER_PROBE: usize = 1024;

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

/// The compiled form of many patterns. `blame` adds to an error which of them is malformed.
pub fn compile_set(
    session: &Session,
    members: &[Member],
    blame: impl Fn(Failure, usize) -> Failure,
) -> Fallible<Arc<RegexSet>> {
    members.iter().try_for_each(|member| check_stack(session, member.source))?;
    if let Some(set) = CACHE.with_borrow_mut(|cache| cache.set(members)) {
        return Ok(set);
    }
    let compile = |(index, &Member { source, options, .. }): (usize, &Member)| {
        session.check_interrupt()?;
        if index % PATTERNS_PER_PROBE == PATTERNS_PER_PROBE - 1 && !limits::has_room(PROBE_BYTES) {
            return Err(Failure::memory("this many patterns"));
        }
        CACHE
            .with_borrow(|cache| cache.compile(source, options))
            .map_err(|error| blame(refusal(source, options, &error), index))
    };
    let regexes = for_each_pattern(members.iter().enumerate().map(compile))?;
    let entries = for_each_pattern(members.iter().map(|member| Ok(member.entry)))?;
    let set = Arc::new(RegexSet::with_entries(regexes, entries));
    CACHE.with_borrow_mut(|cache| cache.offer_set(&set, members));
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
