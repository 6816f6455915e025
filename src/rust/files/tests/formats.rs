//! Files as people have them, on the file system of the machine that runs the tests.

mod support;

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use rsregex_engine::{Options, Regex};
use rsregex_files::{Notice, Problem, Request, Source, files_under};
use support::{Kept, run, stream};

const TEXT: &str = "tea\r\ncafé 😀\r\n\r\ncake";

fn search(pattern: &str, sources: Vec<Source>) -> Result<Kept, (usize, Problem)> {
    let regex = Regex::new(pattern.as_bytes(), Options::default()).unwrap();
    run(Request { helpers: 1, ..Request::new(&regex) }, sources)
}

fn found(pattern: &str, bytes: &[u8]) -> Vec<(u64, String)> {
    let kept = search(pattern, vec![stream(bytes)]).unwrap();
    assert_eq!(kept.notices, []);
    kept.lines.into_iter().map(|line| (line.1, String::from_utf8(line.2).unwrap())).collect()
}

fn packed(bytes: &[u8]) -> [Vec<u8>; 3] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    let mut xz =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    for packer in [&mut gzip as &mut dyn Write, &mut bzip2, &mut xz] {
        packer.write_all(bytes).unwrap();
    }
    [gzip.finish().unwrap(), bzip2.finish().unwrap(), xz.finish().unwrap()]
}

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

#[test]
fn every_form_gives_the_same_lines() {
    let marked = format!("\u{FEFF}{TEXT}");
    let mut forms = vec![utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes)];
    forms.extend(packed(&forms[0]));
    let halves = packed(&TEXT.as_bytes()[..9]).into_iter().zip(packed(&TEXT.as_bytes()[9..]));
    forms.extend(halves.map(|(first, second)| [first, second].concat()));
    forms.extend([TEXT.into(), marked.into()]);
    for form in forms {
        assert_eq!(found("^(t|caf. .$)", &form), [(1, "tea".into()), (2, "café 😀".into())]);
    }
    packed(b"").iter().for_each(|empty| assert_eq!(found("", empty), []));
    assert_eq!(found("h", b"BZh9 is text"), [(1, "BZh9 is text".into())]);
}

#[test]
fn characters_survive_the_edges_of_pieces() {
    let text = "\u{FEFF}".to_owned() + &"é😀a\n".repeat(60_000);
    assert_eq!(found("^é😀a$", &utf16(&text, u16::to_le_bytes)).len(), 60_000);
}

#[test]
fn a_file_cut_off_anywhere_is_refused() {
    for whole in packed(TEXT.repeat(3).as_bytes()) {
        for length in 8..whole.len() {
            let cut = search("a", vec![stream(b"a"), stream(&whole[..length])]);
            assert!(
                matches!(cut, Err((1, Problem::CutOff | Problem::Unreadable(_)))),
                "{length}: {cut:?}"
            );
        }
    }
    assert!(matches!(search("a", vec![stream(b"\xFF\xFEa\0b")]), Err((0, Problem::CutOff))));
}

#[test]
fn bad_bytes_are_reported_once_and_kept() {
    let late_zero = [&b"x\n".repeat(5000)[..], b"caf\0e\n"].concat();
    let kept = search("^caf.?$", vec![stream(b"a\ncaf\xE9\n\xFF\n"), stream(&late_zero)]).unwrap();
    assert_eq!(kept.lines, [(0, 2, b"caf\xE9".into(), true), (1, 5001, b"caf".into(), true)]);
    assert_eq!(kept.notices, [(0, Notice::Invalid(2)), (1, Notice::Zero(5001))]);
}

#[test]
fn folders_are_searched_in_order_whatever_their_names() {
    let folder = std::env::temp_dir().join(format!("rsregex données 日本 {}", std::process::id()));
    let names = [".hidden", "a 100%.txt", "b/c/Ж.log", "b/d.bin", "é.txt"];
    let paths = names.map(|name| folder.join(name.split('/').collect::<PathBuf>()));
    for path in &paths {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, if path.ends_with("d.bin") { "tea\0" } else { TEXT }).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(&folder, folder.join("b/loop")).unwrap();
    let listed = files_under(&folder, &|| false).unwrap();
    assert_eq!(listed, paths);
    let kept = search("tea$", listed.into_iter().map(Source::Listed).collect()).unwrap();
    assert_eq!(kept.lines.iter().map(|line| line.0).collect::<Vec<_>>(), [0, 1, 2, 4]);
    assert_eq!(kept.notices, [(3, Notice::Skipped)]);
    let named = |path: &PathBuf| search("tea", vec![Source::Named(path.clone())]);
    assert!(matches!(named(&paths[3]), Err((0, Problem::Binary))));
    fs::remove_dir_all(&folder).unwrap();
    assert!(matches!(named(&paths[0]), Err((0, Problem::Unreadable(_)))));
}
