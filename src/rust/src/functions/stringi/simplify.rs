//! stringi's `simplify` argument. Benchmark: `loop-simplify`.

use super::options::check_single;
use crate::r::{Element, Fallible, Session, Value};

/// A list of character vectors as it is, or if `simplify` is `TRUE` or `NA` as the rows of a matrix
/// that is filled up with `""` or `NA`.
#[inline]
pub fn simplified(
    session: &Session,
    list: Value,
    simplify: Value,
    least_columns: usize,
) -> Fallible<Value> {
    check_single(session, simplify, "simplify")?;
    let simplify = simplify.logical(session)?;
    if simplify == Some(false) {
        return Ok(list);
    }
    let rows = list.list(session, "str")?;
    let columns = rows.iter().map(|row| row.len()).fold(least_columns, usize::max);
    let out = session.guard(|heap| {
        let out = heap.keep(heap.strings(rows.len() * columns));
        heap.set_dim(out.value, rows.len(), columns);
        out
    })?;
    for (index, row) in rows.iter().enumerate() {
        let filler =
            std::iter::repeat_n(Element::missing(), if simplify.is_none() { columns } else { 0 });
        let cells = row.strings(session, "str")?.iter().copied().chain(filler).take(columns);
        cells.enumerate().for_each(|(column, cell)| out.set(column * rows.len() + index, cell));
    }
    Ok(out.value)
}
