//! Writes a file beside its target, which it replaces only when it is whole. The tempfile crate would
//! do a part of this, but its dependencies would not fit in the package's tarball.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::write::GzEncoder;

use crate::walk::ending_of;

/// Endings that promise a format which is not written.
const OTHER_PACKINGS: [&str; 19] = [
    "7z", "br", "bz", "bz2", "bzip2", "gzip", "lz", "lz4", "lzma", "lzo", "rar", "tbz", "tbz2",
    "tgz", "txz", "xz", "zip", "zst", "zstd",
];
/// Systems give up after about as many links.
const MOST_LINKS: usize = 40;

/// Where a file is to be written.
pub struct Target {
    /// With its links followed, so that they stay links.
    pub path: PathBuf,
    is_gzip: bool,
    /// The file that is there now.
    replaced: Option<Metadata>,
}

impl Target {
    pub fn new(given: &Path) -> io::Result<Self> {
        let ending = ending_of(given);
        if OTHER_PACKINGS.contains(&ending.as_str()) || given.extension() == Some("Z".as_ref()) {
            return Err(io::Error::other(
                "of the compressed formats only gzip is written, to a name that ends in .gz",
            ));
        }
        if given.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::other("it names a folder"));
        }
        let replaced = match given.metadata() {
            Ok(about) if about.is_dir() => return Err(io::Error::other("it is a folder")),
            Ok(about) if !about.is_file() => {
                return Err(io::Error::other("it is not an ordinary file"));
            }
            Ok(about) => Some(about),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let mut path = std::path::absolute(given)?;
        for _ in 0..MOST_LINKS {
            let Ok(linked) = path.read_link() else { break };
            path.pop();
            path.push(linked);
        }
        // Two ways to one folder must be seen to be the same.
        if let Some((Ok(folder), name)) =
            path.parent().map(Path::canonicalize).zip(path.file_name())
        {
            path = folder.join(name);
        }
        Ok(Self { path, is_gzip: ending == "gz", replaced })
    }
}

/// A file that is removed unless it is published.
pub struct Draft {
    path: Option<PathBuf>,
    target: PathBuf,
}

impl Draft {
    pub fn beside(target: Target) -> io::Result<(Self, Writer)> {
        static DRAFTS: AtomicU64 = AtomicU64::new(0);
        let mut options = OpenOptions::new();
        options.write(true).create_new(true);
        // Nobody else may open it before it has the permissions of the file that it replaces.
        #[cfg(unix)]
        if target.replaced.is_some() {
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        let (path, file) = loop {
            let number = DRAFTS.fetch_add(1, Ordering::Relaxed);
            let path =
                target.path.with_file_name(format!(".rsregex-{}-{number}.tmp", std::process::id()));
            match options.open(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                opened => break (path, opened?),
            }
        };
        let sink = match target.is_gzip {
            true => Sink::Gzip(Box::new(GzEncoder::new(file, flate2::Compression::default()))),
            false => Sink::Plain(file),
        };
        Ok((
            Self { path: Some(path), target: target.path },
            Writer { sink, replaced: target.replaced },
        ))
    }

    pub fn publish(mut self) -> io::Result<()> {
        if let Some(path) = &self.path {
            fs::rename(path, &self.target)?;
        }
        self.path = None;
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // There is already an error to report.
        _ = self.path.as_ref().map(fs::remove_file);
    }
}

enum Sink {
    Plain(File),
    Gzip(Box<GzEncoder<File>>),
}

pub struct Writer {
    sink: Sink,
    replaced: Option<Metadata>,
}

impl Writer {
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.sink {
            Sink::Plain(file) => file.write_all(bytes),
            Sink::Gzip(encoder) => encoder.write_all(bytes),
        }
    }

    pub fn finish(self) -> io::Result<()> {
        let file = match self.sink {
            Sink::Plain(file) => file,
            Sink::Gzip(encoder) => encoder.finish()?,
        };
        let Some(replaced) = self.replaced else { return Ok(()) };
        keep_owner(&file, &replaced);
        // Some file systems have one mode for all files, and refuse to set it.
        if file.metadata()?.permissions() != replaced.permissions() {
            file.set_permissions(replaced.permissions())?;
        }
        // The old text must not go before the new is on the disk.
        file.sync_all()
    }
}

/// Only root may give a file away, and others only to a group of their own.
#[cfg(unix)]
fn keep_owner(file: &File, replaced: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    _ = fchown(file, None, Some(replaced.gid()));
    _ = fchown(file, Some(replaced.uid()), None);
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}
