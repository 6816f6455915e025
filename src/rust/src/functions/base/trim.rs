//! `trimws`, which is `sub` with a pattern for each side. Benchmark: `trim`.

use rsregex_engine::{Stepping, Template};

use crate::batch::searches::replacer_in_turn;
use crate::input::arguments::{Common, arguments};
use crate::input::call::Call;
use crate::input::masking::stand_in;
use crate::input::reading::Unit;
use crate::input::sets::SetQuery;
use crate::input::source::Source;
use crate::input::texts::{IfInvalid, Texts};
use crate::output::text::TextColumn;
use crate::output::vectors::{Unchanged, replaced};
use crate::r::{Fallible, Session, Value};

arguments! {
    Trim { x, patterns }
}

pub fn trimws<'s>(session: &'s Session, Trim { x, patterns }: Trim<'s>) -> Fallible<Value<'s>> {
    stand_in(session, "trimws", &[x])?;
    let no = Value::of_logical(false);
    let perl = Value::of_logical(!patterns.is_rx(session)?);
    let arguments =
        Common { pattern: patterns, x, ignore_case: no, perl, fixed: no, use_bytes: no };
    let (call, patterns) = Call::with_patterns(session, arguments)?;
    let reading = call.reading(session, &[])?;
    // What one side does to the marks of bytes can change how the other reads them.
    let at_once = if reading.unit == Unit::Bytes { 1 } else { patterns.len() };
    let mut first_reading = Some(reading);
    let mut text = call.text;
    for patterns in patterns.chunks(at_once) {
        let x = if first_reading.is_some() { call.x } else { Source::of(session, text, "x")? };
        let reading = match first_reading.take() {
            Some(reading) => reading,
            None => call.settings.reading(session, x, &[patterns])?,
        };
        let texts = Texts { if_invalid: IfInvalid::Fail, ..Texts::new(x, reading) };
        let options = call.settings.options_for(&reading);
        let SetQuery { set, texts } = SetQuery::new(session, patterns, options, texts)?;
        let templates = &[(); 2].map(|()| Some(Template::default()))[..patterns.len()];
        let mut out = TextColumn::like(session, text, x.len())?;
        let searcher = || replacer_in_turn(&set, templates, Stepping::First);
        texts.run(session, set.is_linear(), searcher, |chunk| {
            replaced(&mut out, &texts, Unchanged::AsItIs, chunk)
        })?;
        text = out.finish(session)?;
    }
    call.spread(session, text)
}
