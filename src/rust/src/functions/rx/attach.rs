//! What `rx_attach` cannot do in R.

use crate::r::{Failure, Fallible, Session, Value};

/// A copy of a closure with another environment. R's own `environment<-` drops the byte code.
pub fn enclose(session: &Session, [closure, environment]: [Value; 2]) -> Fallible<Value> {
    session.guard(|heap| heap.enclosed(closure, environment))?.ok_or_else(Failure::internal)
}
