//! What can be amiss with a source.

use std::fmt;
use std::io;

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
    /// The host has no decoder for its encoding.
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
    /// The host asked for it.
    Stopped,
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
