//! Arguments and options that hold one value.

use rsregex_engine::Stepping;

use crate::r::{Element, Failure, Fallible, NA, Session, Symbol, Value, version};

/// A logical argument, as the running R reads one.
#[inline]
pub fn flag(session: &Session, value: Value, name: &str) -> Fallible<bool> {
    match value.plain_flag() {
        Some(code) if code != NA => Ok(code != 0),
        _ => odd_flag(session, value, name),
    }
}

#[cold]
fn odd_flag(session: &Session, value: Value, name: &str) -> Fallible<bool> {
    match value.logical(session)? {
        Some(set) if !version::checks_flags() || value.len(session)? == 1 => Ok(set),
        None if !version::checks_flags() => Ok(false),
        _ => Err(Failure::argument(format!("invalid '{name}' argument: it must be TRUE or FALSE"))),
    }
}

/// A logical argument of this package's own functions.
pub fn strict_flag(session: &Session, value: Value, name: &str) -> Fallible<bool> {
    let is_one_logical = value.is_logical() && value.len(session)? == 1;
    let set = value.logical(session)?.filter(|_| is_one_logical);
    set.ok_or_else(|| Failure::argument(format!("'{name}' must be TRUE or FALSE")))
}

/// The first string of an argument that should have one.
pub fn first_string<'s>(
    session: &'s Session,
    value: Value<'s>,
    name: &str,
) -> Fallible<Element<'s>> {
    let strings = value.strings(session, name)?;
    if strings.len() > 1 {
        session.warn(format!(
            "argument '{name}' has length > 1 and only the first element will be used"
        ));
    }
    strings.first().copied().ok_or_else(|| Failure::invalid_argument(name))
}

/// A numeric option that must be at least 1.
pub fn count_option(session: &Session, name: Symbol, spelled: &str) -> Fallible<Option<f64>> {
    let option = session.option(name)?;
    match option.number(session)? {
        _ if option.is_null() => Ok(None),
        Some(count) if count >= 1.0 => Ok(Some(count)),
        _ => Err(Failure::argument(format!("options({spelled}) must be one number, 1 or more"))),
    }
}

pub fn stepping(session: &Session, all: Value) -> Fallible<Stepping> {
    Ok(if all.is_true(session)? { Stepping::Replace } else { Stepping::First })
}
