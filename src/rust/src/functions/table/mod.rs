//! Groups as the columns of a table: `rx_extract` and `strcapture` on strings, and `rx_read` and
//! `rx_grep` on files. `R/table.R` makes a data frame of what these return.

mod column;
pub mod files;
mod growing;
mod sources;
pub mod strings;

use rsregex_engine::{
    CharOffsets, Meter, Regex, SearchError, Searcher, Span, Stepping, Text, Want,
};

use crate::failure::{Failure, Fallible};
use crate::r::{Heap, Mark, Session, Value, constants};
use column::Column;
use growing::Numbers;

/// The columns that a pattern gives.
struct Shape {
    names: Vec<String>,
    /// For each column, the groups of which the first that is set fills it. 0 is the match.
    groups: Vec<Vec<usize>>,
    /// Whether each match has a row, with its place, or only the first.
    all: bool,
}

impl Shape {
    /// A column for each group.
    fn numbered(regex: &Regex, all: bool) -> Self {
        let (names, groups) =
            (1..=regex.groups()).map(|group| (format!("group{group}"), vec![group])).unzip();
        Self { names, groups, all }
    }

    /// A column for each name; with no name, for each group; with no group, for the match.
    fn named(regex: &Regex, all: bool) -> Self {
        let mut shape = Self { names: Vec::new(), groups: Vec::new(), all };
        for (name, group) in regex.names() {
            match shape.names.iter().position(|known| known == name) {
                Some(place) => shape.groups[place].push(*group as usize),
                None => {
                    shape.names.push(name.clone());
                    shape.groups.push(vec![*group as usize]);
                }
            }
        }
        match regex.groups() {
            0 => Self { names: vec!["match".into()], groups: vec![vec![0]], all },
            _ if shape.names.is_empty() => Self::numbered(regex, all),
            _ => shape,
        }
    }

    /// The kind of each column, from a character vector that names some of them.
    fn kinds(&self, session: &Session, given: Value) -> Fallible<Vec<&'static [u8]>> {
        let mut kinds = vec![&b""[..]; self.names.len()];
        let given_kinds = given.strings(session, "types")?;
        let names =
            if given_kinds.is_empty() { &[] } else { given.names().strings(session, "types")? };
        for (name, kind) in names.iter().zip(given_kinds) {
            let name = String::from_utf8_lossy(name.bytes());
            let place = self.names.iter().position(|known| *known == name).ok_or_else(|| {
                let columns = self.names.join("', '");
                Failure::argument(format!(
                    "'types' names '{name}', which is no column; the pattern gives '{columns}'"
                ))
            })?;
            kinds[place] = kind.bytes();
        }
        Ok(kinds)
    }

    /// The numbers noted for each row: its first and last character, then each column's span.
    fn width(&self) -> usize {
        2 + 2 * self.groups.len()
    }

    /// Notes the rows of one text.
    #[inline(always)]
    fn note(
        &self,
        searcher: &mut Searcher,
        text: Text,
        meter: &mut Meter,
        notes: &mut Vec<i32>,
    ) -> Result<(), SearchError> {
        let stepping = if self.all { Stepping::Locate } else { Stepping::First };
        let mut offsets = self.all.then(|| CharOffsets::new(text));
        searcher.scan(text, Want::Groups, meter).each(stepping, |scan, span| {
            notes.try_reserve(self.width())?;
            notes.extend_from_slice(&offsets.as_mut().map_or([0; 2], |offsets| {
                [offsets.chars_before(span.start) as i32 + 1, offsets.chars_before(span.end) as i32]
            }));
            for groups in &self.groups {
                let set = |&group| if group == 0 { Some(span) } else { scan.group(group) };
                let ends = |Span { start, end }| [start as i32, end.max(start) as i32];
                notes.extend_from_slice(&groups.iter().find_map(set).map_or([-1; 2], ends));
            }
            Ok(())
        })
    }
}

struct Table<'s> {
    shape: &'s Shape,
    columns: Vec<Column>,
    /// The first and last character of each match, if all are wanted.
    places: [Numbers<i32>; 2],
    rows: usize,
    /// What a group that took no part in a match gives.
    unset: Option<&'static [u8]>,
}

impl<'s> Table<'s> {
    fn new(session: &Session, shape: &'s Shape, kinds: &[&[u8]]) -> Fallible<Self> {
        /// A column may take a place on R's stack of protected objects, which is small.
        const MOST_COLUMNS: usize = 10_000;
        if kinds.len() > MOST_COLUMNS {
            return Err(Failure::argument("a table can have at most 10,000 columns"));
        }
        let columns = kinds.iter().map(|kind| session.guard(|heap| Column::new(heap, kind)));
        let columns = columns.collect::<Fallible<_>>()?;
        Ok(Self { shape, columns, places: Default::default(), rows: 0, unset: None })
    }

    /// Adds the rows noted for `text`, and gives their number.
    #[inline]
    fn push(
        &mut self,
        heap: Heap,
        text: &[u8],
        notes: &[i32],
        mark: impl Fn(&[u8]) -> Mark,
    ) -> usize {
        let before = self.rows;
        for row in notes.chunks_exact(self.shape.width()) {
            if self.shape.all {
                self.places.iter_mut().zip(row).for_each(|(places, &place)| places.push(place));
            }
            for (column, span) in self.columns.iter_mut().zip(row[2..].chunks_exact(2)) {
                let piece = text.get(span[0] as usize..span[1] as usize).or(self.unset);
                column.push(heap, self.rows, piece, &mark);
            }
            self.rows += 1;
            heap.tick();
        }
        self.rows - before
    }

    /// Adds rows of `NA` until there are this many.
    fn pad(&mut self, heap: Heap, rows: usize) {
        for row in self.rows..rows {
            self.columns
                .iter_mut()
                .for_each(|column| column.push(heap, row, None, |_| Mark::Ascii));
            self.rows += 1;
            heap.tick();
        }
    }

    fn finish(&self, heap: Heap) -> Option<Value> {
        let columns = heap.keep(heap.list(self.columns.len()));
        for (place, column) in self.columns.iter().enumerate() {
            columns.set(place, column.finish(heap)?);
        }
        let names = heap.strings_of(self.shape.names.iter().map(|name| heap.text(name)));
        heap.set_attribute(columns.value, constants().names, names);
        let starts = heap.keep(self.places[0].to_integers(heap)?);
        let ends = heap.keep(self.places[1].to_integers(heap)?);
        Some(heap.record(&[("columns", columns.value), ("starts", starts), ("ends", ends)]))
    }
}

/// Builds a result from parts that may have run out of memory.
fn build(session: &Session, parts: impl FnOnce(Heap) -> Option<Value>) -> Fallible<Value> {
    session.guard(parts)?.ok_or_else(|| Failure::memory("the result"))
}
