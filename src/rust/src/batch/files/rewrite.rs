//! Runs a rewrite over the files of a call.

use std::cell::RefCell;
use std::path::Path;

use rsregex_files::rewrite::{self, Codec, Host, Request};
use rsregex_files::{Notice, Problem};

use super::encodings;
use super::paths::path_of;
use super::progress::Progress;
use super::wording::Subject;
use crate::batch::threads::helpers;
use crate::batch::watch::{Watch, work_limit};
use crate::r::{Element, Failure, Fallible, Session, Value};

struct Receiver<'s> {
    session: &'s Session,
    subjects: &'s [Subject<'s>],
    progress: &'s Progress,
}

impl Host for Receiver<'_> {
    fn codec(&self, encoding: &str) -> Option<Box<dyn Codec>> {
        encodings::codec(encoding)
    }

    fn begin(&mut self, source: usize) {
        self.progress.source.set(source);
    }

    fn notice(&mut self, notice: Notice) {
        self.subjects[self.progress.source.get()].warn(self.session, notice);
    }
}

/// Rewrites `sources` to `targets`, both of which `as_sources()` has made in R. Gives the number of
/// lines changed in each.
pub fn run<'s>(
    session: &'s Session,
    request: Request,
    sources: Value<'s>,
    targets: Value<'s>,
) -> Fallible<Vec<u64>> {
    let from = sources.field(session, "paths")?.strings(session, "files")?;
    let to = targets.field(session, "paths")?.strings(session, "to")?;
    if from.len() != to.len() {
        return Err(Failure::invalid_argument("to"));
    }
    let encoding = sources.field(session, "encoding")?.strings(session, "encoding")?.first();
    let encoding = encoding.map(|encoding| String::from_utf8_lossy(encoding.bytes()));
    let encoding = encoding.as_deref();
    let subject = |path: &Element<'s>| Subject { name: path.bytes(), encoding };
    let subjects: Vec<Subject> = from.iter().map(subject).collect();
    let paths: Vec<_> = from
        .iter()
        .zip(to)
        .map(|(from, to)| (path_of(from.bytes()), path_of(to.bytes())))
        .collect();
    let files: Vec<(&Path, &Path)> = paths.iter().map(|(from, to)| (&**from, &**to)).collect();

    let progress = &Progress::new("Rewriting", files.len());
    let watch = Watch::new(session);
    let failure = RefCell::new(None);
    let should_stop = || progress.should_stop(session, &watch, &failure);
    let request = Request {
        encoding,
        helpers: helpers(session)?,
        work_limit: work_limit(session, request.patterns.is_linear())?,
        progress: Some(&progress.bytes),
        ..request
    };
    let mut receiver = Receiver { session, subjects: &subjects, progress };
    let rewritten = rewrite::rewrite(request, &files, &mut receiver, &should_stop);
    failure.take().map_or(Ok(()), Err)?;
    rewritten.map_err(|(index, problem)| match problem {
        Problem::Unwritable(_) => subject(&to[index]).refusal(problem),
        _ => subjects[index].refusal(problem),
    })
}
