//! Finds the selected lines or records of a block. Benchmarks: `file-rare-word`, `file-records`.

use std::ops::Range;

use rsregex_engine::{
    Meter, Regex, SearchError, Searcher, SetSearcher, Sieve, Sifted, Text, needs_dictionary,
};

use super::hits::{Hit, Hits, Role};
use super::query::Query;
use super::tidy::tidy;
use crate::drive::task::{Part, Worker};
use crate::problem::Problem;
use crate::text::units::count_lines;

/// One thread's means of searching blocks.
pub struct Sifter<'a> {
    judge: Judge<'a>,
    record: Option<Searcher<'a>>,
    sieve: Sieve<'a>,
    /// The lines of a block that the sieve has passed.
    passed: Vec<(Range<usize>, Sifted)>,
}

/// Decides about one line or record.
struct Judge<'a> {
    query: Query<'a>,
    searcher: SetSearcher<'a>,
    meter: Meter<'a>,
}

/// A tidy block, and a place at the start of one of its lines.
struct Cursor<'b> {
    bytes: &'b [u8],
    is_wide: bool,
    hits: &'b mut Vec<Hit>,
    notes: &'b mut Vec<i32>,
    at: usize,
    index: u64,
}

impl<'b> Cursor<'b> {
    /// Where the line that starts at `start` ends.
    #[inline]
    fn line_end(&self, start: usize) -> usize {
        memchr::memchr(b'\n', &self.bytes[start..])
            .map_or(self.bytes.len(), |length| start + length)
    }

    #[inline]
    fn text(&self, range: Range<usize>) -> Text<'b> {
        let bytes = &self.bytes[range];
        Text::new(bytes, self.is_wide && !bytes.is_ascii())
    }

    /// Moves past some `lines` that stop at `end`, and enters them as one hit if they have a role.
    #[inline]
    fn pass(&mut self, end: usize, lines: u64, role: Option<Role>) -> Result<(), SearchError> {
        if let Some(role) = role {
            self.hits.try_reserve(1)?;
            let index = self.index;
            let range = self.at..end;
            let notes_end = self.notes.len();
            self.hits.push(Hit { role, index, range, notes_end });
        }
        (self.at, self.index) = (end + 1, self.index + lines);
        Ok(())
    }

    /// Enters up to `most` of the lines before `stop`.
    fn pass_lines(&mut self, stop: usize, most: u64, role: Role) -> Result<(), SearchError> {
        let last = self.index.saturating_add(most);
        while self.at < stop && self.index < last {
            self.pass(self.line_end(self.at), 1, Some(role))?;
        }
        Ok(())
    }

    /// Moves to `stop` over lines that are not selected, and enters the `context` on each side.
    #[inline]
    fn skip(&mut self, stop: usize, context: u64) -> Result<(), SearchError> {
        self.pass_lines(stop, context, Role::Near)?;
        let gap = &self.bytes[self.at..stop];
        let far = memchr::memrchr_iter(b'\n', gap).nth(context.try_into().unwrap_or(usize::MAX));
        let far = &gap[..far.map_or(0, |end| end + 1)];
        (self.at, self.index) = (self.at + far.len(), self.index + count_lines(far));
        self.pass_lines(stop, context, Role::Near)
    }
}

impl Judge<'_> {
    /// Moves past the `lines` up to `end`, and says whether they are selected.
    #[inline(always)]
    fn pass(
        &mut self,
        cursor: &mut Cursor,
        end: usize,
        lines: u64,
        is_sure: bool,
    ) -> Result<bool, SearchError> {
        let noted = cursor.notes.len();
        let mut matches = is_sure;
        if let Some(note) = self.query.note {
            note(&mut self.searcher, cursor.text(cursor.at..end), &mut self.meter, cursor.notes)?;
            matches = cursor.notes.len() > noted;
        } else if !is_sure {
            self.searcher.matching(cursor.text(cursor.at..end), &mut self.meter, |_| {
                matches = true;
                Ok(false)
            })?;
        }
        let is_selected = matches != self.query.invert;
        let near = (self.query.context > 0).then_some(Role::Near);
        cursor.pass(end, lines, if is_selected { Some(Role::Selected) } else { near })?;
        Ok(is_selected)
    }
}

impl Worker<Hits> for Sifter<'_> {
    fn work(&mut self, part: &mut Part<Hits>) {
        let is_last = part.block.is_last;
        let mut starts_record = false;
        self.run(part, |sifter, cursor| match sifter.record {
            Some(_) => sifter.select_records(cursor, is_last, &mut starts_record),
            None => sifter.select_lines(cursor),
        });
        part.found.starts_record = starts_record;
    }
}

