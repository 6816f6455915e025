//! Where a file is to be written, and what was there before anything was read.

use std::collections::HashMap;
use std::fs::Metadata;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::packer::Packer;
use crate::problem::Problem;
use crate::source::walk::ending_of;
use crate::text::cut::Form;

/// Endings that promise a format which is not written.
const OTHER_PACKINGS: [&str; 19] = [
    "7z", "br", "bz", "bz2", "bzip2", "gzip", "lz", "lz4", "lzma", "lzo", "rar", "tbz", "tbz2",
    "tgz", "txz", "xz", "zip", "zst", "zstd",
];
/// Systems give up after about as many links.
const MOST_LINKS: usize = 40;

/// A source, and the path that it is to be written to.
pub struct Pair {
    /// The source's path.
    pub from: PathBuf,
    /// The target's.
    pub to: PathBuf,
    /// Whether both lie in folders that were named. The target is then like its source, whatever its
    /// name, and any folders that it lacks are made.
    pub is_in_folder: bool,
}

pub struct Target {
    pub pair: Pair,
    /// With its links followed, so that they stay links.
    pub path: PathBuf,
    /// The file that is there now.
    pub replaced: Option<Metadata>,
    /// Whether that is the source.
    pub is_in_place: bool,
}

/// The real paths of folders. Most files of a call lie in a few.
#[derive(Default)]
pub struct RealFolders(HashMap<PathBuf, PathBuf>);

impl RealFolders {
    /// Two ways to one folder must be seen to be the same.
    fn resolve(&mut self, path: &Path) -> PathBuf {
        let Some((folder, name)) = path.parent().zip(path.file_name()) else { return path.into() };
        let real = || folder.canonicalize().unwrap_or_else(|_| folder.into());
        self.0.entry(folder.into()).or_insert_with(real).join(name)
    }
}

impl Target {
    pub fn new(pair: Pair, folders: &mut RealFolders) -> io::Result<Self> {
        if pair.to.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::other("it names a folder"));
        }
        let replaced = match pair.to.metadata() {
            Ok(about) if about.is_dir() => return Err(io::Error::other("it is a folder")),
            Ok(about) if !about.is_file() => {
                return Err(io::Error::other("it is not an ordinary file"));
            }
            Ok(about) => Some(about),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let mut path = folders.resolve(&std::path::absolute(&pair.to)?);
        for _ in 0..MOST_LINKS {
            // `/dev/stdout` leads through one of these to whatever file the output is sent to.
            if path.starts_with("/proc") || path.starts_with("/dev/fd") {
                return Err(io::Error::other("it names an open stream, and not a file"));
            }
            let Ok(linked) = path.read_link() else { break };
            path = folders.resolve(&path.with_file_name("").join(linked));
        }
        let is_in_place = pair.from == pair.to
            || (replaced.is_some() && pair.from.canonicalize().is_ok_and(|from| from == path));
        let target = Self { pair, path, replaced, is_in_place };
        let is_other_packing =
            target.endings().iter().any(|ending| OTHER_PACKINGS.contains(&ending.as_str()))
                || target.pair.to.extension() == Some("Z".as_ref());
        if is_other_packing && !target.is_like_source() {
            return Err(io::Error::other(
                "of the compressed formats only gzip is written, to a name that ends in .gz or .bgz",
            ));
        }
        Ok(target)
    }

    pub fn is_like_source(&self) -> bool {
        self.is_in_place || self.pair.is_in_folder
    }

    /// That of the name that was given, and that of the file which it may be a link to.
    fn endings(&self) -> [String; 2] {
        [ending_of(&self.pair.to), ending_of(&self.path)]
    }

    /// How the text of a source in this `form` is packed here.
    pub fn packer(&self, form: &Form) -> Result<Packer, Problem> {
        let is_named = |ending: &str| self.endings().iter().any(|own| own == ending);
        match self.is_like_source() {
            true => Packer::like(form),
            false if is_named("bgz") || (is_named("gz") && form.is_bgzf) => Ok(Packer::bgzf()),
            false if is_named("gz") => Ok(Packer::gzip()),
            false => Ok(Packer::Plain),
        }
    }

    /// Whether the file at `path` is as the target was at first. A new name or link changes none of this.
    pub fn is_unchanged_at(&self, path: &Path) -> bool {
        let stamp = |about: &Metadata| (about.len(), about.modified().ok(), inode(about));
        path.metadata().ok().as_ref().map(stamp) == self.replaced.as_ref().map(stamp)
    }
}

#[cfg(unix)]
fn inode(about: &Metadata) -> u64 {
    std::os::unix::fs::MetadataExt::ino(about)
}

#[cfg(not(unix))]
fn inode(_: &Metadata) -> u64 {
    0
}
