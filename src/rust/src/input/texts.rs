//! The strings that a call searches.

use rsregex_engine::{Regex, Text, needs_dictionary};

use super::reading::{Reading, Unit};
use crate::r::{Element, Mark, Session};

/// What a string that cannot be read does to the call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IfInvalid {
    Warn,
    Fail,
}

/// The strings to search: indices `first`, `first + step` and so on below `end`, with the vector
/// recycled if it is shorter.
#[derive(Clone, Copy)]
pub struct Texts<'s> {
    pub elements: &'s [Element<'s>],
    pub reading: Reading,
    pub first: usize,
    pub step: usize,
    pub end: usize,
    pub if_invalid: IfInvalid,
    /// Whether the result already says what `NA` gives, so that those strings need no outcome.
    pub skips_missing: bool,
    /// A limit on steps that replaces the option's.
    pub work_limit: Option<u64>,
}

pub fn warn_of_word_breaks(session: &Session) {
    session.warn_as(
        "rsregex_word_break_warning",
        "`uword` or `(?w)` cuts Chinese, Japanese, Thai, Lao, Khmer and Burmese at nearly every character here; stringi finds their words with dictionaries that rsregex lacks",
    );
}

impl<'s> Texts<'s> {
    pub fn new(elements: &'s [Element<'s>], reading: Reading) -> Self {
        let end = elements.len();
        let if_invalid = IfInvalid::Warn;
        Self {
            elements,
            reading,
            first: 0,
            step: 1,
            end,
            if_invalid,
            skips_missing: false,
            work_limit: None,
        }
    }

    /// Warns if `regex` would find other words in these strings than ICU does.
    #[inline]
    pub fn check_word_breaks(&self, session: &Session, regex: &Regex) {
        if regex.segments_words() && self.reading.unit == Unit::Unicode && self.needs_dictionary() {
            warn_of_word_breaks(session);
        }
    }

    fn needs_dictionary(&self) -> bool {
        let has_run = |index| {
            let text = self.reading.argument(self.element(index), "a string");
            text.is_ok_and(|bytes| needs_dictionary(Text::new(&bytes, true)))
        };
        self.indices().filter(|&index| self.element(index).mark() != Mark::Ascii).any(has_run)
    }

    pub fn indices(&self) -> impl Iterator<Item = usize> + use<> {
        (self.first..self.end).step_by(self.step)
    }

    #[inline]
    pub fn element(&self, index: usize) -> Element<'s> {
        self.elements[if index < self.elements.len() { index } else { index % self.elements.len() }]
    }

    /// The mark of a piece of the string at `index`, which was searched as `text`.
    #[inline]
    pub fn mark_of_piece(&self, index: usize, text: &[u8]) -> Mark {
        let element = self.element(index);
        match self.reading.unit {
            Unit::Bytes => Mark::Bytes,
            _ if !std::ptr::eq(element.bytes(), text) => Mark::Utf8,
            _ => element.mark(),
        }
    }

    /// Whether the string at `index` is just what a new string made from its searched `text` would be.
    #[inline]
    pub fn is_output(&self, index: usize, text: &[u8]) -> bool {
        let element = self.element(index);
        std::ptr::eq(element.bytes(), text)
            && [Mark::Ascii, self.reading.output_for(element)].contains(&element.mark())
    }
}
