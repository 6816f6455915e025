//! Writes a file beside its target. The tempfile crate would do a part of this, but its dependencies
//! would not fit in the package's tarball.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use super::attributes::copy_attributes;
use super::disk::{Disk, begin_sync};
use super::packer::Packer;
use super::target::Target;
use crate::problem::Problem;

const MOST_WAITING_BYTES: usize = 2 << 20;

/// A file of this package's own, which is removed when this is dropped.
pub struct Scratch(Option<PathBuf>);

impl Scratch {
    /// Has `make` put a file at a new path beside `target`. It must fail if one is there already.
    pub fn beside<T>(
        target: &Path,
        make: impl Fn(&Path) -> io::Result<T>,
    ) -> io::Result<(Self, T)> {
        static MADE: AtomicU64 = AtomicU64::new(0);
        loop {
            let number = MADE.fetch_add(1, Ordering::Relaxed);
            let path =
                target.with_file_name(format!(".rsregex-{}-{number}.tmp", std::process::id()));
            match make(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                made => return made.map(|made| (Self(Some(path)), made)),
            }
        }
    }

    pub fn path(&self) -> &Path {
        self.0.as_deref().expect("only keeping it takes its path")
    }

    /// Leaves the file where it is.
    pub fn keep(mut self) -> PathBuf {
        self.0.take().unwrap_or_default()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // It may have been moved, or there is already an error to report.
        _ = self.0.as_ref().map(fs::remove_file);
    }
}

pub struct Draft<'d> {
    file: File,
    scratch: Scratch,
    packer: Packer,
    disk: &'d dyn Disk,
    /// What has been written since the disk was last set to work.
    waiting_bytes: usize,
}

/// The file whose attributes the target is to have.
fn model_of(target: &Target) -> Option<&Path> {
    match target.replaced {
        Some(_) => Some(&target.path),
        None => target.pair.is_in_folder.then_some(&target.pair.from),
    }
}

impl<'d> Draft<'d> {
    pub fn new(target: &Target, packer: Packer, disk: &'d dyn Disk) -> Result<Self, Problem> {
        let mut options = OpenOptions::new();
        options.write(true).create_new(true);
        // Nobody else may open it before it has the permissions of its model.
        #[cfg(unix)]
        if model_of(target).is_some() {
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        let (scratch, file) = Scratch::beside(&target.path, |path| options.open(path))
            .map_err(Problem::Unwritable)?;
        Ok(Self { file, scratch, packer, disk, waiting_bytes: 0 })
    }

    pub fn write(&mut self, text: &[u8]) -> Result<(), Problem> {
        let Self { file, packer, disk, waiting_bytes, .. } = self;
        *waiting_bytes += text.len();
        if *waiting_bytes >= MOST_WAITING_BYTES {
            *waiting_bytes = 0;
            begin_sync(file);
        }
        packer.pack(text, |bytes| disk.write(file, bytes)).map_err(Problem::Unwritable)
    }

    /// Writes all of `text`.
    pub fn copy(
        &mut self,
        mut text: impl Read,
        should_stop: impl Fn() -> bool,
    ) -> Result<(), Problem> {
        let mut buffer = vec![0; 128 << 10];
        while !should_stop() {
            match text.read(&mut buffer) {
                Ok(0) => return Ok(()),
                Ok(count) => self.write(&buffer[..count])?,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Err(Problem::Stopped)
    }

    /// The old text must not go before the new is on the disk.
    pub fn finish(self, target: &Target) -> Result<Scratch, Problem> {
        let Self { mut file, scratch, packer, disk, .. } = self;
        let finish = || {
            disk.write(&mut file, &packer.finish()?)?;
            model_of(target).map_or(Ok(()), |model| copy_attributes(model, &file))?;
            disk.sync_and_close(file)
        };
        finish().map(|()| scratch).map_err(Problem::Unwritable)
    }
}
