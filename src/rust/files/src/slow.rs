//! Reads a pipe or a device without waiting so long that a stop goes unnoticed.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub struct Slow<'a> {
    file: File,
    should_stop: &'a dyn Fn() -> bool,
}

impl<'a> Slow<'a> {
    pub fn open(path: &Path, should_stop: &'a dyn Fn() -> bool) -> io::Result<Self> {
        let mut options = File::options();
        // Opening a FIFO would otherwise wait for a writer.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
        Ok(Self { file: options.read(true).open(path)?, should_stop })
    }

    /// Waits a moment for bytes or for their end, and says whether either came.
    #[cfg(unix)]
    fn is_ready(&self) -> bool {
        const MILLISECONDS: i32 = 20;
        let fd = std::os::fd::AsRawFd::as_raw_fd(&self.file);
        let mut wanted = libc::pollfd { fd, events: libc::POLLIN, revents: 0 };
        // SAFETY: it is given one entry, which lives through the call.
        unsafe { libc::poll(&mut wanted, 1, MILLISECONDS) > 0 }
    }

    #[cfg(not(unix))]
    fn is_ready(&self) -> bool {
        true
    }
}

impl Read for Slow<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !(self.should_stop)() {
            match self.is_ready().then(|| self.file.read(buffer)) {
                Some(Err(error)) if error.kind() == io::ErrorKind::WouldBlock => {}
                Some(read) => return read,
                None => {}
            }
        }
        Err(io::ErrorKind::Other.into())
    }
}
