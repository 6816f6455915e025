//! `rx_extract`.

use crate::batch::rows::Shape;
use crate::input::arguments::{Flags, arguments};
use crate::input::flags::strict_flag;
use crate::input::sets::SetQuery;
use crate::input::settings::Settings;
use crate::input::texts::Texts;
use crate::output::table::Table;
use crate::output::table::strings::{IfConverted, fill};
use crate::r::{Fallible, Session, Value};

arguments! {
    Extract { pattern, x, kinds, all }
}

pub fn extract<'s>(
    session: &'s Session,
    Extract { pattern, x, kinds, all }: Extract<'s>,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let settings = Settings::of_flags(session, pattern, flags)?;
    let patterns = pattern.strings(session, "pattern")?;
    let x = x.strings(session, "x")?;
    let reading = settings.reading(session, &[patterns, x])?;
    let query =
        SetQuery::new(session, patterns, settings.options_for(&reading), Texts::new(x, reading))?;
    let shape = Shape::named(query.set.regexes(), strict_flag(session, all, "all")?)?;
    let table = Table::new(session, &shape, &shape.kinds(session, kinds)?);
    fill(session, query, table, IfConverted::Fill)
}
