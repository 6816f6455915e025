//! The caller's thread's part in any task: it reads ahead of the other threads, and hands what they have
//! found to a consumer, in order.

pub mod request;
pub mod task;
mod whole;

use std::collections::VecDeque;
use std::io::Read;
use std::iter::Enumerate;
use std::vec;

use rsregex_threads::Leader;

use crate::problem::Problem;
use crate::source::slow::Slow;
use crate::source::{Origin, Source, Standing};
use crate::text::codec::{BuiltIn, Codec};
use crate::text::cut::Cutter;
use crate::text::open::{Manner, Opening};
use request::{Host, Request};
use task::{Found, Part, Task};
use whole::{MOST_KEPT_BYTES, Whole};

/// No more is read while this much is under way for each thread, however long the lines are.
const BYTES_AHEAD: usize = 4 * MOST_KEPT_BYTES;
/// A lone file of less is not worth a helper.
const TINY_FILE_BYTES: u64 = 32 << 10;

type Reader<'a> = Cutter<Box<dyn Read + 'a>>;

/// An error, with the index of the source that it is about.
pub type Outcome<T = ()> = Result<T, (usize, Problem)>;

/// Takes the next part of a source, and says whether more of that source is wanted.
pub trait Consumer<W, F>: FnMut(&mut W, &mut Part<F>) -> Result<bool, Problem> {}

impl<W, F, C: FnMut(&mut W, &mut Part<F>) -> Result<bool, Problem>> Consumer<W, F> for C {}

enum Job<F> {
    /// With the length that was read.
    Part(Part<F>, usize),
    Whole(Whole<F>),
}

impl<F: Found> Job<F> {
    fn source(&self) -> usize {
        match self {
            Self::Part(part, _) => part.block.source,
            Self::Whole(whole) => whole.source,
        }
    }

    fn weight(&self) -> usize {
        match self {
            Self::Part(_, bytes) => bytes + 1,
            Self::Whole(whole) => whole.weight(),
        }
    }
}

/// One thread's part in doing jobs.
struct Hand<'a, T: Task> {
    task: &'a T,
    request: Request<'a>,
    should_stop: &'a dyn Fn() -> bool,
    worker: T::Worker<'a>,
    scratch: Part<T::Found>,
}

impl<'a, T: Task> Hand<'a, T> {
    fn new(
        task: &'a T,
        request: Request<'a>,
        codec: Option<Box<dyn Codec>>,
        should_stop: &'a dyn Fn() -> bool,
    ) -> Self {
        let worker = task.worker(&request, codec, should_stop);
        Self { task, request, should_stop, worker, scratch: Part::default() }
    }

    fn work(&mut self, job: &mut Job<T::Found>) {
        let Self { task, request, should_stop, worker, scratch } = self;
        match job {
            Job::Part(part, _) => part.work_with(worker, request),
            Job::Whole(whole) => {
                if let Err(problem) = whole.work((*task, request), worker, scratch, *should_stop) {
                    whole.parts.push(Part::failed(whole.source, problem));
                }
            }
        }
    }
}

struct Lead<'a, T: Task, C> {
    hand: Hand<'a, T>,
    host: &'a dyn Host,
    consume: C,
    standings: Vec<Standing>,
    unopened: Enumerate<vec::IntoIter<Source<'a>>>,
    /// The sources that this thread is reading, the one whose turn is first on top.
    readers: Vec<Reader<'a>>,
    /// The source whose rest is being read after it was a job of its own.
    resumed: Option<usize>,
    /// The jobs of later sources, which were done before that.
    parked: VecDeque<Job<T::Found>>,
    bytes_ahead: usize,
    spare: Vec<Part<T::Found>>,
    /// Nothing more is wanted of the sources before this one.
    first_wanted: usize,
}

