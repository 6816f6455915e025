//! Where lines come from.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use crate::problem::Problem;
use crate::source::zip::Member;

/// Some text to search.
pub struct Source<'a> {
    /// How it is reached.
    pub origin: Origin<'a>,
    /// How it came to be searched.
    pub standing: Standing,
}

/// How the bytes of a source are reached.
pub enum Origin<'a> {
    /// An ordinary file, or a member of an archive.
    Stored(Stored),
    /// A pipe or a device, which can keep a reader waiting.
    Slow(PathBuf),
    /// The bytes of a file, from elsewhere.
    Bytes(Box<dyn Read + 'a>),
    /// Lines that have been cut already, each ended by a line feed.
    Lines(Box<dyn Read + 'a>),
    /// Listing it has shown that it cannot be read.
    Failed(Problem),
}

/// What any thread can open.
#[derive(Clone)]
pub struct Stored {
    pub(crate) path: PathBuf,
    pub(crate) member: Option<Member>,
    /// Its size as it is stored.
    pub(crate) bytes: u64,
}

/// How a source came to be searched, which decides the problems that the search goes on after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// The user named it.
    Named,
    /// It is in an archive that the user named.
    Member,
    /// It is in a folder.
    Found,
}

impl Stored {
    pub(crate) fn open(&self) -> io::Result<Box<dyn Read + Send>> {
        let file = File::open(&self.path)?;
        match &self.member {
            Some(member) => member.read(file),
            None => Ok(Box::new(file)),
        }
    }
}
