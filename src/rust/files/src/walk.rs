//! From the paths that the user gave to the sources that they stand for.

use std::collections::{HashSet, VecDeque};
use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::problem::Problem;
use crate::source::{Origin, Source, Standing, Stored};
use crate::unpack::{Packing, is_cut_inside_signature};
use crate::zip;

/// A source, and what it is called.
pub struct Listed {
    /// The index of the path that it is, or `None` if it lies inside that.
    pub given: Option<usize>,
    /// Its path, which for a member of an archive goes on after the archive's.
    pub name: Vec<u8>,
    /// Whether the name is known to be UTF-8, whatever the system's paths are in.
    pub is_utf8: bool,
    /// The source itself.
    pub source: Source<'static>,
}

/// A folder stands for the ordinary files at any depth under it, hidden ones included, in the order
/// of their names' bytes. Links are followed, and no file is found twice. A zip archive stands for
/// its members.
pub fn list(paths: &[PathBuf], should_stop: &dyn Fn() -> bool) -> Vec<Listed> {
    let abouts: Vec<_> = paths.iter().map(|path| path.metadata()).collect();
    let is_folder = |about: &io::Result<Metadata>| about.as_ref().is_ok_and(Metadata::is_dir);
    let mut listed = Vec::new();
    let mut seen = HashSet::new();
    if abouts.iter().any(is_folder) {
        let files = paths.iter().zip(&abouts).filter(|(_, about)| !is_folder(about));
        seen.extend(files.map(|(path, _)| real(path)));
    }
    for (index, (path, about)) in paths.iter().zip(abouts).enumerate() {
        if should_stop() {
            break;
        } else if !is_folder(&about) {
            add(path, about, Some(index), &mut listed);
            continue;
        }
        for (path, about) in files_under(path, &mut seen, should_stop) {
            let inner = path.strip_prefix(&paths[index]).unwrap_or(&path);
            if zip::is_finder_litter(&as_r_writes(inner)) {
                continue;
            }
            // A folder that cannot be listed is as much the user's as a file that is named.
            add(&path, about, (path == paths[index]).then_some(index), &mut listed);
        }
    }
    listed
}

/// R writes paths with forward slashes everywhere.
fn as_r_writes(path: &Path) -> Vec<u8> {
    let bytes = path.as_os_str().as_encoded_bytes().iter();
    bytes.map(|&byte| if cfg!(windows) && byte == b'\\' { b'/' } else { byte }).collect()
}

/// The ending of a file's name, in small letters.
pub fn ending_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// The members of the ordinary file at `path`, if it is a zip archive that is to be looked into.
pub fn members_of(
    path: &Path,
    bytes: u64,
    is_named: bool,
) -> Result<Option<Vec<zip::Entry>>, Problem> {
    let ending = ending_of(path);
    if bytes < Packing::HEAD_BYTES as u64 {
        let mut start = Vec::new();
        File::open(path)?.take(Packing::HEAD_BYTES as u64).read_to_end(&mut start)?;
        return if is_cut_inside_signature(&ending, &start) {
            Err(Problem::CutOff)
        } else {
            Ok(None)
        };
    }
    let is_named_zip = ending == "zip";
    if is_named || is_named_zip { zip::entries(path, is_named_zip) } else { Ok(None) }
}

fn add(path: &Path, about: io::Result<Metadata>, given: Option<usize>, listed: &mut Vec<Listed>) {
    let name = as_r_writes(path);
    let stored = |member, bytes| Origin::Stored(Stored { path: path.to_owned(), member, bytes });
    let origin = match about {
        Err(error) => Origin::Failed(Problem::Unreadable(error)),
        Ok(about) if !about.is_file() => Origin::Slow(path.to_owned()),
        Ok(about) => match members_of(path, about.len(), given.is_some()) {
            Err(problem) => Origin::Failed(problem),
            Ok(None) => stored(None, about.len()),
            Ok(Some(entries)) => {
                let standing = if given.is_some() { Standing::Member } else { Standing::Found };
                return listed.extend(entries.into_iter().map(|(inner, member)| {
                    let origin = member.map_or_else(Origin::Failed, |member| {
                        let bytes = member.data.end - member.data.start;
                        stored(Some(member), bytes)
                    });
                    Listed {
                        given: None,
                        name: [&name[..], inner.as_bytes()].join(&b'/'),
                        is_utf8: name.is_ascii(),
                        source: Source { origin, standing },
                    }
                }));
            }
        },
    };
    let standing = if given.is_some() { Standing::Named } else { Standing::Found };
    listed.push(Listed { given, name, is_utf8: false, source: Source { origin, standing } });
}

/// Some network drives cannot say what a path really is.
fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// The files whose real paths are not among those `seen`, and the folders that cannot be listed.
fn files_under(
    folder: &Path,
    seen: &mut HashSet<PathBuf>,
    should_stop: &dyn Fn() -> bool,
) -> Vec<(PathBuf, io::Result<Metadata>)> {
    // Links wait at the back, so that a file goes by its own name if the folder holds that.
    let mut pending = VecDeque::from([(folder.to_owned(), real(folder))]);
    let mut files = Vec::new();
    while let Some((path, real_path)) = pending.pop_front().filter(|_| !should_stop()) {
        if !seen.insert(real_path.clone()) {
            continue;
        }
        match path.metadata() {
            Ok(about) if about.is_dir() => match entries(&path) {
                Err(error) => files.push((path, Err(error))),
                Ok(entries) => entries.into_iter().for_each(|(name, is_link)| match is_link {
                    true => pending.push_back((path.join(&name), real(&path.join(name)))),
                    false => pending.push_front((path.join(&name), real_path.join(name))),
                }),
            },
            // Reading a pipe could wait for ever.
            Ok(about) if !about.is_file() => {}
            about => files.push((path, about)),
        }
    }
    files.sort_unstable_by(|one, other| one.0.cmp(&other.0));
    files
}

/// The names in `folder`, in order, each with whether it is a link.
fn entries(folder: &Path) -> io::Result<Vec<(std::ffi::OsString, bool)>> {
    let read = |entry: io::Result<std::fs::DirEntry>| {
        entry.and_then(|entry| Ok((entry.file_name(), entry.file_type()?.is_symlink())))
    };
    let mut entries = folder.read_dir()?.map(read).collect::<io::Result<Vec<_>>>()?;
    entries.sort_unstable();
    Ok(entries)
}
