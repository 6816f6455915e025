//! Recognises a zip archive, and lists its members. Tested in the package's `test-file-archives.R`.

mod member;
mod names;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use rawzip::{FileReader, RECOMMENDED_BUFFER_SIZE, ZipArchive, ZipFileHeaderRecord};

use crate::problem::Problem;
pub use member::Member;
pub use names::is_finder_litter;

/// The record that ends an archive starts with this, and has this size before its comment.
const END_SIGNATURE: &[u8] = b"PK\x05\x06";
const END_BYTES: usize = 22;
const LONGEST_COMMENT: usize = u16::MAX as usize;
/// What the first part of a split archive starts with, even if it is the only one.
const SPANNING_MARK: &[u8] = b"PK\x07\x08PK\x03\x04";
const SPLIT: Problem = Problem::Format("one part of a split zip");

/// The name of a member, and how to read it.
pub type Entry = (String, Result<Member, Problem>);

/// Whether `head` is the start of an archive, which may have no members.
pub fn is_zip(head: &[u8]) -> bool {
    let starts = [b"PK\x03\x04", END_SIGNATURE, SPANNING_MARK, b"PK00PK\x03\x04"];
    starts.iter().any(|start| head.starts_with(start))
}

fn damaged(cause: impl std::fmt::Display) -> Problem {
    Problem::Unreadable(io::Error::other(format!(
        "the zip archive is damaged or cut off ({cause})"
    )))
}

/// The members that hold something of the user's, in the archive's order, or `None` if the file is no
/// archive. One can follow a stub, such as a program that unpacks it, so its end is looked at too.
pub fn entries(path: &Path, is_named_zip: bool) -> Result<Option<Vec<Entry>>, Problem> {
    let mut file = File::open(path)?;
    let mut head = Vec::new();
    (&file).take(SPANNING_MARK.len() as u64).read_to_end(&mut head)?;
    let is_likely = is_named_zip || is_zip(&head) || head.starts_with(b"MZ");
    match last_part_number(&mut file, if is_likely { LONGEST_COMMENT } else { 0 })? {
        None if head == SPANNING_MARK => Err(SPLIT),
        None if !is_zip(&head) => Ok(None),
        // The greatest number says that the real one is elsewhere.
        None | Some(0 | u16::MAX) => read_directory(file).map(Some),
        Some(_) => Err(SPLIT),
    }
}

/// The number, from 0, that the record which ends an archive gives to its part, if `file` has that record.
fn last_part_number(file: &mut File, comment_bytes: usize) -> io::Result<Option<u16>> {
    let length = file.metadata()?.len();
    let tail_bytes = length.min((END_BYTES + comment_bytes) as u64);
    file.seek(SeekFrom::Start(length - tail_bytes))?;
    let mut tail = Vec::new();
    file.take(tail_bytes).read_to_end(&mut tail)?;
    let number_at = |record: &[u8], at: usize| u16::from_le_bytes([record[at], record[at + 1]]);
    let mut records = memchr::memmem::rfind_iter(&tail, END_SIGNATURE).map(|start| &tail[start..]);
    let fits = |record: &&[u8]| {
        record.len() >= END_BYTES && END_BYTES + usize::from(number_at(record, 20)) <= record.len()
    };
    Ok(records.find(fits).map(|record| number_at(record, 4)))
}

fn read_directory(file: File) -> Result<Vec<Entry>, Problem> {
    let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
    // A name and its extra fields can each have 65,535 bytes.
    let mut local_buffer = vec![0; 1 << 17];
    let archive = ZipArchive::from_file(file, &mut buffer).map_err(damaged)?;
    let mut headers = archive.entries(&mut buffer);
    let mut entries = Vec::new();
    let mut count = 0_u64;
    while let Some(header) = headers.next_entry().map_err(damaged)? {
        count += 1;
        let name = names::decode(&header);
        let member = locate(&archive, &header, &mut local_buffer);
        let is_damaged = matches!(member, Err(Problem::Unreadable(_)));
        let is_folder = name.ends_with(['/', '\\']) && header.uncompressed_size_hint() == 0;
        if is_damaged || !(is_folder || is_finder_litter(name.as_bytes())) {
            entries.try_reserve(1)?;
            entries.push((name, member));
        }
    }
    // Old programs let the count wrap round.
    let stated = archive.entries_hint();
    if stated != count && stated != count % (1 << 16) {
        return Err(damaged(format!("it should have {stated} members, and lists {count}")));
    }
    Ok(entries)
}

fn locate(
    archive: &ZipArchive<FileReader>,
    header: &ZipFileHeaderRecord,
    buffer: &mut [u8],
) -> Result<Member, Problem> {
    let entry = archive.get_entry(header.wayfinder()).map_err(damaged)?;
    let local = entry.local_header(buffer).map_err(damaged)?;
    // No checksum covers a name, but it is stored twice.
    if !names::are_same(header.file_path().as_bytes(), local.file_path().as_bytes()) {
        return Err(damaged("a member has two names"));
    }
    let (start, end) = entry.compressed_data_range();
    Member::new(header, start..end.max(start))
}
