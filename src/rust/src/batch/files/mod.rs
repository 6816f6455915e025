//! Runs a search over the files or the connection of a call.

mod connection;
mod encodings;
pub mod paths;
mod progress;
pub mod rewrite;
mod wording;

use std::cell::RefCell;

use rsregex_engine::Regex;
use rsregex_files::{
    Decode, Host, Line, Listed, Notice, Origin, Problem, Request, Source, Standing,
};

use super::threads::helpers;
use super::watch::{Watch, work_limit};
use crate::input::flags::first_string;
use crate::r::new;
use crate::r::{Element, Failure, Fallible, Mark, Piece, Session, Value};
use connection::{Connection, Pace};
use paths::{PATH_MARK, path_of};
use progress::Progress;
use wording::{Subject, warn_of_binary};

struct Receiver<'s, F> {
    session: &'s Session,
    subjects: &'s [Subject<'s>],
    take: F,
    failure: &'s RefCell<Option<Failure>>,
    progress: &'s Progress,
    binary: Vec<&'s [u8]>,
}

impl<F: FnMut(usize, &[Line]) -> Fallible<()>> Host for Receiver<'_, F> {
    fn decoder(&self, encoding: &str) -> Option<Box<dyn Decode>> {
        encodings::decoder(encoding)
    }

    fn take(&mut self, source: usize, lines: &[Line]) -> bool {
        if self.failure.borrow().is_some() {
            return false;
        }
        let taken = match lines.last() {
            Some(last) if last.number > i32::MAX as u64 => {
                Err(self.subjects[source].too_many_lines())
            }
            _ => (self.take)(source, lines),
        };
        taken.map_err(|failure| self.failure.replace(Some(failure))).is_ok()
    }

    fn begin(&mut self, source: usize) {
        self.progress.source.set(source);
    }

    fn pass_over(&mut self, source: usize, problem: Problem) {
        match problem {
            Problem::Binary => self.binary.push(self.subjects[source].name),
            problem => self.subjects[source].warn_of_loss(self.session, problem),
        }
    }

    fn notice(&mut self, source: usize, notice: Notice) {
        self.subjects[source].warn(self.session, notice);
    }
}

/// Searches `files`, which `as_sources()` has made in R, and passes the lines of the result to `take`
/// with the index of their source. Gives the names of the sources.
pub fn search<'s>(
    session: &'s Session,
    request: Request,
    files: Value<'s>,
    take: impl FnMut(usize, &[Line]) -> Fallible<()>,
) -> Fallible<&'s [Element<'s>]> {
    let given = files.field(session, "names")?.strings(session, "files")?;
    let paths = files.field(session, "paths")?.strings(session, "files")?;
    let reader = files.field(session, "reader")?;
    let encoding = files.field(session, "encoding")?.strings(session, "encoding")?.first();
    let encoding = encoding.map(|encoding| String::from_utf8_lossy(encoding.bytes()));
    let encoding = encoding.as_deref();
    let watch = Watch::new(session);
    let failure = RefCell::new(None);

    let mut names = Vec::new();
    let mut sources = Vec::new();
    if reader.is_null() {
        let paths: Vec<_> = paths.iter().map(|path| path_of(path.bytes())).collect();
        for Listed { given, name, is_utf8, source } in
            rsregex_files::list(&paths, &|| watch.should_stop())
        {
            names.push((given, name, if is_utf8 { Mark::Utf8 } else { PATH_MARK }));
            sources.push(source);
        }
        watch.check()?;
    } else {
        let connection = |pace| Box::new(Connection::new(session, reader, pace, &failure));
        let origin = match first_string(session, files.field(session, "form")?, "form")?.bytes() {
            b"bytes" => Origin::Bytes(connection(Pace::File)),
            b"file" => Origin::Lines(connection(Pace::File)),
            _ if request.max_count < u64::MAX => Origin::Lines(connection(Pace::Wary)),
            _ => Origin::Lines(connection(Pace::Slow)),
        };
        names.push((Some(0), paths[0].bytes().to_vec(), PATH_MARK));
        sources.push(Source { origin, standing: Standing::Named });
    }

    let progress = &Progress::new("Searching", names.len());
    let should_stop = || progress.should_stop(session, &watch, &failure);
    let subjects = &names.iter().map(|(_, name, _)| Subject { name, encoding }).collect::<Vec<_>>();
    let mut receiver =
        Receiver { session, subjects, take, failure: &failure, progress, binary: Vec::new() };
    let is_linear = request.patterns.is_linear() && request.record.is_none_or(Regex::is_linear);
    let helpers = helpers(session)?;
    let work_limit = work_limit(session, is_linear)?;
    let request =
        Request { encoding, helpers, work_limit, progress: Some(&progress.bytes), ..request };
    let searched = rsregex_files::search(request, sources, &mut receiver, &should_stop);
    failure.take().map_or(Ok(()), Err)?;
    searched.map_err(|(source, problem)| subjects[source].refusal(problem))?;
    warn_of_binary(session, &receiver.binary);
    let strings = names.iter().map(|(index, name, mark)| match index {
        Some(index) => Piece::Existing(given[*index]),
        None => Piece::Text(name.split(|&byte| byte == 0).next().unwrap_or_default(), *mark),
    });
    session.make(new::strings(names.len(), strings))?.strings(session, "files")
}
