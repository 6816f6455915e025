//! The files or the connection of a call, and what is said about them.

use std::cell::RefCell;
use std::ffi::CString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rsregex_engine::SearchError;
use rsregex_files::{Decode, Host, Line, Notice, Problem, Request, Source, files_under};

use super::threads::helpers;
use super::watch::{Watch, work_limit};
use crate::input::texts::warn_of_word_breaks;
use crate::r::{Converter, Element, Failure, Fallible, Heap, Mark, Session, Value};

/// The time between two reports of progress, and before the first.
const PROGRESS_INTERVAL: Duration = Duration::from_secs(1);
/// Skipped files that a warning names.
const NAMED_IN_WARNING: usize = 5;
/// R gives paths in this encoding, and gets them back in it.
const PATH_MARK: Mark = if cfg!(windows) { Mark::Utf8 } else { Mark::Native };

#[cfg(unix)]
fn path_of(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path_of(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

/// What the result and the messages call a source.
enum Name {
    Given(Element, PathBuf),
    Found(Vec<u8>),
}

impl Name {
    fn found(path: &Path) -> Self {
        // R writes paths with forward slashes everywhere.
        let as_r_writes = |&byte| if cfg!(windows) && byte == b'\\' { b'/' } else { byte };
        Self::Found(path.as_os_str().as_encoded_bytes().iter().map(as_r_writes).collect())
    }

    fn quoted(&self) -> String {
        match self {
            Self::Given(_, path) => format!("'{}'", path.display()),
            Self::Found(bytes) => format!("'{}'", String::from_utf8_lossy(bytes)),
        }
    }

    fn string(&self, heap: Heap) -> Element {
        match self {
            Self::Given(given, _) => *given,
            Self::Found(bytes) => heap.string(bytes, PATH_MARK),
        }
    }
}

/// Bytes from the R function that reads a connection.
struct Connection<'s> {
    session: &'s Session,
    connection: Value,
    unread: io::Cursor<Vec<u8>>,
    /// R's jump has to go on before R is called again.
    failure: &'s RefCell<Option<Failure>>,
}

impl Read for Connection<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.position() == self.unread.get_ref().len() as u64 {
            let more = self.session.guard(|heap| heap.call(c"next_bytes", &[self.connection]));
            match more.and_then(|more| more.raw(self.session, "files")) {
                Ok(more) => self.unread = io::Cursor::new(more.to_vec()),
                Err(failure) => {
                    self.failure.replace(Some(failure));
                    return Err(io::ErrorKind::Other.into());
                }
            }
        }
        self.unread.read(buffer)
    }
}

impl Decode for Converter {
    fn decode(&mut self, input: &[u8], out: &mut Vec<u8>) -> io::Result<usize> {
        Ok(input.len() - self.convert(input, out)?.len())
    }
}

struct Receiver<'s, F> {
    session: &'s Session,
    names: &'s [Name],
    encoding: Option<&'s str>,
    take: F,
    failure: &'s RefCell<Option<Failure>>,
    skipped: Vec<usize>,
    bytes: u64,
    last_report: Instant,
}

impl<F: FnMut(Heap, usize, &[Line])> Host for Receiver<'_, F> {
    fn decoder(&self, encoding: &str) -> Option<Box<dyn Decode>> {
        Some(Box::new(Converter::new(&CString::new(encoding).ok()?)?))
    }

    fn take(&mut self, source: usize, bytes: usize, lines: &[Line]) -> bool {
        self.bytes += bytes as u64;
        let taken = match lines.last() {
            Some(last) if last.number > i32::MAX as u64 => Err(Failure::file(format!(
                "{} has more lines than R's integers can number",
                self.names[source].quoted()
            ))),
            _ => self.session.guard(|heap| {
                (self.take)(heap, source, lines);
                if self.last_report.elapsed() >= PROGRESS_INTERVAL {
                    let done = [source as f64 + 1.0, self.names.len() as f64, self.bytes as f64];
                    heap.scope(|| heap.call(c"show_progress", &[heap.keep(heap.reals(&done))]));
                    self.last_report = Instant::now();
                }
            }),
        };
        taken.map_err(|failure| self.failure.replace(Some(failure))).is_ok()
    }

    fn notice(&mut self, source: usize, notice: Notice) {
        let name = self.names[source].quoted();
        match notice {
            Notice::Skipped => self.skipped.push(source),
            Notice::NeedsDictionary => warn_of_word_breaks(self.session),
            Notice::Invalid(line) => self.session.warn_as(
                "rsregex_encoding_warning",
                format!(
                    "line {line} of {name} is not valid {}, and such bytes match no letter; name the file's encoding with the `encoding` argument",
                    self.encoding.unwrap_or("UTF-8 (or UTF-16, if so marked)")
                ),
            ),
            Notice::Zero(line) => self.session.warn_as(
                "rsregex_file_warning",
                format!("line {line} of {name} has a zero byte, and each such line is read only up to it"),
            ),
        }
    }
}

