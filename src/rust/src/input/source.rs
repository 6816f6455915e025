//! Where the strings that a call searches lie. All that comes later reads them through this.

use std::ffi::CStr;

use rsregex_arrow::Column;

use crate::r::{Element, Fallible, Mark, PREFETCH_AHEAD, Piece, Session, Value};

#[derive(Clone, Copy)]
pub enum Source<'s> {
    Strings(&'s [Element<'s>]),
    Arrow(&'s Column<'s>),
}

/// One string that is not `NA`.
#[derive(Clone, Copy)]
pub struct Cell<'s> {
    pub bytes: &'s [u8],
    pub mark: Mark,
}

/// What a loop over many strings needs, so that it can be compiled for each kind of source.
pub trait Cells<'s>: Copy {
    fn len(self) -> usize;

    /// `None` for `NA`.
    fn get(self, index: usize) -> Option<Cell<'s>>;

    /// A number that only equal strings share, if there is one to be had without reading the string.
    fn identity(self, index: usize) -> Option<usize>;

    /// Hints that the string a few steps after `index` will be read.
    #[inline(always)]
    fn prefetch_after(self, _index: usize, _step: usize) {}
}

impl<'s> Cells<'s> for &'s [Element<'s>] {
    #[inline(always)]
    fn len(self) -> usize {
        <[Element]>::len(self)
    }

    #[inline(always)]
    fn get(self, index: usize) -> Option<Cell<'s>> {
        let element = self[index];
        (!element.is_missing()).then(|| element.into())
    }

    #[inline(always)]
    fn identity(self, index: usize) -> Option<usize> {
        let element = self[index];
        (!element.is_missing()).then(|| element.address())
    }

    #[inline(always)]
    fn prefetch_after(self, index: usize, step: usize) {
        <[Element]>::get(self, index + 2 * PREFETCH_AHEAD * step).inspect(|later| later.prefetch());
    }
}

impl<'s> Cells<'s> for &'s Column<'s> {
    #[inline(always)]
    fn len(self) -> usize {
        self.rows()
    }

    #[inline(always)]
    fn get(self, index: usize) -> Option<Cell<'s>> {
        Column::get(self, index).map(|(bytes, is_ascii)| Cell {
            bytes,
            mark: if is_ascii { Mark::Ascii } else { Mark::Utf8 },
        })
    }

    #[inline(always)]
    fn identity(self, index: usize) -> Option<usize> {
        self.value(index)
    }
}

impl<'s> From<Element<'s>> for Cell<'s> {
    #[inline(always)]
    fn from(element: Element<'s>) -> Self {
        Self { bytes: element.bytes(), mark: element.mark() }
    }
}

impl<'s> Source<'s> {
    pub const NONE: Self = Self::Strings(&[]);

    /// The strings of `x` where they lie, if it is one of Arrow's columns.
    #[inline]
    pub fn in_arrow(session: &'s Session, x: Value) -> Fallible<Option<Self>> {
        if x.may_be_arrow() { Ok(session.arrow_column(x)?.map(Self::Arrow)) } else { Ok(None) }
    }

    /// The strings of a character vector or a column, called `name` in the error about anything else.
    #[inline]
    pub fn of(session: &'s Session, x: Value<'s>, name: &str) -> Fallible<Self> {
        Self::in_arrow(session, x)?.map_or_else(|| x.strings(session, name).map(Self::Strings), Ok)
    }

    /// The same for whatever the package's R function `coercion` converts. It gives what they are the strings of.
    #[inline]
    pub fn coerced(
        session: &'s Session,
        x: Value<'s>,
        coercion: &CStr,
    ) -> Fallible<(Self, Value<'s>)> {
        if let Some(column) = Self::in_arrow(session, x)? {
            return Ok((column, x));
        }
        let x = x.coerced(session, coercion)?;
        Ok((Self::Strings(x.strings(session, "x")?), x))
    }

    #[inline]
    pub fn len(self) -> usize {
        match self {
            Self::Strings(strings) => strings.len(),
            Self::Arrow(column) => column.rows(),
        }
    }

    /// `None` for `NA`.
    #[inline]
    pub fn get(self, index: usize) -> Option<Cell<'s>> {
        match self {
            Self::Strings(strings) => Cells::get(strings, index),
            Self::Arrow(column) => Cells::get(column, index),
        }
    }

    /// The string at `index` as it is, for a result.
    #[inline]
    pub fn piece(self, index: usize) -> Piece<'s> {
        match self {
            Self::Strings(strings) => Piece::Existing(strings[index]),
            Self::Arrow(column) => column
                .get(index)
                .map_or(Piece::missing(), |(bytes, _)| Piece::Text(bytes, Mark::Utf8)),
        }
    }

    /// The number of distinct identities, where those count from 0.
    pub fn identities(self) -> Option<usize> {
        match self {
            Self::Strings(_) => None,
            Self::Arrow(column) => Some(column.values()),
        }
    }
}
