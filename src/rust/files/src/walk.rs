//! Lists the files under a folder.

use std::io;
use std::path::{Path, PathBuf};

/// The ordinary files at any depth under `folder`, hidden ones included, in the order of their
/// names' bytes. Links are followed, except back to a folder that is being listed. An error comes
/// with the folder that could not be read.
pub fn files_under(
    folder: &Path,
    should_stop: &dyn Fn() -> bool,
) -> Result<Vec<PathBuf>, (PathBuf, io::Error)> {
    let mut files = Vec::new();
    // Each path with whether it is a folder and its depth, last to be visited first.
    let mut pending = vec![(folder.to_owned(), true, 0)];
    let mut ancestors: Vec<PathBuf> = Vec::new();
    while let Some((path, is_folder, depth)) = pending.pop().filter(|_| !should_stop()) {
        if !is_folder {
            files.push(path);
            continue;
        }
        ancestors.truncate(depth);
        // Some network drives cannot say what a path really is.
        let real = path.canonicalize().unwrap_or_else(|_| path.clone());
        if !ancestors.contains(&real) {
            ancestors.push(real);
            let entries = entries(&path).map_err(|error| (path, error))?;
            pending.extend(entries.into_iter().rev().map(|entry| (entry.0, entry.1, depth + 1)));
        }
    }
    Ok(files)
}

/// Each file and folder in `folder`, with whether it is a folder. Reading a pipe could wait for ever.
fn entries(folder: &Path) -> io::Result<Vec<(PathBuf, bool)>> {
    let mut entries = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let (path, mut kind) = (entry.path(), entry.file_type()?);
        if kind.is_symlink() {
            kind = path.metadata().map_or(kind, |target| target.file_type());
        }
        entries.extend((kind.is_file() || kind.is_dir()).then_some((path, kind.is_dir())));
    }
    entries.sort_unstable_by(|one, other| one.0.as_os_str().cmp(other.0.as_os_str()));
    Ok(entries)
}
