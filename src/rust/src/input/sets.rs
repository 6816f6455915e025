//! Many patterns, and the strings that they will search.

use std::sync::Arc;

use rsregex_engine::{Encoding, Options, RegexSet};

use super::compiled::{compile_set, for_each_pattern};
use super::texts::Texts;
use crate::r::{Element, Failure, Fallible, Session};

pub struct SetQuery<'s> {
    pub set: Arc<RegexSet>,
    pub texts: Texts<'s>,
}

impl<'s> SetQuery<'s> {
    /// Compiles `patterns`, none of which may be `NA`, and adapts the reading of `texts` to them.
    pub fn new(
        session: &Session,
        patterns: &[Element],
        options: Options,
        mut texts: Texts<'s>,
    ) -> Fallible<Self> {
        if let Some(index) = patterns.iter().position(|pattern| pattern.is_missing()) {
            return Err(Failure::argument(format!("pattern {} is NA", index + 1)));
        }
        let source = |&pattern| texts.reading.argument(pattern, "a pattern");
        let set = compile_set(session, &for_each_pattern(patterns.iter().map(source))?, options)?;
        let reading_utf8 = set.regexes().iter().filter(|regex| regex.reads_utf8()).count();
        if options.encoding == Encoding::Bytes && (1..patterns.len()).contains(&reading_utf8) {
            return Err(Failure::argument(
                "when matching bytes, either all the patterns or none must start with (*UTF)",
            ));
        }
        if reading_utf8 > 0 {
            texts.reading.require_utf8();
        }
        if let Some(regex) = set.regexes().iter().find(|regex| regex.segments_words()) {
            texts.check_word_breaks(session, regex);
        }
        Ok(Self { set, texts })
    }
}
