//! Reads strings from Arrow's buffers, whose contents it does not trust.

use std::cell::Cell;
use std::ops::Range;

/// The bytes of a view, and the longest string that lies inside one.
pub(crate) const VIEW_BYTES: usize = 16;
const INLINE_BYTES: usize = 12;

/// What is wrong with a column, in a user's words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Malformed(pub &'static str);

/// How the rows of an array say where their strings are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// By offsets of so many bytes each into one buffer.
    Offsets(usize),
    /// By views into any of several.
    Views,
    /// By indices of so many bytes each into a dictionary.
    Indices(usize),
}

/// The buffers of one array.
#[derive(Clone, Debug)]
pub struct Buffers<'b> {
    /// How `slots` are read.
    pub layout: Layout,
    /// Which of the buffers' rows are the array's.
    pub rows: Range<usize>,
    /// A bit for each row, which is clear for a null.
    pub validity: Option<&'b [u8]>,
    /// The offsets, views or indices.
    pub slots: &'b [u8],
    /// The bytes of the strings.
    pub data: Vec<&'b [u8]>,
    /// The values that indices stand for.
    pub dictionary: Option<Box<Buffers<'b>>>,
}

/// An array in which every row has been found to lie within its buffers.
#[derive(Debug)]
pub struct Chunk<'b> {
    buffers: Buffers<'b>,
    is_ascii: bool,
}

/// The number of so many bytes at `place`. One that is negative comes out too large to be valid.
#[inline(always)]
pub(crate) fn number_at(slots: &[u8], width: usize, place: usize) -> Option<usize> {
    let bytes = slots.get(place.checked_mul(width)?..)?;
    match width {
        1 => Some((*bytes.first()?).into()),
        2 => Some(u16::from_ne_bytes(*bytes.first_chunk()?).into()),
        4 => usize::try_from(i32::from_ne_bytes(*bytes.first_chunk()?)).ok(),
        _ => usize::try_from(i64::from_ne_bytes(*bytes.first_chunk()?)).ok(),
    }
}

impl<'b> Buffers<'b> {
    #[inline(always)]
    fn is_null(&self, place: usize) -> bool {
        self.validity
            .is_some_and(|bits| bits.get(place / 8).is_none_or(|byte| byte >> (place % 8) & 1 == 0))
    }

    /// The string of a row that is not null and holds no index; `None` if it lies outside the buffers.
    #[inline(always)]
    fn own_string(&self, place: usize) -> Option<&'b [u8]> {
        if let Layout::Offsets(width) = self.layout {
            return self.data.first()?.get(
                number_at(self.slots, width, place)?..number_at(self.slots, width, place + 1)?,
            );
        }
        let view = self.slots.get(place.checked_mul(VIEW_BYTES)?..)?.get(..VIEW_BYTES)?;
        match number_at(view, 4, 0)? {
            length @ ..=INLINE_BYTES => Some(&view[4..4 + length]),
            length => {
                self.data.get(number_at(view, 4, 2)?)?.get(number_at(view, 4, 3)?..)?.get(..length)
            }
        }
    }

    /// Checks every row, and says whether all the strings are surely ASCII.
    fn check(&self) -> Result<bool, Malformed> {
        let outside = Malformed("a string lies outside its buffer");
        if self.validity.is_some_and(|bits| bits.len() < self.rows.end.div_ceil(8)) {
            return Err(Malformed("it has fewer null flags than rows"));
        }
        let mut present = self.rows.clone().filter(|&place| !self.is_null(place));
        match (self.layout, &self.dictionary) {
            (Layout::Indices(width), Some(values)) if values.dictionary.is_none() => {
                let is_inside = |place| {
                    number_at(self.slots, width, place)
                        .is_some_and(|index| index < values.rows.len())
                };
                if present.all(is_inside) {
                    values.check()
                } else {
                    Err(Malformed("an index lies outside its dictionary"))
                }
            }
            (Layout::Indices(_), _) | (_, Some(_)) => {
                Err(Malformed("its dictionary holds no strings"))
            }
            _ if self.rows.is_empty() => Ok(true),
            (Layout::Offsets(width), None) => {
                let offset = |place| number_at(self.slots, width, place).ok_or(outside);
                let first = offset(self.rows.start)?;
                let rise = |last, place| {
                    offset(place + 1)
                        .and_then(|next| if next >= last { Ok(next) } else { Err(outside) })
                };
                let last = self.rows.clone().try_fold(first, rise)?;
                Ok(self
                    .data
                    .first()
                    .and_then(|data| data.get(first..last))
                    .ok_or(outside)?
                    .is_ascii())
            }
            (Layout::Views, None) => present.try_fold(true, |is_ascii, place| {
                Ok(self.own_string(place).ok_or(outside)?.is_ascii() && is_ascii)
            }),
        }
    }
}

