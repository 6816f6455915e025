//! Groups as the columns of a table. `R/table.R` makes a data frame of it.

mod column;
pub mod strings;

use super::growing::Numbers;
use crate::batch::rows::Shape;
use crate::r::{Failure, Fallible, Heap, Mark, Session, Value, constants};
use column::Column;

pub struct Table<'s> {
    shape: &'s Shape,
    columns: Vec<Column>,
    /// The first and last character of each match, if all are wanted.
    places: [Numbers<i32>; 2],
    rows: usize,
    /// What a group that took no part in a match gives.
    pub unset: Option<&'static [u8]>,
}

impl<'s> Table<'s> {
    pub fn new(session: &Session, shape: &'s Shape, kinds: &[&[u8]]) -> Fallible<Self> {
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
    pub fn push(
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
    pub fn pad(&mut self, heap: Heap, rows: usize) {
        for row in self.rows..rows {
            self.columns
                .iter_mut()
                .for_each(|column| column.push(heap, row, None, |_| Mark::Ascii));
            self.rows += 1;
            heap.tick();
        }
    }

    pub fn finish(&self, heap: Heap) -> Option<Value> {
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
