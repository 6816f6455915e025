//! `rx_extract`.

use crate::batch::rows::Shape;
use crate::input::arguments::{Flags, Many, arguments};
use crate::input::entries::{Entries, Origin, Precedence};
use crate::input::flags::strict_flag;
use crate::input::source::Source;
use crate::output::table::Table;
use crate::output::table::strings::{IfConverted, fill};
use crate::r::{Fallible, Session, Value};

arguments! {
    Extract { kinds, all }
}

pub fn extract<'s>(
    session: &'s Session,
    Many { patterns, x }: Many<'s>,
    Extract { kinds, all }: Extract<'s>,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let entries = Entries::read(session, patterns, flags, Origin::Argument)?;
    let query =
        entries.query(session, Source::of(session, x, "x")?, &[], Precedence::EarlierEntry)?;
    let shape = Shape::named(&query.set, entries.count(), strict_flag(session, all, "all")?)?;
    let table = Table::new(session, &shape, &shape.kinds(session, kinds)?);
    fill(session, query, table, IfConverted::Fill)
}
