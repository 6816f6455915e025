//! stringi's `simplify` argument. Benchmark: `loop-simplify`.

use super::options::check_single;
use crate::r::new::Shape;
use crate::r::{Element, Fallible, Fresh, Session, Strings, Value};

/// A list of character vectors as it is, or if `simplify` is `TRUE` or `NA` as the rows of a matrix
/// that is filled up with `""` or `NA`.
#[inline]
pub fn simplified<'s>(
    session: &'s Session,
    list: Value<'s>,
    simplify: Value,
    least_columns: usize,
) -> Fallible<Value<'s>> {
    check_single(session, simplify, "simplify")?;
    let simplify = simplify.logical(session)?;
    if simplify == Some(false) {
        return Ok(list);
    }
    let rows = list.list(session, "str")?;
    let mut columns = least_columns;
    for row in rows {
        columns = columns.max(row.len(session)?);
    }
    let mut out = Strings::new(session, rows.len() * columns)?;
    for (index, row) in rows.iter().enumerate() {
        let filler =
            std::iter::repeat_n(Element::missing(), if simplify.is_none() { columns } else { 0 });
        let cells = row.strings(session, "str")?.iter().copied().chain(filler).take(columns);
        cells.enumerate().for_each(|(column, cell)| out.set(column * rows.len() + index, cell));
    }
    session.make(out.matrix(Shape { rows: rows.len(), columns }, Value::null()))
}
