//! `strcapture`.

use crate::batch::rows::Shape;
use crate::input::call::{Call, as_regexec_reads, present_query};
use crate::input::settings::Query;
use crate::output::table::Table;
use crate::output::table::strings::{IfConverted, fill};
use crate::r::{Fallible, Session, Value};

/// `kinds` is by position, and R checks that there is one for each group.
pub fn strcapture(
    session: &Session,
    [pattern, x, perl, use_bytes, kinds]: [Value; 5],
) -> Fallible<Value> {
    let no = Value::of_logical(false);
    let call = Call::read_own(session, [pattern, x, no, perl, no, use_bytes])?;
    let Query { regex, texts, mode } = present_query(session, &call)?;
    let shape = Shape::numbered(&regex, false);
    let mut kinds: Vec<_> =
        kinds.strings(session, "proto")?.iter().map(|kind| kind.bytes()).collect();
    kinds.resize(regex.groups(), b"");
    let mut table = Table::new(session, &shape, &kinds)?;
    table.unset = Some(b"");
    fill(session, &regex, as_regexec_reads(texts, mode), table, IfConverted::Abandon)
}
