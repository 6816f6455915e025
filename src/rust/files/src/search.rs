//! The caller's thread's part: it reads ahead of the search, and delivers behind it.

use std::collections::VecDeque;
use std::io::Read;
use std::iter::Enumerate;
use std::vec;

use rsregex_threads::Leader;

use crate::block::Block;
use crate::cut::Cutter;
use crate::decode::{Decode, Decoding};
use crate::deliver::Delivery;
use crate::open::{Encoding, Opening};
use crate::problem::Problem;
use crate::request::{Host, Request};
use crate::sift::Sifter;
use crate::slow::Slow;
use crate::source::{Origin, Source, Standing};
use crate::whole::{MOST_KEPT_BYTES, Whole};

/// No more is read while this much is under way for each thread, however long the lines are.
const BYTES_AHEAD: usize = 4 * MOST_KEPT_BYTES;
/// A lone file of less is not worth a helper.
const TINY_FILE_BYTES: u64 = 32 << 10;

type Reader<'a> = Cutter<Box<dyn Read + 'a>>;

enum Job {
    /// With its length before it was tidied.
    Block(Block, usize),
    Whole(Whole),
}

impl Job {
    fn source(&self) -> usize {
        match self {
            Self::Block(block, _) => block.source,
            Self::Whole(whole) => whole.source,
        }
    }

    fn weight(&self) -> usize {
        match self {
            Self::Block(_, bytes) => bytes + 1,
            Self::Whole(whole) => whole.weight(),
        }
    }
}

/// One thread's part in doing jobs.
struct Worker<'a> {
    request: Request<'a>,
    should_stop: &'a dyn Fn() -> bool,
    sifter: Sifter<'a>,
    scratch: Block,
}

impl<'a> Worker<'a> {
    fn new(request: Request<'a>, should_stop: &'a dyn Fn() -> bool) -> Self {
        Self {
            request,
            should_stop,
            sifter: Sifter::new(request, should_stop),
            scratch: Block::default(),
        }
    }

    fn work(&mut self, job: &mut Job) {
        let Self { request, should_stop, sifter, scratch } = self;
        match job {
            Job::Block(block, _) => sifter.sift(block),
            Job::Whole(whole) => {
                if let Err(problem) = whole.search(request, sifter, scratch, *should_stop) {
                    whole.blocks.push(Block::failed(whole.source, problem));
                }
            }
        }
    }
}

struct Lead<'a, H> {
    worker: Worker<'a>,
    host: &'a mut H,
    standings: Vec<Standing>,
    unopened: Enumerate<vec::IntoIter<Source<'a>>>,
    /// The sources that this thread is reading, the one whose turn is first on top.
    readers: Vec<Reader<'a>>,
    /// The source whose rest is being read after it was a job of its own.
    resumed: Option<usize>,
    /// The jobs of later sources, which were done before that.
    parked: VecDeque<Job>,
    bytes_ahead: usize,
    spare: Vec<Block>,
    delivery: Delivery,
    /// Nothing more is wanted of the sources before this one.
    first_wanted: usize,
}

