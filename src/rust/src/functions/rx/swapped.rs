//! Whether the text and the patterns of a call seem to have changed places, as a pipe makes them.
//! A loop over single strings asks this for each that matches nothing, so only a few are read.

use rsregex_engine::{Dialect, Encoding, Meter, Options, Regex, Text};

use crate::input::arguments::arguments;
use crate::input::compiled::{check_stack, compile};
use crate::r::{Element, Fallible, Session, Value};

arguments! {
    Swapped { patterns, x, found_nothing }
}

/// Ordinary text has these too.
const ANY_SYNTAX: &[u8] = br"\[(^$|+*?{";
/// Such as `[0-9]`, `\d+`, `.*` and `(?:`, which it hardly ever has.
const SURE_SYNTAX: &[u8] =
    br"\[[^]]{0,20}(a-z|A-Z|[01]-9|:[a-z]+:)|\\[dwsDWS]([+*{)]|$)|\.[*+]|\(\?[:<i=!]";
/// So many of the patterns are read, and none of more bytes than that is taken for one.
const SAMPLE: usize = 100;
const LONGEST_PATTERN: usize = 500;
const WORK_LIMIT: u64 = 100_000;

pub fn looks_swapped<'s>(session: &'s Session, arguments: Swapped<'s>) -> Fallible<Value<'s>> {
    let Swapped { patterns, x, found_nothing } = arguments;
    if patterns.is_list() || patterns.is_rx(session)? {
        return Ok(Value::of_logical(false));
    }
    let given = patterns.strings(session, "patterns")?;
    // A blank line that is taken for a pattern matches anything, so that counts as nothing too.
    let is_suspect =
        found_nothing.is_true(session)? || given.iter().any(|one| one.bytes().is_empty());
    let sample = &given[..given.len().min(SAMPLE)];
    let is_swapped = is_suspect
        && (x.is_rx(session)? || are_patterns_for(session, x.strings(session, "x")?, sample)?);
    Ok(Value::of_logical(is_swapped))
}

/// As bytes, so that no text is invalid.
fn options() -> Options {
    Options { dialect: Dialect::Perl, encoding: Encoding::Bytes, ..Options::default() }
}

fn matches(regex: &Regex, text: &[u8]) -> bool {
    let start = Text::new(&text[..text.len().min(LONGEST_PATTERN)], false);
    regex.searcher().is_match(start, &mut Meter::new(WORK_LIMIT, &|| false)) == Ok(true)
}

/// Whether `strings` look like patterns, and `texts` like what those would search.
fn are_patterns_for(session: &Session, strings: &[Element], texts: &[Element]) -> Fallible<bool> {
    let has_syntax = |bytes: &&[u8]| {
        bytes.len() <= LONGEST_PATTERN && bytes.iter().any(|byte| ANY_SYNTAX.contains(byte))
    };
    let with_syntax = || strings.iter().map(|string| string.bytes()).filter(has_syntax);
    if with_syntax().next().is_none() {
        return Ok(false);
    }
    let sure = compile(session, SURE_SYNTAX, options())?;
    if texts.iter().any(|text| matches(&sure, text.bytes())) {
        return Ok(false);
    } else if strings.iter().all(|string| matches(&sure, string.bytes())) {
        return Ok(true);
    }
    for source in with_syntax() {
        check_stack(session, source)?;
        let Ok(regex) = Regex::new(source, options()) else { continue };
        // A line such as `| a | b |` matches the empty string, and so any text.
        if !matches(&regex, b"") && texts.iter().any(|text| matches(&regex, text.bytes())) {
            return Ok(true);
        }
    }
    Ok(false)
}
