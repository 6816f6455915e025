//! A result with one string for each text: R's character vector, or in an Arrow query Arrow's array.

use rsregex_arrow::Builder;

use crate::batch::{Chunk, Outcome};
use crate::r::{Fallible, Piece, Session, Strings, Value};

pub enum TextColumn<'s> {
    R(Strings<'s>),
    Arrow(Builder),
}

/// Sets a row, unless `piece` is `NA`.
#[inline]
pub fn set_row(strings: &mut Builder, row: usize, piece: Piece) -> Fallible<()> {
    match piece {
        Piece::Existing(element) if element.is_missing() => Ok(()),
        Piece::Existing(element) => Ok(strings.set(row, element.bytes())?),
        Piece::Text(bytes, _) | Piece::Recurring(bytes, _) => Ok(strings.set(row, bytes)?),
    }
}

impl<'s> TextColumn<'s> {
    #[inline]
    pub fn new(session: &'s Session, length: usize) -> Fallible<Self> {
        if !session.is_in_query() {
            return Strings::new(session, length).map(Self::R);
        }
        let mut strings = Builder::default();
        strings.grow_to(length)?;
        Ok(Self::Arrow(strings))
    }

    /// With the attributes of `x`, which has so many strings, if that is a character vector.
    #[inline]
    pub fn like(session: &'s Session, x: Value, length: usize) -> Fallible<Self> {
        if x.is_character() {
            Strings::like(session, x).map(Self::R)
        } else {
            Self::new(session, length)
        }
    }

    /// Sets the string at each index. `pieces` cannot call R.
    #[inline(always)]
    pub fn set_each<'a>(
        &mut self,
        mut pieces: impl Iterator<Item = (usize, Piece<'a>)>,
    ) -> Fallible<()> {
        match self {
            Self::R(strings) => strings.set_each(pieces),
            Self::Arrow(strings) => {
                pieces.try_for_each(|(row, piece)| set_row(strings, row, piece))
            }
        }
    }

    /// Sets the string for each text of `chunk`, so many places on, to what `piece` makes of its outcome.
    #[inline]
    pub fn take<'c>(
        &mut self,
        chunk: &'c Chunk,
        first: usize,
        mut piece: impl FnMut(usize, Outcome<'c>) -> Piece<'c>,
    ) -> Fallible<()> {
        self.set_each(chunk.outcomes().map(
            #[inline(always)]
            |(index, outcome)| (first + index, piece(index, outcome)),
        ))?;
        for &(index, earlier) in &chunk.repeats {
            match self {
                Self::R(strings) => strings.set(first + index, strings.get(first + earlier)),
                Self::Arrow(strings) => strings.repeat(first + index, first + earlier),
            }
        }
        Ok(())
    }

    #[inline]
    pub fn finish(self, session: &'s Session) -> Fallible<Value<'s>> {
        match self {
            Self::R(strings) => Ok(strings.finish()),
            Self::Arrow(strings) => session.arrow_array(&strings),
        }
    }
}
