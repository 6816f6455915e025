//! `grepRaw`: the matches in a raw vector. R code cuts the values out.

use rsregex_engine::{Dialect, Meter, Regex, SearchError, Span, Text, Want};

use super::locate::{fill_pairs, with_lengths};
use crate::batch::metered;
use crate::failure::{Failure, Fallible};
use crate::input::{Reading, Survey, is_utf8};
use crate::query::{Settings, compile, first_string, flag};
use crate::r::{Session, Value};

/// A logical argument as the running R reads it, for wrappers that need one in R code.
pub fn read_flag(session: &Session, [value, name]: [Value; 2]) -> Fallible<Value> {
    let set = flag(
        session,
        value,
        &String::from_utf8_lossy(first_string(session, name, "name")?.bytes()),
    )?;
    Ok(Value::of_logical(set))
}

/// The starts and lengths of the matches from `offset` on. `like` is the pattern as it was given.
pub fn grep_raw(
    session: &Session,
    [pattern, x, offset, ignore_case, fixed, all, like]: [Value; 7],
) -> Fallible<Value> {
    let flags = [flag(session, ignore_case, "ignore.case")?, false, flag(session, fixed, "fixed")?];
    let (settings, all) = (Settings::new(session, like, flags, true)?, all.is_true(session)?);
    let (pattern, bytes) = (pattern.raw(session, "pattern")?, x.raw(session, "x")?);
    if bytes.len() > i32::MAX as usize {
        return Err(Failure::argument("'x' is longer than the limit of 2^31 - 1 bytes"));
    }
    let skipped = offset.number(session)?.map_or(0, |offset| offset as usize - 1).min(bytes.len());
    let regex = compile(
        pattern,
        settings.options_for(&Reading::for_base(Survey::default(), settings.mode(), true)),
    )?;
    let text = Text { bytes: &bytes[skipped..], wide: regex.reads_utf8() };
    if text.wide && !is_utf8(text.bytes) {
        return Err(Failure::encoding(
            "'x' is invalid UTF-8, which this pattern needs".into(),
            None,
        ));
    }
    let never_matches = settings.options.dialect == Dialect::Fixed && pattern.is_empty();
    let spans = if never_matches {
        Vec::new()
    } else {
        metered(session, regex.is_linear(), |meter| find(session, &regex, text, all, meter))?
    };
    let position = |span: &Span| [(skipped + span.start + 1) as i32, span.range().len() as i32];
    session.guard(|heap| fill_pairs(with_lengths(heap, spans.len()), spans.iter().map(position)))
}

fn find(
    session: &Session,
    regex: &Regex,
    text: Text,
    all: bool,
    meter: &mut Meter,
) -> Result<Vec<Span>, SearchError> {
    let (mut searcher, mut spans, mut from) = (regex.searcher(), Vec::new(), 0);
    let mut scan = searcher.scan(text, Want::Span, meter);
    while let Some(span) = scan.find(from)? {
        spans.try_reserve(1)?;
        spans.push(span);
        if all && span.end == from {
            // An empty match that needs the start of the text cannot recur.
            let shifted = [b" ", text.bytes].concat();
            if from > 0
                || searcher
                    .scan(Text { bytes: &shifted, ..text }, Want::Span, meter)
                    .find(1)?
                    .is_some_and(|span| span.end == 1)
            {
                session
                    .warn("pattern matches an empty string infinitely, returning first match only");
            }
            break;
        }
        from = span.end;
        if !all || from == text.bytes.len() {
            break;
        }
    }
    Ok(spans)
}