impl<'a, T: Task, C: Consumer<T::Worker<'a>, T::Found>> Lead<'a, T, C> {
    fn open(&self, index: usize, source: Source<'a>) -> Result<Reader<'a>, Problem> {
        let Hand { task, request, should_stop, .. } = self.hand;
        let is_eager = task.most_wanted() < u64::MAX && !matches!(source.origin, Origin::Stored(_));
        let opening = Opening {
            source: index,
            manner: task.manner(),
            encoding: request.encoding,
            standing: source.standing,
            is_slow: is_eager,
            is_member: matches!(&source.origin, Origin::Stored(stored) if stored.member.is_some()),
            should_stop,
        };
        let is_cut = matches!(source.origin, Origin::Lines(_));
        let bytes: Box<dyn Read> = match source.origin {
            Origin::Stored(stored) => stored.open()?,
            Origin::Slow(path) => Box::new(Slow::open(&path, should_stop)?),
            Origin::Bytes(bytes) | Origin::Lines(bytes) => bytes,
            Origin::Failed(problem) => return Err(problem),
        };
        let codec_named = |name: &str| match BuiltIn::named(name) {
            Some(built_in) => Some(Box::new(built_in) as Box<dyn Codec>),
            None => self.host.codec(name),
        };
        let mut reader = match is_cut {
            true => opening.lines(bytes, &codec_named)?.map(|text| Box::new(text) as Box<dyn Read>),
            false => opening.cutter(bytes, &codec_named)?.map(|text| Box::new(text) as _),
        };
        reader.is_eager = is_eager;
        Ok(reader)
    }

    fn read(&mut self) -> Option<Job<T::Found>> {
        self.readers.retain(|reader| reader.source >= self.first_wanted);
        let request = self.hand.request;
        if self.readers.is_empty() && self.resumed.is_none() {
            let (index, source) = self.unopened.next()?;
            match source.origin {
                Origin::Stored(stored)
                    if self.standings.len() > 1 && whole::suits(&stored, &request) =>
                {
                    let standing = source.standing;
                    return Some(Job::Whole(Whole {
                        source: index,
                        stored,
                        standing,
                        parts: Vec::new(),
                        rest: None,
                    }));
                }
                origin => match self.open(index, Source { origin, ..source }) {
                    Ok(reader) => self.readers.push(reader),
                    Err(problem) => return Some(Job::Part(Part::failed(index, problem), 0)),
                },
            }
        }
        let reader = self.readers.last_mut()?;
        // What is under way may be all that is wanted, and more may be long in coming.
        if self.resumed.is_some_and(|source| source != reader.source)
            || (reader.is_eager && self.bytes_ahead > 0)
        {
            return None;
        }
        let mut part = self.spare.pop().unwrap_or_default();
        reader.fill(&mut part.block, request.block_bytes, self.hand.should_stop);
        if part.block.is_last {
            self.readers.pop();
        }
        let length = part.block.length;
        Some(Job::Part(part, length))
    }

    fn deliver(&mut self, part: &mut Part<T::Found>) -> Outcome {
        let source = part.block.source;
        if source < self.first_wanted {
            return Ok(());
        }
        self.host.begin(source);
        let wants_more = (self.consume)(&mut self.hand.worker, part);
        if part.block.is_last || !matches!(wants_more, Ok(true)) {
            self.first_wanted = source + 1;
            self.resumed = None;
        }
        match wants_more {
            Err(problem) if self.hand.task.excuses(self.standings[source], &problem) => {
                self.host.pass_over(source, problem);
            }
            wants_more => _ = wants_more.map_err(|problem| (source, problem))?,
        }
        Ok(())
    }

    fn conclude(&mut self, job: Job<T::Found>) -> Outcome {
        match job {
            Job::Part(mut part, _) => {
                self.deliver(&mut part)?;
                if part.block.buffer.len() + part.found.memory_usage()
                    <= 8 * self.hand.request.block_bytes
                {
                    self.spare.push(part);
                }
            }
            Job::Whole(Whole { source, parts, rest, .. }) => {
                parts.into_iter().try_for_each(|mut part| self.deliver(&mut part))?;
                if let Some(rest) = rest.filter(|_| source >= self.first_wanted) {
                    self.readers.push(rest.map(|text| text as _));
                    self.resumed = Some(source);
                }
            }
        }
        Ok(())
    }
}

impl<'a, T: Task, C: Consumer<T::Worker<'a>, T::Found>> Leader for Lead<'a, T, C> {
    type Job = Job<T::Found>;
    type Error = (usize, Problem);

    fn next(&mut self) -> Option<Self::Job> {
        let has_room = self.bytes_ahead < BYTES_AHEAD * (self.hand.request.helpers + 1);
        let job = (has_room && !(self.hand.should_stop)()).then(|| self.read())??;
        self.bytes_ahead += job.weight();
        Some(job)
    }

    fn work(&mut self, job: &mut Self::Job) {
        self.hand.work(job);
    }

    fn finish(&mut self, job: Self::Job) -> Outcome {
        self.bytes_ahead -= job.weight();
        match self.resumed {
            Some(source) if source < job.source() => self.parked.push_back(job),
            _ => self.conclude(job)?,
        }
        while let Some(job) = self.resumed.is_none().then(|| self.parked.pop_front()).flatten() {
            self.conclude(job)?;
        }
        Ok(())
    }

    fn check(&mut self) -> Outcome {
        if (self.hand.should_stop)() { Err((0, Problem::Stopped)) } else { Ok(()) }
    }
}

/// Has `task` work on each block of `sources`, and hands the blocks to `consume` in order.
pub fn drive<'a, T: Task>(
    task: &'a T,
    request: Request<'a>,
    sources: Vec<Source<'a>>,
    host: &'a dyn Host,
    should_stop: &'a dyn Fn() -> bool,
    consume: impl Consumer<T::Worker<'a>, T::Found>,
) -> Outcome {
    // Blocks that are not decoded as they are read need the host's codec later, which only this thread has.
    let foreign = request
        .encoding
        .filter(|name| BuiltIn::named(name).is_none() && task.manner() != Manner::Decoded);
    let helpers = match &sources[..] {
        [Source { origin: Origin::Stored(stored), .. }] if stored.bytes < TINY_FILE_BYTES => 0,
        _ if foreign.is_some() => 0,
        _ => request.helpers,
    };

    let mut lead = Lead {
        hand: Hand::new(task, request, foreign.and_then(|name| host.codec(name)), should_stop),
        host,
        consume,
        standings: sources.iter().map(|source| source.standing).collect(),
        unopened: sources.into_iter().enumerate(),
        readers: Vec::new(),
        resumed: None,
        parked: VecDeque::new(),
        bytes_ahead: 0,
        spare: Vec::new(),
        first_wanted: 0,
    };
    rsregex_threads::run(&mut lead, helpers, &|jobs| {
        let closed = || jobs.are_closed();
        let mut hand = Hand::new(task, request, None, &closed);
        jobs.serve(|job| hand.work(job));
    })?;
    lead.check()
}
