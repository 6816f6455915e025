//! The strings that a call searches.

use rsregex_engine::{Regex, Text, needs_dictionary};

use super::reading::{Reading, Unit};
use super::source::{Cell, Cells, Source};
use crate::r::{Mark, Piece, Session};

/// What a string that cannot be read does to the call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IfInvalid {
    /// As in base R, with a warning for each of the first few.
    Warn,
    /// As in the `rx_*` functions, with one warning for all.
    MatchNothing,
    Fail,
}

/// The strings to search: indices `first`, `first + step` and so on below `end`, with the vector
/// recycled if it is shorter.
#[derive(Clone, Copy)]
pub struct Texts<'s> {
    pub source: Source<'s>,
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
    pub fn new(source: Source<'s>, reading: Reading) -> Self {
        let end = source.len();
        let if_invalid = IfInvalid::Warn;
        Self {
            source,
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
        let has_run = |cell: Cell| {
            self.reading
                .argument(cell, "a string")
                .is_ok_and(|bytes| needs_dictionary(Text::new(&bytes, true)))
        };
        self.indices()
            .filter_map(|index| self.get(index))
            .filter(|cell| cell.mark != Mark::Ascii)
            .any(has_run)
    }

    pub fn indices(&self) -> impl Iterator<Item = usize> + use<> {
        (self.first..self.end).step_by(self.step)
    }

    /// The place in the source of the string at `index`.
    #[inline(always)]
    fn place(&self, index: usize) -> usize {
        if index < self.source.len() { index } else { index % self.source.len() }
    }

    /// `None` for `NA`.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Cell<'s>> {
        self.source.get(self.place(index))
    }

    #[inline]
    pub fn bytes(&self, index: usize) -> &'s [u8] {
        self.get(index).map_or(&[], |cell| cell.bytes)
    }

    #[inline]
    pub fn mark(&self, index: usize) -> Mark {
        self.get(index).map_or(Mark::Ascii, |cell| cell.mark)
    }

    /// The string at `index` as it is, for a result.
    #[inline]
    pub fn piece(&self, index: usize) -> Piece<'s> {
        self.source.piece(self.place(index))
    }

    /// See [`Cells::identity`].
    #[inline]
    pub fn identity(&self, index: usize) -> Option<usize> {
        match self.source {
            Source::Strings(strings) => strings.identity(self.place(index)),
            Source::Arrow(column) => column.identity(self.place(index)),
        }
    }

    /// Whether the string at `index` was searched as it is, which was as `text`.
    #[inline]
    pub fn is_own(&self, index: usize, text: &[u8]) -> bool {
        std::ptr::eq(self.bytes(index), text)
    }

    /// The mark of a new string that is made from the one at `index`.
    #[inline]
    pub fn output_for(&self, index: usize) -> Mark {
        self.reading.output_for(|| self.mark(index))
    }

    /// The mark of a piece of the string at `index`, which was searched as `text`.
    #[inline]
    pub fn mark_of_piece(&self, index: usize, text: &[u8]) -> Mark {
        match self.get(index) {
            _ if self.reading.unit == Unit::Bytes => Mark::Bytes,
            Some(cell) if std::ptr::eq(cell.bytes, text) => cell.mark,
            _ => Mark::Utf8,
        }
    }

    /// Whether the string at `index` is just what a new string made from its searched `text` would be.
    #[inline]
    pub fn is_output(&self, index: usize, text: &[u8]) -> bool {
        self.get(index).is_some_and(|cell| {
            std::ptr::eq(cell.bytes, text)
                && [Mark::Ascii, self.reading.output_for(|| cell.mark)].contains(&cell.mark)
        })
    }
}