impl<'a> Sifter<'a> {
    pub fn new(query: Query<'a>, work_limit: u64, should_stop: &'a dyn Fn() -> bool) -> Self {
        Self {
            judge: Judge {
                query,
                searcher: query.patterns.searcher(),
                meter: Meter::new(work_limit, should_stop),
            },
            record: query.record.map(Regex::searcher),
            sieve: query.patterns.sieve(),
            passed: Vec::new(),
        }
    }

    /// Searches a block that is one whole record.
    pub fn sift_record(&mut self, part: &mut Part<Hits>) {
        self.run(part, |sifter, cursor| {
            sifter.judge.pass(cursor, cursor.bytes.len() - 1, 0, false).map(drop)
        });
    }

    fn run(
        &mut self,
        part: &mut Part<Hits>,
        select: impl FnOnce(&mut Self, &mut Cursor) -> Result<(), SearchError>,
    ) {
        let is_wide = match tidy(part) {
            Ok(_) if part.block.length == 0 => return,
            Ok(is_ascii) => !is_ascii,
            Err(_) => return part.block.problem = Some(Problem::Memory),
        };
        let Part { block, found: Hits { hits, notes, oddities, lines, .. } } = part;
        let bytes = &block.buffer[..block.length];
        let Query { patterns, record, .. } = self.judge.query;
        let segments_words = || patterns.regexes().iter().chain(record).any(Regex::segments_words);
        oddities.needs_dictionary =
            is_wide && segments_words() && needs_dictionary(Text::new(bytes, true));
        let mut cursor = Cursor { bytes, is_wide, hits, notes, at: 0, index: 0 };
        if let Err(error) = select(self, &mut cursor) {
            block.problem = Some(Problem::Search(error, cursor.index));
        }
        *lines = cursor.index;
    }

    fn select_lines(&mut self, cursor: &mut Cursor) -> Result<(), SearchError> {
        let Self { judge, sieve, passed, .. } = self;
        let Query { invert, context, max_count, note, .. } = judge.query;
        let bytes = cursor.bytes;
        let is_sifted = sieve.begin(&judge.meter);
        passed.clear();
        if is_sifted {
            sieve.sift_lines(
                Text::new(&bytes[..bytes.len() - 1], cursor.is_wide),
                &mut judge.meter,
                |line, sifted| {
                    passed.try_reserve(1)?;
                    passed.push((line, sifted));
                    Ok(())
                },
            )?;
        }
        let mut passed = passed.iter();
        let mut selected = 0;
        let mut searched = 0;
        while cursor.at < bytes.len() && selected < max_count {
            let (end, is_sure) = if is_sifted {
                let next = passed.next();
                let start = next.map_or(bytes.len(), |(line, _)| line.start);
                let before = cursor.index;
                cursor.pass_lines(start, if invert { u64::MAX } else { 0 }, Role::Selected)?;
                selected += cursor.index - before;
                cursor.skip(start, context)?;
                let Some((line, sifted)) = next else { break };
                (line.end, *sifted == Sifted::Matches)
            } else {
                (cursor.line_end(cursor.at), false)
            };
            searched += usize::from(!is_sure || note.is_some());
            selected += u64::from(judge.pass(cursor, end, 1, is_sure)?);
        }
        cursor.skip(bytes.len(), context)?;
        sieve.record(cursor.index as usize, searched, &judge.meter);
        Ok(())
    }

    /// The cursor stays at the start of a record while the lines after it are tried.
    fn select_records(
        &mut self,
        cursor: &mut Cursor,
        is_last: bool,
        has_started: &mut bool,
    ) -> Result<(), SearchError> {
        let Self { judge, record: Some(record), .. } = self else { return Ok(()) };
        let mut start = 0;
        let mut lines = 0;
        while start < cursor.bytes.len() {
            let end = cursor.line_end(start);
            let is_first = record.is_match(cursor.text(start..end), &mut judge.meter);
            if is_first.inspect_err(|_| cursor.index += lines)? {
                match std::mem::replace(has_started, true) {
                    true => _ = judge.pass(cursor, start - 1, lines, false)?,
                    false if start > 0 => {
                        cursor.pass(start - 1, lines, Some(Role::Continuation))?
                    }
                    false => {}
                }
                lines = 0;
            }
            (start, lines) = (end + 1, lines + 1);
        }
        match *has_started {
            true if is_last => judge.pass(cursor, start - 1, lines, false).map(drop),
            true => cursor.pass(start - 1, lines, Some(Role::Opening)),
            false => cursor.pass(start - 1, lines, Some(Role::Continuation)),
        }
    }
}
