//! The queues between the leader, which makes and finishes jobs, and any thread that works on one.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::pool::{lock, spin_until, with_helpers};

/// The longest that the leader waits between two calls of [`Leader::check`].
pub const CHECK_INTERVAL: Duration = Duration::from_millis(5);
/// Jobs under way for each thread: enough that none waits while the leader is finishing some.
const JOBS_PER_THREAD: usize = 8;

/// What the leading thread does.
pub trait Leader {
    /// A piece of work, with room for its result.
    type Job: Send;
    /// Why the work ended early.
    type Error;

    /// The next job. `None` ends the work only if every earlier job is finished; until then the
    /// leader is asked again.
    fn next(&mut self) -> Option<Self::Job>;
    /// Does a job that no helper has taken.
    fn work(&mut self, job: &mut Self::Job);
    /// Takes back each job when it is done, in the order in which they were made.
    fn finish(&mut self, job: Self::Job) -> Result<(), Self::Error>;
    /// Fails if the work is to stop.
    fn check(&mut self) -> Result<(), Self::Error>;
}

struct Queues<J> {
    /// Jobs and their numbers, oldest first.
    waiting: VecDeque<(usize, J)>,
    done: Vec<(usize, J)>,
    sleeping_helpers: usize,
    leader_sleeps: bool,
    panic: Option<Box<dyn std::any::Any + Send>>,
}

/// The jobs under way.
pub struct Jobs<J> {
    queues: Mutex<Queues<J>>,
    work_arrived: Condvar,
    work_done: Condvar,
    closed: AtomicBool,
    /// Counts of the jobs ever put in each queue, which a waiting thread can poll without the lock.
    offered: AtomicUsize,
    returned: AtomicUsize,
}

impl<J> Jobs<J> {
    fn new() -> Self {
        Self {
            queues: Mutex::new(Queues {
                waiting: VecDeque::new(),
                done: Vec::new(),
                sleeping_helpers: 0,
                leader_sleeps: false,
                panic: None,
            }),
            work_arrived: Condvar::new(),
            work_done: Condvar::new(),
            closed: AtomicBool::new(false),
            offered: AtomicUsize::new(0),
            returned: AtomicUsize::new(0),
        }
    }

    /// Whether the leader has left, so that a helper should drop what it is doing.
    pub fn are_closed(&self) -> bool {
        self.closed.load(Ordering::Relaxed)
    }

    /// Does jobs on a helper's thread until the leader leaves.
    pub fn serve(&self, mut work: impl FnMut(&mut J)) {
        let mut queues = lock(&self.queues);
        while !self.are_closed() {
            let Some((number, mut job)) = queues.waiting.pop_front() else {
                queues = self.await_offer(queues);
                continue;
            };
            drop(queues);
            work(&mut job);
            queues = lock(&self.queues);
            queues.done.push((number, job));
            self.returned.fetch_add(1, Ordering::Relaxed);
            if queues.leader_sleeps {
                self.work_done.notify_one();
            }
        }
    }

    fn offer(&self, number: usize, job: J) {
        let mut queues = lock(&self.queues);
        queues.waiting.push_back((number, job));
        self.offered.fetch_add(1, Ordering::Relaxed);
        if queues.sleeping_helpers > 0 {
            drop(queues);
            self.work_arrived.notify_one();
        }
    }

