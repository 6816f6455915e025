//! `sub` and `gsub` with a replacement text.

use rsregex_engine::Stepping;

use crate::batch::searches::replacer;
use crate::input::call::{Call, refuse_empty_fixed};
use crate::input::compiled::template;
use crate::input::flags::{first_string, stepping};
use crate::input::texts::{IfInvalid, Texts};
use crate::output::vectors::{builder, like};
use crate::r::{Element, Fallible, Session, Value};

pub fn sub(session: &Session, [shared @ .., replacement, all]: [Value; 8]) -> Fallible<Value> {
    let stepping = stepping(session, all)?;
    let name = if stepping == Stepping::First { "sub" } else { "gsub" };
    session.stand_in(name, &[shared[0], shared[1], replacement])?;
    let call = Call::read_own(session, shared)?;
    let replacement =
        first_string(session, replacement.coerced(session, c"as.character")?, "replacement")?;
    if call.pattern.is_missing() {
        let out = like(session, call.text)?;
        (0..call.x.len()).for_each(|index| out.set(index, Element::missing()));
        return call.spread(session, out.value);
    }
    refuse_empty_fixed(&call)?;
    let query = call.settings.query(
        session,
        call.pattern,
        call.reading(session, &[replacement])?,
        call.x,
    )?;
    let (regex, texts) = (&*query.regex, Texts { if_invalid: IfInvalid::Fail, ..query.texts });
    let source = texts.reading.argument(replacement, "'replacement'")?;
    let template = (!replacement.is_missing()).then(|| template(&source, regex)).transpose()?;
    let out = like(session, call.text)?;
    let build = builder(&texts, out, |_, index, _| texts.element(index));
    texts.run(
        session,
        regex.is_linear(),
        || replacer(regex, template.as_ref(), stepping),
        build,
    )?;
    call.spread(session, out.value)
}
