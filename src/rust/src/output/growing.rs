//! Vectors whose length is not known until they are full. Running out of memory must not abort the
//! process, so each addition can fail.

use std::collections::TryReserveError;

use crate::r::{Element, Failure, Fallible, Piece, Session, Strings, Value, new};

pub type Grown = Result<(), TryReserveError>;

/// Fails if R could not number this many rows.
pub fn check_rows(rows: usize) -> Fallible<()> {
    if rows > i32::MAX as usize {
        return Err(Failure::argument("a data frame can have at most 2^31 - 1 rows"));
    }
    Ok(())
}

/// Numbers on their way to R.
#[derive(Default)]
pub struct Numbers<T>(pub Vec<T>);

impl<T> Numbers<T> {
    #[inline]
    pub fn push(&mut self, value: T) -> Grown {
        self.0.try_reserve(1).map(|()| self.0.push(value))
    }
}

impl Numbers<i32> {
    pub fn to_integers<'s>(&self, session: &'s Session) -> Fallible<Value<'s>> {
        session.make(new::integers(self.0.len(), self.0.iter().copied()))
    }

    pub fn to_logicals<'s>(&self, session: &'s Session) -> Fallible<Value<'s>> {
        session.make(new::logicals(self.0.len(), self.0.iter().copied()))
    }
}

/// R's strings, made as they come so that their text is never held twice. They are kept in short
/// vectors, since R's collector rereads the whole of any vector that has changed.
pub struct StringList<'s> {
    session: &'s Session,
    parts: Vec<Strings<'s>>,
    length: usize,
    /// The places left in the newest part.
    room: usize,
}

impl<'s> StringList<'s> {
    /// The parts grow from one length to the other, so that a wide table stays small.
    const SHORTEST_PART: usize = 16;
    const LONGEST_PART: usize = 1 << 12;

    pub fn new(session: &'s Session) -> Self {
        Self { session, parts: Vec::new(), length: 0, room: 0 }
    }

    pub fn len(&self) -> usize {
        self.length
    }

    #[inline]
    pub fn extend<'a>(
        &mut self,
        mut pieces: impl ExactSizeIterator<Item = Piece<'a>>,
    ) -> Fallible<()> {
        while pieces.len() > 0 {
            if self.room == 0 {
                let length = self.length.clamp(Self::SHORTEST_PART, Self::LONGEST_PART);
                self.parts.try_reserve(1)?;
                self.parts.push(Strings::new(self.session, length)?);
                self.room = length;
            }
            let count = pieces.len().min(self.room);
            let part = self.parts.last_mut().expect("there is room in a part");
            let first = part.len() - self.room;
            part.set_each((first..first + count).zip(&mut pieces))?;
            self.length += count;
            self.room -= count;
        }
        Ok(())
    }

    /// Adds one string, and gives it.
    pub fn push(&mut self, piece: Piece) -> Fallible<Element<'s>> {
        self.extend(std::iter::once(piece))?;
        let part = self.parts.last().expect("a string has been added");
        Ok(part.get(part.len() - self.room - 1))
    }

    pub fn to_vector(&self) -> Fallible<Value<'s>> {
        let strings = self.parts.iter().flat_map(|part| (0..part.len()).map(|at| part.get(at)));
        self.session.make(new::strings(self.length, strings.map(Piece::Existing)))
    }
}
