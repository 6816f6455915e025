//! `rx_rewrite`.

use rsregex_engine::Regex;
use rsregex_files::rewrite::Request;

use crate::batch::files;
use crate::input::arguments::{Flags, arguments};
use crate::input::compiled::for_each_pattern;
use crate::input::entries::{Entries, Origin, Precedence};
use crate::r::{Failure, Fallible, Session, Value, new};

arguments! {
    /// `sources` and `targets` are what `as_sources()` makes in R.
    Rewrite { patterns, replacements, sources, targets, in_turn, longest }
}

pub fn rewrite<'s>(
    session: &'s Session,
    arguments: Rewrite<'s>,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let Rewrite { patterns, replacements, sources, targets, in_turn, longest } = arguments;
    let replacements = replacements.strings(session, "replacements")?;
    if replacements.iter().any(|replacement| replacement.is_missing()) {
        return Err(Failure::argument("a replacement cannot be NA, since no line of a file can"));
    }
    let in_turn = in_turn.is_true(session)?;
    let precedence =
        if in_turn { Precedence::EarlierEntry } else { Precedence::of(session, longest)? };
    let entries = Entries::read(session, patterns, flags, Origin::Argument)?;
    let query = entries.query_for_files(session, replacements, precedence)?;
    if query.set.regexes().iter().any(Regex::needs_line_end) && !in_turn {
        session.warn_as(
            "rsregex_file_warning",
            "a pattern needs a line end, which no line of a file holds",
        );
    }
    let templates = entries.templates(&query, replacements)?;
    let texts = for_each_pattern(replacements.iter().map(|&replacement| {
        let text = query.texts.reading.argument(replacement, "a replacement")?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }))?;
    let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
    let request = Request { in_turn, ..Request::new(&query.set, &templates, &texts) };
    let counts = files::rewrite::run(session, request, sources, targets)?;
    session.make(new::reals(&counts.iter().map(|&count| count as f64).collect::<Vec<_>>()))
}
