//! The files or the connection of a call, and this package's side of reading them.

mod connection;
mod encodings;
pub mod paths;
mod progress;
mod wording;

use std::cell::RefCell;
use std::path::PathBuf;

use rsregex_files::{
    Codec, Globs, Host, Listed, Listing, Notice, Origin, Problem, Request, Source, Standing,
};

use super::threads::helpers;
use super::watch::{Watch, work_limit};
use crate::input::flags::first_string;
use crate::r::{Element, Failure, Fallible, Mark, Piece, Session, Value, new};
use connection::{Connection, Pace};
use paths::{PATH_MARK, path_of};
use progress::Progress;
pub use wording::Subject;
use wording::warn_of_binary;

/// What `as_sources()` has made in R.
pub struct Given<'s> {
    names: &'s [Element<'s>],
    pub paths: Vec<PathBuf>,
    encoding: Option<String>,
    fields: Value<'s>,
}

/// What a source is called.
pub struct Name {
    /// The index of the path that it is or lies in, and its path from there if that is a folder.
    pub given: usize,
    pub within: Option<PathBuf>,
    is_as_given: bool,
    path: Vec<u8>,
    mark: Mark,
}

/// One call's reading of its sources.
pub struct Reading<'s> {
    session: &'s Session,
    given: Given<'s>,
    pub names: Vec<Name>,
    watch: Watch<'s>,
    progress: Progress,
    /// What has ended the call, where the files crate has no way to say it.
    failure: RefCell<Option<Failure>>,
    /// The sources that were passed over as binary.
    binary: RefCell<Vec<usize>>,
}

impl<'s> Given<'s> {
    pub fn read(session: &'s Session, fields: Value<'s>) -> Fallible<Self> {
        let strings = |name| fields.field(session, name)?.strings(session, name);
        Ok(Self {
            names: strings("names")?,
            paths: strings("paths")?.iter().map(|path| path_of(path.bytes())).collect(),
            encoding: strings("encoding")?
                .first()
                .map(|name| String::from_utf8_lossy(name.bytes()).into()),
            fields,
        })
    }

    pub fn globs(&self, session: &Session) -> Fallible<Globs> {
        let globs = self.fields.field(session, "glob")?.strings(session, "glob")?;
        let globs: Vec<_> =
            globs.iter().map(|glob| String::from_utf8_lossy(glob.bytes())).collect();
        Globs::new(globs.iter().map(|glob| &**glob))
            .map_err(|error| Failure::argument(format!("invalid 'glob': {error}")))
    }
}

impl<'s> Reading<'s> {
    /// Lists what is `given`. A connection is one source, which [`Self::connection`] gives.
    pub fn new(
        session: &'s Session,
        given: Given<'s>,
        listing: &Listing,
        activity: &'static str,
    ) -> Fallible<(Self, Vec<Source<'static>>)> {
        let watch = Watch::new(session);
        let mut names = Vec::new();
        let mut sources = Vec::new();
        if given.fields.field(session, "reader")?.is_null() {
            for listed in rsregex_files::list(&given.paths, listing, &|| watch.should_stop()) {
                let Listed { given, within, name, is_utf8, is_as_given, source } = listed;
                names.push(Name {
                    given,
                    within,
                    is_as_given,
                    path: name,
                    mark: if is_utf8 { Mark::Utf8 } else { PATH_MARK },
                });
                sources.push(source);
            }
            watch.check()?;
        } else {
            let path = given.paths[0].as_os_str().as_encoded_bytes().into();
            names.push(Name { given: 0, within: None, is_as_given: true, path, mark: PATH_MARK });
        }
        let progress = Progress::new(activity, names.len());
        Ok((
            Self {
                session,
                given,
                names,
                watch,
                progress,
                failure: RefCell::default(),
                binary: RefCell::default(),
            },
            sources,
        ))
    }

    /// The source for the call's connection, if it has one. `may_end_early` if not all of it may be wanted.
    pub fn connection(&self, may_end_early: bool) -> Fallible<Option<Source<'_>>> {
        let field = |name| self.given.fields.field(self.session, name);
        let reader = field("reader")?;
        if reader.is_null() {
            return Ok(None);
        }
        let connection =
            |pace| Box::new(Connection::new(self.session, reader, pace, &self.failure));
        let origin = match first_string(self.session, field("form")?, "form")?.bytes() {
            b"bytes" => Origin::Bytes(connection(Pace::File)),
            b"file" => Origin::Lines(connection(Pace::File)),
            _ if may_end_early => Origin::Lines(connection(Pace::Wary)),
            _ => Origin::Lines(connection(Pace::Slow)),
        };
        Ok(Some(Source { origin, standing: Standing::Named }))
    }

    /// `is_linear` says that no work limit is needed.
    pub fn request(&self, is_linear: bool) -> Fallible<Request<'_>> {
        Ok(Request {
            encoding: self.given.encoding.as_deref(),
            helpers: helpers(self.session)?,
            work_limit: work_limit(self.session, is_linear)?,
            progress: Some(&self.progress.bytes),
            ..Request::default()
        })
    }

    pub fn subject(&self, source: usize) -> Subject<'_> {
        let name = self.names.get(source).map_or(&[][..], |name| &name.path);
        Subject { name, encoding: self.given.encoding.as_deref() }
    }

    /// Runs one `step` of building the result, and says whether the call goes on.
    pub fn goes_on_after(&self, step: impl FnOnce() -> Fallible<()>) -> bool {
        if self.failure.borrow().is_none() {
            let failure = step().err();
            self.failure.replace(failure);
        }
        self.failure.borrow().is_none()
    }

    /// How a task has ended. `refusal` words a problem with the source that has this index.
    pub fn conclude<T>(
        &self,
        outcome: Result<T, (usize, Problem)>,
        refusal: impl FnOnce(usize, Problem) -> Failure,
    ) -> Fallible<T> {
        self.failure.take().map_or(Ok(()), Err)?;
        outcome.map_err(|(source, problem)| refusal(source, problem))
    }

    pub fn warn_of_binary(&self) {
        let names: Vec<&[u8]> =
            self.binary.borrow().iter().map(|&source| self.subject(source).name).collect();
        warn_of_binary(self.session, &names);
    }

    /// The names of the sources, as a character vector.
    pub fn names(&self) -> Fallible<Value<'s>> {
        let strings = self.names.iter().map(|name| match name.is_as_given {
            true => Piece::Existing(self.given.names[name.given]),
            false => Piece::Text(
                name.path.split(|&byte| byte == 0).next().unwrap_or_default(),
                name.mark,
            ),
        });
        self.session.make(new::strings(self.names.len(), strings))
    }
}

impl Host for Reading<'_> {
    fn codec(&self, encoding: &str) -> Option<Box<dyn Codec>> {
        Some(Box::new(encodings::Iconv::new(encoding)?))
    }

    fn should_stop(&self) -> bool {
        !self.goes_on_after(|| self.watch.check().and_then(|()| self.progress.report(self.session)))
    }

    fn begin(&self, source: usize) {
        self.progress.source.set(source);
    }

    fn pass_over(&self, source: usize, problem: Problem) {
        match problem {
            Problem::Binary => self.binary.borrow_mut().push(source),
            problem => self.subject(source).warn_of_loss(self.session, problem),
        }
    }

    fn notice(&self, source: usize, notice: Notice) {
        self.subject(source).warn(self.session, notice);
    }
}
