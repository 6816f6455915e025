//! From the bytes of a source to its blocks. What it holds is told by its first bytes.

use std::io::{self, Cursor, Read};

use super::codec::{BuiltIn, Codec};
use super::cut::{Cuts, Cutter, Form};
use super::decode::Decoding;
use super::units::{Lines, Units};
use crate::problem::Problem;
use crate::source::Standing;
use crate::source::unpack::{Packing, Unpacked, is_bgzf, unread_format};
use crate::source::zip::is_zip;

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

/// Whether `readLines()` would make nonsense of what starts with `head`.
pub fn is_packed_or_wide(head: &[u8]) -> bool {
    let is_wide = |&(mark, encoding): &(&[u8], &str)| head.starts_with(mark) && encoding != "UTF-8";
    Packing::of(head).is_some() || is_zip(head) || BYTE_ORDER_MARKS.iter().any(is_wide)
}

/// What the blocks of a source are to hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// Whole lines in UTF-8.
    Decoded,

    /// Whole lines as they are.
    Verbatim,
    /// All of it as it is.
    AsOneText,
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

fn has_zero_inside_line(head: &[u8], units: Units) -> bool {
    let mut lines = Lines::new(units);
    memchr::memchr(0, head).is_some()
        && std::iter::from_fn(|| lines.next(head)).any(|line| line.has_zero)
}

/// How one source is to be opened.
#[derive(Clone, Copy)]
pub struct Opening<'a> {
    /// Its index.
    pub source: usize,
    pub manner: Manner,
    /// That of a source with no byte order mark, if the user named one.
    pub encoding: Option<&'a str>,
    pub standing: Standing,
    pub is_slow: bool,
    /// Whether it is in a zip archive, whose checksum says if it is damaged.
    pub is_member: bool,
    pub should_stop: &'a dyn Fn() -> bool,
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

    fn unpack<R: Read>(
        &self,
        bytes: R,
        form: &mut Form,
    ) -> Result<Peeked<Unpacked<Peeked<R>>>, Problem> {
        let bytes = Peeked::new(bytes, self)?;
        form.packing = Packing::of(bytes.head());
        form.is_bgzf = is_bgzf(bytes.head());
        let unpacked = Peeked::new(Unpacked::new(bytes, form.packing)?, self)?;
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

    /// The blocks of `bytes`, which any thread can cut if it can read them and use the codec.
    pub fn cutter<R: Read, C: Codec + ?Sized>(
        self,
        bytes: R,
        codec_named: &dyn Fn(&str) -> Option<Box<C>>,
    ) -> Result<Cutter<impl Read + use<R, C>>, Problem> {
        let mut form = Form::default();
        let mut unpacked = self.unpack(bytes, &mut form)?;
        let encoding;
        (form.mark, encoding) = self.take_mark(&mut unpacked);
        let mut codec = unless_utf8(encoding, codec_named)?;
        if self.manner != Manner::Decoded {
            form.encoding = encoding.map_or(Some(BuiltIn::Utf8), BuiltIn::named);
            form.units =
                codec.take().map_or(Ok(Units::BYTES), |mut codec| Units::of(&mut *codec))?;
            form.cuts = if self.manner == Manner::AsOneText { Cuts::Never } else { Cuts::LineEnds };
            form.is_verbatim = true;
        }
        let (zeros, text) =
            self.after_zeros(Peeked::new(Decoding::new(unpacked, codec), &self)?)?;
        let is_trusted = encoding.is_some() && self.standing == Standing::Named;
        if has_zero_inside_line(text.head(), form.units) && !is_trusted {
            return Err(self.refusal(Problem::Binary, text));
        }
        // In a search, one zero does what a run does.
        let zeros = io::repeat(0).take(if form.is_verbatim { zeros } else { zeros.min(1) });
        Ok(Cutter::new(self.source, zeros.chain(text), form))
    }

    /// The same for lines that have been cut already, of which only the encoding is in question.
    pub fn lines<R: Read, C: Codec + ?Sized>(
        self,
        lines: R,
        codec_named: &dyn Fn(&str) -> Option<Box<C>>,
    ) -> Result<Cutter<impl Read + use<R, C>>, Problem> {
        let text = Decoding::new(lines, unless_utf8(self.encoding, codec_named)?);
        Ok(Cutter::new(self.source, text, Form { cuts: Cuts::LineFeeds, ..Form::default() }))
    }
}

fn unless_utf8<C: ?Sized>(
    encoding: Option<&str>,
    codec_named: &dyn Fn(&str) -> Option<Box<C>>,
) -> Result<Option<Box<C>>, Problem> {
    let other = encoding.filter(|name| BuiltIn::named(name) != Some(BuiltIn::Utf8));
    other.map(|name| codec_named(name).ok_or(Problem::UnknownEncoding)).transpose()
}
