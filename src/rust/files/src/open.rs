//! From the bytes of a source to its text in UTF-8. What it holds is told by its first bytes.

use std::io::{self, Cursor, Read};

use crate::decode::{Decode, Decoding, Unicode};
use crate::problem::Problem;
use crate::source::Standing;
use crate::unpack::{Packing, Unpacked, unread_format};
use crate::zip::is_zip;

/// A zero byte inside a line among this many at the start shows that a file is not plain text.
const HEAD_BYTES: usize = 8 << 10;

/// UTF-32's marks come first, since one begins with UTF-16's.
const BYTE_ORDER_MARKS: [(&[u8], &str); 5] = [
    (b"\xFF\xFE\0\0", "UTF-32LE"),
    (b"\0\0\xFE\xFF", "UTF-32BE"),
    (b"\xEF\xBB\xBF", "UTF-8"),
    (b"\xFF\xFE", "UTF-16LE"),
    (b"\xFE\xFF", "UTF-16BE"),
];

/// What an encoding's name means.
#[derive(Clone, Copy)]
pub enum Encoding<'a> {
    Utf8,
    Unicode(Unicode),
    /// Only the host can decode it.
    Other(&'a str),
}

impl<'a> Encoding<'a> {
    pub fn named(name: &'a str) -> Self {
        match name.to_ascii_uppercase().replace('-', "").as_str() {
            "UTF8" | "UTF8BOM" => Self::Utf8,
            "UTF16LE" => Self::Unicode(Unicode::Utf16 { is_big_endian: false }),
            "UTF16BE" => Self::Unicode(Unicode::Utf16 { is_big_endian: true }),
            "UTF32LE" => Self::Unicode(Unicode::Utf32 { is_big_endian: false }),
            "UTF32BE" => Self::Unicode(Unicode::Utf32 { is_big_endian: true }),
            _ => Self::Other(name),
        }
    }
}

/// A stream whose start has been looked at. An error there waits until the start has been read again.
struct Peeked<R> {
    head: Cursor<Vec<u8>>,
    error: Option<io::Error>,
    rest: R,
}

impl<R: Read> Peeked<R> {
    /// Of a slow stream it waits for no more than a line.
    fn new(mut rest: R, opening: &Opening) -> Result<Self, Problem> {
        let mut head = vec![0; HEAD_BYTES];
        let mut filled = 0;
        let mut error = None;
        while filled < HEAD_BYTES && !(opening.is_slow && head[..filled].contains(&b'\n')) {
            match rest.read(&mut head[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(failure) if failure.kind() == io::ErrorKind::Interrupted => opening.check()?,
                Err(failure) => {
                    error = Some(failure);
                    break;
                }
            }
        }
        head.truncate(filled);
        Ok(Self { head: Cursor::new(head), error, rest })
    }

    fn head(&self) -> &[u8] {
        &self.head.get_ref()[self.head.position() as usize..]
    }
}

impl<R: Read> Read for Peeked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.head() {
            [] => self.error.take().map_or_else(|| self.rest.read(buffer), Err),
            _ => self.head.read(buffer),
        }
    }
}

fn has_zero_inside_line(head: &[u8]) -> bool {
    memchr::memchr_iter(0, head).any(|at| at > 0 && !matches!(head[at - 1], 0 | b'\n' | b'\r'))
}

/// How one source is to be opened.
#[derive(Clone, Copy)]
pub struct Opening<'a> {
    /// That of a source with no byte order mark, if the user named one.
    pub encoding: Option<&'a str>,
    pub standing: Standing,
    pub is_slow: bool,
    /// Whether it is in a zip archive, whose checksum says if it is damaged.
    pub is_member: bool,
    pub should_stop: &'a dyn Fn() -> bool,
}

/// The unpacked bytes of a source that is to be rewritten.
pub struct Encoded<'a, R> {
    /// Its byte order mark, which is not among the `bytes`, or nothing.
    pub mark: &'static [u8],
    pub encoding: Encoding<'a>,
    pub bytes: R,
}

impl<'a> Opening<'a> {
    fn check(&self) -> Result<(), Problem> {
        if (self.should_stop)() { Err(Problem::Stopped) } else { Ok(()) }
    }

