//! What paths stand for: the members of zip archives, and the files of a folder that is to be rewritten.

#[path = "support/folder.rs"]
mod folder;
mod support;

use std::path::Path;

use folder::Folder;
use rsregex_engine::{Options, Regex, RegexSet};
use rsregex_files::search::Query;
use rsregex_files::{Listed, Listing, Origin, Problem, Request, list};
use support::{run, stream};

/// An archive of members that are stored as they are, each with its name, its extra fields and its text.
fn zip(members: &[(&[u8], &[u8], &str)]) -> Vec<u8> {
    let short = |number: usize| (number as u16).to_le_bytes();
    let long = |number: usize| (number as u32).to_le_bytes();
    let (mut archive, mut directory) = (Vec::new(), Vec::new());
    for &(name, extra, text) in members {
        let sizes =
            [long(rawzip::crc32(text.as_bytes()) as usize), long(text.len()), long(text.len())]
                .concat();
        let about =
            [&[20, 0, 0, 0, 0, 0, 0, 0, 0, 0], &sizes[..], &short(name.len()), &short(extra.len())]
                .concat();
        directory.extend(
            [b"PK\x01\x02\x14\0", &about[..], &[0; 10], &long(archive.len()), name, extra].concat(),
        );
        archive.extend([b"PK\x03\x04", &about[..], name, extra, text.as_bytes()].concat());
    }
    let count = short(members.len());
    let end = [
        &b"PK\x05\x06\0\0\0\0"[..],
        &count,
        &count,
        &long(directory.len()),
        &long(archive.len()),
        &[0, 0],
    ];
    [archive, directory, end.concat()].concat()
}

fn listed(path: &Path, is_for_rewriting: bool) -> Vec<Listed> {
    list(&[path.into()], &Listing { is_for_rewriting, ..Listing::default() }, &|| false)
}

/// Their names from `path` on.
fn names(listed: &[Listed], path: &Path) -> Vec<String> {
    let name =
        |one: &Listed| String::from_utf8_lossy(&one.name[path.as_os_str().len()..]).into_owned();
    listed.iter().map(name).collect()
}

fn lines(sources: Vec<rsregex_files::Source>) -> Result<Vec<String>, Problem> {
    let set = RegexSet::new(vec![Regex::new(b"", Options::default()).unwrap()]);
    let kept =
        run(Query::new(&set), Request::default(), sources).map_err(|(_, problem)| problem)?;
    Ok(kept.lines.into_iter().map(|line| String::from_utf8(line.2).unwrap()).collect())
}

fn lines_at(path: &Path) -> Result<Vec<String>, Problem> {
    lines(listed(path, false).into_iter().map(|one| one.source).collect())
}

#[test]
fn an_archive_stands_for_its_files_even_after_a_stub() {
    let folder = Folder::new("members");
    let unicode =
        [&b"\x75\x70\x07\0\x01"[..], &rawzip::crc32(b"?").to_le_bytes(), "Ж".as_bytes()].concat();
    let archive = zip(&[
        (b"d/", b"", ""),
        (b"d/a", b"", "one\ntwo\n"),
        (b"__MACOSX/a", b"", "icon"),
        (b"?", &unicode, "three"),
    ]);
    for (name, stub) in [("plain.zip", ""), ("setup.exe", "MZ and a program")] {
        let path = folder.file(name, [stub.as_bytes(), &archive].concat());
        assert_eq!(names(&listed(&path, false), &path), ["/d/a", "/Ж"]);
        assert_eq!(lines_at(&path).unwrap(), ["one", "two", "three"]);
    }
    assert!(matches!(lines(vec![stream(&archive)]), Err(Problem::Format(_))));
}

#[test]
fn damage_to_a_name_a_text_or_a_signature_is_refused() {
    let folder = Folder::new("damage");
    let archive = zip(&[(b"name", b"", "text")]);
    for part in ["name", "text"] {
        let mut damaged = archive.clone();
        damaged[memchr::memmem::find(&archive, part.as_bytes()).unwrap()] = b'x';
        assert!(
            matches!(lines_at(&folder.file("a.zip", damaged)), Err(Problem::Unreadable(_))),
            "{part}"
        );
    }
    assert!(matches!(lines_at(&folder.file("a.zip", "PK\x03")), Err(Problem::CutOff)));
    assert!(matches!(
        lines_at(&folder.file("a.7z", b"7z\xBC\xAF\x27\x1C and more")),
        Err(Problem::Format("7z"))
    ));
}

#[test]
fn an_archive_is_not_rewritten() {
    let folder = Folder::new("no rewrite");
    let path = folder.file("a.zip", zip(&[(b"name", b"", "text")]));
    assert!(matches!(
        listed(&path, true)[0].source.origin,
        Origin::Failed(Problem::NotRewritable(_))
    ));
}

#[test]
fn only_rewriting_leaves_out_version_control() {
    let folder = Folder::new("version control");
    folder.file(".git/config", "a");
    folder.file("code.R", "a");
    assert_eq!(names(&listed(&folder.0, false), &folder.0), ["/.git/config", "/code.R"]);
    assert_eq!(names(&listed(&folder.0, true), &folder.0), ["/code.R"]);
}

#[test]
#[cfg(unix)]
fn only_a_link_that_leads_out_of_a_folder_stops_its_rewriting() {
    let folder = Folder::new("links");
    let inner = folder.0.join("inner");
    std::os::unix::fs::symlink(folder.file("inner/file", "a"), inner.join("in")).unwrap();
    std::os::unix::fs::symlink(folder.file("outer", "a"), inner.join("out")).unwrap();
    let listed = listed(&inner, true);
    assert_eq!(names(&listed, &inner), ["/file", "/out"]);
    assert!(matches!(listed[1].source.origin, Origin::Failed(Problem::LinkInFolder)));
}
