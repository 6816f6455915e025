//! Makes a column of strings, whose rows may be set in any order.

use std::collections::TryReserveError;

/// Marks a row that is null.
const NULL: (usize, usize) = (1, 0);

/// Rows that are not set are null.
#[derive(Default)]
pub struct Builder {
    bytes: Vec<u8>,
    /// Where each row starts and ends in those.
    rows: Vec<(usize, usize)>,
}

/// The buffers of a string array.
pub struct Built {
    pub(crate) validity: Vec<u8>,
    pub(crate) offsets: Vec<i32>,
    pub(crate) data: Vec<u8>,
    pub(crate) nulls: usize,
}

impl Builder {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// Adds null rows until there are so many.
    pub fn grow_to(&mut self, rows: usize) -> Result<(), TryReserveError> {
        self.rows.try_reserve(rows - self.rows.len())?;
        self.rows.resize(rows, NULL);
        Ok(())
    }

    /// Sets a row that is there.
    #[inline]
    pub fn set(&mut self, row: usize, string: &[u8]) -> Result<(), TryReserveError> {
        self.bytes.try_reserve(string.len())?;
        self.rows[row] = (self.bytes.len(), self.bytes.len() + string.len());
        self.bytes.extend_from_slice(string);
        Ok(())
    }

    /// Sets a row to what an `earlier` one holds.
    #[inline]
    pub fn repeat(&mut self, row: usize, earlier: usize) {
        self.rows[row] = self.rows[earlier];
    }

    /// `None` if there is no memory for it, or its strings have more than 2^31 - 1 bytes together.
    pub fn finish(&self) -> Option<Built> {
        let strings = || self.rows.iter().map(|&(start, end)| self.bytes.get(start..end));
        let bytes = i32::try_from(strings().flatten().map(<[u8]>::len).sum::<usize>()).ok()?;
        let mut built =
            Built { validity: Vec::new(), offsets: Vec::new(), data: Vec::new(), nulls: 0 };
        built.validity.try_reserve_exact(self.rows.len().div_ceil(8)).ok()?;
        built.offsets.try_reserve_exact(self.rows.len() + 1).ok()?;
        built.data.try_reserve_exact(bytes as usize).ok()?;
        built.validity.resize(self.rows.len().div_ceil(8), 0);
        built.offsets.push(0);
        for (row, string) in strings().enumerate() {
            built.data.extend_from_slice(string.unwrap_or_default());
            built.offsets.push(built.data.len() as i32);
            built.validity[row / 8] |= u8::from(string.is_some()) << (row % 8);
            built.nulls += usize::from(string.is_none());
        }
        Some(built)
    }
}
