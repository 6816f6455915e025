//! Files as people have them, on the file system of the machine that runs the tests.

mod support;

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use rsregex_engine::{Dialect, Options, Regex, RegexSet, SearchError};
use rsregex_files::search::Query;
use rsregex_files::{
    Excess, Listing, Notice, Origin, Problem, Request, Source, Standing, is_packed_or_wide, list,
};
use support::{Kept, run, stream};

const TEXT: &str = "tea\r\ncafé 😀\r\n\r\ncake";

fn search(pattern: &str, sources: Vec<Source>) -> Result<Kept, (usize, Problem)> {
    let set = RegexSet::new(vec![Regex::new(pattern.as_bytes(), Options::default()).unwrap()]);
    run(Query::new(&set), Request { helpers: 1, ..Request::default() }, sources)
}

fn sources_of(path: &Path) -> Vec<Source<'static>> {
    list(&[path.to_owned()], &Listing::default(), &|| false)
        .into_iter()
        .map(|listed| listed.source)
        .collect()
}

fn found(pattern: &str, bytes: &[u8]) -> Vec<(u64, String)> {
    let kept = search(pattern, vec![stream(bytes)]).unwrap();
    assert_eq!(kept.notices, []);
    kept.lines.into_iter().map(|line| (line.1, String::from_utf8(line.2).unwrap())).collect()
}

fn packed(bytes: &[u8]) -> [Vec<u8>; 4] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    let mut xz =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    for packer in [&mut gzip as &mut dyn Write, &mut bzip2, &mut xz] {
        packer.write_all(bytes).unwrap();
    }
    let zstd =
        ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest);
    [gzip.finish().unwrap(), bzip2.finish().unwrap(), xz.finish().unwrap(), zstd]
}

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

/// Gives one of its pieces at each read, as a pipe does, and fails the test if it is read after them.
struct Pipe(std::vec::IntoIter<Vec<u8>>);

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.next().expect("it would wait for ever").as_slice().read(buffer)
    }
}

fn piped(pieces: Vec<Vec<u8>>) -> Source<'static> {
    Source { origin: Origin::Bytes(Box::new(Pipe(pieces.into_iter()))), standing: Standing::Named }
}

#[test]
fn every_form_gives_the_same_lines() {
    let marked = format!("\u{FEFF}{TEXT}");
    let mut forms = vec![utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes)];
    forms.extend(packed(&forms[0]));
    let halves = packed(&TEXT.as_bytes()[..9]).into_iter().zip(packed(&TEXT.as_bytes()[9..]));
    forms.extend(halves.map(|(first, second)| [first, second].concat()));
    forms.extend(packed(TEXT.as_bytes()).map(|whole| [whole, vec![0; 512]].concat()));
    forms.push([&b"\x50\x2A\x4D\x18\x02\0\0\0no"[..], &packed(TEXT.as_bytes())[3]].concat());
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
}

#[test]
fn bytes_after_the_text_are_reported_and_its_lines_kept() {
    let trailed = [&packed(b"a")[0][..], b"more"].concat();
    let kept = search("^a$", vec![stream(b"\xFF\xFEa\0b"), stream(&trailed)]).unwrap();
    assert_eq!(kept.lines.len(), 2);
    assert!(matches!(
        kept.passed_over[..],
        [(0, Problem::Excess(Excess::PartOfUnit)), (1, Problem::Excess(Excess::AfterCompressed))]
    ));
}

#[test]
fn zeros_before_a_line_are_dropped() {
    for length in [1, 5000, 8192, 300_000] {
        let zeros = vec![0; length];
        let text = [&zeros[..], b"a\n", &zeros, b"b\n", &zeros].concat();
        let kept = search("", vec![stream(&text)]).unwrap();
        assert_eq!(kept.lines, [(0, 1, b"a".into(), true), (0, 2, b"b".into(), true)]);
        assert_eq!(kept.notices, [(0, Notice::LeadingZeros(1))]);
        let binary = [&zeros[..], b"a\0b"].concat();
        assert!(matches!(search("", vec![stream(&binary)]), Err((0, Problem::Binary))));
    }
}

#[test]
fn files_that_are_jobs_of_their_own_come_in_order() {
    let folder = std::env::temp_dir().join(format!("rsregex jobs {}", std::process::id()));
    fs::create_dir_all(&folder).unwrap();
    // The long ones find more than a job may keep, and the third is shared block by block.
    let lengths = [300_000, 3, 300_000, 400_000, 0, 5];
    for (number, &length) in lengths.iter().enumerate() {
        let text: String = (1..=length).map(|line| format!("{line}\n")).collect();
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        gzip.write_all(text.as_bytes()).unwrap();
        let bytes = if number == 2 { text.into_bytes() } else { gzip.finish().unwrap() };
        fs::write(folder.join(number.to_string()), bytes).unwrap();
    }
    let set = RegexSet::new(vec![Regex::new(b"", Options::default()).unwrap()]);
    for (helpers, max_count) in [(0, u64::MAX), (3, u64::MAX), (1, 200_000), (2, 2)] {
        let query = Query { max_count, ..Query::new(&set) };
        let kept =
            run(query, Request { helpers, ..Request::default() }, sources_of(&folder)).unwrap();
        let wanted = lengths.iter().enumerate().flat_map(|(source, &length)| {
            (1..=max_count.min(length))
                .map(move |line| (source, line, line.to_string().into(), true))
        });
        assert!(kept.lines.into_iter().eq(wanted), "{helpers} helpers, {max_count} at most");
    }
    fs::remove_dir_all(&folder).unwrap();
}

