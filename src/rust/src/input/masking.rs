//! The start of a call that stands in for a function of base R or stringi.

use crate::r::new::{self, Field};
use crate::r::{Fallible, Session, Value};

/// Begins a call that stands in for the function `name`. If the package masks an S4 method for the
/// `arguments`, that answers and the call ends.
#[inline]
pub fn stand_in(session: &Session, name: &str, arguments: &[Value]) -> Fallible<()> {
    for argument in arguments {
        if !argument.is_plain_text() && !argument.is_rx(session)? {
            defer_to_masked_method(session, name)?;
            break;
        }
    }
    session.verify_against(name)
}

fn defer_to_masked_method(session: &Session, name: &str) -> Fallible<()> {
    let answer = session.make(new::call(c"masked_method", &[(c"name", Field::Text(name))]))?;
    match answer.is_null() {
        true => Ok(()),
        false => Err(session.answer_with(answer.field(session, "value")?)),
    }
}
