//! Helper threads that stay for a moment after a call, since waking a thread is far quicker than
//! starting one. R's thread never waits for a helper that has not turned up.

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{JoinHandle, ThreadId};
use std::time::{Duration, Instant};

/// How long an idle helper stays.
const LINGER: Duration = Duration::from_millis(200);
/// How long to poll before sleeping. On a virtual machine a sleeper can take milliseconds to wake.
const SPIN: Duration = Duration::from_micros(200);
/// A helper may have to compile a deeply nested pattern.
const STACK_BYTES: usize = 8 << 20;

type Job = &'static (dyn Fn() + Sync);

#[derive(Default)]
struct State {
    job: Option<Job>,
    /// How many more helpers may take the job.
    places: usize,
    /// Helpers that are waiting for a job.
    idle: usize,
    /// Helpers that have left since the last job was posted.
    departed: Vec<ThreadId>,
    stopping: bool,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    posted: Condvar,
    /// Helpers inside the job.
    working: AtomicUsize,
}

struct Pool {
    shared: Arc<Shared>,
    helpers: Vec<JoinHandle<()>>,
    /// A forked child has this pool's memory but not its threads.
    process: u32,
}

thread_local! {
    static POOL: RefCell<Option<Pool>> = const { RefCell::new(None) };
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Polls `ready` for a short while, and says whether it came true.
pub fn spin_until(ready: impl Fn() -> bool) -> bool {
    let start = Instant::now();
    while !ready() {
        if start.elapsed() > SPIN {
            return false;
        }
        std::thread::yield_now();
    }
    true
}

impl Shared {
    fn serve(&self) {
        let mut state = lock(&self.state);
        loop {
            let nothing_to_do = |state: &mut State| state.places == 0 && !state.stopping;
            state = self
                .posted
                .wait_timeout_while(state, LINGER, nothing_to_do)
                .unwrap_or_else(PoisonError::into_inner)
                .0;
            state.idle -= 1;
            let Some(job) = state.job.filter(|_| state.places > 0) else {
                return state.departed.push(std::thread::current().id());
            };
            state.places -= 1;
            self.working.fetch_add(1, Ordering::Relaxed);
            drop(state);
            job();
            state = lock(&self.state);
            state.idle += 1;
            self.working.fetch_sub(1, Ordering::Release);
        }
    }
}

impl Pool {
    /// The pool of this process, if it has one.
    fn take() -> Option<Self> {
        let pool = POOL.take()?;
        if pool.process == std::process::id() {
            return Some(pool);
        }
        std::mem::forget(pool);
        None
    }

    fn post(&mut self, job: Job, helpers: usize) {
        let mut state = lock(&self.shared.state);
        let departed = std::mem::take(&mut state.departed);
        let (gone, staying) =
            self.helpers.drain(..).partition(|helper| departed.contains(&helper.thread().id()));
        self.helpers = staying;
        join(gone);
        (state.job, state.places) = (Some(job), helpers);
        for _ in state.idle..helpers {
            let shared = Arc::clone(&self.shared);
            // If the system has no thread to give, R's thread does that share too.
            let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
            let Ok(helper) = without_signals(|| builder.spawn(move || shared.serve())) else {
                break;
            };
            self.helpers.push(helper);
            state.idle += 1;
        }
        // No helper can leave while the lock is held, so all of these are alive.
        #[cfg(target_os = "linux")]
        keep_off_this_core(&self.helpers);
        drop(state);
        self.shared.posted.notify_all();
    }
}

fn join(helpers: Vec<JoinHandle<()>>) {
    helpers.into_iter().for_each(|helper| _ = helper.join());
}

/// Runs `spawn` so that the thread it starts takes no asynchronous signal. R's handlers, and those
/// of packages such as parallel, expect to run on R's thread.
#[cfg(unix)]
fn without_signals<T>(spawn: impl FnOnce() -> T) -> T {
    // SAFETY: a set may be all zeros, and each call fills or reads one that lives through it.
    let before = unsafe {
        let [mut blocked, mut before] = std::mem::zeroed::<[libc::sigset_t; 2]>();
        libc::sigfillset(&mut blocked);
        // A fault must reach the thread that caused it.
        for fault in [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL] {
            libc::sigdelset(&mut blocked, fault);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut before);
        before
    };
    let spawned = spawn();
    // SAFETY: the set is the one that the first call filled.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut()) };
    spawned
}

#[cfg(not(unix))]
fn without_signals<T>(spawn: impl FnOnce() -> T) -> T {
    spawn()
}

/// Linux may wake a helper on the core that R's thread is using and leave it there for longer than
/// a call lasts. Benchmark: `detect-fixed`.
#[cfg(target_os = "linux")]
fn keep_off_this_core(helpers: &[JoinHandle<()>]) {
    use std::os::unix::thread::JoinHandleExt;
    // SAFETY: an empty set is all zeros, the calls are given its size, and the core is checked to
    // lie within it. A thread's id stays valid until it is joined or detached.
    unsafe {
        let mut cores = std::mem::zeroed::<libc::cpu_set_t>();
        let size = size_of::<libc::cpu_set_t>();
        let Some(own) = usize::try_from(libc::sched_getcpu()).ok().filter(|&own| own < 8 * size)
        else {
            return;
        };
        if libc::sched_getaffinity(0, size, &mut cores) == 0
            && libc::CPU_COUNT(&cores) as usize > helpers.len()
        {
            libc::CPU_CLR(own, &mut cores);
            helpers.iter().for_each(|helper| {
                _ = libc::pthread_setaffinity_np(helper.as_pthread_t() as _, size, &cores)
            });
        }
    }
}

/// Withdraws the job, and waits for the helpers that took it to leave it.
struct Posted(Option<Pool>);

impl Drop for Posted {
    fn drop(&mut self) {
        let Some(pool) = self.0.take() else { return };
        let mut state = lock(&pool.shared.state);
        (state.job, state.places) = (None, 0);
        drop(state);
        while !spin_until(|| pool.shared.working.load(Ordering::Acquire) == 0) {
            std::thread::sleep(SPIN);
        }
        POOL.set(Some(pool));
    }
}

/// Runs `lead` while up to `helpers` other threads run `job`, which must not panic and must return
/// soon after `lead` does. A call made from R code in the meantime gets a pool of its own.
pub fn with_helpers<T>(helpers: usize, job: &(dyn Fn() + Sync), lead: impl FnOnce() -> T) -> T {
    let pool = Pool::take().unwrap_or_else(|| Pool {
        shared: Arc::default(),
        helpers: Vec::new(),
        process: std::process::id(),
    });
    let mut posted = Posted(Some(pool));
    // SAFETY: `posted` is dropped before this function ends in any way, and its drop returns only
    // when no helper has the job or can still get it.
    let job = unsafe { std::mem::transmute::<&(dyn Fn() + Sync), Job>(job) };
    posted.0.iter_mut().for_each(|pool| pool.post(job, helpers));
    lead()
}

/// Ends the helpers, so that none is left in a library that R may unload.
pub fn stop() {
    if let Some(pool) = Pool::take() {
        lock(&pool.shared.state).stopping = true;
        pool.shared.posted.notify_all();
        join(pool.helpers);
    }
}
