//! The encodings of files that only R can convert.

use std::ffi::CString;
use std::io;

use rsregex_files::Codec;

use crate::r::Converter;

pub struct Iconv {
    converter: Converter,
    /// Not every encoding that can be read can be written.
    encoder: Option<Converter>,
    unit_bytes: usize,
    /// Whether escapes switch between character sets, which flushing would forget.
    has_shifts: bool,
}

impl Iconv {
    pub fn new(encoding: &str) -> Option<Self> {
        let name = CString::new(encoding).ok()?;
        let is_unit = |&bytes: &usize| {
            Converter::new(&name)
                .is_some_and(|mut converter| !converter.needs_more(&[0; 4][..bytes]))
        };
        let unit_bytes = [1, 2, 4].into_iter().find(is_unit).unwrap_or(1);
        let has_shifts = encoding.contains("2022") || encoding.ends_with("-7");
        Some(Self {
            converter: Converter::new(&name)?,
            encoder: Converter::back_to(&name),
            unit_bytes,
            has_shifts,
        })
    }
}

impl Codec for Iconv {
    fn decode(&mut self, input: &[u8], out: &mut Vec<u8>) -> io::Result<usize> {
        Ok(input.len() - self.converter.convert(input, out)?.len())
    }

    fn unit_bytes(&self) -> usize {
        self.unit_bytes
    }

    /// A byte that starts a longer character takes the next with it, unless that is ASCII.
    fn bad_bytes(&mut self, input: &[u8], out: &mut Vec<u8>) -> io::Result<usize> {
        if self.unit_bytes > 1 || self.has_shifts {
            return Ok(self.unit_bytes);
        }
        self.flush(out)?;
        let goes_on = |&length: &usize| {
            input.get(length).is_some_and(|next| !next.is_ascii())
                && self.converter.needs_more(&input[..length])
        };
        Ok(1 + (1..4).take_while(goes_on).count())
    }

    fn flush(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        Ok(self.converter.flush(out)?)
    }

    /// Some systems put a like character, or `?`, for one that is lacking. So the bytes are read back.
    fn encode(&mut self, text: &str, out: &mut Vec<u8>) -> io::Result<bool> {
        let Some(encoder) = &mut self.encoder else { return Ok(false) };
        let start = out.len();
        encoder.convert(text.as_bytes(), out)?;
        encoder.flush(out)?;
        let mut read_back = Vec::new();
        self.decode(&out[start..], &mut read_back)?;
        self.flush(&mut read_back)?;
        Ok(read_back == text.as_bytes())
    }
}
