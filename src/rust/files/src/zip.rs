//! The members of a zip archive. Each is read through a file of its own, so that any thread can.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive};

use crate::problem::Problem;

pub struct Member {
    /// Where its data lies in the archive.
    pub data: Range<u64>,
    method: CompressionMethod,
    checksum: u32,
}

/// The name of a member, and how to read it.
pub type Entry = (Vec<u8>, Result<Member, Problem>);

/// Whether `head` is the start of an archive, which may have no members.
pub fn is_zip(head: &[u8]) -> bool {
    matches!(head, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

fn damaged(error: rawzip::Error) -> Problem {
    Problem::Unreadable(io::Error::other(format!(
        "the zip archive is damaged or cut off ({error})"
    )))
}

/// The members that are not folders, in the archive's order.
pub fn entries(path: &Path) -> Result<Vec<Entry>, Problem> {
    let (mut buffer, mut entries) = (vec![0; RECOMMENDED_BUFFER_SIZE], Vec::new());
    let archive = ZipArchive::from_file(File::open(path)?, &mut buffer).map_err(damaged)?;
    let mut headers = archive.entries(&mut buffer);
    while let Some(header) = headers.next_entry().map_err(damaged)? {
        if header.is_dir() {
            continue;
        }
        let member = match header.compression_method() {
            _ if header.flags().is_encrypted() => Err(Problem::Format("encrypted zip")),
            method @ (CompressionMethod::STORE
            | CompressionMethod::DEFLATE
            | CompressionMethod::BZIP2
            | CompressionMethod::ZSTD
            | CompressionMethod::XZ) => {
                archive.get_entry(header.wayfinder()).map_err(damaged).map(|entry| {
                    let (start, end) = entry.compressed_data_range();
                    Member { data: start..end.max(start), method, checksum: header.crc32() }
                })
            }
            CompressionMethod::LZMA => Err(Problem::Format("lzma")),
            CompressionMethod::DEFLATE64 => Err(Problem::Format("Deflate64 zip")),
            _ => Err(Problem::Format("zip with a rare kind of compression")),
        };
        entries.try_reserve(1)?;
        entries.push((header.file_path().as_bytes().to_vec(), member));
    }
    Ok(entries)
}

impl Member {
    pub fn read(&self, mut archive: File) -> io::Result<Box<dyn Read + Send>> {
        archive.seek(SeekFrom::Start(self.data.start))?;
        let data = archive.take(self.data.end - self.data.start);
        Ok(match self.method {
            CompressionMethod::STORE => Box::new(Checked(CrcReader::new(data), self.checksum)),
            CompressionMethod::DEFLATE => {
                Box::new(Checked(CrcReader::new(DeflateDecoder::new(data)), self.checksum))
            }
            // These are as in files of their own, and are recognised and checked like those.
            _ => Box::new(data),
        })
    }
}

/// Fails at the end if what was read does not have the checksum.
struct Checked<R>(CrcReader<R>, u32);

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if self.0.crc().sum() != self.1 => Err(io::Error::other("its checksum is wrong")),
            count => Ok(count),
        }
    }
}
