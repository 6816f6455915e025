//! Carries the bytes that are not valid through a replacement. Each is searched as a control character
//! that neither its line nor any replacement holds, and that character is then written as those bytes.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io;

use crate::problem::Problem;
use crate::text::codec::{BuiltIn, Codec};

/// First ASCII's "substitute", as in a search. No space is among them. A line with more kinds of bad
/// bytes than there are controls gets characters for private use.
fn candidates() -> impl Iterator<Item = char> {
    let ranges = [
        '\x1A'..='\x1A',
        '\x0E'..='\x19',
        '\x01'..='\x08',
        '\u{86}'..='\u{9F}',
        '\u{F0000}'..='\u{10FFFD}',
    ];
    ranges.into_iter().flatten()
}

/// Those of one line.
#[derive(Default)]
pub struct StandIns {
    pairs: Vec<(char, Vec<u8>)>,
}

impl StandIns {
    fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    /// Fills `text` with the characters of `line`, and a stand-in for each bad one. Gives the place of the first.
    pub fn decode(
        &mut self,
        codec: &mut dyn Codec,
        line: &[u8],
        replacements: &BTreeSet<char>,
        text: &mut Vec<u8>,
    ) -> Result<Option<usize>, Problem> {
        self.pairs.clear();
        text.clear();

        let mut bad = Vec::new();
        let mut rest = &line[codec.decode(line, text)?..];
        while !rest.is_empty() {
            let (bytes, after) = rest.split_at(codec.bad_bytes(rest, text)?.min(rest.len()));
            bad.try_reserve(1)?;
            bad.push((text.len(), bytes));
            rest = &after[codec.decode(after, text)?..];
        }
        codec.flush(text)?;
        let Some(&(first, _)) = bad.first() else { return Ok(None) };
        let valid = std::mem::take(text);
        text.try_reserve(valid.len() + 4 * bad.len())?;
        let mut present = BTreeSet::new();
        present.extend(String::from_utf8_lossy(&valid).chars().filter(|c| !c.is_ascii_graphic()));
        let mut free = candidates().filter(|c| !present.contains(c) && !replacements.contains(c));
        let mut copied = 0;
        for (at, bytes) in bad {
            let known = self.pairs.iter().find(|pair| pair.1 == bytes).map(|pair| pair.0);
            let stand_in = known.or_else(|| free.next()).ok_or(Problem::Binary)?;
            if known.is_none() {
                self.pairs.push((stand_in, bytes.to_vec()));
            }
            text.extend_from_slice(&valid[copied..at]);
            text.extend_from_slice(stand_in.encode_utf8(&mut [0; 4]).as_bytes());
            copied = at;
        }
        text.extend_from_slice(&valid[copied..]);
        Ok(Some(first))
    }

    /// `text` with the bad bytes in place of their stand-ins, as a search gives a line.
    pub fn shown<'t>(&self, text: &'t [u8]) -> io::Result<Cow<'t, [u8]>> {
        if self.is_empty() {
            return Ok(Cow::Borrowed(text));
        }
        let mut shown = Vec::new();
        self.encode(&mut BuiltIn::Utf8, text, &mut shown)?;
        Ok(Cow::Owned(shown))
    }

    /// Appends `text` in the encoding, or gives false if that lacks one of its characters.
    pub fn encode(
        &self,
        codec: &mut dyn Codec,
        text: &[u8],
        out: &mut Vec<u8>,
    ) -> io::Result<bool> {
        let Ok(text) = simdutf8::basic::from_utf8(text) else { return Ok(false) };

        let mut copied = 0;
        if !self.is_empty() {
            for (at, c) in text.char_indices().filter(|(_, c)| !c.is_ascii_graphic()) {
                let Some((_, bytes)) = self.pairs.iter().find(|pair| pair.0 == c) else { continue };
                if !codec.encode(&text[copied..at], out)? {
                    return Ok(false);
                }
                out.try_reserve(bytes.len())?;
                out.extend_from_slice(bytes);
                copied = at + c.len_utf8();
            }
        }
        codec.encode(&text[copied..], out)
    }
}
