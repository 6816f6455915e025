//! The lines or the bytes of a connection, from the R function that reads it.

use std::cell::RefCell;
use std::io::{self, Cursor, Read};
use std::time::{Duration, Instant};

use crate::r::new::{self, Field};
use crate::r::{Failure, Fallible, Session, Value};

/// Lines asked for at a time, of a file and of a connection that can keep its reader waiting. R
/// cannot be stopped while it waits for them.
const FILE_LINES: usize = 2000;
const SLOW_LINES: usize = 64;
/// A read that takes longer shows that lines are slow in coming.
const QUICK: Duration = Duration::from_millis(10);
/// Where each line could be the last that is wanted, one more is risked for this many that have come.
const LINES_PER_RISK: usize = 1024;

/// How much to ask for at a time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    File,
    Slow,
    /// Slow, and the search may end before the connection does.
    Wary,
}

pub struct Connection<'s> {
    session: &'s Session,
    reader: Value<'s>,
    pace: Pace,
    /// The size of the next batch, and of all so far.
    batch: usize,
    lines: usize,
    unread: Cursor<Vec<u8>>,
    /// What has ended the call, which `Read` has no way to say.
    failure: &'s RefCell<Option<Failure>>,
}

impl<'s> Connection<'s> {
    pub fn new(
        session: &'s Session,
        reader: Value<'s>,
        pace: Pace,
        failure: &'s RefCell<Option<Failure>>,
    ) -> Self {
        let batch = if pace == Pace::File { FILE_LINES } else { 1 };
        Self { session, reader, pace, batch, lines: 0, unread: Cursor::default(), failure }
    }

    fn refill(&mut self) -> Fallible<()> {
        let session = self.session;
        let began = Instant::now();
        session.check_interrupt()?;
        let arguments =
            [(c"reader", Field::Value(self.reader)), (c"count", Field::Number(self.batch as f64))];
        let held = session.hold(new::call(c"read_more", &arguments))?;
        let more = held.value();
        self.unread.set_position(0);
        let unread = self.unread.get_mut();
        unread.clear();
        if more.is_raw() {
            unread.extend_from_slice(more.raw(session, "files")?);
            return Ok(());
        }
        let lines = more.strings(session, "files")?;
        for line in lines {
            unread.try_reserve(line.bytes().len() + 1)?;
            unread.extend_from_slice(line.bytes());
            unread.push(b'\n');
        }
        self.lines += lines.len();
        self.batch = match self.pace {
            Pace::File => FILE_LINES,
            _ if began.elapsed() > QUICK => 1,
            Pace::Slow => SLOW_LINES.min(2 * self.batch),
            Pace::Wary => SLOW_LINES.min(1 + self.lines / LINES_PER_RISK),
        };
        Ok(())
    }
}

impl Read for Connection<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.position() == self.unread.get_ref().len() as u64
            && self.failure.borrow().is_none()
        {
            self.failure.replace(self.refill().err());
        }
        match self.failure.borrow().is_some() {
            true => Err(io::ErrorKind::Other.into()),
            false => self.unread.read(buffer),
        }
    }
}
