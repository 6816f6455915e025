//! Puts drafts in the places of their targets: all of them, or none.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::disk::Disk;
use super::draft::Scratch;
use super::target::Target;
use crate::drive::Outcome;
use crate::problem::Problem;

/// Files that are whole, and have yet to take their places. Dropping this leaves nothing behind.
pub struct Drafts<'d> {
    pub(super) targets: Vec<Target>,
    /// Each with the index of its target.
    pub(super) drafts: Vec<(usize, Scratch)>,
    /// The folders that have been made, the outermost first.
    pub(super) folders: Vec<PathBuf>,
    pub(super) disk: &'d dyn Disk,
    /// The number of lines changed in each source; `None` for one that was passed over.
    pub changed: Vec<Option<u64>>,
}

/// A target that may have to be put back, and its old file under another name.
struct Undo<'t> {
    path: &'t Path,
    old: Option<Scratch>,
}

impl Drafts<'_> {
    /// Makes `folder` and any above it that are lacking.
    pub fn make_folder(&mut self, folder: &Path) -> io::Result<()> {
        let lacking: Vec<&Path> = folder
            .ancestors()
            .take_while(|path| !path.as_os_str().is_empty() && !path.exists())
            .collect();
        for path in lacking.into_iter().rev() {
            fs::create_dir(path)?;
            self.folders.push(path.into());
        }
        Ok(())
    }

    /// Renames each draft. After an error every target is as it was, or the error says which is not.
    pub fn publish(mut self) -> Outcome {
        let mut undos = Vec::new();
        let has_changed = |(index, _): &&(usize, Scratch)| {
            !self.targets[*index].is_unchanged_at(&self.targets[*index].path)
        };
        if let Some(&(index, _)) = self.drafts.iter().find(has_changed) {
            return Err((index, Problem::Changed));
        }
        for (index, draft) in &self.drafts {
            if let Err(problem) = self.put_in_place(draft, &self.targets[*index], &mut undos) {
                return Err((*index, self.put_back(undos, problem)));
            }
        }
        // The new names reach the disk before the old files go. Not every system can sync a folder.
        let folders: BTreeSet<&Path> = undos.iter().filter_map(|undo| undo.path.parent()).collect();
        folders
            .into_iter()
            .for_each(|folder| _ = File::open(folder).and_then(|folder| folder.sync_all()));
        drop(undos);
        self.folders.clear();
        Ok(())
    }

    fn put_in_place<'t>(
        &self,
        draft: &Scratch,
        target: &'t Target,
        undos: &mut Vec<Undo<'t>>,
    ) -> Result<(), Problem> {
        let path = &*target.path;
        let rename = || self.disk.rename(draft.path(), path).map_err(Problem::Unwritable);
        if target.replaced.is_none() {
            return rename().map(|()| undos.push(Undo { path, old: None }));
        }
        match Scratch::beside(path, |name| self.disk.link(path, name)) {
            Ok((old, ())) => {
                rename()?;
                undos.push(Undo { path, old: Some(old) });
            }
            // Where a file cannot have two names, the target is missing for a moment.
            Err(_) => {
                let (old, _) = Scratch::beside(path, |name| File::create_new(name).map(drop))
                    .map_err(Problem::Unwritable)?;
                self.disk.rename(path, old.path()).map_err(Problem::Unwritable)?;
                undos.push(Undo { path, old: Some(old) });
                rename()?;
            }
        }
        // A writer may have come between the check and the rename.
        let old = undos.last().and_then(|undo| undo.old.as_ref());
        if old.is_some_and(|old| target.is_unchanged_at(old.path())) {
            Ok(())
        } else {
            Err(Problem::Changed)
        }
    }

    fn put_back(&self, undos: Vec<Undo>, cause: Problem) -> Problem {
        let mut stranded = Vec::new();
        for Undo { path, old } in undos.into_iter().rev() {
            let outcome = match &old {
                Some(old) => self.disk.rename(old.path(), path),
                None => fs::remove_file(path),
            };
            if outcome.is_err() {
                stranded.push((path.into(), old.map(Scratch::keep)));
            }
        }
        if stranded.is_empty() { cause } else { Problem::NotPutBack(Box::new(cause), stranded) }
    }
}

impl Drop for Drafts<'_> {
    fn drop(&mut self) {
        self.drafts.clear();
        self.folders.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
    }
}
