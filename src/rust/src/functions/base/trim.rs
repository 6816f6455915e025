//! `trimws`, which is `sub` with a pattern for each side. Benchmark: `trim`.

use rsregex_engine::{Stepping, Template};

use crate::batch::searches::replacer_in_turn;
use crate::input::call::Call;
use crate::input::reading::Unit;
use crate::input::sets::SetQuery;
use crate::input::texts::{IfInvalid, Texts};
use crate::output::vectors::{builder, like};
use crate::r::{Fallible, Session, Value};

pub fn trimws(session: &Session, [x, patterns]: [Value; 2]) -> Fallible<Value> {
    session.stand_in("trimws", &[x])?;
    let (no, perl) = (Value::of_logical(false), Value::of_logical(!patterns.is_rx()));
    let call = Call::with_patterns(session, [patterns, x, no, perl, no, no])?;
    let patterns = patterns.strings(session, "whitespace")?;
    let reading = call.reading(session, &[])?;
    // What one side does to the marks of bytes can change how the other reads them.
    let at_once = if reading.unit == Unit::Bytes { 1 } else { patterns.len() };
    let (mut text, mut reading) = (call.text, Some(reading));
    for patterns in patterns.chunks(at_once) {
        let x = text.strings(session, "x")?;
        let reading =
            reading.take().map_or_else(|| call.settings.reading(session, &[patterns, x]), Ok)?;
        let texts = Texts { if_invalid: IfInvalid::Fail, ..Texts::new(x, reading) };
        let options = call.settings.options_for(&reading);
        let SetQuery { set, texts } = SetQuery::new(session, patterns, options, texts)?;
        let templates = &[(); 2].map(|()| Some(Template::default()))[..patterns.len()];
        let out = like(session, text)?;
        let searcher = || replacer_in_turn(&set, templates, Stepping::First);
        let build = builder(&texts, out, |_, index, _| texts.element(index));
        texts.run(session, set.is_linear(), searcher, build)?;
        text = out.value;
    }
    call.spread(session, text)
}