    /// A member that seems not to be text may only be damaged, which reading it to its end shows.
    fn refusal(&self, problem: Problem, mut rest: impl Read) -> Problem {
        let mut buffer = vec![0; HEAD_BYTES];
        while self.is_member && !(self.should_stop)() {
            match rest.read(&mut buffer) {
                Ok(0) => break,
                Err(error) if error.kind() != io::ErrorKind::Interrupted => match error.into() {
                    Problem::Excess(_) => break,
                    damage => return damage,
                },
                _ => {}
            }
        }
        problem
    }

    fn unpack<R: Read>(&self, bytes: R) -> Result<Peeked<Unpacked<Peeked<R>>>, Problem> {
        let bytes = Peeked::new(bytes, self)?;
        let packing = Packing::of(bytes.head());
        let unpacked = Peeked::new(Unpacked::new(bytes, packing)?, self)?;
        if let Some(format) = unread_format(unpacked.head()) {
            return Err(self.refusal(Problem::Format(format), unpacked));
        } else if is_zip(unpacked.head()) && self.standing == Standing::Named {
            return Err(Problem::Format("zip, which is read only from a file of its own"));
        }
        Ok(unpacked)
    }

    /// Moves past a byte order mark, and gives it and the name of the source's encoding.
    fn take_mark<R: Read>(&self, bytes: &mut Peeked<R>) -> (&'static [u8], Option<&'a str>) {
        let marked = BYTE_ORDER_MARKS.iter().find(|(mark, _)| bytes.head().starts_with(mark));
        let Some(&(mark, encoding)) = marked else { return (b"", self.encoding) };
        bytes.head.set_position(mark.len() as u64);
        (mark, Some(encoding))
    }

    /// What follows a long run of zeros says what the file is. Gives how many were passed over.
    fn after_zeros<R: Read>(&self, mut bytes: Peeked<R>) -> Result<(u64, Peeked<R>), Problem> {
        let mut zeros = 0;
        while bytes.head().len() == HEAD_BYTES && bytes.head().iter().all(|&byte| byte == 0) {
            self.check()?;
            bytes = Peeked::new(bytes.rest, self)?;
            zeros += HEAD_BYTES as u64;
        }
        Ok((zeros, bytes))
    }

    /// The text of `bytes`, which any thread can read if it can read them and use the decoder.
    pub fn text<R: Read, D: Decode + ?Sized>(
        self,
        bytes: R,
        decoder: &dyn Fn(Encoding) -> Option<Box<D>>,
    ) -> Result<impl Read + use<R, D>, Problem> {
        let mut unpacked = self.unpack(bytes)?;
        let (_, encoding) = self.take_mark(&mut unpacked);
        let decoder = match encoding.map_or(Encoding::Utf8, Encoding::named) {
            Encoding::Utf8 => None,
            other => Some(decoder(other).ok_or(Problem::UnknownEncoding)?),
        };
        let (zeros, text) =
            self.after_zeros(Peeked::new(Decoding::new(unpacked, decoder), &self)?)?;
        let is_trusted = encoding.is_some() && self.standing == Standing::Named;
        if has_zero_inside_line(text.head()) && !is_trusted {
            return Err(self.refusal(Problem::Binary, text));
        }
        // One zero does what a run does.
        Ok(io::repeat(0).take(zeros.min(1)).chain(text))
    }

    /// The text of `bytes` in its own encoding.
    pub fn encoded<R: Read>(self, bytes: R) -> Result<Encoded<'a, impl Read + use<R>>, Problem> {
        let mut bytes = self.unpack(bytes)?;
        let (mark, encoding) = self.take_mark(&mut bytes);
        let (zeros, bytes) = self.after_zeros(bytes)?;
        if encoding.is_none() && has_zero_inside_line(bytes.head()) {
            return Err(Problem::Binary);
        }
        let bytes = io::repeat(0).take(zeros).chain(bytes);
        Ok(Encoded { mark, encoding: encoding.map_or(Encoding::Utf8, Encoding::named), bytes })
    }
}
