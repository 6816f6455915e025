//! Reads a pipe or a device without waiting so long that a stop goes unnoticed.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub struct Slow<'a> {
    file: File,
    should_stop: &'a dyn Fn() -> bool,
    /// Until a FIFO has had a writer, reading it gives nothing, just as at its end.
    has_had_writer: bool,
}

impl<'a> Slow<'a> {
    pub fn open(path: &Path, should_stop: &'a dyn Fn() -> bool) -> io::Result<Self> {
        let mut options = File::options();
        // Opening a FIFO would otherwise wait for a writer.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
        Ok(Self { file: options.read(true).open(path)?, should_stop, has_had_writer: false })
    }

    /// Waits a moment for bytes or for their end, and says whether it saw either.
    #[cfg(unix)]
    fn wait(&self) -> bool {
        const MILLISECONDS: i32 = 20;
        let fd = std::os::fd::AsRawFd::as_raw_fd(&self.file);
        let mut wanted = libc::pollfd { fd, events: libc::POLLIN, revents: 0 };
        // SAFETY: it is given one entry, which lives through the call.
        unsafe { libc::poll(&mut wanted, 1, MILLISECONDS) > 0 }
    }

    #[cfg(not(unix))]
    fn wait(&self) -> bool {
        true
    }

    /// On macOS `poll` never reports that a FIFO's last writer has closed. So every `wait` is
    /// followed by a read, which does tell.
    fn read_after(&mut self, wait: impl Fn(&Self) -> bool, buffer: &mut [u8]) -> io::Result<usize> {
        while !(self.should_stop)() {
            let is_ready = wait(self);
            match self.file.read(buffer) {
                Ok(0) if !is_ready && !self.has_had_writer => {}
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    self.has_had_writer = true;
                }
                read => {
                    self.has_had_writer = true;
                    return read;
                }
            }
        }
        Err(io::ErrorKind::Other.into())
    }
}

impl Read for Slow<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read_after(Self::wait, buffer)
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::cell::Cell;
    use std::io::Write;
    use std::process::Command;

    use super::*;

    /// What a FIFO gives when `poll` reports nothing at all. Its writer comes at the third wait,
    /// writes `text` at the fifth and closes at the seventh.
    fn read_without_poll(name: &str, text: &[u8]) -> Vec<u8> {
        let path = std::env::temp_dir().join(format!("rsregex-{name}-{}", std::process::id()));
        assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
        let waits = Cell::new(0);
        let writer = Cell::new(None);
        let wait = |_: &Slow| {
            waits.set(waits.get() + 1);
            let mut file = writer.take();
            match waits.get() {
                3 => file = File::options().write(true).open(&path).ok(),
                5 => file.as_mut().unwrap().write_all(text).unwrap(),
                7 => file = None,
                _ => {}
            }
            writer.set(file);
            false
        };
        let should_stop = || waits.get() > 20;
        let mut slow = Slow::open(&path, &should_stop).unwrap();
        let mut all = Vec::new();
        let mut buffer = [0; 16];
        while let count @ 1.. = slow.read_after(wait, &mut buffer).unwrap() {
            all.extend_from_slice(&buffer[..count]);
        }
        std::fs::remove_file(&path).unwrap();
        assert_eq!(waits.get(), 7);
        all
    }

    #[test]
    fn a_fifo_ends_when_its_writer_closes_though_poll_is_silent() {
        assert_eq!(read_without_poll("text", b"one\ntwo\n"), b"one\ntwo\n");
        assert_eq!(read_without_poll("empty", b""), b"");
    }
}
