//! Seeded random files, rewritten in blocks of any size, beside their lines replaced one by one.

#[path = "support/rewriting.rs"]
mod rewriting;

use std::fs;
use std::path::Path;
use std::slice::from_ref;

use fastrand::Rng;
use rewriting::Table;
use rsregex_engine::{Meter, Text};
use rsregex_files::Request;
use rsregex_files::rewrite::{Change, RealDisk};

const RULES: [(&str, &str); 5] =
    [("^$", "empty"), ("(a+)(.)", r"\2\1"), ("é$", ""), ("^b", "ß"), ("c", "c")];
/// In a generated text it stands for what is not valid in the encoding.
const BAD: char = '\x1B';

/// The bytes of `text` in the encoding with this name.
fn encoded(text: &str, encoding: &str) -> Vec<u8> {
    let units = || text.encode_utf16().map(|unit| if unit == BAD as u16 { 0xDC00 } else { unit });
    match encoding {
        "UTF-8" => text.bytes().map(|byte| if byte == BAD as u8 { 0xFF } else { byte }).collect(),
        "latin1" => text.chars().map(|c| c as u8).collect(),
        "UTF-16LE" => units().flat_map(u16::to_le_bytes).collect(),
        "UTF-16BE" => units().flat_map(u16::to_be_bytes).collect(),
        "UTF-32LE" => units().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        _ => units().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    }
}

/// Lines, and what follows each.
fn draw_lines(rng: &mut Rng) -> Vec<(String, &'static str)> {
    let mut lines: Vec<(String, &str)> = Vec::new();
    for _ in 0..rng.usize(..40) {
        let line: String =
            (0..rng.usize(..6)).map(|_| ['a', 'b', 'c', 'é', ' ', BAD][rng.usize(..6)]).collect();
        // These would be read as part of the end before them.
        let would_pair = line.is_empty() && lines.last().is_some_and(|last| last.1.ends_with('\r'));
        if !would_pair {
            lines.push((line, ["\n", "\r\n", "\r", "\n\0\0"][rng.usize(..4)]));
        }
    }
    match rng.usize(..4) {
        0 => lines.push(("aé".into(), "")),
        1 => lines.push(("bé".into(), "\x1A")),
        2 => lines.push(("a".into(), "\r\n\x1A")),
        _ => {}
    }
    lines
}

fn preview(table: &Table, path: &Path, request: Request) -> Vec<(u64, Vec<u8>, Vec<u8>)> {
    let mut all = Vec::new();
    let mut take = |_, changes: &[Change]| {
        all.extend(
            changes.iter().map(|change| (change.line, change.before.into(), change.after.into())),
        );
        true
    };
    table.pass(&[path.into()], request, |rewrite| rewrite.preview(&mut take)).unwrap();
    all
}

#[test]
fn rewriting_agrees_with_replacing_in_each_line() {
    let table = Table::new(&RULES);
    let replace = |line: &str| {
        let mut out = Vec::new();
        let has_match = table.set.searcher().replace(
            Text::from_utf8(line),
            &table.templates,
            &mut |_, _, _| unreachable!("each has a template"),
            &mut out,
            &mut Meter::default(),
        );
        if has_match.unwrap() { String::from_utf8(out).unwrap() } else { line.to_owned() }
    };
    let path = std::env::temp_dir().join(format!("rsregex rewrite {}", std::process::id()));
    let target = path.with_extension("new");
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let encoding =
            ["UTF-8", "latin1", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"][rng.usize(..6)];
        let mark = if encoding != "latin1" && rng.bool() { "\u{FEFF}" } else { "" };
        let lines = draw_lines(&mut rng);
        let joined = |change: &dyn Fn(&str) -> String| {
            let text =
                lines.iter().fold(mark.to_owned(), |text, (line, end)| text + &change(line) + end);
            encoded(&text, encoding)
        };
        fs::write(&path, joined(&str::to_owned)).unwrap();
        let request = Request {
            encoding: mark.is_empty().then_some(encoding),
            helpers: rng.usize(..3),
            block_bytes: [1, 3, 16, 1000][rng.usize(..4)],
            ..Request::default()
        };
        let counts = table.rewrite(from_ref(&path), from_ref(&target), request, &RealDisk).unwrap();
        assert_eq!(
            fs::read(&target).unwrap(),
            joined(&replace),
            "seed {seed}: {lines:?} in {encoding}"
        );
        assert_eq!(
            counts,
            [Some(lines.iter().filter(|(line, _)| replace(line) != *line).count() as u64)]
        );
        if encoding == "UTF-8" {
            let changed = (1..).zip(&lines).filter(|(_, (line, _))| replace(line) != *line);
            let expected = changed.map(|(number, (line, _))| {
                (number, encoded(line, encoding), encoded(&replace(line), encoding))
            });
            assert!(
                preview(&table, &path, request).into_iter().eq(expected),
                "seed {seed}: {lines:?}"
            );
        }
        fs::remove_file(&target).unwrap();
    }
    fs::remove_file(path).unwrap();
}
