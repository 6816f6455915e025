//! What `rx_attach` cannot do in R.

use crate::input::arguments::arguments;
use crate::r::{Failure, Fallible, Session, Value, new};

arguments! {
    Enclose { closure, environment }
}

/// A copy of a closure with another environment. R's own `environment<-` drops the byte code.
pub fn enclose<'s>(session: &'s Session, arguments: Enclose) -> Fallible<Value<'s>> {
    match new::enclosed(arguments.closure, arguments.environment) {
        Some(copy) => session.make(copy),
        None => Err(Failure::internal("only a closure can be enclosed, and in an environment")),
    }
}