impl<'b> Chunk<'b> {
    /// Checks the `buffers`.
    pub fn new(buffers: Buffers<'b>) -> Result<Self, Malformed> {
        Ok(Self { is_ascii: buffers.check()?, buffers })
    }

    /// Which of the dictionary's values a row is, if it has one and is not null.
    #[inline(always)]
    fn index(&self, row: usize) -> Option<usize> {
        let Layout::Indices(width) = self.buffers.layout else { return None };
        let place = self.buffers.rows.start + row;
        number_at(self.buffers.slots, width, place).filter(|_| !self.buffers.is_null(place))
    }

    #[inline(always)]
    fn get(&self, row: usize) -> Option<&'b [u8]> {
        let (buffers, row) = match &self.buffers.dictionary {
            Some(values) => (&**values, self.index(row)?),
            None => (&self.buffers, row),
        };
        let place = buffers.rows.start + row;
        if buffers.is_null(place) { None } else { buffers.own_string(place) }
    }
}

/// Some chunks, one after another.
#[derive(Debug)]
pub struct Column<'b> {
    chunks: Vec<Placed<'b>>,
    rows: usize,
    values: usize,
    /// The chunk that was last read.
    latest: Cell<usize>,
}

#[derive(Debug)]
struct Placed<'b> {
    chunk: Chunk<'b>,
    rows: Range<usize>,
    /// The number of its dictionary's first value among those of all.
    first_value: usize,
}

impl<'b> Column<'b> {
    /// The column of these `chunks`.
    pub fn new(chunks: impl IntoIterator<Item = Chunk<'b>>) -> Self {
        let mut column = Self { chunks: Vec::new(), rows: 0, values: 0, latest: Cell::new(0) };
        for chunk in chunks.into_iter().filter(|chunk| !chunk.buffers.rows.is_empty()) {
            let identity = |chunk: &Chunk| {
                chunk.buffers.dictionary.as_ref().map(|values| {
                    (
                        values.slots.as_ptr(),
                        values.data.first().map(|data| data.as_ptr()),
                        values.rows.clone(),
                    )
                })
            };
            // The slices of one array share its dictionary.
            let shared =
                column.chunks.last().filter(|last| identity(&last.chunk) == identity(&chunk));
            let first_value = shared.map_or(column.values, |last| last.first_value);
            column.values = first_value
                + chunk.buffers.dictionary.as_ref().map_or(0, |values| values.rows.len());
            let rows = column.rows..column.rows + chunk.buffers.rows.len();
            column.rows = rows.end;
            column.chunks.push(Placed { chunk, rows, first_value });
        }
        column
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of values in its dictionaries.
    pub fn values(&self) -> usize {
        self.values
    }

    #[inline(always)]
    fn placed(&self, row: usize) -> &Placed<'b> {
        if !self.chunks[self.latest.get()].rows.contains(&row) {
            self.latest.set(self.chunks.partition_point(|placed| placed.rows.end <= row));
        }
        &self.chunks[self.latest.get()]
    }

    /// The string of a row and whether it is ASCII; `None` for a null.
    #[inline(always)]
    pub fn get(&self, row: usize) -> Option<(&'b [u8], bool)> {
        let Placed { chunk, rows, .. } = self.placed(row);
        chunk.get(row - rows.start).map(|string| (string, chunk.is_ascii || string.is_ascii()))
    }

    /// Which of the dictionaries' values a row is, if it is one.
    #[inline(always)]
    pub fn value(&self, row: usize) -> Option<usize> {
        let Placed { chunk, rows, first_value } = self.placed(row);
        Some(first_value + chunk.index(row - rows.start)?)
    }

    /// Whether every string is ASCII.
    pub fn is_ascii(&self) -> bool {
        let is_ascii = |placed: &Placed| {
            placed.chunk.is_ascii
                || (0..placed.rows.len())
                    .filter_map(|row| placed.chunk.get(row))
                    .all(<[u8]>::is_ascii)
        };
        self.chunks.iter().all(is_ascii)
    }
}
