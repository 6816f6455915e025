//! Whichever step of a rewrite fails, every file is left as it was.

#[path = "support/folder.rs"]
mod folder;
#[path = "support/rewriting.rs"]
mod rewriting;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use folder::Folder;
use rewriting::Table;

use rsregex_files::rewrite::{Disk, RealDisk};
use rsregex_files::{Problem, Request};

/// A disk on which one step fails, after so many that do not.
struct Failing {
    steps_left: Cell<isize>,
    has_links: bool,
}

impl Failing {
    fn step(&self) -> io::Result<()> {
        match self.steps_left.replace(self.steps_left.get() - 1) {
            0 => Err(io::Error::other("a planted fault")),
            _ => Ok(()),
        }
    }
}

impl Disk for Failing {
    fn write(&self, file: &mut File, bytes: &[u8]) -> io::Result<()> {
        self.step().and_then(|()| RealDisk.write(file, bytes))
    }

    fn sync_and_close(&self, _: File) -> io::Result<()> {
        self.step()
    }

    fn link(&self, old: &Path, new: &Path) -> io::Result<()> {
        if self.has_links {
            RealDisk.link(old, new)
        } else {
            Err(io::ErrorKind::Unsupported.into())
        }
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        self.step().and_then(|()| RealDisk.rename(from, to))
    }
}

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| (path.clone(), fs::read(path).unwrap())).collect()
}

#[test]
fn a_failed_write_sync_or_rename_changes_nothing() {
    let table = Table::new(&[("a", "b")]);
    let Folder(folder) = &Folder::new("faults");
    let from = ["1", "2", "3"].map(|name| folder.join(name));
    let to = ["1", "new", "3"].map(|name| folder.join(name));
    let request = Request { block_bytes: 4, ..Request::default() };
    for has_links in [true, false] {
        from.iter().for_each(|path| fs::write(path, "a\nc\na\nc\n").unwrap());
        let before = contents(folder);
        let mut steps = 0;
        let disk = |steps| Failing { steps_left: Cell::new(steps), has_links };
        while table.rewrite(&from, &to, request, &disk(steps)).is_err() {
            assert_eq!(contents(folder), before, "after {steps} steps");
            steps += 1;
        }
        assert!(steps >= 9, "each file is written, synced and moved, but {steps} steps failed");
        assert_eq!(contents(folder).len(), 4);
        to.iter().for_each(|path| assert_eq!(fs::read(path).unwrap(), b"b\nc\nb\nc\n"));
        fs::remove_file(&to[1]).unwrap();
    }
}

#[test]
fn a_failed_read_changes_nothing() {
    let folder = Folder::new("cut off");
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    gzip.write_all(&b"a\n".repeat(100_000)).unwrap();
    let paths = [folder.file("1", "a\n"), folder.file("2.gz", &gzip.finish().unwrap()[..150_000])];
    let before = contents(&folder.0);
    let failed = Table::new(&[("a", "b")]).rewrite(&paths, &paths, Request::default(), &RealDisk);
    assert!(matches!(failed, Err((1, _))));
    assert_eq!(contents(&folder.0), before);
}

#[test]
fn what_the_encoding_lacks_is_named() {
    let folder = Folder::new("lacking");
    let paths = [folder.file("latin1", "x\n")];
    let request = Request { encoding: Some("latin1"), ..Request::default() };
    let failed =
        Table::new(&[("x", "y"), ("z", "\u{3A9}")]).rewrite(&paths, &paths, request, &RealDisk);
    assert!(matches!(failed, Err((0, Problem::UnencodableReplacement(1)))), "{failed:?}");
}

#[test]
#[cfg(unix)]
fn a_target_that_another_file_has_replaced_is_left() {
    use rsregex_files::rewrite::{Pair, plan};

    let folder = Folder::new("replaced");
    let [path, other] = [folder.file("target", "a\n"), folder.file("other", "c\n")];
    let modified = path.metadata().unwrap().modified().unwrap();
    File::options().write(true).open(&other).unwrap().set_modified(modified).unwrap();
    let mut drafts =
        plan(vec![Pair { from: path.clone(), to: path.clone(), is_in_folder: false }], &RealDisk)
            .unwrap();
    Table::new(&[("a", "b")])
        .pass(std::slice::from_ref(&path), Request::default(), |rewrite| rewrite.write(&mut drafts))
        .unwrap();
    fs::rename(other, &path).unwrap();
    assert!(matches!(drafts.publish(), Err((0, Problem::Changed))));
    assert_eq!(fs::read(path).unwrap(), b"c\n");
}
