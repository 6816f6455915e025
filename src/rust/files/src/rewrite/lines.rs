//! Replaces in the lines of one block, which is in its file's own encoding.

use std::collections::BTreeSet;
use std::ops::Range;

use rsregex_engine::{Meter, Regex, SearchError, Sieve, Sifted, Text};

use super::edits::{Edits, Goal};
use super::replacer::Replacer;
use super::rules::{Place, Rules};
use super::stand_ins::StandIns;
use super::whole_text::{compare, drop_returns, restore_returns};
use crate::drive::task::{Part, Worker};
use crate::problem::Problem;
use crate::text::codec::{BuiltIn, Codec};
use crate::text::cut::Block;
use crate::text::units::{Line, Lines, Survey, count_lines};

/// One thread's means of rewriting blocks.
pub struct Rewriter<'a> {
    rules: Rules<'a>,
    replacer: Replacer<'a>,
    sieve: Sieve<'a>,
    /// The codec of an encoding that is not built in.
    foreign: Option<Box<dyn Codec>>,
    /// The characters of the replacements.
    reserved: BTreeSet<char>,
    stand_ins: StandIns,
    decoded: Vec<u8>,
    replaced: Vec<u8>,
    /// The lines that the sieve has passed, or all of them.
    passed: Vec<Range<usize>>,
    sifted: Vec<Sifted>,
}

/// The new bytes of a block, which are put together from its first change on.
struct Splice<'b> {
    old: &'b [u8],
    new: Vec<u8>,
    copied: usize,
}

impl Splice<'_> {
    #[inline]
    fn replace(&mut self, range: Range<usize>, bytes: &[u8]) -> Result<(), Problem> {
        let between = &self.old[self.copied..range.start];
        self.new.try_reserve(between.len() + bytes.len())?;
        self.new.extend_from_slice(between);
        self.new.extend_from_slice(bytes);
        self.copied = range.end;
        Ok(())
    }
}

impl Worker<Edits> for Rewriter<'_> {
    fn work(&mut self, Part { block, found }: &mut Part<Edits>) {
        if block.problem.is_none() {
            block.problem = self.rewrite(block, found).err();
        }
    }
}

impl<'a> Rewriter<'a> {
    pub fn new(
        rules: Rules<'a>,
        goal: &'a Goal,
        foreign: Option<Box<dyn Codec>>,
        meter: Meter<'a>,
    ) -> Self {
        Self {
            rules,
            replacer: Replacer::new(rules, goal, meter),
            sieve: rules.patterns.sieve(),
            foreign,
            reserved: rules.replacements.iter().flat_map(|text| text.chars()).collect(),
            stand_ins: StandIns::default(),
            decoded: Vec::new(),
            replaced: Vec::new(),
            passed: Vec::new(),
            sifted: Vec::new(),
        }
    }

    fn rewrite(&mut self, block: &Block, edits: &mut Edits) -> Result<(), Problem> {
        let mut foreign = self.foreign.take();
        let mut built_in = block.form.encoding;
        let outcome = match (&mut built_in, &mut foreign) {
            (Some(codec), _) => self.rewrite_with(codec, block, edits),
            (None, Some(codec)) => self.rewrite_with(&mut **codec, block, edits),
            (None, None) => Err(Problem::UnknownEncoding),
        };
        self.foreign = foreign;
        outcome
    }

    fn rewrite_with(
        &mut self,
        codec: &mut dyn Codec,
        block: &Block,
        edits: &mut Edits,
    ) -> Result<(), Problem> {
        let is_utf8 = block.form.encoding == Some(BuiltIn::Utf8);
        if block.offset == 0 && !is_utf8 {
            for (index, replacement) in self.rules.replacements.iter().enumerate() {
                if !codec.encode(replacement, &mut Vec::new())? {
                    return Err(Problem::UnencodableReplacement(index));
                }
            }
        }
        let old = block.text();
        let units = block.form.units;
        let text = &old[..if block.is_last { units.text_bytes(old) } else { old.len() }];
        let mut splice = Splice { old, new: std::mem::take(&mut edits.rewritten), copied: 0 };
        let survey = Survey::of(text);
        if self.rules.whole {
            self.rewrite_encoded(codec, block, 0..text.len(), &mut splice, edits)?;
        } else if is_utf8 && (survey.is_ascii || simdutf8::basic::from_utf8(text).is_ok()) {
            self.rewrite_valid(block, text, survey, &mut splice, edits)?;
        } else {
            let mut lines = Lines::new(units);
            while let Some(line) = lines.next(text) {
                note_zero(&line, edits.lines, edits);
                self.rewrite_encoded(codec, block, line.text, &mut splice, edits)?;
                edits.lines += 1;
            }
        }
        if old.len() % units.size != 0 {
            edits.oddities.first_invalid.get_or_insert(edits.lines.saturating_sub(1));
        }
        if edits.changed > 0 && *self.replacer.goal == Goal::Write {
            splice.replace(old.len()..old.len(), b"")?;
        }
        edits.rewritten = splice.new;
        Ok(())
    }