    fn await_offer(&self, queues: MutexGuard<'_, Queues<J>>) -> MutexGuard<'_, Queues<J>> {
        let offered = self.offered.load(Ordering::Relaxed);
        let has_news = || self.are_closed() || self.offered.load(Ordering::Relaxed) != offered;
        drop(queues);
        spin_until(has_news);
        let mut queues = lock(&self.queues);
        queues.sleeping_helpers += 1;
        let waited = self.work_arrived.wait_while(queues, |_| !has_news());
        let mut queues = waited.unwrap_or_else(PoisonError::into_inner);
        queues.sleeping_helpers -= 1;
        queues
    }

    /// Waits until a helper returns a job, or it is time for a check.
    fn await_return(&self, queues: MutexGuard<'_, Queues<J>>) {
        let returned = self.returned.load(Ordering::Relaxed);
        let has_news = || self.returned.load(Ordering::Relaxed) != returned;
        drop(queues);
        if !spin_until(has_news) {
            let mut queues = lock(&self.queues);
            queues.leader_sleeps = true;
            let waited = self.work_done.wait_timeout_while(queues, CHECK_INTERVAL, |_| !has_news());
            waited.unwrap_or_else(PoisonError::into_inner).0.leader_sleeps = false;
        }
    }

    fn lead<L: Leader<Job = J>>(&self, leader: &mut L, most: usize) -> Result<(), L::Error> {
        let mut made = 0;
        let mut finished = 0;
        loop {
            while made - finished < most {
                let Some(job) = leader.next() else { break };
                self.offer(made, job);
                made += 1;
            }
            if finished == made {
                return Ok(());
            }
            leader.check()?;
            let mut queues = lock(&self.queues);
            if let Some(place) = queues.done.iter().position(|&(number, _)| number == finished) {
                let (_, job) = queues.done.swap_remove(place);
                drop(queues);
                leader.finish(job)?;
                finished += 1;
            } else if let Some((number, mut job)) = queues.waiting.pop_front() {
                drop(queues);
                leader.work(&mut job);
                lock(&self.queues).done.push((number, job));
            } else if let Some(panic) = queues.panic.take() {
                drop(queues);
                resume_unwind(panic);
            } else {
                self.await_return(queues);
            }
        }
    }
}

/// Sends the helpers home however the leader's work ends.
struct Dismissal<'a, J>(&'a Jobs<J>);

impl<J> Drop for Dismissal<'_, J> {
    fn drop(&mut self) {
        let queues = lock(&self.0.queues);
        self.0.closed.store(true, Ordering::Relaxed);
        drop(queues);
        self.0.work_arrived.notify_all();
    }
}

/// Does all the jobs of `leader`, while up to `helpers` other threads each run `help`, which is to
/// call [`Jobs::serve`]. A helper's panic goes on in the leader.
pub fn run<L: Leader>(
    leader: &mut L,
    helpers: usize,
    help: &(dyn Fn(&Jobs<L::Job>) + Sync),
) -> Result<(), L::Error> {
    let jobs = Jobs::new();
    if helpers == 0 {
        return jobs.lead(leader, 1);
    }
    let help = || {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| help(&jobs))) {
            lock(&jobs.queues).panic = Some(panic);
        }
    };
    with_helpers(helpers, &help, || {
        let _dismissal = Dismissal(&jobs);
        jobs.lead(leader, JOBS_PER_THREAD * (helpers + 1))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Squares {
        unmade: std::ops::Range<u64>,
        results: Vec<u64>,
        fails_at: u64,
    }

    impl Leader for Squares {
        type Job = u64;
        type Error = u64;

        fn next(&mut self) -> Option<u64> {
            self.unmade.next()
        }

        fn work(&mut self, job: &mut u64) {
            std::thread::yield_now();
            *job *= *job;
        }

        fn finish(&mut self, job: u64) -> Result<(), u64> {
            self.results.push(job);
            if job == self.fails_at { Err(job) } else { Ok(()) }
        }

        fn check(&mut self) -> Result<(), u64> {
            Ok(())
        }
    }

    fn squares(count: u64, fails_at: u64) -> Squares {
        Squares { unmade: 0..count, results: Vec::new(), fails_at }
    }

    #[test]
    fn jobs_finish_in_order_up_to_the_first_error() {
        for helpers in [0, 1, 5] {
            let mut leader = squares(2000, 900 * 900);
            let ended = run(&mut leader, helpers, &|jobs| jobs.serve(|job| *job *= *job));
            assert_eq!(ended, Err(900 * 900));
            assert_eq!(leader.results, (0..=900).map(|root| root * root).collect::<Vec<_>>());
        }
        crate::stop();
    }

    #[test]
    #[should_panic(expected = "in a helper")]
    fn a_panic_reaches_the_leader() {
        _ = run(&mut squares(1 << 31, 2), 1, &|jobs| jobs.serve(|_| panic!("in a helper")));
    }
}
