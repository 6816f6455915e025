//! `regmatches<-`: joins the parts of each string that stay with the values put between them.
//! Benchmark: `assign-matches`.

use rsregex_engine::{Meter, Output, SearchError};

use crate::failure::{Failure, Fallible};
use crate::r::{Element, Mark, Session, Value};

/// The strings of `outer` with those of `inner` between them, each recycled to give `gaps` places
/// for the inner ones.
fn join(
    session: &Session,
    [outer, inner]: [Value; 2],
    gaps: usize,
    bytes: &mut Vec<u8>,
) -> Fallible<Result<Element, SearchError>> {
    let sides = [outer.strings(session, "value")?, inner.strings(session, "value")?];
    let parts = (0..2 * gaps + 1).map(|place| sides[place % 2][place / 2 % sides[place % 2].len()]);
    let mut marks = parts.clone().map(Element::mark).filter(|&mark| mark != Mark::Ascii);
    let mark = marks.next().unwrap_or(Mark::Ascii);
    // What becomes of other encodings differs between locales and releases, so R itself decides.
    if mark == Mark::Latin1 || marks.any(|other| other != mark) {
        let pasted = session.guard(|heap| {
            heap.keep(
                heap.call(c"paste_between", &[outer, inner, heap.keep(heap.real(gaps as f64))]),
            )
        })?;
        return Ok(Ok(pasted.strings(session, "value")?[0]));
    }
    bytes.clear();
    let (mut joined, mut meter) = (Output::new(bytes), Meter::default());
    match parts.clone().try_for_each(|part| joined.append(part.bytes(), &mut meter)) {
        Ok(()) => session.guard(|heap| Ok(heap.string(bytes, mark))),
        Err(error) => Ok(Err(error)),
    }
}

/// One string for each vector of the list `kept`. Its element of the list `values` goes between
/// its strings, or with `around` before, between and after them. `values` is recycled.
pub fn interleave(session: &Session, [kept, values, around]: [Value; 3]) -> Fallible<Value> {
    let (kept, values) = (kept.list(session, "m")?, values.list(session, "value")?);
    let around = around.is_true(session)?;
    let texts = session.guard(|heap| heap.keep(heap.list(values.len())))?;
    for (index, value) in values.iter().enumerate() {
        session.scope(|| {
            let text = value.coerced(session, c"as.character")?;
            if matches!(text.strings(session, "value")?, [only] if only.is_missing()) {
                return Err(Failure::argument("missing replacement values are not allowed"));
            }
            texts.set(index, text);
            Ok(())
        })?;
    }
    if values.is_empty() && !kept.is_empty() {
        return Err(Failure::argument("'value' does not provide any replacement values"));
    }
    let (out, mut bytes) = (session.guard(|heap| heap.keep(heap.strings(kept.len())))?, Vec::new());
    for (index, &parts) in kept.iter().enumerate() {
        session.scope(|| {
            let value = texts.get(index % values.len());
            let gaps = if around { parts.len() } else { parts.len().saturating_sub(1) };
            if value.len() == 0 && (around || gaps > 0) {
                let what = if around { "non-matches" } else { "matches" };
                return Err(Failure::argument(format!("must have replacements for {what}")));
            }
            let sides = if around { [value, parts] } else { [parts, value] };
            let joined = join(session, sides, gaps, &mut bytes)?;
            out.set(index, joined.map_err(|error| Failure::search(error, index))?);
            Ok(())
        })?;
    }
    Ok(out.value)
}