impl<F> Receiver<'_, F> {
    fn warn_of_skipped(&self) {
        let named = self.skipped.iter().take(NAMED_IN_WARNING);
        let mut list =
            named.map(|&source| self.names[source].quoted()).collect::<Vec<_>>().join(", ");
        list += if self.skipped.len() > NAMED_IN_WARNING { ", ..." } else { "" };
        let count = match self.skipped.len() {
            0 => return,
            1 => "1 binary file".into(),
            count => format!("{count} binary files"),
        };
        let advice = "for UTF-16 with no byte order mark, give `encoding`";
        self.session.warn_as("rsregex_file_warning", format!("skipped {count}: {list}; {advice}"));
    }
}

fn refusal(name: &Name, encoding: Option<&str>, problem: Problem) -> Failure {
    let name = name.quoted();
    let message = match problem {
        Problem::Stopped | Problem::Search(SearchError::Interrupted, _) => return Failure::Jump,
        Problem::Search(error, line) => {
            return Failure::search_of(error, &format!("line {line} of {name}"), None);
        }
        Problem::Memory => return Failure::memory(&format!("a line of {name}")),
        Problem::UnknownEncoding => {
            let encoding = encoding.unwrap_or("UTF-32");
            return Failure::argument(format!(
                "the encoding '{encoding}' is unknown; see iconvlist()"
            ));
        }
        Problem::Binary => {
            let message = format!(
                "{name} has zero bytes, so it is binary or it is UTF-16 with no byte order mark; to search it, give `encoding`, such as \"UTF-16LE\""
            );
            return Failure::binary_file(message);
        }
        Problem::Unreadable(error) => format!("cannot read {name}: {error}"),
        Problem::CutOff => {
            format!("{name} is cut off: it ends inside its compressed data or inside a character")
        }
        Problem::LineTooLong => {
            format!("{name} has a line of more than 2^31 - 1 bytes, which no R string can hold")
        }
    };
    Failure::file(message)
}

/// Searches `files`, which `as_sources()` has made in R, and passes the lines of each to `take`.
/// Gives a character vector of the sources' names, which is kept.
pub fn search(
    session: &Session,
    request: Request,
    files: Value,
    take: impl FnMut(Heap, usize, &[Line]),
) -> Fallible<Value> {
    let &[given, paths, connection, encoding] = files.list(session, "files")? else {
        return Err(Failure::internal());
    };
    let encoding = encoding.strings(session, "encoding")?.first();
    let encoding = encoding.map(|encoding| String::from_utf8_lossy(encoding.bytes()));
    let (encoding, watch, failure) = (encoding.as_deref(), Watch::new(session), RefCell::new(None));
    let should_stop = || failure.borrow().is_some() || watch.should_stop();
    let (mut names, mut sources) = (Vec::new(), Vec::new());
    for (&given, path) in
        given.strings(session, "files")?.iter().zip(paths.strings(session, "files")?)
    {
        let path = path_of(path.bytes());
        if !connection.is_null() {
            let unread = io::Cursor::default();
            let connection = Connection { session, connection, unread, failure: &failure };
            sources.push(Source::Stream(Box::new(connection)));
        } else if path.is_dir() {
            let found = files_under(&path, &should_stop).map_err(|(folder, error)| {
                refusal(&Name::found(&folder), None, Problem::Unreadable(error))
            })?;
            names.extend(found.iter().map(|path| Name::found(path)));
            sources.extend(found.into_iter().map(Source::Listed));
            continue;
        } else {
            sources.push(Source::Named(path.clone()));
        }
        names.push(Name::Given(given, path));
    }
    watch.check()?;
    let (helpers, work_limit) =
        (helpers(session)?, work_limit(session, request.regex.is_linear())?);
    let mut receiver = Receiver {
        session,
        names: &names,
        encoding,
        take,
        failure: &failure,
        skipped: Vec::new(),
        bytes: 0,
        last_report: Instant::now(),
    };
    let request = Request { encoding, helpers, work_limit, ..request };
    let searched = rsregex_files::search(request, sources, &mut receiver, &should_stop);
    failure.take().map_or(Ok(()), Err)?;
    if watch.has_stopped() {
        return Err(Failure::Jump);
    }
    searched.map_err(|(source, problem)| refusal(&names[source], encoding, problem))?;
    receiver.warn_of_skipped();
    session.guard(|heap| heap.keep(heap.strings_of(names.iter().map(|name| name.string(heap)))))
}
