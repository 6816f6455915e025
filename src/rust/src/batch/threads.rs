//! Shares chunks between R's thread and its helpers.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use once_cell::sync::Lazy;
use rsregex_engine::Meter;

use super::chunk::Chunk;
use super::gather::Gatherer;
use super::pool::{lock, spin_until, with_helpers};
use super::{CHECK_INTERVAL, Search, Watch, count_option};
use crate::failure::{Failure, Fallible};
use crate::input::Reading;
use crate::r::{Session, constants};

const MAX_THREADS: usize = 256;
/// Chunks under way for each thread: enough that none waits while R's is building results.
const CHUNKS_PER_THREAD: usize = 8;

/// The number of threads to use, R's included. CRAN asks for a default of at most two, and
/// clusters set `OMP_THREAD_LIMIT` to keep every library within a job's share.
pub fn count(session: &Session) -> Fallible<usize> {
    static DEFAULT: Lazy<usize> =
        Lazy::new(|| std::thread::available_parallelism().map_or(1, |cores| cores.get().min(2)));
    let option = count_option(session, constants().threads_option, "rsregex.threads")?;
    let limit = std::env::var("OMP_THREAD_LIMIT").ok().and_then(|limit| limit.trim().parse().ok());
    let limit = limit.filter(|limit| (1..MAX_THREADS).contains(limit)).unwrap_or(MAX_THREADS);
    Ok(option.map_or_else(|| *DEFAULT, |count| count as usize).min(limit))
}

#[derive(Default)]
struct Queues {
    /// Chunks and their numbers, oldest first.
    waiting: VecDeque<(usize, Box<Chunk>)>,
    searched: Vec<(usize, Box<Chunk>)>,
    sleeping_helpers: usize,
    leader_sleeps: bool,
    panicked: bool,
}

#[derive(Default)]
struct Shared {
    queues: Mutex<Queues>,
    work_arrived: Condvar,
    work_done: Condvar,
    closed: AtomicBool,
    /// Counts of the chunks ever put in each queue, which a waiting thread can poll without the lock.
    offered: AtomicUsize,
    returned: AtomicUsize,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Queues> {
        lock(&self.queues)
    }

    fn offer(&self, number: usize, chunk: Box<Chunk>) {
        let mut queues = self.lock();
        queues.waiting.push_back((number, chunk));
        self.offered.fetch_add(1, Ordering::Relaxed);
        if queues.sleeping_helpers > 0 {
            drop(queues);
            self.work_arrived.notify_one();
        }
    }

    /// Waits until a helper returns a chunk, or it is time to check for an interrupt.
    fn await_return(&self, queues: MutexGuard<'_, Queues>) {
        let returned = self.returned.load(Ordering::Relaxed);
        let has_news = || self.returned.load(Ordering::Relaxed) != returned;
        drop(queues);
        if !spin_until(has_news) {
            let mut queues = self.lock();
            queues.leader_sleeps = true;
            let waited = self.work_done.wait_timeout_while(queues, CHECK_INTERVAL, |_| !has_news());
            waited.unwrap_or_else(PoisonError::into_inner).0.leader_sleeps = false;
        }
    }

    fn help(&self, reading: &Reading, limit: u64, mut search: impl Search) {
        let closed = || self.closed.load(Ordering::Relaxed);
        let mut meter = Meter::new(limit, &closed);
        let mut queues = self.lock();
        while !closed() {
            let Some((number, mut chunk)) = queues.waiting.pop_front() else {
                let offered = self.offered.load(Ordering::Relaxed);
                let has_news = || closed() || self.offered.load(Ordering::Relaxed) != offered;
                drop(queues);
                spin_until(has_news);
                queues = self.lock();
                queues.sleeping_helpers += 1;
                queues = self
                    .work_arrived
                    .wait_while(queues, |_| !has_news())
                    .unwrap_or_else(PoisonError::into_inner);
                queues.sleeping_helpers -= 1;
                continue;
            };
            drop(queues);
            chunk.search(reading, &mut search, &mut meter);
            queues = self.lock();
            queues.searched.push((number, chunk));
            self.returned.fetch_add(1, Ordering::Relaxed);
            if queues.leader_sleeps {
                self.work_done.notify_one();
            }
        }
    }
}

/// Sends the helpers home however the leader's work ends.
struct Dismissal<'a>(&'a Shared);

impl Drop for Dismissal<'_> {
    fn drop(&mut self) {
        let queues = self.0.lock();
        self.0.closed.store(true, Ordering::Relaxed);
        drop(queues);
        self.0.work_arrived.notify_all();
    }
}

pub struct Team<'a> {
    pub helpers: usize,
    pub reading: Reading,
    pub limit: u64,
    pub watch: &'a Watch<'a>,
}

impl Team<'_> {
    /// Searches `first` and all further chunks, and calls `finish` on each in order.
    pub fn run<S: Search>(
        &self,
        first: Box<Chunk>,
        gatherer: &mut Gatherer,
        searcher: &(impl Fn() -> S + Sync),
        search_here: &mut dyn FnMut(&mut Chunk),
        finish: &mut dyn FnMut(&Chunk) -> Fallible<()>,
    ) -> Fallible<()> {
        let (shared, reading, limit) = (Shared::default(), self.reading, self.limit);
        shared.offer(0, first);
        let help = || {
            if catch_unwind(AssertUnwindSafe(|| shared.help(&reading, limit, searcher()))).is_err()
            {
                shared.lock().panicked = true;
            }
        };
        with_helpers(self.helpers, &help, || {
            let _dismissal = Dismissal(&shared);
            self.lead(&shared, gatherer, search_here, finish)
        })
    }

    fn lead(
        &self,
        shared: &Shared,
        gatherer: &mut Gatherer,
        search_here: &mut dyn FnMut(&mut Chunk),
        finish: &mut dyn FnMut(&Chunk) -> Fallible<()>,
    ) -> Fallible<()> {
        let mut spare: Vec<Box<Chunk>> = std::iter::repeat_with(Chunk::spare)
            .take(CHUNKS_PER_THREAD * (self.helpers + 1))
            .collect();
        let (mut gathered, mut finished) = (1, 0);
        loop {
            while let Some(mut chunk) = spare.pop() {
                if gatherer.fill(&mut chunk) {
                    shared.offer(gathered, chunk);
                    gathered += 1;
                } else {
                    chunk.retire();
                }
            }
            if finished == gathered {
                return Ok(());
            }
            self.watch.check()?;
            let mut queues = shared.lock();
            if let Some(place) = queues.searched.iter().position(|&(number, _)| number == finished)
            {
                let (_, chunk) = queues.searched.swap_remove(place);
                drop(queues);
                finish(&chunk)?;
                spare.push(chunk);
                finished += 1;
            } else if let Some((number, mut chunk)) = queues.waiting.pop_front() {
                drop(queues);
                search_here(&mut chunk);
                shared.lock().searched.push((number, chunk));
            } else if queues.panicked {
                return Err(Failure::internal());
            } else {
                shared.await_return(queues);
            }
        }
    }
}
