//! Searches the ASCII strings of a vector before the others' marks are looked at.

use super::gather::{Gatherer, Remainder};
use crate::input::call::Call;
use crate::input::settings::Query;
use crate::r::{Element, Failure, Fallible, Mark, Session};

/// Looking at no more marks than this costs less than compiling the pattern a second time may.
const FEW_STRINGS: usize = 256;

impl Call<'_> {
    /// Runs `search`, for which an ASCII string must give the same in any unit, over the whole
    /// text. Where nearly all of it is ASCII, that is searched first, and only the rest has a say
    /// in the unit. A pass over all the marks would take a quarter of the time of a quick search.
    /// Benchmark: `detect-fixed`.
    pub fn ascii_first(
        &self,
        session: &Session,
        mut search: impl FnMut(&Query, &mut Gatherer) -> Fallible<()>,
    ) -> Fallible<()> {
        let (mut remainder, reading) = (Remainder::default(), self.ascii_reading(session)?);
        // In a Turkish locale the unit decides whether `i` matches `I`.
        if self.x.len() > FEW_STRINGS
            && self.pattern.mark() == Mark::Ascii
            && !reading.locale.turkish
        {
            match self.settings.query(session, self.pattern, reading, self.x) {
                Ok(query) => {
                    let mut gatherer = Gatherer::of_ascii(&query.texts);
                    search(&query, &mut gatherer)?;
                    let Some(left) = gatherer.into_remainder() else { return Ok(()) };
                    remainder = left;
                }
                // A pattern that ASCII text makes malformed may be right for what comes later.
                Err(Failure::Error(_)) => {}
                Err(jump) => return Err(jump),
            }
        }
        let set_aside: Vec<Element> =
            remainder.set_aside.iter().map(|&index| self.x[index]).collect();
        let reading = self
            .settings
            .reading(session, &[&[self.pattern], &set_aside, &self.x[remainder.first..]])?;
        let query = self.settings.query(session, self.pattern, reading, self.x)?;
        search(&query, &mut Gatherer::of_remainder(&query.texts, remainder))
    }
}
