//! From the paths that the user gave to the sources that they stand for.

use std::collections::{HashSet, VecDeque};
use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::problem::Problem;
use crate::source::globs::Globs;
use crate::source::origin::{Origin, Source, Standing, Stored};
use crate::source::unpack::{Packing, is_cut_inside_signature};
use crate::source::zip;

/// The folders and files in which version control keeps its own.
const VERSION_CONTROL: [&str; 8] =
    [".git", ".hg", ".svn", ".bzr", ".jj", ".pijul", "_darcs", "CVS"];

/// What paths stand for.
#[derive(Default)]
pub struct Listing {
    /// Which files of a folder are wanted.
    pub globs: Globs,
    /// Whether the files are to be rewritten. Version control's are then left out, an archive is not looked
    /// into, and a link in a folder is not followed.
    pub is_for_rewriting: bool,
    /// Folders that are not looked into.
    pub left_out: Vec<PathBuf>,
}

/// A source, and what it is called.
pub struct Listed {
    /// The index of the path that it is, or lies inside.
    pub given: usize,
    /// Its path from there, if it was found in a folder.
    pub within: Option<PathBuf>,
    /// Its path, which for a member of an archive goes on after the archive's.
    pub name: Vec<u8>,
    /// Whether the name is known to be UTF-8, whatever the system's paths are in.
    pub is_utf8: bool,
    /// Whether it is the very path that was given.
    pub is_as_given: bool,
    /// The source itself.
    pub source: Source<'static>,
}

/// A folder stands for the ordinary files at any depth under it, hidden ones included, in the order
/// of their names' bytes. Links are followed, and no file is found twice. A zip archive stands for
/// its members.
pub fn list(paths: &[PathBuf], listing: &Listing, should_stop: &dyn Fn() -> bool) -> Vec<Listed> {
    let abouts: Vec<_> = paths.iter().map(|path| path.metadata()).collect();
    let is_folder = |about: &io::Result<Metadata>| about.as_ref().is_ok_and(Metadata::is_dir);
    let mut listed = Vec::new();
    let mut seen = HashSet::new();
    if abouts.iter().any(is_folder) {
        let files = paths.iter().zip(&abouts).filter(|(_, about)| !is_folder(about));
        seen.extend(files.map(|(path, _)| real(path)));
    }
    for (given, (path, about)) in paths.iter().zip(abouts).enumerate() {
        if should_stop() {
            break;
        } else if !is_folder(&about) {
            listing.add(path, about, given, None, &mut listed);
            continue;
        }
        for (found, about) in listing.files_under(path, &mut seen, should_stop) {
            let within = found.strip_prefix(path).unwrap_or(&found);
            if !zip::is_finder_litter(&as_r_writes(within)) {
                // A folder that cannot be listed is as much the user's as a file that is named.
                listing.add(&found, about, given, (found != *path).then_some(within), &mut listed);
            }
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
fn members_of(path: &Path, bytes: u64, is_named: bool) -> Result<Option<Vec<zip::Entry>>, Problem> {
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

/// Some network drives cannot say what a path really is.
fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Listing {
    fn add(
        &self,
        path: &Path,
        about: io::Result<Metadata>,
        given: usize,
        within: Option<&Path>,
        listed: &mut Vec<Listed>,
    ) {
        let name = as_r_writes(path);
        let is_named = within.is_none();
        let within = || within.map(Path::to_owned);
        let stored =
            |member, bytes| Origin::Stored(Stored { path: path.to_owned(), member, bytes });
        let origin = match about {
            Err(error) => Origin::Failed(Problem::Unreadable(error)),
            Ok(about) if about.is_symlink() => Origin::Failed(Problem::LinkInFolder),
            Ok(about) if !about.is_file() => Origin::Slow(path.to_owned()),
            Ok(about) if self.is_for_rewriting && !is_named => stored(None, about.len()),
            Ok(about) => match members_of(path, about.len(), is_named) {
                Err(problem) => Origin::Failed(problem),
                Ok(None) => stored(None, about.len()),
                Ok(Some(_)) if self.is_for_rewriting => {
                    Origin::Failed(Problem::NotRewritable("a zip archive; unpack it first"))
                }
                Ok(Some(entries)) => {
                    let standing = if is_named { Standing::Member } else { Standing::Found };
                    // If nothing in it can be read, the archive itself is what is amiss.
                    let is_lost = is_named && entries.iter().all(|(_, member)| member.is_err());
                    return listed.extend(entries.into_iter().map(|(inner, member)| {
                        let origin = member.map_or_else(Origin::Failed, |member| {
                            let bytes = member.data.end - member.data.start;
                            stored(Some(member), bytes)
                        });
                        Listed {
                            given,
                            within: within(),
                            name: [&name[..], inner.as_bytes()].join(&b'/'),
                            is_utf8: name.is_ascii(),
                            is_as_given: false,
                            source: Source {
                                origin,
                                standing: if is_lost { Standing::Named } else { standing },
                            },
                        }
                    }));
                }
            },
        };
        let source =
            Source { origin, standing: if is_named { Standing::Named } else { Standing::Found } };
        listed.push(Listed {
            given,
            within: within(),
            name,
            is_utf8: false,
            is_as_given: is_named,
            source,
        });
    }

    /// The files whose real paths are not among those `seen`, and the folders that cannot be listed. For
    /// rewriting, the links that lead out of `folder` too.
    fn files_under(
        &self,
        folder: &Path,
        seen: &mut HashSet<PathBuf>,
        should_stop: &dyn Fn() -> bool,
    ) -> Vec<(PathBuf, io::Result<Metadata>)> {
        let real_folder = real(folder);
        let left_out: Vec<PathBuf> = self
            .left_out
            .iter()
            .map(|path| real(path))
            .filter(|path| *path != real_folder)
            .collect();
        // Links wait at the back, so that a file goes by its own name if the folder holds that.
        let mut pending = VecDeque::from([(folder.to_owned(), real_folder.clone(), false)]);
        let mut files = Vec::new();
        while let Some((path, real_path, is_link)) = pending.pop_front().filter(|_| !should_stop())
        {
            let about = path.metadata();
            let within = path.strip_prefix(folder).unwrap_or(&path);
            let is_chosen = path == folder
                || self.globs.choose(within, about.as_ref().is_ok_and(Metadata::is_dir));
            if !is_chosen || left_out.contains(&real_path) {
                continue;
            } else if is_link && self.is_for_rewriting {
                if about.is_ok() && !real_path.starts_with(&real_folder) {
                    files.push((path.clone(), path.symlink_metadata()));
                }
                continue;
            } else if !seen.insert(real_path.clone()) {
                continue;
            }
            match about {
                Ok(about) if about.is_dir() => match entries(&path) {
                    Err(error) => files.push((path, Err(error))),
                    Ok(entries) => entries.into_iter().for_each(|(name, is_link)| match is_link {
                        _ if self.is_for_rewriting
                            && VERSION_CONTROL.iter().any(|own| name == *own) => {}
                        true => pending.push_back((path.join(&name), real(&path.join(name)), true)),
                        false => {
                            pending.push_front((path.join(&name), real_path.join(name), false))
                        }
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
