//! What can be amiss with a source.

use std::fmt;
use std::io;
use std::path::PathBuf;

use rsregex_engine::SearchError;

/// Something that the user should know about a source. Each comes once at most for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notice {
    /// This is the first line with bytes that are not valid in the encoding. Each is searched as
    /// one control character.
    Invalid(u64),
    /// This is the first line with a zero byte, which ends its text.
    Zero(u64),
    /// This is the first line before which there were zero bytes, which are dropped.
    LeadingZeros(u64),
    /// The pattern finds words by rules that need a dictionary for some of the text.
    NeedsDictionary,
    /// The file that it is written to is read-only, and will be replaced all the same.
    ReadOnly,
}

/// What a block has that the user should know about. Each is the index of the first such line in it.
#[derive(Clone, Copy, Default)]
pub struct Oddities {
    pub first_invalid: Option<u64>,
    pub first_after_zeros: Option<u64>,
    pub first_zero: Option<u64>,
    pub needs_dictionary: bool,
}

impl Oddities {
    /// The notices for a block that follows so many `lines`, up to line `last`, but for those that have been `told`.
    pub fn untold(self, told: &mut Self, lines: u64, last: u64) -> impl Iterator<Item = Notice> {
        let tell = |index: Option<u64>, told: &mut Option<u64>| {
            let number = index
                .map(|index| lines + 1 + index)
                .filter(|&number| number <= last && told.is_none());
            *told = told.or(number);
            number
        };
        let is_new = self.needs_dictionary && !std::mem::replace(&mut told.needs_dictionary, true);
        let notices = [
            tell(self.first_invalid, &mut told.first_invalid).map(Notice::Invalid),
            tell(self.first_after_zeros, &mut told.first_after_zeros).map(Notice::LeadingZeros),
            tell(self.first_zero, &mut told.first_zero).map(Notice::Zero),
            is_new.then_some(Notice::NeedsDictionary),
        ];
        notices.into_iter().flatten()
    }
}

/// Why a source could not be searched to its end.
#[derive(Debug)]
pub enum Problem {
    /// It cannot be opened or read, or its compressed data is damaged.
    Unreadable(io::Error),
    /// It ends inside its compressed data.
    CutOff,
    /// It has zero bytes inside a line near its start, and no known encoding.
    Binary,
    /// It is in this format, which is not read.
    Format(&'static str),
    /// Its text is whole, but some bytes after that are not part of it.
    Excess(Excess),
    /// The host has no codec for its encoding.
    UnknownEncoding,
    /// A line or a record has more bytes than R's strings can hold.
    TooLong,
    /// There is no memory for a line, a record or their context.
    Memory,
    /// The search of this line failed.
    Search(SearchError, u64),
    /// It is this kind of thing, which cannot be rewritten.
    NotRewritable(&'static str),
    /// The file that is to be written from it cannot be.
    Unwritable(io::Error),
    /// Its encoding lacks a character of this replacement, counted from 0.
    UnencodableReplacement(usize),
    /// Its encoding lacks a character of the new text of this line.
    UnencodableLine(u64),
    /// This line would not get its own bytes back if it were decoded and encoded.
    Irreversible(u64),
    /// It is too large to be taken as one text.
    TooLarge,
    /// It is a link that leads out of the folder that is rewritten.
    LinkInFolder,
    /// It, or the file that it is to replace, has changed since the rewrite began.
    Changed,
    /// After this problem, these targets could not be put back. With each is where its old text is, if it had any.
    NotPutBack(Box<Problem>, Vec<(PathBuf, Option<PathBuf>)>),
    /// The host asked for it.
    Stopped,
}

impl Problem {
    /// With the index of a line in a block turned into its number, given the `lines` before the block.
    pub(crate) fn after_lines(self, lines: u64) -> Self {
        match self {
            Self::Search(error, index) => Self::Search(error, lines + 1 + index),
            Self::UnencodableLine(index) => Self::UnencodableLine(lines + 1 + index),
            Self::Irreversible(index) => Self::Irreversible(lines + 1 + index),
            problem => problem,
        }
    }
}

/// Bytes at the end of a source that belong to no line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excess {
    /// They follow the compressed data, and are not padding.
    AfterCompressed,
    /// They are less than a code unit of UTF-16 or UTF-32.
    PartOfUnit,
}

impl fmt::Display for Excess {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::AfterCompressed => "it has other data after its compressed data",
            Self::PartOfUnit => "it ends with only part of a UTF-16 or UTF-32 character",
        })
    }
}

impl std::error::Error for Excess {}

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        match (error.get_ref().and_then(|inner| inner.downcast_ref()), error.kind()) {
            (Some(&excess), _) => Self::Excess(excess),
            (_, io::ErrorKind::UnexpectedEof) => Self::CutOff,
            (_, io::ErrorKind::OutOfMemory) => Self::Memory,
            _ => Self::Unreadable(error),
        }
    }
}

impl From<std::collections::TryReserveError> for Problem {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::Memory
    }
}