impl<'a, H: Host> Lead<'a, H> {
    fn open(&self, index: usize, source: Source<'a>) -> Result<Reader<'a>, Problem> {
        let Worker { request, should_stop, .. } = &self.worker;
        let standing = source.standing;
        let is_eager = request.max_count < u64::MAX && !matches!(source.origin, Origin::Stored(_));
        let is_cut = matches!(source.origin, Origin::Lines(_));
        let is_member = matches!(&source.origin, Origin::Stored(stored) if stored.member.is_some());
        let bytes: Box<dyn Read> = match source.origin {
            Origin::Stored(stored) => stored.open()?,
            Origin::Slow(path) => Box::new(Slow::open(&path, *should_stop)?),
            Origin::Bytes(bytes) | Origin::Lines(bytes) => bytes,
            Origin::Failed(problem) => return Err(problem),
        };
        let decoder = |encoding: Encoding| match encoding {
            Encoding::Utf8 => None,
            Encoding::Unicode(unicode) => Some(Box::new(unicode) as Box<dyn Decode>),
            Encoding::Other(name) => self.host.decoder(name),
        };
        let encoding = request.encoding;
        let should_stop = *should_stop;
        let text: Box<dyn Read> = match encoding.map(Encoding::named) {
            None | Some(Encoding::Utf8) if is_cut => bytes,
            Some(encoding) if is_cut => Box::new(Decoding::new(
                bytes,
                Some(decoder(encoding).ok_or(Problem::UnknownEncoding)?),
            )),
            _ => Box::new(
                Opening { encoding, standing, is_slow: is_eager, is_member, should_stop }
                    .text(bytes, &decoder)?,
            ),
        };
        let mut reader = Cutter::new(index, text);
        (reader.is_cut, reader.is_eager) = (is_cut, is_eager);
        Ok(reader)
    }

    fn read(&mut self) -> Option<Job> {
        self.readers.retain(|reader| reader.source >= self.first_wanted);
        let request = self.worker.request;
        if self.readers.is_empty() && self.resumed.is_none() {
            let (index, source) = self.unopened.next()?;
            match source.origin {
                Origin::Stored(stored)
                    if self.standings.len() > 1 && Whole::suits(&stored, &request) =>
                {
                    let (source, standing) = (index, source.standing);
                    return Some(Job::Whole(Whole {
                        source,
                        stored,
                        standing,
                        blocks: Vec::new(),
                        rest: None,
                    }));
                }
                origin => match self.open(index, Source { origin, ..source }) {
                    Ok(reader) => self.readers.push(reader),
                    Err(problem) => return Some(Job::Block(Block::failed(index, problem), 0)),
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
        let mut block = self.spare.pop().unwrap_or_default();
        reader.fill(&mut block, request.block_bytes, self.worker.should_stop);
        if block.is_last {
            self.readers.pop();
        }
        let length = block.length;
        Some(Job::Block(block, length))
    }

    fn deliver(&mut self, block: &mut Block) -> Result<(), (usize, Problem)> {
        let source = block.source;
        let Worker { request, sifter, .. } = &mut self.worker;
        if source < self.first_wanted {
            return Ok(());
        } else if source != self.delivery.source {
            self.delivery = Delivery::new(source);
            self.host.begin(source);
        }
        // A source that cannot be opened is a mistake even if nothing is wanted of it.
        let delivered = match block.problem.take_if(|_| request.max_count == 0 && block.lines == 0)
        {
            Some(problem) => Err(problem),
            None => self.delivery.deliver(block, request, sifter, self.host),
        };
        if block.is_last || delivered.is_err() || self.delivery.is_complete(request) {
            (self.first_wanted, self.resumed) = (source + 1, None);
        }
        match delivered {
            Err(problem) if self.standings[source].excuses(&problem) => {
                self.host.pass_over(source, problem)
            }
            delivered => delivered.map_err(|problem| (source, problem))?,
        }
        Ok(())
    }

    fn conclude(&mut self, job: Job) -> Result<(), (usize, Problem)> {
        match job {
            Job::Block(mut block, _) => {
                self.deliver(&mut block)?;
                if block.buffer.len() <= 4 * self.worker.request.block_bytes {
                    self.spare.push(block.reused());
                }
            }
            Job::Whole(Whole { source, blocks, rest, .. }) => {
                blocks.into_iter().try_for_each(|mut block| self.deliver(&mut block))?;
                if let Some(rest) = rest.filter(|_| source >= self.first_wanted) {
                    self.readers.push(rest.map(|text| text as _));
                    self.resumed = Some(source);
                }
            }
        }
        Ok(())
    }
}

impl<H: Host> Leader for Lead<'_, H> {
    type Job = Job;
    type Error = (usize, Problem);

    fn next(&mut self) -> Option<Job> {
        let has_room = self.bytes_ahead < BYTES_AHEAD * (self.worker.request.helpers + 1);
        let job = (has_room && !(self.worker.should_stop)()).then(|| self.read())??;
        self.bytes_ahead += job.weight();
        Some(job)
    }

    fn work(&mut self, job: &mut Job) {
        self.worker.work(job);
    }

    fn finish(&mut self, job: Job) -> Result<(), Self::Error> {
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

    fn check(&mut self) -> Result<(), Self::Error> {
        if (self.worker.should_stop)() { Err((0, Problem::Stopped)) } else { Ok(()) }
    }
}

/// Searches `sources` in order. An error comes with the index of the source that it is about.
pub fn search<'a>(
    request: Request<'a>,
    sources: Vec<Source<'a>>,
    host: &'a mut impl Host,
    should_stop: &'a dyn Fn() -> bool,
) -> Result<(), (usize, Problem)> {
    let helpers = match &sources[..] {
        [Source { origin: Origin::Stored(stored), .. }] if stored.bytes < TINY_FILE_BYTES => 0,
        _ => request.helpers,
    };
    let mut lead = Lead {
        worker: Worker::new(request, should_stop),
        host,
        standings: sources.iter().map(|source| source.standing).collect(),
        unopened: sources.into_iter().enumerate(),
        readers: Vec::new(),
        resumed: None,
        parked: VecDeque::new(),
        bytes_ahead: 0,
        spare: Vec::new(),
        delivery: Delivery::new(usize::MAX),
        first_wanted: 0,
    };
    rsregex_threads::run(&mut lead, helpers, &|jobs| {
        let closed = || jobs.are_closed();
        let mut worker = Worker::new(request, &closed);
        jobs.serve(|job| worker.work(job));
    })?;
    lead.check()
}
