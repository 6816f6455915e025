//! The settings and single-valued arguments of stringi's functions.

use rsregex_engine::{Dialect, IcuFlags, Options};

use crate::input::arguments::arguments;
use crate::r::{Failure, Fallible, Session, Value, new};

arguments! {
    Given { given }
}

/// ICU counts its time limit in units of 10,000 of its steps, each worth several of ours.
const STEPS_PER_TIME_UNIT: f64 = 100_000.0;

const SETTINGS: [&str; 10] = [
    "case_insensitive",
    "comments",
    "dotall",
    "literal",
    "multiline",
    "unix_lines",
    "uword",
    "error_on_unknown_escapes",
    "time_limit",
    "stack_limit",
];

/// The settings that a call gave one by one, as a list. R matches their names only if one is not
/// spelled in full or comes twice. Benchmark: `loop-options`.
pub fn collect<'s>(session: &'s Session, Given { given }: Given) -> Fallible<Value<'s>> {
    let names = given.names(session)?;
    let names = if names.is_null() { &[] } else { names.strings(session, "...")? };
    let is_given = |setting: &&&str| names.iter().any(|name| name.bytes() == setting.as_bytes());
    match SETTINGS.iter().filter(is_given).count() == given.len(session)? {
        true => session.make(new::as_list(given)),
        false => session.make(new::call_on(c"match_options", given)),
    }
}

/// The settings of `stri_opts_regex`, and its time limit in steps.
pub fn read_options(
    session: &Session,
    list: Value,
    mut options: Options,
) -> Fallible<(Options, Option<u64>)> {
    if list.is_null() || list.len(session)? == 0 {
        return Ok((options, None));
    }
    let names = list.names(session)?;
    if !list.is_list() || names.is_null() {
        return Err(Failure::argument(
            "argument `opts_regex` should be a named list, as stri_opts_regex() makes",
        ));
    }
    let mut limit = None;
    for (name, &value) in
        names.strings(session, "opts_regex")?.iter().zip(list.list(session, "opts_regex")?)
    {
        let name = String::from_utf8_lossy(name.bytes());
        let setting = match &*name {
            "case_insensitive" => &mut options.ignore_case,
            "comments" => &mut options.icu.comments,
            "dotall" => &mut options.icu.dotall,
            "literal" => &mut options.icu.literal,
            "multiline" => &mut options.icu.multiline,
            "unix_lines" => &mut options.icu.unix_lines,
            "uword" => &mut options.icu.uword,
            "error_on_unknown_escapes" => &mut options.icu.error_on_unknown_escapes,
            "time_limit" | "stack_limit" => {
                let amount = value.number(session)?.filter(|amount| !amount.is_nan());
                let amount = amount.ok_or_else(|| {
                    Failure::argument(format!("argument `{name}` should be a single number"))
                })?;
                limit = limit.or((name == "time_limit" && amount >= 1.0)
                    .then_some((amount * STEPS_PER_TIME_UNIT) as u64));
                continue;
            }
            _ => {
                session.warn(format!("incorrect opts_regex setting: '{name}'; ignoring"));
                continue;
            }
        };
        *setting |= single_flag(session, value, &name)?;
    }
    if options.dialect != Dialect::Icu && options.icu != IcuFlags::default() {
        return Err(Failure::argument(
            "`opts_regex` sets a flag of ICU's, which contradicts the dialect of this rx() pattern",
        ));
    }
    Ok((options, limit))
}

/// Checks an argument of which only the first element is used.
pub fn check_single(session: &Session, value: Value, name: &str) -> Fallible<()> {
    match value.len(session)? {
        0 => {
            return Err(Failure::argument(format!(
                "argument `{name}` should be a non-empty vector"
            )));
        }
        1 => {}
        _ => session.warn(format!(
            "argument `{name}` should be a single value; only the first element is used"
        )),
    }
    Ok(())
}

/// A logical argument, as stringi reads one.
pub fn single_flag(session: &Session, value: Value, name: &str) -> Fallible<bool> {
    check_single(session, value, name)?;
    value.logical(session)?.ok_or_else(|| {
        Failure::argument(format!(
            "argument `{name}` should be TRUE or FALSE; missing values are not supported"
        ))
    })
}
