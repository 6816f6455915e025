//! Finds the selected lines of a block. Benchmarks: `file-rare-word`, `file-typed-columns`.

use std::ops::Range;

use rsregex_engine::{LineFilter, Meter, SearchError, Searcher, Text, Want, needs_dictionary};

use crate::block::{Block, Hit, count_lines};
use crate::{Problem, Request};

/// After this many lines in a row that the filter has let through, each is tried without it for
/// [`UNFILTERED_LINES`].
const DENSE_LINES: u32 = 8;
const UNFILTERED_LINES: u32 = 256;

/// One thread's means of searching blocks.
pub struct Sifter<'a> {
    request: Request<'a>,
    searcher: Searcher<'a>,
    filter: Option<(&'a LineFilter, Searcher<'a>)>,
    meter: Meter<'a>,
    /// The filter's scan holds a meter for as long as a block lasts.
    filter_meter: Meter<'a>,
}

/// A place at the start of a line.
#[derive(Default)]
struct Cursor {
    at: usize,
    index: u64,
}

impl Cursor {
    fn line(&self, bytes: &[u8]) -> Range<usize> {
        let length = memchr::memchr(b'\n', &bytes[self.at..]);
        self.at..length.map_or(bytes.len(), |length| self.at + length)
    }

    /// Moves past the line at `range`, and enters it in `hits` if it is selected.
    fn pass(
        &mut self,
        range: Range<usize>,
        hits: Option<&mut Vec<Hit>>,
        notes_end: usize,
    ) -> Result<(), SearchError> {
        let index = self.index;
        (self.at, self.index) = (range.end + 1, index + 1);
        if let Some(hits) = hits {
            hits.try_reserve(1)?;
            hits.push(Hit { index, range, notes_end });
        }
        Ok(())
    }
}

impl<'a> Sifter<'a> {
    pub fn new(request: Request<'a>, should_stop: &'a dyn Fn() -> bool) -> Self {
        let meter = || Meter::new(request.work_limit, should_stop);
        Self {
            request,
            searcher: request.regex.searcher(),
            filter: request.regex.line_filter().map(|filter| (filter, filter.regex.searcher())),
            meter: meter(),
            filter_meter: meter(),
        }
    }

    pub fn sift(&mut self, block: &mut Block) {
        let mut cursor = Cursor::default();
        if block.length > 0 {
            if let Err(error) = self.select(block, &mut cursor) {
                block.problem = Some(Problem::Search(error, cursor.index));
            }
        }
        block.lines = cursor.index;
    }

    fn select(&mut self, block: &mut Block, cursor: &mut Cursor) -> Result<(), SearchError> {
        let wide = !block.tidy()?;
        let Request { regex, invert, max_count, note, .. } = self.request;
        let (bytes, hits, notes) =
            (&block.buffer[..block.length], &mut block.hits, &mut block.notes);
        let lines = Text::new(&bytes[..bytes.len() - 1], wide);
        block.needs_dictionary = wide && regex.segments_words() && needs_dictionary(lines);
        let is_exact = note.is_none() && self.filter.as_ref().is_some_and(|filter| filter.0.exact);
        let mut filter = (self.filter.as_mut())
            .map(|(_, searcher)| searcher.scan(lines, Want::Existence, &mut self.filter_meter));
        let (mut dense, mut unfiltered) = (0, 0);
        while cursor.at < bytes.len() && (hits.len() as u64) < max_count {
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
                while invert && cursor.at < start {
                    cursor.pass(cursor.line(bytes), Some(hits), 0)?;
                }
                cursor.index += count_lines(&bytes[cursor.at..start]);
                (cursor.at, is_sure) = (start, is_exact);
                if start == bytes.len() {
                    break;
                }
            }
            let (range, noted) = (cursor.line(bytes), notes.len());
            let line = &bytes[range.clone()];
            let text = || Text::new(line, wide && !line.is_ascii());
            let matches = match note {
                Some(note) => {
                    note(&mut self.searcher, text(), &mut self.meter, notes)?;
                    notes.len() > noted
                }
                None => is_sure || self.searcher.is_match(text(), &mut self.meter)?,
            };
            cursor.pass(range, (matches != invert).then_some(hits), notes.len())?;
        }
        cursor.index += count_lines(&bytes[cursor.at..]);
        Ok(())
    }
}
