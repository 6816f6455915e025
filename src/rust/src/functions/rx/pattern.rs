//! Patterns by themselves: checking them for `rx`, and `rx_explain` and `rx_escape`.

use std::borrow::Cow;

use rsregex_engine::{Dialect, Options, Part, Role, SearchError, describe};

use crate::batch::Watch;
use crate::input::arguments::{Flags, arguments};
use crate::input::compiled::{compile, refusal};
use crate::input::flags::first_string;
use crate::input::reading::{Reading, Survey};
use crate::input::settings::{DIALECTS, Settings, dialect_named};
use crate::input::source::Source;
use crate::r::new::{self, Field};
use crate::r::{
    Element, Failure, Fallible, Mark, NativeEncoding, NativeLocale, Piece, Session, Strings, Value,
    native_char_bytes,
};

arguments! {
    Pattern { pattern }
    Escape { x, dialect }
}

/// The text and options of one `rx()` pattern, read apart from any text to search.
fn read<'s>(
    session: &Session,
    settings: &Settings,
    pattern: Element<'s>,
) -> Fallible<(Cow<'s, [u8]>, Options)> {
    let reading = settings.reading(session, Source::NONE, &[&[pattern]])?.strictly();
    Ok((reading.argument(pattern, "regular expression")?, settings.options_for(&reading)))
}

/// The options of a pattern on native text that is not ASCII, where `\w` may take more letters.
fn options_for_any_text(
    session: &Session,
    settings: &Settings,
    pattern: Element,
) -> Fallible<Options> {
    let survey = Survey::of(session, &[&[pattern]])?.with(Mark::Native);
    Ok(settings.options_for(&Reading::for_base(survey, settings.mode(), false)))
}

/// Fails on the first pattern that is malformed.
pub fn check<'s>(
    session: &'s Session,
    Pattern { pattern: patterns }: Pattern<'s>,
) -> Fallible<Value<'s>> {
    let settings = Settings::of_rx(session, patterns)?.unwrap_or_default().with_named_groups();
    let watch = Watch::new(session);
    let all = patterns.strings(session, "pattern")?;
    for (number, &pattern) in (1..).zip(all).filter(|(_, pattern)| !pattern.is_missing()) {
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
            Err(failure) if all.len() > 1 => {
                return Err(failure.about(&format!("pattern {number}")));
            }
            compiled => _ = compiled?,
        }
        watch.check()?;
    }
    Ok(patterns)
}

/// The dialect and `ignore.case` that a pattern has under the flags of an `rx_*` function.
pub fn settle<'s>(
    session: &'s Session,
    Pattern { pattern }: Pattern,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let Options { dialect, ignore_case, .. } = Settings::of_flags(session, pattern, flags)?.options;
    let name = DIALECTS.iter().find(|named| named.1 == dialect).map_or("terr", |named| named.0);
    session.make(new::record(&[
        ("dialect", Field::Text(name)),
        ("ignore_case", Field::Flag(ignore_case)),
    ]))
}

/// The parts of a pattern as six vectors (source, meaning, depth, role, repeated, least), their pieces
/// as two (piece, part), the steps of its plan as three (title, detail, used), and why its time is not
/// linear, if it is not.
pub fn explain<'s>(
    session: &'s Session,
    Pattern { pattern }: Pattern,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let settings = Settings::of_flags(session, pattern, flags)?;
    let pattern = first_string(session, pattern, "pattern")?;
    let (source, options) = read(session, &settings, pattern)?;
    let regex = compile(session, &source, options)?;
    let parts = describe(&source, options_for_any_text(session, &settings, pattern)?)
        .or_else(|_| describe(&source, options))
        .map_err(|error| refusal(&source, options, &error))?;
    let texts = |field: fn(&Part) -> &str| session.make(new::texts(parts.iter().map(field)));
    let depths = new::integers(parts.len(), parts.iter().map(|part| part.depth as i32));
    let least = parts.iter().map(|part| part.repeat.map_or(1, |(_, least)| least as i32));
    let numbered = parts.iter().zip(1..);
    let (pieces, owners): (Vec<&str>, Vec<i32>) =
        numbered.flat_map(|(part, number)| part.pieces().map(move |piece| (piece, number))).unzip();
    let steps = regex.explain();
    let details = steps.iter().map(|step| match &step.outcome {
        Ok(clause) => clause.as_str(),
        Err(declined) => declined.0,
    });
    let used = new::logicals(steps.len(), steps.iter().map(|step| step.outcome.is_ok().into()));
    session.make(new::record(&[
        ("source", Field::Value(texts(|part| &part.source)?)),
        ("meaning", Field::Value(texts(|part| &part.meaning)?)),
        ("depth", Field::Value(session.make(depths)?)),
        ("role", Field::Value(texts(role_name)?)),
        (
            "repeated",
            Field::Value(texts(|part| &part.source[..part.repeat.map_or(0, |(at, _)| at)])?),
        ),
        ("least", Field::Value(session.make(new::integers(parts.len(), least))?)),
        ("piece", Field::Value(session.make(new::texts(pieces.iter().copied()))?)),
        ("part", Field::Value(session.make(new::integers(owners.len(), owners.iter().copied()))?)),
        ("title", Field::Value(session.make(new::texts(steps.iter().map(|step| step.title)))?)),
        ("detail", Field::Value(session.make(new::texts(details))?)),
        ("used", Field::Value(session.make(used)?)),
        ("why_not_linear", regex.why_not_linear().map_or(Field::null(), Field::Text)),
    ]))
}

fn role_name(part: &Part) -> &str {
    match part.role {
        Role::Item => "item",
        Role::Sequence => "sequence",
        Role::Opening => "opening",
        Role::Closing => "closing",
        Role::Or => "or",
        Role::Aside => "aside",
    }
}

pub fn escape<'s>(session: &'s Session, Escape { x, dialect }: Escape) -> Fallible<Value<'s>> {
    let dialect = dialect_named(session, dialect)?;
    let mut out = Strings::like(session, x)?;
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
        match element.is_missing() {
            true => out.set(index, element),
            false => out.put(index, Piece::Text(&escaped, element.mark()))?,
        }
    }
    Ok(out.finish())
}
