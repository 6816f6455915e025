//! The Arrow columns that a session keeps until it ends.

use std::cell::OnceCell;

use rsregex_arrow::{Array, Column};

#[derive(Default)]
pub(super) struct Imported(OnceCell<Box<Kept>>);

struct Kept {
    /// It borrows from `arrays`, and so comes first, to be dropped first.
    column: Column<'static>,
    _arrays: Vec<Array>,
    later: Imported,
}

impl Imported {
    /// Lends `column` for as long as it is kept.
    ///
    /// # Safety
    /// `column` may borrow only the buffers of `arrays`. Those are Arrow's, and stay where they are until
    /// `arrays` are dropped.
    pub unsafe fn keep(&self, column: Column<'static>, arrays: Vec<Array>) -> &Column<'_> {
        let mut last = self;
        while let Some(kept) = last.0.get() {
            last = &kept.later;
        }
        &last
            .0
            .get_or_init(|| Box::new(Kept { column, _arrays: arrays, later: Self::default() }))
            .column
    }
}
