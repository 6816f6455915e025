//! Patterns by themselves: checking them for `rx`, and `rx_explain` and `rx_escape`.

use std::borrow::Cow;

use rsregex_engine::{Dialect, Options, Part, SearchError, describe};

use crate::batch::Watch;
use crate::input::compiled::{compile, refusal};
use crate::input::flags::first_string;
use crate::input::settings::{DIALECTS, Settings, dialect_named};
use crate::output::vectors::like;
use crate::r::{
    Element, Failure, Fallible, Mark, NativeEncoding, NativeLocale, Session, Value,
    native_char_bytes,
};

/// The text and options of one `rx()` pattern, read apart from any text to search.
fn read(
    session: &Session,
    settings: &Settings,
    pattern: Element,
) -> Fallible<(Cow<'static, [u8]>, Options)> {
    let reading = settings.reading(session, &[&[pattern]])?.strictly();
    Ok((reading.argument(pattern, "regular expression")?, settings.options_for(&reading)))
}

/// Fails on the first pattern that is malformed.
pub fn check(session: &Session, [patterns]: [Value; 1]) -> Fallible<Value> {
    let (settings, watch) =
        (Settings::of_rx(session, patterns)?.unwrap_or_default(), Watch::new(session));
    for &pattern in
        patterns.strings(session, "pattern")?.iter().filter(|pattern| !pattern.is_missing())
    {
        let (source, options) = read(session, &settings, pattern)?;
        match compile(session, &source, options) {
            // A TERR pattern may be meant for `perl = TRUE`.
            Err(_)
                if options.dialect == Dialect::Terr
                    && compile(
                        session,
                        &source,
                        Options { dialect: Dialect::TerrPerl, ..options },
                    )
                    .is_ok() => {}
            compiled => _ = compiled?,
        }
        watch.check()?;
    }
    Ok(patterns)
}

/// The dialect and `ignore.case` that a pattern has under the flags of an `rx_*` function.
pub fn settle(session: &Session, [pattern, flags @ ..]: [Value; 4]) -> Fallible<Value> {
    let Options { dialect, ignore_case, .. } = Settings::of_flags(session, pattern, flags)?.options;
    let name = DIALECTS.iter().find(|named| named.1 == dialect).map_or("terr", |named| named.0);
    session.guard(|heap| {
        heap.list_of(&[heap.keep(heap.string_vector(name)), Value::of_logical(ignore_case)])
    })
}

/// The parts of a pattern as three vectors (source, meaning, depth), its engine, and whether it is linear.
pub fn explain(session: &Session, [pattern, flags @ ..]: [Value; 4]) -> Fallible<Value> {
    let settings = Settings::of_flags(session, pattern, flags)?;
    let (source, mut options) =
        read(session, &settings, first_string(session, pattern, "pattern")?)?;
    if options.dialect == Dialect::Terr && compile(session, &source, options).is_err() {
        options.dialect = Dialect::TerrPerl;
    }
    let regex = compile(session, &source, options)?;
    let (parts, engine) = (
        describe(&source, options).map_err(|error| refusal(&source, options, &error))?,
        regex.describe_engine(),
    );
    session.guard(|heap| {
        let texts = |field: fn(&Part) -> &str| {
            heap.keep(heap.strings_of(parts.iter().map(|part| heap.text(field(part)))))
        };
        heap.list_of(&[
            texts(|part| &part.source),
            texts(|part| &part.meaning),
            heap.keep(heap.integers(parts.len()).fill(parts.iter().map(|part| part.depth as i32))),
            heap.keep(heap.string_vector(engine)),
            Value::of_logical(regex.is_linear()),
        ])
    })
}

pub fn escape(session: &Session, [x, dialect]: [Value; 2]) -> Fallible<Value> {
    let (dialect, out) = (dialect_named(session, dialect)?, like(session, x)?);
    let native = NativeLocale::current(session)?.encoding;
    for (index, &element) in x.strings(session, "x")?.iter().enumerate() {
        let is_multibyte = native == NativeEncoding::MultiByte && element.mark() == Mark::Native;
        let char_bytes =
            |rest: &[u8]| is_multibyte.then(|| native_char_bytes(rest)).flatten().unwrap_or(1);
        let escaped = rsregex_engine::escape(element.bytes(), dialect, char_bytes)
            .map_err(|error| Failure::search(error, index))?;
        if escaped.len() > i32::MAX as usize {
            return Err(Failure::search(SearchError::ResultTooLong, index));
        }
        session.guard(|heap| {
            out.set(
                index,
                if element.is_missing() { element } else { heap.string(&escaped, element.mark()) },
            )
        })?;
    }
    Ok(out.value)
}
