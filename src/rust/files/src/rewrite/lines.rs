//! Replaces in the lines of one block.

use std::collections::BTreeSet;

use rsregex_engine::{Meter, SearchError, SetSearcher, Stepping, Text, Turned, needs_dictionary};

use super::codec::Codec;
use super::request::Request;
use super::stand_ins::StandIns;
use super::units::Units;
use crate::problem::Problem;

/// Some whole lines of a source, and what became of them. Lines count from 0 at its start.
#[derive(Default)]
pub struct Block {
    pub source: Vec<u8>,
    pub is_last: bool,
    pub rewritten: Vec<u8>,
    pub tally: Tally,
    pub problem: Option<Problem>,
}

#[derive(Default)]
pub struct Tally {
    pub lines: u64,
    pub changed: u64,
    pub first_invalid: Option<u64>,
    pub first_zero: Option<u64>,
    pub needs_dictionary: bool,
}

struct Replacer<'a> {
    request: Request<'a>,
    searcher: SetSearcher<'a>,
    meter: Meter<'a>,
    segments_words: bool,
}

impl Replacer<'_> {
    /// Appends the new text of a `line` in UTF-8, if that differs from the old.
    #[inline]
    fn replace(
        &mut self,
        line: Text,
        out: &mut Vec<u8>,
        tally: &mut Tally,
    ) -> Result<bool, Problem> {
        let start = out.len();
        let has_match =
            self.search(line, out).map_err(|error| Problem::Search(error, tally.lines))?;
        tally.needs_dictionary |= self.segments_words && needs_dictionary(line);
        let is_changed = has_match && out[start..] != *line.bytes;
        if !is_changed {
            out.truncate(start);
        }
        Ok(is_changed)
    }

    #[inline]
    fn search(&mut self, line: Text, out: &mut Vec<u8>) -> Result<bool, SearchError> {
        let Self { request, searcher, meter, .. } = self;
        let templates = request.templates;
        meter.pass(1)?;
        if request.in_turn {
            let turned =
                searcher.replace_in_turn(line, templates, Stepping::Replace, out, meter)?;
            return Ok(turned == Turned::Replaced);
        }
        let template_of =
            |number: usize| templates[number].as_ref().expect("no template is missing");
        searcher.replace(line, template_of, out, meter)
    }
}

/// One thread's means of rewriting blocks.
pub struct Rewriter<'a> {
    replacer: Replacer<'a>,
    codec: Box<dyn Codec>,
    is_utf8: bool,
    units: Units,
    /// The characters of the replacements.
    reserved: BTreeSet<char>,
    stand_ins: StandIns,
    decoded: Vec<u8>,
    replaced: Vec<u8>,
}

impl<'a> Rewriter<'a> {
    pub fn new(
        request: Request<'a>,
        codec: Box<dyn Codec>,
        is_utf8: bool,
        units: Units,
        should_stop: &'a dyn Fn() -> bool,
    ) -> Self {
        let replacer = Replacer {
            request,
            searcher: request.patterns.searcher(),
            meter: Meter::new(request.work_limit, should_stop),
            segments_words: request.patterns.regexes().iter().any(|regex| regex.segments_words()),
        };
        Self {
            replacer,
            codec,
            is_utf8,
            units,
            reserved: request.replacements.iter().flat_map(|text| text.chars()).collect(),
            stand_ins: StandIns::default(),
            decoded: Vec::new(),
            replaced: Vec::new(),
        }
    }

    pub fn rewrite(&mut self, block: &mut Block) {
        if block.problem.is_none() {
            block.problem = self.rewrite_lines(block).err();
        }
    }

    fn rewrite_lines(&mut self, block: &mut Block) -> Result<(), Problem> {
        let Block { source, is_last, rewritten, tally, .. } = block;
        let text = &source[..if *is_last { self.units.text_bytes(source) } else { source.len() }];
        let is_ascii = self.is_utf8 && text.is_ascii();
        let mut copied = 0;
        for line in self.units.lines(text) {
            append(rewritten, &source[copied..line.text.start])?;
            let bytes = &text[line.text.clone()];
            let is_changed = if is_ascii {
                self.replacer.replace(Text::new(bytes, false), rewritten, tally)?
            } else {
                self.replace_encoded(bytes, rewritten, tally)?
            };
            copied = if is_changed { line.text.end } else { line.text.start };
            if line.has_zero {
                tally.first_zero.get_or_insert(tally.lines);
            }
            tally.changed += u64::from(is_changed);
            tally.lines += 1;
        }
        if source.len() % self.units.size != 0 {
            tally.first_invalid.get_or_insert(tally.lines.saturating_sub(1));
        }
        append(rewritten, &source[copied..])
    }

    /// Appends the new bytes of a line, if those differ from the old.
    fn replace_encoded(
        &mut self,
        line: &[u8],
        out: &mut Vec<u8>,
        tally: &mut Tally,
    ) -> Result<bool, Problem> {
        let Self { replacer, codec, stand_ins, decoded, replaced, .. } = self;
        if self.is_utf8 && simdutf8::basic::from_utf8(line).is_ok() {
            return replacer.replace(Text::new(line, !line.is_ascii()), out, tally);
        }
        stand_ins.decode(&mut **codec, line, &self.reserved, decoded)?;
        if !stand_ins.is_empty() {
            tally.first_invalid.get_or_insert(tally.lines);
        }
        replaced.clear();
        if !replacer.replace(Text::new(decoded, !decoded.is_ascii()), replaced, tally)? {
            return Ok(false);
        }
        // Some encodings have two forms of a character, and would change one that no pattern matched.
        let start = out.len();
        if !stand_ins.encode(&mut **codec, decoded, out)? || out[start..] != *line {
            return Err(Problem::Irreversible(tally.lines));
        }
        out.truncate(start);
        match stand_ins.encode(&mut **codec, replaced, out)? {
            true => Ok(true),
            false => Err(Problem::UnencodableLine(tally.lines)),
        }
    }
}

#[inline]
fn append(out: &mut Vec<u8>, bytes: &[u8]) -> Result<(), Problem> {
    out.try_reserve(bytes.len())?;
    out.extend_from_slice(bytes);
    Ok(())
}
