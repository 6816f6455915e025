//! `grepRaw`: the matches in a raw vector.

use rsregex_engine::{Dialect, Meter, Regex, SearchError, Span, Text, Want};

use crate::batch::metered;
use crate::input::arguments::arguments;
use crate::input::compiled::compile;
use crate::input::decode::is_utf8;
use crate::input::flags::flag;
use crate::input::masking::stand_in;
use crate::input::settings::{Settings, Switches};
use crate::input::source::Source;
use crate::r::{Failure, Fallible, Session, Value, new};

arguments! {
    GrepRaw { pattern, x, offset, ignore_case, value, fixed, all, invert }
}

/// A raw vector's bytes, or those of the first string of anything else.
fn bytes_of<'s>(session: &'s Session, value: Value<'s>, name: &str) -> Fallible<&'s [u8]> {
    if value.is_raw() {
        return value.raw(session, name);
    }
    let strings = value.coerced(session, c"as.character")?.strings(session, name)?;
    if strings.len() > 1 {
        session.warn(format!(
            "argument '{name}' has length > 1; all but the first element will be ignored"
        ));
    }
    strings.first().map(|first| first.bytes()).ok_or_else(|| Failure::invalid_argument(name))
}

pub fn grep_raw<'s>(session: &'s Session, arguments: GrepRaw<'s>) -> Fallible<Value<'s>> {
    let GrepRaw { pattern, x, offset, ignore_case, value, fixed, all, invert } = arguments;
    stand_in(session, "grepRaw", &[pattern, x])?;
    let source = bytes_of(session, pattern, "pattern")?;
    let bytes = bytes_of(session, x, "x")?;
    let all = flag(session, all, "all")?;
    let value = flag(session, value, "value")?;
    let invert = flag(session, invert, "invert")?;
    if invert && !value {
        session.warn("argument 'invert = TRUE' will be ignored");
    }
    let skipped = match offset.integer(session)?.and_then(|offset| usize::try_from(offset).ok()) {
        Some(0) => {
            return Err(Failure::argument("invalid 'offset' argument: positions count from 1"));
        }
        Some(offset) if offset <= bytes.len() => offset - 1,
        _ => return session.make(new::integers(0, [])),
    };
    if bytes.len() > i32::MAX as usize {
        return Err(Failure::argument("'x' is longer than the limit of 2^31 - 1 bytes"));
    }
    let switches = Switches {
        ignore_case: flag(session, ignore_case, "ignore.case")?,
        perl: false,
        fixed: flag(session, fixed, "fixed")?,
        use_bytes: true,
    };
    let settings = Settings::new(session, pattern, switches)?;
    let regex = compile(
        session,
        source,
        settings.options_for(&settings.reading(session, Source::NONE, &[])?),
    )?;
    let text = Text::new(&bytes[skipped..], regex.reads_utf8());
    if text.is_wide() && !is_utf8(text.bytes) {
        return Err(Failure::encoding(
            "'x' is invalid UTF-8, which this pattern needs".into(),
            None,
        ));
    }
    let is_fixed = settings.options.dialect == Dialect::Fixed;
    let mut spans = match is_fixed && source.is_empty() {
        true => Vec::new(),
        false => {
            metered(session, regex.is_linear(), |meter| find(session, &regex, text, all, meter))?
        }
    };
    for span in &mut spans {
        *span = Span { start: span.start + skipped, end: span.end + skipped };
    }
    // With no match to cut out, base R's fixed search gives no list.
    let as_list = all && !(invert && is_fixed && spans.is_empty());
    if value {
        return values(session, bytes, &spans, as_list, invert);
    }
    session.make(new::integers(spans.len(), spans.iter().map(|span| span.start as i32 + 1)))
}

/// The bytes of the matches, or with `invert` those around them. Benchmark: `raw-values`.
fn values<'s>(
    session: &'s Session,
    bytes: &[u8],
    spans: &[Span],
    as_list: bool,
    invert: bool,
) -> Fallible<Value<'s>> {
    let piece = |place: usize| match invert {
        false => spans.get(place).map_or(&[][..], |span| &bytes[span.range()]),
        true if place > spans.len() => &[],
        true => {
            let start = place.checked_sub(1).map_or(0, |before| spans[before].end);
            &bytes[start..spans.get(place).map_or(bytes.len(), |span| span.start.max(start))]
        }
    };
    if !as_list {
        return session.make(new::raw([piece(0), piece(1)]));
    }
    let count = spans.len() + usize::from(invert);
    session.make(new::list(count, (0..).map(|place| new::raw([piece(place)]))))
}

fn find(
    session: &Session,
    regex: &Regex,
    text: Text,
    all: bool,
    meter: &mut Meter,
) -> Result<Vec<Span>, SearchError> {
    let mut searcher = regex.searcher();
    let mut spans = Vec::new();
    let mut from = 0;
    let mut scan = searcher.scan(text, Want::Span, meter);
    while let Some(span) = scan.find(from)? {
        spans.try_reserve(1)?;
        spans.push(span);
        if all && span.end == from {
            if from > 0 || matches_empty_after_start(regex, text, meter)? {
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

/// An empty match that needs the start of the text cannot recur.
fn matches_empty_after_start(
    regex: &Regex,
    text: Text,
    meter: &mut Meter,
) -> Result<bool, SearchError> {
    let mut shifted = vec![b' '];
    shifted.try_reserve_exact(text.bytes.len())?;
    shifted.extend_from_slice(text.bytes);
    let found =
        regex.searcher().scan(Text::new(&shifted, text.is_wide()), Want::Span, meter).find(1)?;
    Ok(found.is_some_and(|span| span.end == 1))
}
