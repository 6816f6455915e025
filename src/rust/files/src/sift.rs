//! Finds the selected lines or records of a block. Benchmarks: `file-rare-word`, `file-records`.

use std::ops::Range;
use std::sync::atomic::Ordering;

use rsregex_engine::{
    LineFilter, Meter, Regex, SearchError, Searcher, SetSearcher, Text, Want, needs_dictionary,
};

use crate::block::{Block, Hit, Role, count_lines};
use crate::problem::Problem;
use crate::request::Request;

/// After this many lines in a row that the filter has let through, each is tried without it for
/// [`UNFILTERED_LINES`].
const DENSE_LINES: u32 = 8;
const UNFILTERED_LINES: u32 = 256;

/// One thread's means of searching blocks.
pub struct Sifter<'a> {
    judge: Judge<'a>,
    record: Option<Searcher<'a>>,
    filter: Option<(&'a LineFilter, Searcher<'a>)>,
    /// The filter's scan holds a meter for as long as a block lasts.
    filter_meter: Meter<'a>,
}

/// Decides about one line or record.
struct Judge<'a> {
    request: Request<'a>,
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
        if let Some(note) = self.request.note {
            note(&mut self.searcher, cursor.text(cursor.at..end), &mut self.meter, cursor.notes)?;
            matches = cursor.notes.len() > noted;
        } else if !is_sure {
            self.searcher.matching(cursor.text(cursor.at..end), &mut self.meter, |_| {
                matches = true;
                Ok(false)
            })?;
        }
        let is_selected = matches != self.request.invert;
        let near = (self.request.context > 0).then_some(Role::Near);
        cursor.pass(end, lines, if is_selected { Some(Role::Selected) } else { near })?;
        Ok(is_selected)
    }
}

impl<'a> Sifter<'a> {
    pub fn new(request: Request<'a>, should_stop: &'a dyn Fn() -> bool) -> Self {
        let meter = || Meter::new(request.work_limit, should_stop);
        let filter = request.record.is_none().then(|| request.patterns.line_filter()).flatten();
        Self {
            judge: Judge { request, searcher: request.patterns.searcher(), meter: meter() },
            record: request.record.map(Regex::searcher),
            filter: filter.map(|filter| (filter, filter.regex.searcher())),
            filter_meter: meter(),
        }
    }

    pub fn sift(&mut self, block: &mut Block) {
        let request = self.judge.request;
        let is_last = block.is_last;
        request
            .progress
            .inspect(|bytes| _ = bytes.fetch_add(block.length as u64, Ordering::Relaxed));
        let mut starts_record = false;
        self.run(block, |sifter, cursor| match request.record {
            Some(_) => sifter.select_records(cursor, is_last, &mut starts_record),
            None => sifter.select_lines(cursor),
        });
        block.starts_record = starts_record;
    }

    /// Searches a block that is one whole record.
    pub fn sift_record(&mut self, block: &mut Block) {
        self.run(block, |sifter, cursor| {
            sifter.judge.pass(cursor, cursor.bytes.len() - 1, 0, false).map(drop)
        });
    }

    fn run(
        &mut self,
        block: &mut Block,
        select: impl FnOnce(&mut Self, &mut Cursor) -> Result<(), SearchError>,
    ) {
        let is_wide = match block.tidy() {
            Ok(_) if block.length == 0 => return,
            Ok(is_ascii) => !is_ascii,
            Err(_) => return block.problem = Some(Problem::Memory),
        };
        let Block { buffer, length, hits, notes, .. } = block;
        let bytes = &buffer[..*length];
        let Request { patterns, record, .. } = self.judge.request;
        let segments_words = || patterns.regexes().iter().chain(record).any(Regex::segments_words);
        block.needs_dictionary =
            is_wide && segments_words() && needs_dictionary(Text::new(bytes, true));
        let mut cursor = Cursor { bytes, is_wide, hits, notes, at: 0, index: 0 };
        if let Err(error) = select(self, &mut cursor) {
            block.problem = Some(Problem::Search(error, cursor.index));
        }
        block.lines = cursor.index;
    }

    fn select_lines(&mut self, cursor: &mut Cursor) -> Result<(), SearchError> {
        let Request { invert, context, max_count, .. } = self.judge.request;
        let bytes = cursor.bytes;
        let lines = Text::new(&bytes[..bytes.len() - 1], cursor.is_wide);
        let is_exact = self.filter.as_ref().is_some_and(|filter| filter.0.exact);
        let mut filter = (self.filter.as_mut())
            .map(|(_, searcher)| searcher.scan(lines, Want::Existence, &mut self.filter_meter));
        let mut dense = 0;
        let mut unfiltered = 0;
        let mut selected = 0;
        while cursor.at < bytes.len() && selected < max_count {
            let mut is_sure = false;
            if unfiltered > 0 {
                unfiltered -= 1;
            } else if let Some(filter) = &mut filter {
                let start = filter.find(cursor.at)?.map_or(bytes.len(), |found| {
                    let before = memchr::memrchr(b'\n', &bytes[cursor.at..found.end]);
                    before.map_or(cursor.at, |end| cursor.at + end + 1)
                });
                dense = if start == cursor.at { dense + 1 } else { 0 };
                if dense == DENSE_LINES {
                    (dense, unfiltered) = (0, UNFILTERED_LINES);
                }
                let before = cursor.index;
                cursor.pass_lines(start, if invert { u64::MAX } else { 0 }, Role::Selected)?;
                (selected, is_sure) = (selected + cursor.index - before, is_exact);
                cursor.skip(start, context)?;
                if start == bytes.len() {
                    break;
                }
            }
            selected +=
                u64::from(self.judge.pass(cursor, cursor.line_end(cursor.at), 1, is_sure)?);
        }
        cursor.skip(bytes.len(), context)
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
