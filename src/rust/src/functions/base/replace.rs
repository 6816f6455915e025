//! `sub` and `gsub` with a replacement text.

use rsregex_engine::Stepping;

use crate::batch::searches::replacer;
use crate::input::arguments::{Common, arguments};
use crate::input::call::{Call, refuse_empty_fixed};
use crate::input::compiled::template;
use crate::input::flags::first_string;
use crate::input::masking::stand_in;
use crate::input::texts::{IfInvalid, Texts};
use crate::output::text::TextColumn;
use crate::output::vectors::{Unchanged, replaced};
use crate::r::{Fallible, Piece, Session, Value};

arguments! {
    Replacement { replacement }
}

pub fn sub<'s>(
    session: &'s Session,
    arguments: Common<'s>,
    Replacement { replacement }: Replacement<'s>,
) -> Fallible<Value<'s>> {
    stand_in(session, "sub", &[arguments.pattern, arguments.x, replacement])?;
    replace(session, arguments, replacement, Stepping::First)
}

pub fn gsub<'s>(
    session: &'s Session,
    arguments: Common<'s>,
    Replacement { replacement }: Replacement<'s>,
) -> Fallible<Value<'s>> {
    stand_in(session, "gsub", &[arguments.pattern, arguments.x, replacement])?;
    replace(session, arguments, replacement, Stepping::Replace)
}

fn replace<'s>(
    session: &'s Session,
    arguments: Common<'s>,
    replacement: Value<'s>,
    stepping: Stepping,
) -> Fallible<Value<'s>> {
    let call = Call::read_own(session, arguments)?;
    let replacement =
        first_string(session, replacement.coerced(session, c"as.character")?, "replacement")?;
    let mut out = TextColumn::like(session, call.text, call.x.len())?;
    if call.pattern.is_missing() {
        out.set_each((0..call.x.len()).map(|index| (index, Piece::missing())))?;
        return call.spread(session, out.finish(session)?);
    }
    refuse_empty_fixed(&call)?;
    call.ascii_first(session, &[replacement], |query, gatherer| {
        let regex = &*query.regex;
        let texts = Texts { if_invalid: IfInvalid::Fail, ..query.texts };
        let source = texts.reading.argument(replacement, "'replacement'")?;
        let template = (!replacement.is_missing()).then(|| template(&source, regex)).transpose()?;
        let searcher = || replacer(regex, template.as_ref(), stepping);
        texts.run_on(gatherer, session, regex.is_linear(), searcher, |chunk| {
            replaced(&mut out, &texts, Unchanged::AsItIs, chunk)
        })
    })?;
    call.spread(session, out.finish(session)?)
}
