//! Shares chunks between R's thread and its helpers.

use std::sync::LazyLock;

use rsregex_threads::Leader;

use super::chunk::Chunk;
use super::gather::Gatherer;
use super::watch::Watch;
use crate::input::flags::count_option;
use crate::r::{Failure, Fallible, Session, constants};

const MAX_THREADS: usize = 256;

/// The number of threads to use beside R's. CRAN asks for a default of at most two in all, and
/// clusters set `OMP_THREAD_LIMIT` to keep every library within a job's share.
pub fn helpers(session: &Session) -> Fallible<usize> {
    static DEFAULT: LazyLock<usize> = LazyLock::new(|| {
        std::thread::available_parallelism().map_or(1, |cores| cores.get().min(2))
    });
    let option = count_option(session, constants().threads_option, "rsregex.threads")?;
    let limit = std::env::var("OMP_THREAD_LIMIT").ok().and_then(|limit| limit.trim().parse().ok());
    let limit = limit.filter(|limit| (1..MAX_THREADS).contains(limit)).unwrap_or(MAX_THREADS);
    Ok(option.map_or_else(|| *DEFAULT, |count| count as usize).min(limit) - 1)
}

/// R's thread's part in searching a vector.
pub struct Lead<'a, 't> {
    /// A chunk that is already gathered.
    pub first: Option<Chunk<'t>>,
    pub gatherer: &'a mut Gatherer<'t>,
    pub watch: &'a Watch<'a>,
    pub search: &'a mut dyn FnMut(&mut Chunk),
    pub finish: &'a mut dyn FnMut(&Chunk) -> Fallible<()>,
}

impl<'t> Leader for Lead<'_, 't> {
    type Job = Chunk<'t>;
    type Error = Failure;

    fn next(&mut self) -> Option<Chunk<'t>> {
        self.first.take().or_else(|| {
            let mut chunk = (!self.gatherer.is_done()).then(Chunk::spare)?;
            self.gatherer.fill(&mut chunk).then_some(chunk)
        })
    }

    fn work(&mut self, chunk: &mut Chunk<'t>) {
        (self.search)(chunk);
    }

    fn finish(&mut self, chunk: Chunk<'t>) -> Fallible<()> {
        (self.finish)(&chunk).map(|()| chunk.retire())
    }

    fn check(&mut self) -> Fallible<()> {
        self.watch.check()
    }
}
