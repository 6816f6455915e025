//! Joins the parts of each string that stay with the values put between them.
//! Benchmark: `assign-matches`.

use rsregex_engine::{Meter, Output, SearchError};

use crate::r::{Element, Fallible, Mark, Session, Value};

/// The strings of `outer` with those of `inner` between them, each recycled to give `gaps` places
/// for the inner ones.
pub fn join(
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
