//! `strcapture`.

use crate::batch::rows::Shape;
use crate::input::arguments::{Common, arguments};
use crate::input::call::{Call, as_regexec_reads, refuse_missing_pattern};
use crate::input::sets::SetQuery;
use crate::input::texts::Texts;
use crate::output::table::Table;
use crate::output::table::strings::{IfConverted, fill};
use crate::r::{Fallible, Session, Value};

arguments! {
    /// `kinds` is by position, and R checks that there is one for each group.
    Strcapture { pattern, x, perl, use_bytes, kinds }
}

pub fn strcapture<'s>(session: &'s Session, arguments: Strcapture<'s>) -> Fallible<Value<'s>> {
    let Strcapture { pattern, x, perl, use_bytes, kinds } = arguments;
    let no = Value::of_logical(false);
    let common = Common { pattern, x, ignore_case: no, perl, fixed: no, use_bytes };
    let call = Call::read_own(session, common)?;
    refuse_missing_pattern(&call)?;
    let reading = call.reading(session, &[])?;
    let texts = as_regexec_reads(Texts::new(call.x, reading), call.settings.mode());
    let query =
        SetQuery::new(session, &[call.pattern], call.settings.options_for(&reading), texts)?;
    let shape = Shape::numbered(query.set.regexes(), false)?;
    let mut kinds: Vec<_> =
        kinds.strings(session, "proto")?.iter().map(|kind| kind.bytes()).collect();
    kinds.resize(shape.names.len(), b"");
    let mut table = Table::new(session, &shape, &kinds);
    table.unset = Some(b"");
    fill(session, query, table, IfConverted::Abandon)
}
