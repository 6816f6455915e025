//! One member of a zip archive. Each is read through a file of its own, so that any thread can.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use deflate64::Deflate64Decoder;
use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, ZipFileHeaderRecord};

use crate::problem::Problem;
use crate::source::unpack::{Packing, Unpacked};

#[derive(Clone, Copy)]
enum Method {
    Stored,
    Deflate,
    Deflate64,
    /// As in a file of its own.
    Packed(Packing),
}

#[derive(Clone)]
pub struct Member {
    /// Where its data lies in the archive.
    pub data: Range<u64>,
    method: Method,
    checksum: u32,
}

impl Member {
    pub(super) fn new(header: &ZipFileHeaderRecord, data: Range<u64>) -> Result<Self, Problem> {
        let method = match header.compression_method() {
            _ if header.flags().is_encrypted() => return Err(Problem::Format("encrypted zip")),
            // Some programs name a method for an empty member, and write none of its data.
            _ if data.is_empty() => Method::Stored,
            CompressionMethod::STORE => Method::Stored,
            CompressionMethod::DEFLATE => Method::Deflate,
            CompressionMethod::DEFLATE64 => Method::Deflate64,
            CompressionMethod::BZIP2 => Method::Packed(Packing::Bzip2),
            CompressionMethod::ZSTD => Method::Packed(Packing::Zstd),
            CompressionMethod::XZ => Method::Packed(Packing::Xz),
            CompressionMethod::LZMA => return Err(Problem::Format("lzma")),
            _ => return Err(Problem::Format("zip with a rare kind of compression")),
        };
        Ok(Self { data, method, checksum: header.crc32() })
    }

    pub fn read(&self, mut archive: File) -> io::Result<Box<dyn Read + Send>> {
        archive.seek(SeekFrom::Start(self.data.start))?;
        let data = archive.take(self.data.end - self.data.start);
        let unpacked: Box<dyn Read + Send> = match self.method {
            Method::Stored => Box::new(data),
            Method::Deflate => Box::new(DeflateDecoder::new(data)),
            Method::Deflate64 => Box::new(Deflate64Decoder::new(data)),
            Method::Packed(packing) => Box::new(Unpacked::new(data, Some(packing))?),
        };
        Ok(Box::new(Checked { bytes: CrcReader::new(unpacked), checksum: self.checksum }))
    }
}

/// Fails at the end if what was read does not have the checksum.
struct Checked<R> {
    bytes: CrcReader<R>,
    checksum: u32,
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.bytes.read(buffer) {
            // What would be harmless after a file of its own is damage here.
            Err(error) if error.kind() == io::ErrorKind::Other => {
                return Err(io::Error::other(error.to_string()));
            }
            read => read?,
        };
        if count == 0 && !buffer.is_empty() && self.bytes.crc().sum() != self.checksum {
            return Err(io::Error::other("its checksum is wrong"));
        }
        Ok(count)
    }
}
