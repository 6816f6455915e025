//! Groups as the columns of a table. `R/table-frame.R` makes a data frame of it.

mod column;
mod convert;
pub mod strings;

use super::growing::Numbers;
use crate::batch::rows::{LEADING_NOTES, Shape};
use crate::r::new::{self, Field};
use crate::r::{Fallible, Fresh, Mark, NA, Session, Value, constants};
use column::{Column, Entry};

/// Entries that are gathered before they go to their columns.
const ENTRIES_AT_ONCE: usize = 2048;

pub struct Table<'s, 'p> {
    session: &'s Session,
    shape: &'p Shape,
    columns: Vec<Column<'s>>,
    /// The entry of each row, from 1, if there are several.
    patterns: Numbers<i32>,
    /// The first and the last character of each match, if all are wanted.
    starts: Numbers<i32>,
    ends: Numbers<i32>,
    rows: usize,
    /// What a group that took no part in a match gives.
    pub unset: Option<&'static [u8]>,
}

/// New rows from texts that last for `'t`. A column takes many at once, which needs one guard.
pub struct Rows<'a, 's, 'p, 't> {
    table: &'a mut Table<'s, 'p>,
    /// Row by row.
    entries: Vec<Entry<'t>>,
}

impl<'s, 'p> Table<'s, 'p> {
    pub fn new(session: &'s Session, shape: &'p Shape, kinds: &[&[u8]]) -> Self {
        Self {
            session,
            shape,
            columns: kinds.iter().map(|kind| Column::new(session, kind)).collect(),
            patterns: Numbers::default(),
            starts: Numbers::default(),
            ends: Numbers::default(),
            rows: 0,
            unset: None,
        }
    }

    /// Adds the rows that `add` gives.
    #[inline]
    pub fn add_rows<'t>(
        &mut self,
        add: impl FnOnce(&mut Rows<'_, 's, 'p, 't>) -> Fallible<()>,
    ) -> Fallible<()> {
        let mut rows = Rows { table: self, entries: Vec::new() };
        add(&mut rows)?;
        rows.hand_over()
    }

    pub fn finish(&self) -> Fallible<Value<'s>> {
        let session = self.session;
        let columns = self.columns.iter().map(|column| column.finish(session));
        let columns = columns.collect::<Fallible<Vec<_>>>()?;
        let names = new::texts(self.shape.names.iter().map(String::as_str));
        let columns = new::list(columns.len(), columns.iter().copied());
        let columns = session.make(columns.with(constants().names, names))?;
        let numbers = |is_wanted: bool, numbers: &Numbers<i32>| match is_wanted {
            true => numbers.to_integers(session).map(Field::Value),
            false => Ok(Field::null()),
        };
        session.make(new::record(&[
            ("columns", Field::Value(columns)),
            (".start", numbers(self.shape.all, &self.starts)?),
            (".end", numbers(self.shape.all, &self.ends)?),
            (".pattern", numbers(self.shape.entries.is_some(), &self.patterns)?),
        ]))
    }
}

impl<'t> Rows<'_, '_, '_, 't> {
    /// Adds the rows noted for `text`, and gives their number. With no `mark`, each piece is marked
    /// by what it holds.
    #[inline]
    pub fn push(
        &mut self,
        text: &'t [u8],
        mut notes: &[i32],
        mark: Option<Mark>,
    ) -> Fallible<usize> {
        let before = self.table.rows;
        while let Some((&[pattern, first, last], rest)) = notes.split_first_chunk::<LEADING_NOTES>()
        {
            let table = &mut *self.table;
            if table.shape.all {
                table.starts.push(first)?;
                table.ends.push(last)?;
            }
            let cells = &table.shape.cells[pattern as usize];
            let (spans, later) = rest.split_at(2 * cells.len());
            let row = self.entries.len();
            self.entries.resize(row + table.columns.len(), Entry::MISSING);
            for (cell, span) in cells.iter().zip(spans.chunks_exact(2)) {
                let text = text.get(span[0] as usize..span[1] as usize).or(table.unset);
                self.entries[row + cell.column] = Entry { text, mark };
            }
            let entry = table.shape.entries.as_ref().map_or(1, |entries| entries[pattern as usize]);
            self.end_row(entry)?;
            notes = later;
        }
        Ok(self.table.rows - before)
    }

    /// Adds rows of `NA` until the table has this many.
    fn pad(&mut self, rows: usize) -> Fallible<()> {
        while self.table.rows < rows {
            self.entries.extend(std::iter::repeat_n(Entry::MISSING, self.table.columns.len()));
            self.end_row(NA)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn end_row(&mut self, entry: i32) -> Fallible<()> {
        if self.table.shape.entries.is_some() {
            self.table.patterns.push(entry)?;
        }
        self.table.rows += 1;
        if self.entries.len() >= ENTRIES_AT_ONCE { self.hand_over() } else { Ok(()) }
    }

    fn hand_over(&mut self) -> Fallible<()> {
        let Table { session, columns, rows, .. } = self.table;
        let width = columns.len();
        for (place, column) in columns.iter_mut().enumerate() {
            let entries = self.entries.chunks_exact(width).map(|row| row[place]);
            column.extend(*rows - entries.len(), entries)?;
        }
        session.tick(self.entries.len())?;
        self.entries.clear();
        Ok(())
    }
}
