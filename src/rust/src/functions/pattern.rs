//! Patterns by themselves: checking them for `rx`, and `rx_explain` and `rx_escape`.

use std::borrow::Cow;

use rsregex_engine::{Dialect, Options, Part, SearchError, describe};

use super::replace::like;
use crate::batch::Watch;
use crate::failure::{Failure, Fallible};
use crate::input::Invalid;
use crate::query::{Settings, compile, dialect_named, first_string, refusal};
use crate::r::{Element, Session, Value};

/// The text and options of one `rx()` pattern, read apart from any text to search.
fn read(
    session: &Session,
    settings: &Settings,
    pattern: Element,
) -> Fallible<(Cow<'static, [u8]>, Options)> {
    let mut reading = settings.reading(session, &[&[pattern]])?;
    (reading.invalid_native, reading.invalid_utf8) = (Invalid::Reject, Invalid::Reject);
    Ok((reading.argument(session, pattern, "regular expression")?, settings.options_for(&reading)))
}

/// Fails on the first pattern that is malformed.
pub fn check(session: &Session, [patterns]: [Value; 1]) -> Fallible<Value> {
    let (settings, watch) =
        (Settings::of_rx(session, patterns)?.unwrap_or_default(), Watch::new(session));
    for &pattern in
        patterns.strings(session, "pattern")?.iter().filter(|pattern| !pattern.is_missing())
    {
        let (source, options) = read(session, &settings, pattern)?;
        match compile(&source, options) {
            // A TERR pattern may be meant for `perl = TRUE`.
            Err(_)
                if options.dialect == Dialect::Terr
                    && compile(&source, Options { dialect: Dialect::TerrPerl, ..options })
                        .is_ok() => {}
            compiled => _ = compiled?,
        }
        watch.check()?;
    }
    Ok(patterns)
}

/// The parts of a pattern as three vectors (source, meaning, depth), its engine, and whether it is linear.
pub fn explain(session: &Session, [pattern]: [Value; 1]) -> Fallible<Value> {
    let settings = Settings::of_rx(session, pattern)?.unwrap_or_default();
    let (source, mut options) =
        read(session, &settings, first_string(session, pattern, "pattern")?)?;
    if options.dialect == Dialect::Terr && compile(&source, options).is_err() {
        options.dialect = Dialect::TerrPerl;
    }
    let regex = compile(&source, options)?;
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
    for (index, &element) in x.strings(session, "x")?.iter().enumerate() {
        let escaped = rsregex_engine::escape(element.bytes(), dialect);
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