    /// For valid UTF-8, which is sifted and needs no decoding.
    fn rewrite_valid(
        &mut self,
        block: &Block,
        text: &[u8],
        survey: Survey,
        splice: &mut Splice,
        edits: &mut Edits,
    ) -> Result<(), Problem> {
        let Self { replacer, sieve, replaced, passed, sifted, .. } = self;
        let failed = |error: SearchError| Problem::Search(error, 0);
        let is_sifted = sieve.begin(&replacer.meter) && !text.is_empty();
        let is_sifted_in_place = is_sifted && survey.has_only_line_feeds;
        passed.clear();
        sifted.clear();
        let mut note = |line| passed.try_reserve(1).map(|()| passed.push(line));
        let mut all_lines = 0;
        if is_sifted_in_place {
            let lines = Text::new(text.strip_suffix(b"\n").unwrap_or(text), !survey.is_ascii);
            sieve
                .sift_lines(lines, &mut replacer.meter, |line, _| Ok(note(line)?))
                .map_err(failed)?;
            all_lines = count_lines(lines.bytes) + 1;
        } else {
            let mut lines = Lines::new(block.form.units);
            while let Some(line) = lines.next(text) {
                note_zero(&line, all_lines, edits);
                note(line.text)?;
                all_lines += 1;
            }
            if is_sifted {
                let lines = passed.iter().map(|line| Some(&text[line.clone()]));
                sieve
                    .sift(lines, text.len(), !survey.is_ascii, sifted, &mut replacer.meter)
                    .map_err(failed)?;
            }
        }

        let mut counted = 0;
        let mut searched = 0;
        for (index, line) in passed.iter().enumerate() {
            if sifted.get(index) == Some(&Sifted::RuledOut) {
                continue;
            }
            edits.lines = match is_sifted_in_place {
                true => {
                    edits.lines
                        + count_lines(
                            &text[std::mem::replace(&mut counted, line.start)..line.start],
                        )
                }
                false => index as u64,
            };
            searched += 1;
            let old = &text[line.clone()];
            replaced.clear();
            if replacer.replace(
                Text::new(old, !survey.is_ascii && !old.is_ascii()),
                place(block, line),
                replaced,
                edits,
            )? {
                edits.changed += 1;
                match replacer.goal {
                    Goal::Write => splice.replace(line.clone(), replaced)?,
                    _ => edits.note_change(edits.lines, old, replaced)?,
                }
            }
        }
        edits.lines = all_lines;
        sieve.record(all_lines as usize, searched, &replacer.meter);
        Ok(())
    }

    /// For one line, or a whole file, that has to be decoded and encoded again.
    fn rewrite_encoded(
        &mut self,
        codec: &mut dyn Codec,
        block: &Block,
        range: Range<usize>,
        splice: &mut Splice,
        edits: &mut Edits,
    ) -> Result<(), Problem> {
        let Self { rules, replacer, stand_ins, decoded, replaced, .. } = self;
        let old = &splice.old[range.clone()];
        let first_bad = stand_ins.decode(codec, old, &self.reserved, decoded)?;
        if let Some(at) = first_bad {
            edits.oddities.first_invalid.get_or_insert(edits.lines + count_lines(&decoded[..at]));
        }
        let sees_returns = || rules.patterns.regexes().iter().any(Regex::names_carriage_return);
        let had_returns = rules.whole && !sees_returns() && drop_returns(decoded);
        replaced.clear();
        if !replacer.replace(
            Text::new(decoded, !decoded.is_ascii()),
            place(block, &range),
            replaced,
            edits,
        )? {
            return Ok(());
        }
        let is_preview = *replacer.goal == Goal::Preview;
        if is_preview || rules.whole {
            let before = stand_ins.shown(decoded)?;
            let after = stand_ins.shown(replaced)?;
            match rules.whole {
                true => compare(&before, &after, is_preview, edits)?,
                false => edits.note_change(edits.lines, &before, &after)?,
            }
        }
        edits.changed += u64::from(!rules.whole);
        if had_returns {
            restore_returns(decoded)?;
            restore_returns(replaced)?;
        }
        // Some encodings have two forms of a character, and would change one that no pattern matched.
        let mut encoded = Vec::new();
        if !stand_ins.encode(codec, decoded, &mut encoded)? || encoded != old {
            return Err(Problem::Irreversible(edits.lines));
        }
        encoded.clear();
        if !stand_ins.encode(codec, replaced, &mut encoded)? {
            return Err(Problem::UnencodableLine(edits.lines));
        }
        if is_preview { Ok(()) } else { splice.replace(range, &encoded) }
    }
}

fn place(block: &Block, line: &Range<usize>) -> Place {
    (block.source, block.offset + line.start as u64)
}

fn note_zero(line: &Line, index: u64, edits: &mut Edits) {
    if line.has_zero {
        edits.oddities.first_zero.get_or_insert(index);
    }
}
