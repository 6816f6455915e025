//! Many patterns, and the strings that they will search.

use std::sync::Arc;

use rsregex_engine::{Encoding, Member, Options, RegexSet};

use super::compiled::{compile_set, for_each_pattern};
use super::texts::Texts;
use crate::r::{Element, Failure, Fallible, Session};

pub struct SetQuery<'s> {
    pub set: Arc<RegexSet>,
    pub texts: Texts<'s>,
}

impl<'s> SetQuery<'s> {
    /// Compiles `patterns`, none of which may be `NA`, each as an entry of its own.
    pub fn new(
        session: &Session,
        patterns: &[Element],
        options: Options,
        texts: Texts<'s>,
    ) -> Fallible<Self> {
        if let Some(index) = patterns.iter().position(|pattern| pattern.is_missing()) {
            return Err(Failure::argument(format!("pattern {} is NA", index + 1)));
        }
        let name = |index: usize| (patterns.len() > 1).then(|| format!("pattern {}", index + 1));
        Self::with_entries(session, patterns, |index| (options, index as u32), name, texts)
    }

    /// Compiles `patterns`, and adapts the reading of `texts` to them. By the index of a pattern,
    /// `place` gives its options and its entry, and `name` what an error calls it.
    pub fn with_entries(
        session: &Session,
        patterns: &[Element],
        place: impl Fn(usize) -> (Options, u32),
        name: impl Fn(usize) -> Option<String>,
        mut texts: Texts<'s>,
    ) -> Fallible<Self> {
        let blame = |failure: Failure, index| match name(index) {
            Some(name) => failure.about(&name),
            None => failure,
        };
        let sources = for_each_pattern(patterns.iter().enumerate().map(|(index, &pattern)| {
            texts.reading.argument(pattern, "a pattern").map_err(|failure| blame(failure, index))
        }))?;
        let members = for_each_pattern(sources.iter().enumerate().map(|(index, source)| {
            let (options, entry) = place(index);
            Ok(Member { source, options, entry })
        }))?;
        let set = compile_set(session, &members, blame)?;
        let reading_utf8 = set.regexes().iter().filter(|regex| regex.reads_utf8()).count();
        let is_mixed = (1..patterns.len()).contains(&reading_utf8);
        if is_mixed && texts.reading.encoding() == Encoding::Bytes {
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
