//! Groups as the columns of a table. `R/table.R` makes a data frame of it.

mod column;
mod convert;
pub mod strings;

use super::growing::Numbers;
use crate::batch::rows::{LEADING_NOTES, Shape};
use crate::r::{Fallible, Heap, Mark, NA, Session, Value, constants};
use column::{Column, Scratch};

pub struct Table<'s> {
    shape: &'s Shape,
    columns: Vec<Column>,
    scratch: Scratch,
    /// The pattern of each row, from 1, if there are several.
    patterns: Numbers<i32>,
    /// The first and last character of each match, if all are wanted.
    places: [Numbers<i32>; 2],
    rows: usize,
    /// What a group that took no part in a match gives.
    pub unset: Option<&'static [u8]>,
}

impl<'s> Table<'s> {
    pub fn new(session: &Session, shape: &'s Shape, kinds: &[&[u8]]) -> Fallible<Self> {
        let columns = kinds.iter().map(|kind| session.guard(|heap| Column::new(heap, kind)));
        let (columns, (scratch, patterns, places)) =
            (columns.collect::<Fallible<_>>()?, Default::default());
        Ok(Self { shape, columns, scratch, patterns, places, rows: 0, unset: None })
    }

    /// Adds the rows noted for `text`, and gives their number.
    #[inline]
    pub fn push(
        &mut self,
        heap: Heap,
        text: &[u8],
        mut notes: &[i32],
        mark: impl Fn(&[u8]) -> Mark,
    ) -> Fallible<usize> {
        let before = self.rows;
        while let Some((&[pattern, first, last], rest)) = notes.split_first_chunk::<LEADING_NOTES>()
        {
            if self.shape.all {
                self.places[0].push(first)?;
                self.places[1].push(last)?;
            }
            let mut cells = &self.shape.cells[pattern as usize][..];
            notes = rest;
            for (place, column) in self.columns.iter_mut().enumerate() {
                let piece = match (cells, notes) {
                    ([cell, later @ ..], [start, end, rest @ ..]) if cell.column == place => {
                        (cells, notes) = (later, rest);
                        text.get(*start as usize..*end as usize).or(self.unset)
                    }
                    _ => None,
                };
                column.push(heap, &mut self.scratch, self.rows, piece, &mark)?;
            }
            self.end_row(heap, pattern + 1)?;
        }
        Ok(self.rows - before)
    }

    /// Adds rows of `NA` until there are this many.
    fn pad(&mut self, heap: Heap, rows: usize) -> Fallible<()> {
        for row in self.rows..rows {
            for column in &mut self.columns {
                column.push(heap, &mut self.scratch, row, None, |_| Mark::Ascii)?;
            }
            self.end_row(heap, NA)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn end_row(&mut self, heap: Heap, pattern: i32) -> Fallible<()> {
        if self.shape.cells.len() > 1 {
            self.patterns.push(pattern)?;
        }
        self.rows += 1;
        heap.tick();
        Ok(())
    }

    pub fn finish(&self, heap: Heap) -> Value {
        let columns = heap.keep(heap.list(self.columns.len()));
        for (place, column) in self.columns.iter().enumerate() {
            columns.set(place, column.finish(heap));
        }
        let names = heap.strings_of(self.shape.names.iter().map(|name| heap.text(name)));
        heap.set_attribute(columns.value, constants().names, names);
        let kept = |is_wanted: bool, numbers: &Numbers<i32>| match is_wanted {
            true => heap.keep(numbers.to_integers(heap)),
            false => Value::null(),
        };
        heap.record(&[
            ("columns", columns.value),
            (".start", kept(self.shape.all, &self.places[0])),
            (".end", kept(self.shape.all, &self.places[1])),
            (".pattern", kept(self.shape.cells.len() > 1, &self.patterns)),
        ])
    }
}
