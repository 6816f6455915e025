//! What is said about a source that is not plain text to its end.

use std::path::PathBuf;

use rsregex_engine::SearchError;
use rsregex_files::{Excess, Notice, Problem};

use crate::input::texts::warn_of_word_breaks;
use crate::r::{Failure, Session};

/// Skipped files that a warning names.
const NAMED_IN_WARNING: usize = 5;

/// A source, as messages call it, and the encoding that the user gave.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub name: &'a [u8],
    pub encoding: Option<&'a str>,
}

fn quoted(name: &[u8]) -> String {
    format!("'{}'", String::from_utf8_lossy(name).replace('\0', ""))
}

impl Subject<'_> {
    pub fn warn(self, session: &Session, notice: Notice) {
        let name = quoted(self.name);
        let (class, message) = match notice {
            Notice::NeedsDictionary => return warn_of_word_breaks(session),
            Notice::ReadOnly => (
                "rsregex_file_warning",
                format!(
                    "the file that {name} is written to is read-only; it is replaced all the same, and keeps its mode"
                ),
            ),
            Notice::Invalid(line) => (
                "rsregex_encoding_warning",
                format!(
                    "line {line} of {name} is not valid {}, and such bytes match no letter; name the file's encoding with the `encoding` argument",
                    self.encoding.unwrap_or("UTF-8 (or UTF-16, if so marked)")
                ),
            ),
            Notice::Zero(line) => (
                "rsregex_file_warning",
                format!(
                    "line {line} of {name} has a zero byte, and each such line is read only up to it"
                ),
            ),
            Notice::LeadingZeros(line) => (
                "rsregex_file_warning",
                format!(
                    "zero bytes before line {line} of {name} were dropped; rotating a log in place or a crash leaves them"
                ),
            ),
        };
        session.warn_as(class, message);
    }

    /// For a problem after which the search goes on.
    pub fn warn_of_loss(self, session: &Session, problem: Problem) {
        let (class, loss) = match problem {
            Problem::Excess(Excess::PartOfUnit) => {
                ("rsregex_encoding_warning", "that part was left out")
            }
            Problem::Excess(_) => ("rsregex_file_warning", "that data was left out"),
            Problem::Format(_) | Problem::LinkInFolder => {
                ("rsregex_file_warning", "it was skipped")
            }
            _ => ("rsregex_file_warning", "the rest of it was skipped"),
        };
        if let Failure::Error(error) = self.refusal(problem) {
            session.warn_as(class, format!("{}; {loss}", error.message));
        }
    }

    pub fn refusal(self, problem: Problem) -> Failure {
        let name = quoted(self.name);
        Failure::file(match problem {
            Problem::Stopped | Problem::Search(SearchError::Interrupted, _) => {
                return Failure::Jump;
            }
            Problem::Search(error, line) => {
                return Failure::search_of(error, &format!("line {line} of {name}"), None);
            }
            Problem::Memory => {
                return Failure::memory(&format!(
                    "unpacking {name}, or a line, a record or the context in it,"
                ));
            }
            Problem::UnknownEncoding => {
                let encoding = self.encoding.unwrap_or_default();
                return Failure::argument(format!(
                    "the encoding '{encoding}' is unknown; see iconvlist()"
                ));
            }
            Problem::Binary => {
                return Failure::binary_file(format!(
                    "{name} has zero bytes, so it is binary or it is UTF-16 with no byte order mark; to read it, give `encoding`, such as \"UTF-16LE\""
                ));
            }
            // Programs may catch these as binary files.
            Problem::Format(format) => {
                return Failure::binary_file(format!(
                    "cannot read {name}, whose format is {format}; unpack it first, or give a pipe() from a program that does"
                ));
            }
            Problem::NotRewritable(what) => format!("cannot rewrite {name}, which is {what}"),
            Problem::TooLarge => {
                format!("{name} has more than 1 GiB, which is the most that `whole = TRUE` takes")
            }
            Problem::LinkInFolder => format!(
                "{name} is a link that leads out of its folder, and is rewritten only if it is named"
            ),
            Problem::Changed => format!(
                "{name}, or the file that it is written to, has changed since the call began, so nothing was written"
            ),
            Problem::NotPutBack(cause, stranded) => {
                let Failure::Error(cause) = self.refusal(*cause) else { return Failure::Jump };
                let fate = |(target, old): &(PathBuf, Option<PathBuf>)| match old {
                    Some(old) => {
                        format!("'{}', whose old text is in '{}'", target.display(), old.display())
                    }
                    None => format!("'{}', which is new", target.display()),
                };
                format!(
                    "{}. These could not be put back as they were: {}",
                    cause.message,
                    stranded.iter().map(fate).collect::<Vec<_>>().join("; ")
                )
            }
            Problem::Unwritable(error) => format!("cannot write {name}: {error}"),
            Problem::UnencodableReplacement(index) => {
                let message = format!(
                    "replacement {} has a character that the encoding of {name} lacks",
                    index + 1
                );
                return Failure::encoding(message, None);
            }
            Problem::UnencodableLine(line) => {
                let message = format!(
                    "the new text of line {line} of {name} has a character that its encoding lacks"
                );
                return Failure::encoding(message, None);
            }
            Problem::Irreversible(line) => {
                let message = format!(
                    "line {line} of {name} cannot be rewritten: its encoding would give other bytes for text that did not match; convert the file to UTF-8"
                );
                return Failure::encoding(message, None);
            }
            Problem::Unreadable(error) => format!("cannot read {name}: {error}"),
            Problem::Excess(excess) => format!("{name} was read, but {excess}"),
            Problem::CutOff => format!("{name} is cut off: it ends inside its compressed data"),
            Problem::TooLong => format!(
                "{name} has a line or a record of more than 2^31 - 1 bytes, which no R string can hold"
            ),
        })
    }

    pub fn too_many_lines(self) -> Failure {
        Failure::file(format!("{} has more lines than R's integers can number", quoted(self.name)))
    }
}

pub fn warn_of_binary(session: &Session, names: &[&[u8]]) {
    let named: Vec<_> = names.iter().take(NAMED_IN_WARNING).map(|name| quoted(name)).collect();
    let list = named.join(", ") + if names.len() > NAMED_IN_WARNING { ", ..." } else { "" };
    let count = match names.len() {
        0 => return,
        1 => "1 binary file".into(),
        count => format!("{count} binary files"),
    };
    let advice = "for UTF-16 with no byte order mark, give `encoding`";
    session.warn_as("rsregex_file_warning", format!("skipped {count}: {list}; {advice}"));
}
