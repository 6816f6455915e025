//! The fuzz targets for what is read from files.

use std::cell::Cell;

use rsregex_engine::{Options, Regex, RegexSet};
use rsregex_files::search::{Line, Query, search};
use rsregex_files::{Host, Listing, Notice, Origin, Problem, Request, Source, Standing, list};
use rsregex_time::{Kind, read_date, read_time};

/// A time with no zone lies in the day that its date names, or at its very end.
pub fn time(data: &[u8]) {
    let day = read_date(data);
    if let Some(time) = read_time(data) {
        let since_midnight = time.seconds - 86_400.0 * day.expect("a time has a date") as f64;
        let slack = if time.kind == Kind::Zoned { 90_000.0 } else { 0.0 };
        assert!((-slack..=86_401.0 + slack).contains(&since_midnight));
    }
}

/// Stops a search after a while: a few bytes can unpack to a great many.
#[derive(Default)]
struct Impatient {
    polls: Cell<u32>,
}

impl Host for Impatient {
    fn should_stop(&self) -> bool {
        self.polls.replace(self.polls.get() + 1) > 100
    }

    fn pass_over(&self, _: usize, _: Problem) {}

    fn notice(&self, _: usize, _: Notice) {}
}

/// Any bytes give lines or a problem.
fn survive(sources: Vec<Source>) {
    let set = RegexSet::new(vec![Regex::new(b"", Options::default()).expect("it is empty")]);
    let request = Request { block_bytes: 1 << 10, ..Request::default() };
    let mut check = |_, lines: &[Line]| {
        assert!(lines.iter().flat_map(|line| line.text).all(|byte| !b"\0\r\n".contains(byte)));
        true
    };
    _ = search(Query::new(&set), request, sources, &Impatient::default(), &mut check);
}

/// The input follows the signature.
pub fn zstd(data: &[u8]) {
    unpack(&[b"\x28\xB5\x2F\xFD", data].concat());
}

/// The input follows the headers of a stream and a block, whose checksums a fuzzer would not find.
pub fn xz(data: &[u8]) {
    let stream = b"\xFD7zXZ\0\0\x04\xE6\xD6\xB4\x46";
    let block = b"\x02\0\x21\x01\x0C\0\0\0\x8F\x98\x41\x9C";
    unpack(&[stream, block, data].concat());
}

fn unpack(bytes: &[u8]) {
    survive(vec![Source { origin: Origin::Bytes(Box::new(bytes)), standing: Standing::Named }]);
}

/// The input is written over an archive of one member, whose headers a fuzzer would not find.
pub fn zip(data: &[u8]) {
    let fields = b"\x14\0\0\0\0\0\0\0\0\0\x07\xA1\xEA\xDD\x02\0\0\0\x02\0\0\0\x01\0\0\0";
    let end = b"PK\x05\x06\0\0\0\0\x01\0\x01\0\x2F\0\0\0\x21\0\0\0\0\0";
    let mut archive =
        [&b"PK\x03\x04"[..], fields, b"fa\n", b"PK\x01\x02\x14\0", fields, &[0; 14], b"f", end]
            .concat();
    for change in data.chunks_exact(2) {
        let place = usize::from(change[0]) % archive.len();
        archive[place] = change[1];
    }
    let path = std::env::temp_dir().join(format!("rsregex-fuzz-{}.zip", std::process::id()));
    std::fs::write(&path, archive).expect("the temporary folder can be written to");
    survive(
        list(std::slice::from_ref(&path), &Listing::default(), &|| false)
            .into_iter()
            .map(|one| one.source)
            .collect(),
    );
    _ = std::fs::remove_file(path);
}
