//! From the results for a factor's levels to those for its elements.

use crate::input::call::{Call, Codes};
use crate::r::{Fallible, Integers, Piece, Session, Value, new};

impl Codes<'_> {
    /// The numbers of the elements, for each column of `by_level` in turn.
    pub fn spread_integers<'s>(
        self,
        session: &'s Session,
        by_level: &[i32],
    ) -> Fallible<Integers<'s>> {
        let columns = by_level.chunks_exact(self.strings());
        let mut out = Integers::new(session, columns.len() * self.len(), 0)?;
        for (from, to) in columns.zip(out.chunks_exact_mut(self.len())) {
            to.iter_mut().zip(self.places()).for_each(|(cell, place)| *cell = from[place]);
        }
        Ok(out)
    }
}

impl<'s> Call<'s> {
    /// A list or character vector with a result for each string, as one for each element.
    #[inline]
    pub fn spread(&self, session: &'s Session, results: Value<'s>) -> Fallible<Value<'s>> {
        let Some(codes) = self.codes else { return Ok(results) };
        if results.is_list() {
            // As in base R, the elements of one level are one object.
            let by_level = results.list(session, "x")?;
            let elements = codes.places().map(|place| by_level[place]);
            return session.make(new::list(codes.len(), elements));
        }
        let by_level = results.strings(session, "x")?;
        let strings = codes.places().map(|place| Piece::Existing(by_level[place]));
        session.make(new::strings(codes.len(), strings))
    }
}
