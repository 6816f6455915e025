//! From the results for a factor's levels to those for its elements.

use crate::input::call::{Call, Codes};
use crate::r::{Element, Fallible, Heap, Integers, Session, Value};

impl Codes {
    /// Fills each column of `out` from that of `by_level`.
    pub fn spread_integers(self, by_level: Integers, out: Integers) {
        let columns = by_level.cells.chunks_exact(self.strings());
        for (from, to) in columns.zip(out.cells.chunks_exact(self.len())) {
            to.iter().zip(self.places()).for_each(|(cell, place)| cell.set(from[place].get()));
        }
    }

    pub fn spread_strings(self, heap: Heap, by_level: &[Element]) -> Value {
        heap.strings_of(self.places().map(|place| by_level[place]))
    }

    /// As in base R, the elements of one level are one object.
    pub fn spread_list(self, heap: Heap, by_level: &[Value]) -> Value {
        let out = heap.list(self.len());
        self.places().enumerate().for_each(|(index, place)| out.set(index, by_level[place]));
        out.value
    }
}

impl Call {
    /// A list or character vector with a result for each string, as one for each element.
    #[inline]
    pub fn spread(&self, session: &Session, results: Value) -> Fallible<Value> {
        let Some(codes) = self.codes else { return Ok(results) };
        if results.is_list() {
            let by_level = results.list(session, "x")?;
            return session.guard(|heap| codes.spread_list(heap, by_level));
        }
        let by_level = results.strings(session, "x")?;
        session.guard(|heap| codes.spread_strings(heap, by_level))
    }
}
