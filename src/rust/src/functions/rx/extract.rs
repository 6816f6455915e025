//! `rx_extract`.

use crate::batch::rows::Shape;
use crate::input::flags::strict_flag;
use crate::input::settings::{Query, Settings};
use crate::output::table::Table;
use crate::output::table::strings::{IfConverted, fill};
use crate::r::{Fallible, Session, Value};

pub fn extract(
    session: &Session,
    [pattern, x, kinds, all, flags @ ..]: [Value; 7],
) -> Fallible<Value> {
    let settings = Settings::of_flags(session, pattern, flags)?;
    let (pattern, x) = (pattern.strings(session, "pattern")?[0], x.strings(session, "x")?);
    let reading = settings.reading(session, &[&[pattern], x])?;
    let Query { regex, texts, .. } = settings.query(session, pattern, reading, x)?;
    let shape = Shape::named(&regex, strict_flag(session, all, "all")?);
    let table = Table::new(session, &shape, &shape.kinds(session, kinds)?)?;
    fill(session, &regex, texts, table, IfConverted::Fill)
}