#[test]
fn bad_bytes_are_reported_once_and_kept() {
    let late_zero = [&b"x\n".repeat(5000)[..], b"caf\0e\n"].concat();
    let kept = search("^caf.?$", vec![stream(b"a\ncaf\xE9\n\xFF\n"), stream(&late_zero)]).unwrap();
    assert_eq!(kept.lines, [(0, 2, b"caf\xE9".into(), true), (1, 5001, b"caf".into(), true)]);
    assert_eq!(kept.notices, [(0, Notice::Invalid(2)), (1, Notice::Zero(5001))]);
    let kept = search("^caf.$", vec![stream(b"caf\xE9\ncaf\xE8\n")]).unwrap();
    assert_eq!(kept.lines.len(), 2);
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
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.join("b"), folder.join("again")).unwrap();
    let listed = list(std::slice::from_ref(&folder), &Listing::default(), &|| false);
    let listed =
        listed.iter().map(|one| PathBuf::from(String::from_utf8(one.name.clone()).unwrap()));
    assert_eq!(listed.collect::<Vec<_>>(), paths);
    let kept = search("tea$", sources_of(&folder)).unwrap();
    assert_eq!(kept.lines.iter().map(|line| line.0).collect::<Vec<_>>(), [0, 1, 2, 4]);
    assert!(matches!(kept.passed_over[..], [(3, Problem::Binary)]));
    assert!(matches!(search("tea", sources_of(&paths[3])), Err((0, Problem::Binary))));
    fs::remove_dir_all(&folder).unwrap();
    assert!(matches!(search("tea", sources_of(&paths[0])), Err((0, Problem::Unreadable(_)))));
}

#[test]
fn only_what_read_lines_would_misread_is_packed_or_wide() {
    assert!(packed(b"a").iter().all(|head| is_packed_or_wide(head)));
    assert!(is_packed_or_wide(b"\xFF\xFEa\0"));
    assert!(!is_packed_or_wide("\u{FEFF}a".as_bytes()));
}

#[test]
fn a_pipe_is_read_no_further_than_is_wanted() {
    let set = RegexSet::new(vec![Regex::new(b"b", Options::default()).unwrap()]);
    let query = Query { max_count: 1, ..Query::new(&set) };
    let pipe = piped(vec![b"a\n".into(), b"b\n".into()]);
    let kept = run(query, Request { helpers: 1, ..Request::default() }, vec![pipe]).unwrap();
    assert_eq!(kept.lines, [(0, 2, b"b".into(), true)]);
}

#[test]
fn members_may_arrive_a_byte_at_a_time() {
    let mut rng = fastrand::Rng::with_seed(1);
    // Its compressed form is longer than the start that is read all at once.
    let long: Vec<u8> = (0..20_000).map(|_| rng.alphanumeric() as u8).chain(*b"\n").collect();
    for (first, second) in packed(&long).into_iter().zip(packed(b"last")) {
        let pieces = [first, second].concat().into_iter().map(|byte| vec![byte]);
        let kept =
            search("^last$", vec![piped(pieces.chain(vec![Vec::new(); 4]).collect())]).unwrap();
        assert_eq!((kept.lines.len(), kept.passed_over.len()), (1, 0));
    }
}

#[test]
fn xz_that_is_cut_off_is_not_called_damaged() {
    let [_, _, xz, _] = packed(TEXT.repeat(3).as_bytes());
    for length in 8..xz.len() {
        assert!(
            matches!(search("a", vec![stream(&xz[..length])]), Err((0, Problem::CutOff))),
            "{length}"
        );
    }
}

#[test]
fn zeros_that_fill_a_block_still_end_the_text_of_their_line() {
    let set = RegexSet::new(vec![Regex::new(b"^a", Options::default()).unwrap()]);
    let text = [&b"x\n".repeat(5000)[..], b"abcd", &[0; 12], b"e\n"].concat();
    let kept = run(
        Query::new(&set),
        Request { block_bytes: 4, ..Request::default() },
        vec![stream(&text)],
    )
    .unwrap();
    assert_eq!(kept.lines, [(0, 5001, b"abcd".into(), true)]);
}

#[test]
fn a_search_that_fails_names_its_line_in_any_block() {
    let options = Options { dialect: Dialect::Perl, ..Options::default() };
    let set = RegexSet::new(vec![Regex::new(b"^b|(?:x?)(?R)", options).unwrap()]);
    for block_bytes in [1, 4, 1000] {
        let request = Request { block_bytes, ..Request::default() };
        let failed = run(Query::new(&set), request, vec![stream(b"b\nb\nb\nxab\n")]);
        assert!(
            matches!(failed, Err((0, Problem::Search(SearchError::EndlessRecursion, 4)))),
            "{failed:?}"
        );
    }
}

#[test]
fn lines_that_have_been_cut_are_not_cut_again() {
    let lines =
        Source { origin: Origin::Lines(Box::new(&b"a\rb\n"[..])), standing: Standing::Named };
    assert_eq!(search("b", vec![lines]).unwrap().lines, [(0, 1, b"a\rb".into(), true)]);
}
