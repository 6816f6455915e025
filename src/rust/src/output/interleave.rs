//! Joins the parts of each string that stay with the values put between them.
//! Benchmark: `assign-matches`.

use rsregex_engine::{Meter, Output};

use crate::r::new::{self, Field};
use crate::r::{Element, Failure, Fallible, Mark, Piece, Session, Value};

/// The strings of `outer` with those of `inner` between them, each recycled to give `gaps` places
/// for the inner ones.
pub struct Interleaving<'s> {
    pub outer: Value<'s>,
    pub inner: Value<'s>,
    pub gaps: usize,
}

impl<'s> Interleaving<'s> {
    /// The result for element `index`, which is put together in `bytes`.
    pub fn join(
        self,
        session: &'s Session,
        index: usize,
        bytes: &'s mut Vec<u8>,
    ) -> Fallible<Piece<'s>> {
        let sides = [self.outer.strings(session, "value")?, self.inner.strings(session, "value")?];
        let part = |place: usize| sides[place % 2][place / 2 % sides[place % 2].len()];
        let parts = (0..2 * self.gaps + 1).map(part);
        let mut marks = parts.clone().map(Element::mark).filter(|&mark| mark != Mark::Ascii);
        let mark = marks.next().unwrap_or(Mark::Ascii);
        if mark == Mark::Latin1 || marks.any(|other| other != mark) {
            return self.pasted_by_r(session).map(Piece::Existing);
        }
        bytes.clear();
        let mut joined = Output::new(bytes);
        let mut meter = Meter::default();
        for part in parts {
            joined
                .append(part.bytes(), &mut meter)
                .map_err(|error| Failure::search(error, index))?;
        }
        Ok(Piece::Text(bytes, mark))
    }

    /// What becomes of other encodings differs between locales and releases, so R itself decides.
    fn pasted_by_r(self, session: &'s Session) -> Fallible<Element<'s>> {
        let arguments = [
            (c"outer", Field::Value(self.outer)),
            (c"inner", Field::Value(self.inner)),
            (c"gaps", Field::Number(self.gaps as f64)),
        ];
        Ok(session.make(new::call(c"paste_between", &arguments))?.strings(session, "value")?[0])
    }
}
